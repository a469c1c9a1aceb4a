"""When tests happen, and the instants at which to look at a system so as to average over time."""

import random
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cache, lru_cache
from itertools import combinations, combinations_with_replacement
from math import ceil, comb, gcd, lcm, log
from typing import NamedTuple

import numpy as np
from numpy.polynomial import legendre

from calculations.engine.arrays import Array

MOST_TESTS = 5000

_MILLISECONDS_IN_AN_HOUR = 3_600_000
_PANEL_GROWTH = 3
_CANDIDATE_STEPS = 48
_PERIODS_COMPARED = 8
_LARGE_SAMPLE = 1 << 13


class Schedule(NamedTuple):
    """Tests at offset + m·period, for every whole m."""

    period: Fraction
    offset: Fraction

    @classmethod
    def of(cls, interval: float, offset: float, shift: Fraction, splits: int) -> "Schedule":
        """Tests that come `shift` of an interval late, and `splits` times in each interval."""
        whole = _exact_hours(interval)
        return cls(whole / splits, (_exact_hours(offset) + shift * whole) % (whole / splits))

    def ages(self, times: Array) -> Array:
        """The time since the last test."""
        return (times - float(self.offset)) % float(self.period)


Ages = Mapping[Schedule, Array]


def ages_at(schedules: Iterable[Schedule], times: Array) -> Ages:
    return {schedule: schedule.ages(times) for schedule in schedules}


def _exact_hours(hours: float) -> Fraction:
    """10 minutes is 1/6, and not the float next to it, so that it fits a day exactly."""
    neat = Fraction(hours).limit_denominator(_MILLISECONDS_IN_AN_HOUR)
    return neat if abs(neat - Fraction(hours)) <= 1e-13 * hours else Fraction(repr(hours))


def common_period(schedules: Sequence[Schedule]) -> Fraction:
    periods = [schedule.period for schedule in schedules]
    return Fraction(lcm(*(period.numerator for period in periods)), gcd(*(period.denominator for period in periods)))


@cache
def _radau(points: int) -> tuple[Array, Array, Array]:
    """Points on [−1, 1), their weights, and the matrix from values there to Legendre coefficients.

    Unlike Gauss's rule it has a point at the panel's start. A test falls there, and U(t) peaks at a test.
    """
    nodes = np.sort(legendre.legroots([0] * (points - 1) + [1, 1]))
    nodes[0] = -1
    weights = (1 - nodes) / (points * legendre.legval(nodes, [0] * (points - 1) + [1])) ** 2
    return nodes, weights, np.linalg.inv(legendre.legvander(nodes, points - 1)).astype(float)


