"""An axis: its range and its ticks. Figures run from 1e-300 to 1e300, so they are plotted as shares of it."""

from collections.abc import Sequence
from dataclasses import dataclass
from math import ceil, floor, log10

from calculations.presentation.numbers import number_text

_MOST_STEPS = 7
# Values nearer to one another than this differ by rounding alone.
_SAME = 1e-9
_TICK_DIGITS = 12


@dataclass(frozen=True, slots=True)
class Scale:
    """On a logarithmic scale, `low` and `high` are powers of ten."""

    low: float
    high: float
    ticks: Sequence[float]
    is_log: bool = False

    def place(self, value: float) -> float:
        return ((log10(value) if self.is_log else value) - self.low) / (self.high - self.low)

    @property
    def labels(self) -> list[str]:
        texts = [number_text(tick, _TICK_DIGITS) for tick in self.ticks]
        return [text.removeprefix("1·") for text in texts] if self.is_log else texts


def log_scale(least: float, most: float) -> Scale:
    low = floor(log10(least) + _SAME)
    high = max(ceil(log10(most) - _SAME), low + 1)
    step = ceil((high - low) / (_MOST_STEPS + 1))
    return Scale(low, high, [float(f"1e{power}") for power in range(high, low - 1, -step)][::-1], is_log=True)


def linear_scale(least: float, most: float, *, is_tight: bool = False, is_whole: bool = False) -> Scale:
    """It ends on ticks, or if `is_tight` on the values."""
    from matplotlib.ticker import MaxNLocator

    if most - least <= _SAME * abs(most):
        least, most, is_tight = min(least, 0), max(most, 0) or 1, False
    unit = 1 if is_whole else 10.0 ** floor(log10(most - least))
    # Close values make long labels, which need more room.
    steps = _MOST_STEPS if most - least > 1e-3 * abs(most) else 3
    found = MaxNLocator(steps, steps=[1, 2, 5, 10], integer=is_whole).tick_values(least / unit, most / unit)
    ticks = [round(float(tick), 6) * unit for tick in found]
    slack = 1e-6 * (most - least)
    if is_tight:
        return Scale(least, most, [tick for tick in ticks if least - slack <= tick <= most + slack])
    low = max((tick for tick in ticks if tick <= least + slack), default=least)
    high = min((tick for tick in ticks if tick >= most - slack), default=most)
    return Scale(low, high, [tick for tick in ticks if low <= tick <= high])
