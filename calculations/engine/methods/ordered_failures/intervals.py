"""What can happen to two lives between two tests, for many intervals at once."""

from dataclasses import dataclass

import numpy as np

from calculations.engine.arrays import Array
from calculations.engine.quadrature import gauss_points, panels
from calculations.engine.studies.lives import Life

# Less than e^-40 of an integral lies before its lower end.
_NEGLECTED = 40
_INTERVALS_AT_ONCE = 1 << 16


@dataclass(frozen=True, slots=True)
class Intervals:
    """Unconditional chances for each interval: both lives are sound at its start, and then…"""

    danger: Array
    mirror: Array
    single: Array
    neither: Array
    # E[the time of danger; danger].
    danger_time: Array

    @classmethod
    def of(cls, first: Life, second: Life, starts: Array, ends: Array) -> "Intervals":
        log_starts, log_ends = np.log(starts), np.log(ends)
        first_left, second_left = np.exp(-first.hazard(log_ends)), np.exp(-second.hazard(log_ends))
        single = (
            _failing(first, log_starts, log_ends) * second_left + _failing(second, log_starts, log_ends) * first_left
        )
        danger, danger_time = _in_order(first, second, log_starts, log_ends)
        return cls(
            danger, _in_order(second, first, log_starts, log_ends)[0], single, first_left * second_left, danger_time
        )


def _failing(life: Life, log_start: Array, log_end: Array) -> Array:
    """R(start) − R(end), without the subtraction."""
    added_hazard = -life.hazard(log_end) * np.expm1(life.shape * (log_start - log_end))
    chance: Array = -np.exp(-life.hazard(log_start)) * np.expm1(-added_hazard)
    return chance


def _in_order(first: Life, second: Life, log_starts: Array, log_ends: Array) -> tuple[Array, Array]:
    """∫ f_B(v)·(R_A(start) − R_A(v)) dv over each interval, and the same with a factor v.

    In ln v the integrand is smooth, even at the start of a life whose density is infinite there.
    """
    earliest = min(float(log_ends.min()), np.log(second.scale)) - _NEGLECTED / second.shape
    first_matters = max(
        earliest, min(float(log_ends.min()), np.log(first.scale), np.log(second.scale)) - _NEGLECTED / first.shape
    )
    landmarks = np.union1d(second.landmarks(earliest), first.landmarks(first_matters))
    chances, times = np.zeros(len(log_ends)), np.zeros(len(log_ends))
    for start in range(0, len(log_ends), _INTERVALS_AT_ONCE):
        batch = slice(start, start + _INTERVALS_AT_ONCE)
        owner, lows, highs = panels(np.maximum(log_starts[batch], earliest), log_ends[batch], landmarks)
        points, weights = gauss_points(lows, highs)
        hazard = second.hazard(points)
        density = (
            weights * second.shape * hazard * np.exp(-hazard) * _failing(first, log_starts[batch][owner, None], points)
        )
        chances[batch] = np.bincount(owner, density.sum(axis=1))
        times[batch] = np.bincount(owner, (density * np.exp(points)).sum(axis=1))
    return chances, times