@dataclass(frozen=True)
class Panels:
    """Spans of time between `edges`, within each of which every figure is smooth, with `points` points in each."""

    edges: Array
    points: int

    @classmethod
    def after_a_test(cls, period: float, fastest_rate: float, points: int) -> "Panels":
        """Short at first, while what the test found is being repaired, and then longer and longer."""
        count = min(max(ceil(log(max(period * fastest_rate, 1), _PANEL_GROWTH)), 0), 40)
        return cls(np.concatenate([[0], period / float(_PANEL_GROWTH) ** np.arange(count, -1, -1)]), points)

    @classmethod
    def of_all(cls, schedules: Sequence[Schedule], own: Sequence["Panels"], points: int) -> "Panels | None":
        """Over the common period, with an edge wherever a schedule has one. None if it holds too many tests."""
        period = common_period(schedules)
        if any(period / schedule.period > MOST_TESTS for schedule in schedules):
            return None
        tests = [float(one.offset) + float(one.period) * np.arange(int(period / one.period)) for one in schedules]
        if len(_distinct(np.concatenate(tests), float(period))) > MOST_TESTS + 1:
            return None
        edges = [(times[:, None] + panels.edges[:-1]).ravel() for times, panels in zip(tests, own, strict=True)]
        return cls(_distinct(np.concatenate(edges), float(period)), points)

    def halved(self) -> "Panels":
        return Panels(np.sort(np.concatenate([self.edges, (self.edges[:-1] + self.edges[1:]) / 2])), self.points)

    @property
    def count(self) -> int:
        return len(self.edges) - 1

    def times(self) -> Array:
        times: Array = self.edges[:-1, None] + np.diff(self.edges)[:, None] * (_radau(self.points)[0] + 1) / 2
        return times.ravel()

    def weights(self) -> Array:
        """They sum to 1."""
        return np.outer(np.diff(self.edges) / (self.edges[-1] - self.edges[0]), _radau(self.points)[1] / 2).ravel()

    def interpolation(self, times: Array) -> Array:
        """The matrix [own time, time] that gives a figure at other times."""
        panel = np.clip(np.searchsorted(self.edges, times, side="right") - 1, 0, self.count - 1)
        within = 2 * (times - self.edges[panel]) / np.diff(self.edges)[panel] - 1
        matrix = np.zeros((len(times), self.count, self.points))
        matrix[np.arange(len(times)), panel] = legendre.legvander(within, self.points - 1) @ _radau(self.points)[2]
        return matrix.reshape(len(times), -1).T

    def first_and_last_terms(self, values: Array) -> tuple[Array, Array]:
        """[…, panel]: a figure's mean and the size of its polynomial's highest term, from values in whole panels."""
        terms = values.reshape(-1, self.points) @ _radau(self.points)[2][[0, -1]].T
        mean, highest = np.abs(terms).T.reshape(2, *values.shape[:-1], values.shape[-1] // self.points)
        return mean, highest


def _distinct(times: Array, period: float) -> Array:
    """In order over one period from the earliest, with its end. Times that differ by rounding alone are one."""
    start = times.min()
    ordered = np.sort(np.concatenate([(times - start) % period, [period]]))
    return np.asarray(start + ordered[np.diff(ordered, prepend=-period) > 1e-13 * period])


@lru_cache(maxsize=64)
def sample(schedules: tuple[Schedule, ...], count: int, rule: int) -> tuple[Ages, Array]:
    """`count` instants from the common period, however long it is, and their weights.

    Figures are nearly polynomials in the ages. So the weights are the nearest to equal ones that average the low powers
    of the ages as a far larger sample does. Each `rule` gives other instants, so that rules can be compared.
    """
    ages, weights = _evenly_spread(schedules, count, rule), np.full(count, 1 / count)
    degrees = [degree for degree in (4, 3, 2, 1) if 4 * comb(len(schedules) + degree, degree) <= count]
    if degrees and count < _LARGE_SAMPLE:
        means = _powers(_evenly_spread(schedules, _LARGE_SAMPLE, rule), degrees[0]).mean(axis=1)
        for degree in degrees:
            powers = _powers(ages, degree)
            fitted = weights + np.linalg.lstsq(powers, means[: len(powers)] - powers @ weights, rcond=1e-6)[0]
            if fitted.min() >= 0:
                return ages, fitted / fitted.sum()
    return ages, weights


def _powers(ages: Ages, degree: int) -> Array:
    """[product, instant] of every product of up to `degree` ages, the lowest first."""
    centred = [2 * age / float(schedule.period) - 1 for schedule, age in ages.items()]
    products: dict[tuple[int, ...], Array] = {(): np.ones_like(centred[0])}
    for size in range(1, degree + 1):
        for factors in combinations_with_replacement(range(len(centred)), size):
            products[factors] = products[factors[:-1]] * centred[factors[-1]]
    return np.array(list(products.values()))


def _evenly_spread(schedules: Sequence[Schedule], count: int, rule: int) -> Ages:
    """The instants are a fixed step apart."""
    period = common_period(schedules)
    cycles = {schedule.period: int(period / schedule.period) for schedule in schedules}
    step = _good_steps(tuple(sorted(cycles.values())), count)[rule]
    turns = {length: np.arange(1, count + 1) * float(number * step % 1) % 1 for length, number in cycles.items()}
    return {schedule: schedule.ages(turns[schedule.period] * float(schedule.period)) for schedule in schedules}


@lru_cache(maxsize=256)
def _good_steps(cycles: tuple[int, ...], count: int) -> list[Fraction]:
    """Steps as shares of the common period, best first. A bad one keeps time with a schedule, or with two together."""
    draw, bits = random.Random(1), 64 + max(cycles).bit_length()
    steps = [Fraction(draw.getrandbits(bits), 1 << bits) for _candidate in range(_CANDIDATE_STEPS)]
    turns = np.array([[float(number * step % 1) for step in steps] for number in cycles[:_PERIODS_COMPARED]])

    def error(beats: Array, sizes: Array) -> Array:
        return np.asarray(sizes @ (1 / np.maximum(2 * count * np.abs(beats - np.round(beats)), 1)))

    harmonics = np.arange(1.0, 257)
    errors = sum(error(np.outer(harmonics, turn), 1 / harmonics) for turn in turns)
    first, second = (axis.ravel() for axis in np.meshgrid(harmonics[:8], [*harmonics[:8], *-harmonics[:8]]))
    for one, other in combinations(turns, 2):
        errors = errors + error(np.outer(first, one) + np.outer(second, other), 0.2 / np.abs(first * second))
    return [steps[place] for place in np.argsort(errors, kind="stable")]
