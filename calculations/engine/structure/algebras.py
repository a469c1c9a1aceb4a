"""What a circuit carries through its if-then-else nodes. The last axis holds one node's figures.

A probability and its complement travel side by side as sums of products, so neither is ever
found by subtraction and both keep their relative accuracy however small they are.
"""

from typing import Protocol

import numpy as np

from calculations.engine.arrays import Array

# Columns: P(true), P(false), how often true turns false, and that frequency per unit of time true.
UP, DOWN, FLOW, RATE = range(4)


class Algebra(Protocol):
    false: Array
    true: Array

    def choose(self, condition: Array, if_true: Array, if_false: Array) -> Array: ...


class Chances:
    """(UP, DOWN)."""

    false = np.array([0.0, 1.0])
    true = np.array([1.0, 0.0])

    def choose(self, condition: Array, if_true: Array, if_false: Array) -> Array:
        return condition[..., :1] * if_true + condition[..., 1:2] * if_false


class Possible(Chances):
    """(UP, DOWN) as 1 where the outcome can happen at all, and 0 where it cannot."""

    def choose(self, condition: Array, if_true: Array, if_false: Array) -> Array:
        return np.sign(super().choose(condition, if_true, if_false))


class Flows:
    """(UP, DOWN, FLOW) of a monotone structure. FLOW is Σ Birnbaum importance × each event's flow."""

    false = np.array([0.0, 1.0, 0.0])
    true = np.array([1.0, 0.0, 0.0])

    def choose(self, condition: Array, if_true: Array, if_false: Array) -> Array:
        result = condition[..., :1] * if_true + condition[..., 1:2] * if_false
        result[..., FLOW] += condition[..., FLOW] * difference(if_true, if_false)
        return result


class Steady(Flows):
    """(UP, DOWN, FLOW, RATE) in the long run.

    RATE is carried too because in series it is a plain sum, which needs no repair times and survives UP underflowing.
    """

    false = np.array([0.0, 1.0, 0.0, 0.0])
    true = np.array([1.0, 0.0, 0.0, 0.0])

    def choose(self, condition: Array, if_true: Array, if_false: Array) -> Array:
        result = super().choose(condition, if_true, if_false)
        in_series = if_false[..., UP] == 0
        result[..., RATE] = np.where(
            in_series, condition[..., RATE] + if_true[..., RATE], result[..., FLOW] / result[..., UP]
        )
        return result


class Survival:
    """P(true) of a monotone structure at several times; accurate enough to integrate, and quick."""

    def __init__(self, times: int) -> None:
        self.false = np.zeros(times)
        self.true = np.ones(times)

    def choose(self, condition: Array, if_true: Array, if_false: Array) -> Array:
        result = if_true - if_false
        result *= condition
        result += if_false
        return result


class Batch:
    """Another algebra for many cases at once, such as times or sets of data.

    A node's columns hold the first figure of every case, then the second of every case, and so on.
    """

    def __init__(self, algebra: Algebra, cases: int) -> None:
        self._algebra = algebra
        self._cases = cases
        self.false = np.repeat(algebra.false, cases)
        self.true = np.repeat(algebra.true, cases)

    def by_case(self, values: Array) -> Array:
        """[…, column] as […, case, figure]. It is a view, so NumPy still works along the cases."""
        return values.reshape(*values.shape[:-1], values.shape[-1] // self._cases, self._cases).swapaxes(-1, -2)

    def columns(self, by_case: Array) -> Array:
        return by_case.swapaxes(-1, -2).reshape(*by_case.shape[:-2], len(self.true))

    def choose(self, condition: Array, if_true: Array, if_false: Array) -> Array:
        return self.columns(self._algebra.choose(*map(self.by_case, (condition, if_true, if_false))))


def difference(first: Array, second: Array) -> Array:
    """P(first) − P(second), taken on whichever side of 1/2 loses fewer digits."""
    return np.where(
        first[..., UP] + second[..., UP] > 1,
        second[..., DOWN] - first[..., DOWN],
        first[..., UP] - second[..., UP],
    )
