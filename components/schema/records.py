"""The fields that several record types share."""

from typing import Annotated, ClassVar

from components.messages import _
from components.schema import limits
from components.schema.quantities import RATE, SHARE, TIME
from components.schema.spec import RecordSpec
from components.schema.values import Number, Text, Whole


class NamedSpec(RecordSpec):
    name: Annotated[str, Text(_("name"))] = ""
    description: Annotated[str, Text(_("description"), limits.TEXT_LENGTH, multiline=True)] = ""


class FailureDataSpec(NamedSpec):
    """What an element may state itself or take from its part."""

    alternatives: ClassVar[tuple[tuple[str, str], ...]] = (("failure_rate", "mtbf"), ("repair_time", "repair_rate"))

    failure_rate: Annotated[
        float | None, Number(_("failure rate λ"), RATE, help=_("Of one unit, as in 2.5e-5 or 120 FIT."))
    ] = None
    mtbf: Annotated[
        float | None,
        Number(_("mean time between failures"), TIME, positive=True, help=_("In place of the failure rate.")),
    ] = None
    repair_time: Annotated[
        float | None,
        Number(_("repair time Tв"), TIME, positive=True, help=_("To repair or replace one unit, as in 30 min.")),
    ] = None
    repair_rate: Annotated[
        float | None, Number(_("repair rate μ"), RATE, positive=True, help=_("In place of the repair time."))
    ] = None
    bit_coverage: Annotated[
        float | None,
        Number(_("built-in test coverage η"), SHARE, help=_("The share of failures that it finds at once.")),
    ] = None
    bit_group: Annotated[
        int | None, Whole(_("units removed per failure g"), help=_("1 if the test points to the failed unit."))
    ] = None
    source: Annotated[str, Text(_("source"), limits.TEXT_LENGTH, help=_("Where the failure rate comes from."))] = ""

    @property
    def stated_rate(self) -> float | None:
        return 1 / self.mtbf if self.mtbf else self.failure_rate

    @property
    def stated_repair_time(self) -> float | None:
        return 1 / self.repair_rate if self.repair_rate else self.repair_time
