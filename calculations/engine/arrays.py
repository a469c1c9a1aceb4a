"""Array types, the range in which results keep their accuracy, and arithmetic that stays within it."""

import math

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]
Index = NDArray[np.intp]
Mask = NDArray[np.bool_]

TINY = 1e-300
HUGE = 1e300
# Stands for a positive number that underflowed, so that 0 always means exactly 0.
UNDERFLOWED = 5e-324


def product(*factors: float) -> float:
    return max(math.prod(factors), UNDERFLOWED) if all(factors) else 0.0


def cell(value: float) -> float | None:
    """A number in a table or on a curve; None where it is out of range."""
    return value if value == 0 or TINY <= value <= HUGE else None


def from_ratios(ratios: Array) -> Array:
    """Probabilities from p[j + 1]/p[j] along the last axis, which must fall with j.

    Multiplying outward from the peak neither overflows nor loses digits.
    """
    one = np.ones((*ratios.shape[:-1], 1))
    past_peak = np.cumprod(np.minimum(ratios, 1), axis=-1)
    before_peak = np.cumprod(1 / np.maximum(ratios, 1)[..., ::-1], axis=-1)[..., ::-1]
    weights = np.concatenate([one, past_peak], axis=-1) * np.concatenate([before_peak, one], axis=-1)
    probabilities: Array = weights / weights.sum(axis=-1, keepdims=True)
    return probabilities
