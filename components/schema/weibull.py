"""A Weibull life, R(t) = exp(−(t/scale)^shape), as one rate."""

from itertools import count
from math import exp, expm1, gamma, log

LEAST_SHAPE, MOST_SHAPE = 0.1, 100.0

# Past this hazard no unit lives to be replaced.
_ALL_FAILED = 200.0


def weibull_rate(shape: float, scale: float, replacement_interval: float | None = None) -> float:
    """1 over the mean life; or F(A)/∫₀ᴬ R(t) dt for a unit that is replaced at the age A."""
    if replacement_interval is None or shape * log(replacement_interval / scale) > log(_ALL_FAILED):
        return 1 / (scale * gamma(1 + 1 / shape))
    hazard = (replacement_interval / scale) ** shape
    # With H the hazard and a = 1/shape, the integral is A·e^(−H)·Σ Hᵏ/((a + 1)…(a + k)).
    term = total = 1.0
    for power in count(1):
        term *= hazard / (1 / shape + power)
        total += term
        if term < 1e-17 * total:
            break
    return max(float(-expm1(-hazard) / (replacement_interval * exp(-hazard) * total)), 1e-200)
