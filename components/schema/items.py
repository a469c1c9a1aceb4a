"""An item of the hierarchy, field by field."""

from collections.abc import Iterator
from enum import StrEnum
from typing import Annotated, Self

from components.messages import Message, _
from components.schema.choices import (
    CONTOUR_TYPES,
    CRITERIA,
    KIND_NAMES,
    KINDS,
    REPAIR_MODELS,
    Criterion,
    Kind,
    KindChoice,
    fields_named,
)
from components.schema.classification import ClassificationSpec
from components.schema.expressions import Expression, parse_expression
from components.schema.parts import PartSpec
from components.schema.quantities import RATE, SHARE, TIME
from components.schema.records import FailureDataSpec
from components.schema.spec import Document, Fault
from components.schema.values import Choice, Code, ExpressionText, Flag, Number, Whole


class ItemSpec(FailureDataSpec):
    record = "item"
    nested = ("classification",)
    alternatives = (*FailureDataSpec.alternatives, ("threshold", "needs"))

    kind: Annotated[Kind, KindChoice(_("kind"), KINDS)]
    parent: Annotated[str | None, Code(_("parent"))] = None
    part: Annotated[
        str | None, Code(_("part"), help=_("Gives the failure data that the item does not state itself."))
    ] = None
    contour_type: Annotated[str | None, Choice(_("contour type"), CONTOUR_TYPES)] = None
    classification: ClassificationSpec | None = None

    needs: Annotated[
        str | None,
        ExpressionText(
            _("needs"),
            help=_("Codes joined by all(…), any(…) and atleast(k, …), as in all(LAN, any(SRV-1, SRV-2))."),
        ),
    ] = None
    threshold: Annotated[
        float | None,
        Number(_("threshold Wдоп"), help=_("It works while its working children weigh more than this.")),
    ] = None
    weight: Annotated[float | None, Number(_("weight"), help=_("Counts toward the parent's threshold."))] = None
    required_probability: Annotated[
        float | None, Number(_("required probability Pдоп"), SHARE, help=_("P(W > Wдоп) must be more than this."))
    ] = None
    partial_efficiency: Annotated[
        float | None,
        Number(_("efficiency when partly operable"), SHARE, help=_("An expert's figure; 0 if left empty.")),
    ] = None
    failure_criterion: Annotated[Criterion | None, Choice(_("failure criterion"), CRITERIA)] = None

    details: Annotated[bool, Flag(_("find cut sets and importance"))] = False

    quantity: Annotated[int | None, Whole(_("quantity"), help=_("Identical units; 1 if left empty."))] = None
    required: Annotated[int | None, Whole(_("units required"), help=_("All if left empty."))] = None
    standby_factor: Annotated[
        float | None,
        Number(_("standby factor α"), SHARE, help=_("1 for hot spares, 0 for cold; 1 if left empty.")),
    ] = None
    repair_crews: Annotated[int | None, Whole(_("repair crews"), help=_("One per unit if left empty."))] = None
    common_cause: Annotated[
        float | None,
        Number(_("common cause β"), SHARE, help=_("The share of failures that strike all units at once.")),
    ] = None

    test_interval: Annotated[
        float | None,
        Number(_("test interval T"), TIME, help=_("Finds what built-in test misses, here and below.")),
    ] = None
    self_evident: Annotated[bool, Flag(_("failures show at once without a test"))] = False

    task_time: Annotated[
        float | None, Number(_("task time"), TIME, help=_("The t of Kог; the mission time if left empty."))
    ] = None
    task_rate: Annotated[
        float | None, Number(_("task rate"), RATE, help=_("With task time and error rate, gives a PKS its rate."))
    ] = None
    error_rate: Annotated[float | None, Number(_("software error rate"), RATE)] = None
    repair_model: Annotated[str | None, Choice(_("repair model"), REPAIR_MODELS)] = None

    repair_time_limit: Annotated[float | None, Number(_("repair time limit"), TIME, help=_("The t of Pв(t)."))] = None
    maintenance_time: Annotated[float | None, Number(_("planned maintenance time"), TIME)] = None
    maintenance_interval: Annotated[float | None, Number(_("maintenance interval"), TIME, positive=True)] = None

    @property
    def units(self) -> int:
        return self.quantity or 1

    @property
    def units_required(self) -> int:
        return self.required or self.units

    def rate_giver(self, part: PartSpec | None) -> FailureDataSpec:
        """Itself if it states a rate or its tasks, and else its part."""
        return part if part and self.stated_rate is None and self.task_rate is None else self

    @property
    def expression(self) -> Expression:
        """Of an item that has `needs`."""
        return parse_expression(self.needs or "")

    def to_document(self) -> Document:
        """Looks at the stated fields alone, which is several times as fast as dumping them all."""
        document: Document = {}
        for name in sorted(self.model_fields_set, key=_PLACES.__getitem__):
            value = getattr(self, name)
            if isinstance(value, StrEnum):
                document[name] = value.value
            elif name == "classification":
                document |= {name: stated} if (stated := value.to_document()) else {}
            elif value is not None and value is not False and value != "":
                document[name] = value
        return document

    def references(self) -> list[str]:
        return self.expression.codes if self.needs else []

    def with_reference_renamed(self, old: str, new: str) -> Self:
        return self.model_copy(update={"needs": self.needs and self.expression.renamed(old, new)})

    def faults(self) -> Iterator[Fault]:
        yield from super().faults()
        stated = self.model_fields_set
        if "required" in stated and self.units_required > self.units:
            yield "required", _more_than(self.units_required, "quantity", self.units)
        if not stated.isdisjoint(_SPECIAL_FIELDS):
            yield from self._faults_of_special_fields(stated)

    def _faults_of_special_fields(self, stated: set[str]) -> Iterator[Fault]:
        if self.maintenance_interval and (self.maintenance_time or 0) > self.maintenance_interval:
            cause = _more_than(self.maintenance_time, "maintenance_interval", self.maintenance_interval)
            yield "maintenance_time", cause
        for field, kind in ONLY_FOR_KIND.items():
            if field in stated and self.kind != kind:
                kinds = {"kind": KIND_NAMES[kind], "actual": KIND_NAMES[self.kind]}
                yield field, _("is only for items of kind {kind}, not {actual}", **kinds)
        for field, companion in _STATED_TOGETHER:
            if field in stated and companion not in stated:
                yield companion, _("is required with {field}", field=fields_named(field, self.value_kinds()))
        if self.task_rate is not None and self.stated_rate is not None:
            yield "task_rate", _("stands in place of a failure rate; state one or the other")


_PLACES = {name: place for place, name in enumerate(ItemSpec.model_fields)}
ONLY_FOR_KIND = {"contour_type": Kind.FK, "repair_model": Kind.PTK, "task_rate": Kind.PKS, "error_rate": Kind.PKS}

_STATED_TOGETHER = (
    ("maintenance_time", "maintenance_interval"),
    ("maintenance_interval", "maintenance_time"),
    ("task_rate", "task_time"),
    ("task_rate", "error_rate"),
    ("error_rate", "task_rate"),
)
_SPECIAL_FIELDS = {*ONLY_FOR_KIND, *dict(_STATED_TOGETHER)}


def _more_than(value: float | None, other: str, limit: float) -> Message:
    named = fields_named(other, ItemSpec.value_kinds())
    return _("{value} is more than the {other}, {limit}", value=value, other=named, limit=limit)
