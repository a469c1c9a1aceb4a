"""A project's own fields."""

from collections.abc import Iterator
from typing import Annotated, Self

from components.messages import _
from components.schema import limits
from components.schema.choices import CALCULATION_MODELS, CalculationModel
from components.schema.quantities import TIME
from components.schema.records import NamedSpec
from components.schema.spec import Document, Fault
from components.schema.usage import FormGroup, Use
from components.schema.values import Choice, Number, Text

DEFAULT_MISSION_TIME = 1000.0


class ProjectSpec(NamedSpec):
    record = "project"
    record_name = _("project")

    mission_time: Annotated[
        float,
        Number(_("mission time"), TIME, help=_("The t of P(t) and Q(t); 1000 h if left empty.")),
        Use("время работы"),
    ] = DEFAULT_MISSION_TIME
    model: Annotated[
        CalculationModel | None,
        Choice(_("calculation model"), CALCULATION_MODELS),
        Use("модель расчёта | calculation model"),
    ] = None
    designation: Annotated[
        str, Text(_("designation of the document")), Use("обозначение документа", FormGroup.TITLE_PAGE)
    ] = ""
    organisation: Annotated[str, Text(_("organisation")), Use("организация | organization", FormGroup.TITLE_PAGE)] = ""
    signatories: Annotated[
        str,
        Text(
            _("signatories"),
            limits.NAME_LENGTH * 2,
            multiline=True,
            help=_("One on a line: the role, a colon and the name."),
        ),
        Use("подписи", FormGroup.TITLE_PAGE),
    ] = ""

    def with_default_model(self, model: CalculationModel) -> Self:
        return self if self.model else self.model_copy(update={"model": model})

    def to_document(self) -> Document:
        return super().to_document() | {"mission_time": self.mission_time}

    def faults(self) -> Iterator[Fault]:
        if "/" in self.code or not self.code.strip("."):
            yield "code", _("is part of a web address, so it cannot hold “/” or be dots alone")
