"""What was observed of a part in service."""

from typing import Annotated

from components.messages import _
from components.schema.parts import PART_HEADERS
from components.schema.quantities import TIME
from components.schema.records import NamedSpec
from components.schema.usage import Use
from components.schema.values import Code, Number, Text, Whole


class FieldRecordSpec(NamedSpec):
    record = "field_record"
    record_name = _("field record")

    part: Annotated[str, Code(_("part")), Use(f"{PART_HEADERS} | элемент | изделие | item | component")]
    site: Annotated[
        str, Text(_("site")), Use("объект эксплуатации | площадка | место эксплуатации | location | объект")
    ] = ""
    period: Annotated[
        str, Text(_("period"), help=_("Such as 2024, or 2024-01 to 2024-06.")), Use("период наблюдения | период")
    ] = ""
    unit_hours: Annotated[
        float,
        Number(_("operating time of all units"), TIME, positive=True),
        Use("суммарная наработка | наработка | exposure | operating hours | operating time | hours"),
    ]
    failures: Annotated[
        int,
        Whole(_("failures"), 0, 10**9),
        Use("отказов | отказы | число отказов | количество отказов | кол-во отказов | failed | failure count"),
    ]
    repair_hours: Annotated[
        float | None,
        Number(_("total time in repair"), TIME),
        Use("суммарное время восстановления | downtime | total repair time | время восстановления"),
    ] = None
    maintenance_hours: Annotated[
        float | None,
        Number(_("total time in planned maintenance"), TIME),
        Use("суммарное время то | total maintenance time"),
    ] = None
