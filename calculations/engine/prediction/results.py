"""What a prediction gives, for each line and for the board. Rates are per hour."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from enum import StrEnum
from typing import Any, NamedTuple

from components.messages import Message
from components.schema.lines import LineSpec


class RateBasis(StrEnum):
    STATED = "stated"
    PART = "part"
    PARTS_COUNT = "parts_count"
    PART_STRESS = "part_stress"
    NOT_FITTED = "not_fitted"
    MISSING = "missing"


class Finding(NamedTuple):
    """`id` is that of the warning which it becomes."""

    id: str
    message: Message


@dataclass(frozen=True, slots=True)
class UnitRate:
    """Of one unit, before the line's own factors.

    `formula` is in the symbols of `factors`, among which λb, C1, C2 and λcyc are per 10⁶ h, as the handbook has them.
    `inputs` are the values used, by the line's field, and `assumed` names those that the line does not state.
    """

    basis: RateBasis
    rate: float | None
    formula: str = ""
    factors: Mapping[str, float] = field(default_factory=dict)
    inputs: Mapping[str, Any] = field(default_factory=dict)
    assumed: tuple[str, ...] = ()
    findings: tuple[Finding, ...] = ()
    style: str | None = None


@dataclass(frozen=True, slots=True)
class LinePrediction:
    """`number` counts from 1. `rate` is quantity × the unit's rate × the line's factors: 0 if it is not fitted."""

    number: int
    line: LineSpec
    quantity: int
    unit: UnitRate
    rate: float | None

    @property
    def label(self) -> str:
        return self.line.label(self.number)

    def to_json(self) -> dict[str, Any]:
        unit = self.unit
        return {
            "line": self.number,
            "designators": self.line.designators,
            "name": self.line.name,
            "part": self.line.part,
            "style": unit.style,
            "quantity": self.quantity,
            "basis": str(unit.basis),
            "formula": unit.formula,
            "factors": dict(unit.factors),
            "inputs": dict(unit.inputs),
            "assumed": list(unit.assumed),
            "unit_rate": unit.rate,
            "line_factors": dict(self.line.factors),
            "rate": self.rate,
            "flags": [finding.id for finding in unit.findings],
        }


@dataclass(frozen=True, slots=True, eq=False)
class BoardPrediction:
    """A part in one environment and at one ambient temperature, as the item gives them.

    `predicted_rate` is None if a line has no rate. `boards` are those that its lines take their rates from.
    """

    part: str
    environment: str | None
    temperature: float | None
    lines: Sequence[LinePrediction]
    predicted_rate: float | None
    stated_rate: float | None
    boards: Sequence["BoardPrediction"] = ()

    @property
    def rate(self) -> float | None:
        return self.predicted_rate if self.stated_rate is None else self.stated_rate

    @property
    def lines_without_rate(self) -> list[LinePrediction]:
        return [line for line in self.lines if line.rate is None]

    def heaviest(self, count: int) -> list[LinePrediction]:
        return sorted((line for line in self.lines if line.rate), key=lambda line: -(line.rate or 0))[:count]

    def with_inner_boards(self) -> list["BoardPrediction"]:
        """Itself first, then each board within it once, at any depth."""
        found, seen = [self], {self}
        for board in found:
            found += [inner for inner in board.boards if inner not in seen]
            seen.update(board.boards)
        return found

    def findings(self) -> dict[Finding, list[str]]:
        """Each with the labels of the lines that it is about."""
        found: dict[Finding, list[str]] = {}
        for line in self.lines:
            for finding in line.unit.findings:
                found.setdefault(finding, []).append(line.label)
        return found

    def summary(self) -> dict[str, Any]:
        names = ("part", "environment", "temperature", "predicted_rate", "stated_rate")
        return {name: getattr(self, name) for name in names}

    def to_json(self) -> dict[str, Any]:
        return self.summary() | {"lines": [line.to_json() for line in self.lines]}
