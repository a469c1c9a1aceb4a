"""The stationary distribution as the time spent in each state during one excursion from an anchor.

The visits are a sum of non-negative terms. Once each block of terms is at most γ times the one before,
in every state, so are all later ones; that bounds what is left, and so the error.
"""

import numpy as np
from scipy import sparse

from calculations.engine.arrays import TINY, Array

_TOLERANCE = 1e-10
_FIRST_BLOCK = 4
_TRIAL_STEPS = 256
_MOST_WORK = 4_000_000_000
_WORK_PER_STEP = 10_000


def by_excursion(rates: sparse.csr_array) -> Array | None:
    """None if the sum has not converged."""
    outflow = rates.sum(axis=1)
    if not outflow.all():
        return None
    jumps = (sparse.diags_array(1 / outflow) @ rates).T.tocsr()
    visits, converged = _visits(jumps, 0, _TRIAL_STEPS)
    if not converged:
        # Excursions are shortest from the state that is visited most.
        visits, converged = _visits(jumps, int(visits.argmax()), _MOST_WORK // (jumps.nnz + _WORK_PER_STEP))
    times = visits / outflow
    return times / times.sum() if converged and np.isfinite(times.sum()) else None


def _visits(jumps: sparse.csr_array, anchor: int, most_steps: int) -> tuple[Array, bool]:
    term = np.zeros(jumps.shape[0])
    term[anchor] = 1
    visits = term.copy()
    block, steps = _FIRST_BLOCK, 0
    while steps + 2 * block <= most_steps:
        earlier, later = np.zeros_like(term), np.zeros_like(term)
        for total in [earlier] * block + [later] * block:
            term = jumps @ term
            term[anchor] = 0
            total += term
        visits += earlier + later
        counts = later > TINY * _TOLERANCE
        if not counts.any():
            return visits, True
        with np.errstate(divide="ignore", over="ignore"):
            ratios = later[counts] / earlier[counts]
        if ratios.max() < 1:
            least, most = (ratio / (1 - ratio) for ratio in (ratios.min(), ratios.max()))
            rounding = 1e-16 * most * (1 + most)
            if ((most - least + rounding) * later[counts] <= _TOLERANCE * (visits + least * later)[counts]).all():
                return visits + later * (least + most) / 2, True
        steps += 2 * block
        block = max(block, steps // 8 * 2)
    return visits, False
