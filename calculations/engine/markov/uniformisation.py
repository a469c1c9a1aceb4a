"""A large chain over time, as a Poisson mixture of the steps of a discrete chain.

A stiff chain would need millions of steps. But once the states that can still be left keep their
proportions, they only drain, at a known rate, and the rest of the time has a closed form.
"""

from math import ceil, sqrt

import numpy as np
from scipy import sparse

from calculations.engine.arrays import TINY, Array, Mask, from_ratios

_TOLERANCE = 1e-10
_FIRST_JUMPS = 16.0
_MOST_JUMPS_AT_ONCE = 20_000.0
_WORK_PER_STEP = 10_000
# With no hope of stepping all the way, only this share of the work is spent waiting for it to settle.
_PATIENCE = 1 / 8


def uniformised(rates: sparse.csr_array, time: float, steps: int, most_work: float) -> Array | None:
    """One row for each multiple of time/steps; None if that takes more than `most_work` operations."""
    outflow = rates.sum(axis=1)
    pace, live = float(outflow.max()), outflow > 0
    moves = ((rates + sparse.diags_array(pace - outflow)) / pace).T.tocsr()
    affordable = most_work / (moves.nnz + _WORK_PER_STEP)
    most_jumps = affordable if pace * time <= affordable else affordable * _PATIENCE
    times = time * np.arange(1, steps + 1) / steps
    rows = np.empty((steps, len(live)))
    current, now, jumps = np.eye(1, len(live))[0], 0.0, _FIRST_JUMPS
    for step, until in enumerate(times):
        while now < until:
            if pace * now > most_jumps:
                return None
            stop = min(now + jumps / pace, until)
            previous, current = current, _advanced(moves, current, pace * (stop - now))
            if stop < time and _drift(previous, current, live) * (time - stop) <= _TOLERANCE * (stop - now):
                rows[step:] = _draining(rates, current, live, times[step:] - stop)
                return rows
            now, jumps = stop, min(2 * jumps, _MOST_JUMPS_AT_ONCE)
        rows[step] = current
    return rows


def _advanced(moves: sparse.csr_array, start: Array, jumps: float) -> Array:
    """Σ Poisson(k; jumps) · movesᵏ · start, until a term no longer changes any state."""
    weights = from_ratios(jumps / np.arange(1, ceil(jumps + 40 * sqrt(jumps) + 200)))
    total, term = np.zeros_like(start), start
    for count, weight in enumerate(weights):
        if weight:
            total += (addition := weight * term)
            if count > jumps and count % 4 == 0 and (addition <= 1e-16 * total + TINY * 1e-15).all():
                break
        term = moves @ term
    return total / float(total.sum())


def _drift(previous: Array, current: Array, live: Mask) -> float:
    """How much the live states' proportions have changed, at the worst."""
    counts = live & (np.maximum(previous, current) > TINY * _TOLERANCE)
    if not counts.any():
        return 0.0
    with np.errstate(all="ignore"):
        ratios = current[counts] / previous[counts]
        return float(ratios.max() / ratios.min() - 1) + 1e-16


def _draining(rates: sparse.csr_array, current: Array, live: Mask, waits: Array) -> Array:
    inflow = (current @ rates) * ~live
    decay = inflow.sum() / current[live].sum() if inflow.any() else 0.0
    exposure = -np.expm1(-decay * waits) / decay if decay else waits
    return np.where(live, np.outer(np.exp(-decay * waits), current), current + np.outer(exposure, inflow))
