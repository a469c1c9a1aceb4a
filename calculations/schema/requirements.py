"""A requirement: limits on one indicator of one subject."""

from collections.abc import Iterator, Mapping
from typing import Annotated, Any, Self

from calculations.engine.indicators import Indicator
from components.messages import _
from components.schema import limits
from components.schema.hints import suggestion
from components.schema.problems import BadValueError, InputRefusedError, Problem
from components.schema.records import NamedSpec
from components.schema.spec import Fault
from components.schema.usage import Use
from components.schema.values import Code, Flag, Number, Text, UnitPending


class RequirementSpec(NamedSpec):
    record = "requirement"
    record_name = _("requirement")

    subject: Annotated[
        str,
        Code(_("subject"), help=_("The code of an item or a study.")),
        Use("объект | applies to | элемент | item | element"),
    ]
    indicator: Annotated[str, Code(_("indicator")), Use("показатель | metric")]
    min: Annotated[Any, UnitPending(_("at least")), Use("не менее | минимум | мин | minimum | at least")] = None
    max: Annotated[Any, UnitPending(_("at most")), Use("не более | максимум | макс | maximum | at most")] = None
    source: Annotated[
        str,
        Text(_("source"), limits.TEXT_LENGTH, help=_("The document and clause that set it.")),
        Use("источник | источник данных | основание | data source"),
    ] = ""

    def faults(self) -> Iterator[Fault]:
        if self.min is None and self.max is None:
            yield "min", _("state {first}, {second} or both", first="min", second="max")

    def references(self) -> list[str]:
        return [self.subject]

    def with_reference_renamed(self, old: str, new: str) -> Self:
        return self.model_copy(update={"subject": new if self.subject == old else self.subject})

    def resolved(self, indicators: Mapping[str, Indicator]) -> Self:
        """With its limits as numbers in the unit of its indicator, one of the subject's `indicators`."""
        indicator = indicators.get(self.indicator)
        if indicator is None:
            hint = suggestion(self.indicator, indicators)
            cause = _("{subject} has no indicator “{key}”{hint}", subject=self.subject, key=self.indicator, hint=hint)
            raise InputRefusedError([self.problem("indicator", cause)])
        numbers: dict[str, float] = {}
        problems: list[Problem] = []
        for field in ("min", "max"):
            try:
                if (raw := getattr(self, field)) is not None:
                    numbers[field] = _limit_of(indicator, raw)
            except BadValueError as error:
                problems.append(self.problem(field, error.message))
        if len(numbers) == 2 and numbers["min"] > numbers["max"]:
            problems.append(self.problem("min", _("{min} is more than max, {max}", **numbers)))
        if problems:
            raise InputRefusedError(problems)
        return self.model_copy(update=numbers)


def _limit_of(indicator: Indicator, raw: float | str) -> float:
    if indicator.is_flag:
        return float(Flag(indicator.name).parse(raw if isinstance(raw, str) else f"{raw:g}"))
    return Number(indicator.name, indicator.dimension, smallest=1e-300).parse(raw)
