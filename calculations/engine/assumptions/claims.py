"""A met requirement, and how near a trial brings it to being unmet."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from math import inf
from typing import NamedTuple

from calculations.engine.figures import Figures
from calculations.engine.hierarchy.calculation import HierarchyResults
from calculations.engine.indicators import ITEM_INDICATORS, Indicator
from calculations.engine.verdicts import Verdict, judge
from components.schema.hierarchy import Node
from components.schema.quantities import PLAIN, SHARE, remainder


class Strain(NamedTuple):
    """A trial's verdict, and the share of the margin that it uses up. `level` is its figure, or 1 less that."""

    verdict: Verdict
    used: float
    level: float | None = None


@dataclass(frozen=True, eq=False)
class Claim:
    """`figures` are the subject's in the project. They follow from those of the `items`.

    An item's claim reads a trial's figures directly. A study's has `recalculated` to work them out.
    """

    code: str
    indicator: Indicator
    least: float | None
    most: float | None
    figures: Figures
    items: Sequence[Node]
    recalculated: Callable[[HierarchyResults], Figures] | None = None

    def on_a_number(self) -> "Claim":
        """P > Pдоп is a yes or a no, but P itself moves smoothly."""
        if self.indicator.key != "criterion_met" or self.recalculated or not self.least:
            return self
        probability, required = ITEM_INDICATORS["functional_reliability"], self.items[0].item.required_probability
        return replace(self, indicator=probability, least=required, most=None)

    @property
    def is_smooth(self) -> bool:
        return self.indicator.dimension is not PLAIN

    def strain(self, tried: Figures, untried: Figures | None = None) -> Strain:
        """A trial has few digits. Most of its error cancels against `untried`, a trial that changes nothing."""
        key, stated, found = self.indicator.key, self._level(self.figures), self._level(tried)
        if key not in tried.values:
            return Strain(Verdict.MET, 0.0)
        if not (stated and found):
            verdict = judge(tried, self.indicator, self.least, self.most).verdict
            return Strain(verdict, inf if verdict is Verdict.UNMET else 0.0, found)
        if untried and (before := self._level(untried)):
            found *= stated / before
        is_complement = self._is_complement
        figures = Figures({key: 1 - found}, {}, {key: found}) if is_complement else Figures({key: found})
        verdict = judge(figures, self.indicator, self.least, self.most).verdict
        limit = self.most if (found > stated) != is_complement else self.least
        if limit is None:
            return Strain(verdict, 0.0, found)
        limit = remainder(limit) if is_complement else limit
        # A time that shrinks is taken as the rate that grows.
        moved, margin = (
            (found - stated, limit - stated)
            if found > stated
            else (stated / found - 1, stated / limit - 1 if limit else inf)
        )
        used = moved / margin if margin > 0 else inf
        return Strain(verdict, max(used, 1 + 1e-12) if verdict is Verdict.UNMET else min(used, 1.0), found)

    def is_close(self, strain: Strain) -> bool:
        """So near a limit that the few digits of a trial cannot tell."""
        limits = [
            remainder(limit) if self._is_complement else limit for limit in (self.least, self.most) if limit is not None
        ]
        return any(abs(strain.level - limit) <= 0.02 * limit for limit in limits if strain.level)

    def shown(self, level: float) -> float:
        """The figure for a level, with three digits of what matters."""
        rounded = float(f"{level:.3g}")
        return 1 - rounded if self._is_complement else rounded

    @property
    def _is_complement(self) -> bool:
        return self.indicator.dimension is SHARE and (self.figures.values.get(self.indicator.key) or 0) > 0.5

    def _level(self, figures: Figures) -> float | None:
        key = self.indicator.key
        if (value := figures.values.get(key)) is None:
            return None
        return figures.complements.get(key, 1 - value) if self._is_complement else float(value)
