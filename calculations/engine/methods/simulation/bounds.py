"""From a log of outages to the long-run figures, each with its bounds at 95 %.

The run is cut into slices of equal length, and the spread among the slices gives the variance, so outages that come in
clusters widen the bounds. The bounds are those of a gamma distribution. The upper one allows for one more outage of
the longest kind, which the run may have missed (Fay and Feuer's interval for a weighted sum of Poisson counts).
"""

from math import exp, hypot, inf, log
from typing import NamedTuple

import numpy as np
from scipy.special import gammaincinv, ndtri, stdtrit

from calculations.engine.arrays import Array
from calculations.engine.methods.simulation.equipment import Log

ENOUGH_OUTAGES = 100

_SLICES = 32
_TAIL = 0.025
# The variance is itself estimated, from the slices.
_STUDENT = float(stdtrit(_SLICES - 1, _TAIL) / ndtri(_TAIL)) ** 2
# A cautious stand-in that has a part in fewer outages than this only widens the bounds.
_NEGLIGIBLE = 0.01


class Interval(NamedTuple):
    """`value` is None where only the bounds are known."""

    value: float | None
    lower: float
    upper: float

    @property
    def error(self) -> float:
        """Relative, to either side."""
        return log(self.upper / self.lower) / 2 if self.lower else inf

    def widened(self, error: float) -> "Interval":
        if not error or not self.lower or self.upper == inf:
            return self._replace(lower=self.lower * exp(-error), upper=self.upper * exp(error))
        factor = exp(hypot(self.error, error) - self.error)
        return self._replace(lower=self.lower / factor, upper=self.upper * factor)


class Estimates(NamedTuple):
    """`unmeasured` are the items whose trials gave only a cautious bound, on which these figures depend."""

    unavailability: Interval
    mtbf: Interval
    mttr: Interval
    outages: int
    hours: float
    longest_outage: float
    unmeasured: tuple[str, ...] = ()


def estimates_from(record: Log, longest_outage: float) -> Estimates:
    ups, downs = np.asarray(record.ups), np.asarray(record.downs)
    outages, up, down = len(downs), float(ups.sum()), float(downs.sum())
    hours, is_enough = up + down, outages >= ENOUGH_OUTAGES
    starts = np.cumsum(ups[:-1] + downs) - downs
    slices = np.minimum(starts / hours * _SLICES, _SLICES - 1).astype(int)
    counts = np.bincount(slices, minlength=_SLICES).astype(float)
    lost = np.bincount(slices, downs, minlength=_SLICES).astype(float)
    length = np.full(_SLICES, hours / _SLICES)

    count_variance, down_variance = _variance(counts, length - lost), _variance(lost, length)
    if not is_enough:
        count_variance, down_variance = max(count_variance, outages), max(down_variance, float(downs @ downs))
    fewest, most = _gamma_bounds(outages, count_variance, max(1.0, count_variance / max(outages, 1)))
    least_down, most_down = _gamma_bounds(down, down_variance, longest_outage)
    unavailability = Interval(down / hours if is_enough else None, least_down / hours, most_down / hours)
    mtbf = Interval(up / outages if is_enough else None, up / most, up / fewest if fewest else inf)
    if is_enough:
        shortest, longest = _gamma_bounds(down, _variance(lost, counts), longest_outage)
        mttr = Interval(down / outages, shortest / outages, longest / outages)
    else:
        mttr = Interval(None, least_down / most, most_down / fewest if fewest else inf)

    shares = {trial: max(times / outages, spent / (down or 1)) for trial, (times, spent) in record.blame.items()}
    error = hypot(*(share * trial.error for trial, share in shares.items()))
    unavailability, mtbf, mttr = (each.widened(error) for each in (unavailability, mtbf, mttr))
    unavailability = unavailability._replace(upper=min(unavailability.upper, 1.0))
    unmeasured = tuple(trial.code for trial, share in shares.items() if trial.is_bound and share > _NEGLIGIBLE)
    if unmeasured:
        unavailability = Interval(None, 0.0, unavailability.upper)
        mtbf, mttr = Interval(None, mtbf.lower, inf), Interval(None, 0.0, inf)
    return Estimates(unavailability, mtbf, mttr, outages, hours, longest_outage, unmeasured)


def _variance(amounts: Array, bases: Array) -> float:
    """Of the sum of the amounts, given the sum of the bases."""
    residues = amounts - bases * (amounts.sum() / (bases.sum() or 1))
    return float(residues @ residues) * _SLICES / (_SLICES - 1) * _STUDENT


def _gamma_bounds(total: float, variance: float, missed: float) -> tuple[float, float]:
    def quantile(mean: float, spread: float, share: float) -> float:
        return float(gammaincinv(mean / spread * mean, share)) * spread / mean if mean and spread else mean

    return quantile(total, variance, _TAIL), quantile(total + missed, variance + missed**2, 1 - _TAIL)
