"""The fields that several record types share."""

from typing import Annotated, ClassVar

from components.messages import _
from components.schema import limits
from components.schema.quantities import RATE, SHARE, TIME
from components.schema.spec import RecordSpec
from components.schema.usage import FormGroup, Use, kinds
from components.schema.values import Number, Text, Whole


class NamedSpec(RecordSpec):
    name: Annotated[
        str,
        Text(_("name")),
        Use(
            "наименование | название | имя | элемент | изделие | компонент | наименование элемента | "
            "наименование изделия | title | item | item name | component | component name | element | equipment",
            what_if="never",
        ),
    ] = ""
    description: Annotated[
        str,
        Text(_("description"), limits.TEXT_LENGTH, multiline=True),
        Use(
            "описание | примечание | примечания | комментарий | note | notes | comment | comments | remarks",
            what_if="never",
        ),
    ] = ""


class FailureDataSpec(NamedSpec):
    """The fields that both items and parts have. An item that does not state one takes its part's."""

    alternatives: ClassVar[tuple[tuple[str, str], ...]] = (("failure_rate", "mtbf"), ("repair_time", "repair_rate"))

    failure_rate: Annotated[
        float | None,
        Number(_("failure rate λ"), RATE, help=_("Of one unit, as in 2.5e-5 or 120 FIT.")),
        Use(
            "интенсивность отказов | интенсивность отказа | интенсивность | инт отказов | лямбда | λ | λэ | λi | "
            "λ0 | lambda | rate | fr | fail rate | rate of failure",
            FormGroup.FAILURES,
            usual_for=kinds("FS AKS PKS"),
            of_elements=True,
            what_if="always",
        ),
    ] = None
    mtbf: Annotated[
        float | None,
        Number(_("mean time between failures"), TIME, positive=True, help=_("In place of the failure rate.")),
        Use(
            "наработка на отказ | наработка до отказа | наработка между отказами | t0 | to | mttf | "
            "time between failures | time to failure",
            FormGroup.FAILURES,
            usual_for=kinds("FS AKS PKS"),
            of_elements=True,
            in_place_of="failure_rate",
            is_inverse=True,
            what_if="always",
        ),
    ] = None
    repair_time: Annotated[
        float | None,
        Number(_("repair time Tв"), TIME, positive=True, help=_("To repair or replace one unit, as in 30 min.")),
        Use(
            "время восстановления | время ремонта | tв | tb | mttr | time to repair | time to restore | repair",
            FormGroup.FAILURES,
            usual_for=kinds("FS AKS PKS"),
            of_elements=True,
            what_if="always",
        ),
    ] = None
    repair_rate: Annotated[
        float | None,
        Number(_("repair rate μ"), RATE, positive=True, help=_("In place of the repair time.")),
        Use(
            "интенсивность восстановления | μ | mu",
            FormGroup.FAILURES,
            usual_for=frozenset(),
            of_elements=True,
            in_place_of="repair_time",
            is_inverse=True,
        ),
    ] = None
    bit_coverage: Annotated[
        float | None,
        Number(_("built-in test coverage η"), SHARE, help=_("The share of failures that it finds at once.")),
        Use(
            "полнота контроля | охват контролем | полнота | η | coverage | test coverage | diagnostic coverage",
            FormGroup.TESTS,
            usual_for=kinds("AKS"),
            of_elements=True,
            what_if="always",
        ),
    ] = None
    bit_group: Annotated[
        int | None,
        Whole(_("units removed per failure g"), help=_("1 if the test points to the failed unit.")),
        Use("снимаемых единиц | g | ambiguity group", FormGroup.TESTS, usual_for=kinds("AKS"), of_elements=True),
    ] = None
    source: Annotated[
        str,
        Text(_("source"), limits.TEXT_LENGTH, help=_("Where the failure rate comes from.")),
        Use(
            "источник | источник данных | основание | data source",
            FormGroup.FAILURES,
            usual_for=kinds("FS AKS PKS"),
            before="repair_time",
            of_elements=True,
            describes="failure_rate",
            what_if="always",
        ),
    ] = ""

    @property
    def stated_rate(self) -> float | None:
        return 1 / self.mtbf if self.mtbf else self.failure_rate

    @property
    def stated_repair_time(self) -> float | None:
        return 1 / self.repair_rate if self.repair_rate else self.repair_time
