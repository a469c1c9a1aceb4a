"""The stationary distribution of an irreducible chain.

State elimination (Grassmann, Taksar and Heyman, 1985) only adds, multiplies and divides. It serves
any chain that stays sparse under it; the rest are iterated.
"""

from dataclasses import dataclass

import numpy as np
from scipy import sparse

from calculations.engine.arrays import TINY, Array, Mask
from calculations.engine.figures import OUT_OF_RANGE, NoResultError
from calculations.engine.markov import NotConvergedError
from calculations.engine.markov.excursion import by_excursion

_QUICKLY_DENSE = 200
_LARGEST_DENSE = 2000
_MOST_ENTRIES = 20_000_000
_MOST_ROUNDS = 400
# A state this much slower than the fastest may hold nearly all the probability, so it goes last.
_NEARLY_ABSORBING = 1e-100


@dataclass(frozen=True, slots=True)
class _Round:
    """`inflow[k, e]` is the probability of eliminated state e per unit of kept state k's."""

    eliminated: Mask
    inflow: sparse.csr_array


def stationary(rates: sparse.csr_array) -> Array:
    rounds: list[_Round] = []
    core = _reduced(rates, rounds, _QUICKLY_DENSE, may_fill=False)
    shares = by_excursion(core) if core.shape[0] > _QUICKLY_DENSE else None
    if shares is None:
        core = _reduced(core, rounds, _LARGEST_DENSE, may_fill=True)
        if core.shape[0] > _LARGEST_DENSE:
            raise NotConvergedError
        shares = _dense(core.toarray())
    for step in reversed(rounds):
        whole = np.empty(len(step.eliminated))
        whole[~step.eliminated], whole[step.eliminated] = shares, shares @ step.inflow
        shares = whole / whole.sum()
    return shares


def _reduced(rates: sparse.csr_array, rounds: list[_Round], size: int, *, may_fill: bool) -> sparse.csr_array:
    """Eliminate states, many at a time, until `size` are left or it no longer pays."""
    while rates.shape[0] > size and rates.nnz < _MOST_ENTRIES and len(rounds) < _MOST_ROUNDS:
        outflow = rates.sum(axis=1)
        chosen = _cheap_independent_states(rates, outflow, may_fill=may_fill)
        if chosen.sum() < (1 if may_fill else rates.shape[0] // 50):
            break
        kept = rates[~chosen]
        inflow = kept[:, chosen] @ sparse.diags_array(1 / outflow[chosen])
        joined = (kept[:, ~chosen] + inflow @ rates[chosen][:, ~chosen]).tocoo()
        real = (joined.row != joined.col) & (joined.data > 0)
        rates = sparse.csr_array((joined.data[real], (joined.row[real], joined.col[real])), shape=joined.shape)
        rounds.append(_Round(chosen, inflow))
    return rates


def _cheap_independent_states(rates: sparse.csr_array, outflow: Array, *, may_fill: bool) -> Mask:
    """States that are cheaper to eliminate than each of their neighbours."""
    size = rates.shape[0]
    leaving, entering = np.diff(rates.indptr).astype(float), np.bincount(rates.indices, minlength=size)
    new_entries = leaving * entering - leaving - entering
    allowed = new_entries <= (np.median(new_entries) if may_fill else 0)
    allowed &= outflow > _NEARLY_ABSORBING * outflow.max()
    cost = np.where(allowed, new_entries + np.random.default_rng(size).random(size), np.inf)
    if allowed.any():
        edges = rates.tocoo()
        allowed[np.where(cost[edges.row] > cost[edges.col], edges.row, edges.col)] = False
    return np.asarray(allowed, dtype=bool)


def _dense(rates: Array) -> Array:
    """Eliminating the fastest state first keeps every ratio at most 1, so nothing overflows."""
    size = len(rates)
    order = np.arange(size)
    for last in range(size - 1, 0, -1):
        outflows = rates[: last + 1, : last + 1].sum(axis=1)
        fastest = int(outflows.argmax())
        if outflows[fastest] < TINY:
            raise NoResultError(OUT_OF_RANGE)
        pair, swapped = [fastest, last], [last, fastest]
        rates[pair], order[pair] = rates[swapped], order[swapped]
        rates[:, pair] = rates[:, swapped]
        rates[:last, last] /= outflows[fastest]
        rates[:last, :last] += np.outer(rates[:last, last], rates[last, :last])
        np.fill_diagonal(rates, 0)
    shares = np.ones(size)
    for state in range(1, size):
        shares[state] = shares[:state] @ rates[:state, state]
        shares[: state + 1] /= max(shares[state], 1)
    return shares[np.argsort(order)] / float(shares.sum())
