"""What was observed of a part in service."""

from typing import Annotated

from components.messages import _
from components.schema.quantities import TIME
from components.schema.records import NamedSpec
from components.schema.values import Code, Number, Text, Whole


class FieldRecordSpec(NamedSpec):
    record = "field_record"

    part: Annotated[str, Code(_("part"))]
    site: Annotated[str, Text(_("site"))] = ""
    period: Annotated[str, Text(_("period"), help=_("Such as 2024, or 2024-01 to 2024-06."))] = ""
    unit_hours: Annotated[float, Number(_("operating time of all units"), TIME, positive=True)]
    failures: Annotated[int, Whole(_("failures"), 0, 10**9)]
    repair_hours: Annotated[float | None, Number(_("total time in repair"), TIME)] = None
    maintenance_hours: Annotated[float | None, Number(_("total time in planned maintenance"), TIME)] = None
