"""Tср = ∫ R(t) dt, for many nodes at once.

The trapezoid rule in ln t converges geometrically here. The grid starts where R is still as good
as 1, and goes on until R is as good as 0.
"""

import numpy as np

from calculations.engine.arrays import Array
from calculations.engine.hierarchy.solve.events import Events
from calculations.engine.hierarchy.solve.passes import survival
from calculations.engine.structure.circuit import Circuit

_FIRST_STEP = 0.25
_MOST_HALVINGS = 10
_POINTS_AT_ONCE = 16
_SURELY_ALIVE = 1e-5
_SURELY_DEAD = 1e-13
# Halving the step about squares the error, so this agreement leaves far less than 1e-6.
_AGREEMENT = 1e-5
_DIGITS = 9


def mean_lives(circuit: Circuit, events: Events, targets: list[int]) -> Array:
    """[target, set]. A life that does not converge is NaN."""
    lives, open_places = np.full((len(targets), events.sets), np.nan), np.arange(len(targets))
    start, step = events.surely_alive(_SURELY_ALIVE), _FIRST_STEP
    for _halving in range(_MOST_HALVINGS):
        if not len(open_places):
            break
        nodes = [targets[place] for place in open_places]
        fine, coarse, alive_until = _integrals(circuit.narrowed(nodes), events, nodes, start, step)
        unsettled = (np.abs(fine - coarse) > _AGREEMENT * fine).any(axis=1)
        # Digits past the integral's accuracy would tip a life that equals its requirement.
        rounded = [float(f"{life:.{_DIGITS}e}") for life in fine[~unsettled].ravel().tolist()]
        lives[open_places[~unsettled]] = np.reshape(rounded, (-1, events.sets))
        open_places = open_places[unsettled]
        start, step = alive_until[unsettled].min(initial=np.inf), step / 2
    return lives


def _integrals(
    circuit: Circuit, events: Events, targets: list[int], start: float, step: float
) -> tuple[Array, Array, Array]:
    """The integrals with `step` and with twice it, and the last time at which R is still 1."""
    # R = 1 before the grid, where the rule's terms form a geometric series.
    shape = len(targets), events.sets
    fine = np.full(shape, step * start / np.expm1(step))
    coarse = np.full(shape, 2 * step * start / np.expm1(2 * step))
    alive_until = np.full(shape, start)
    living = np.arange(len(targets))
    times = start * np.exp(step * np.arange(_POINTS_AT_ONCE))
    while len(living):
        nodes = [targets[place] for place in living]
        if 2 * len(nodes) <= len(circuit.slots):
            circuit = circuit.narrowed(nodes)
        lasts = survival(circuit, events, nodes, times)
        areas = step * lasts * times
        fine[living] += areas.sum(axis=-1)
        coarse[living] += 2 * areas[..., ::2].sum(axis=-1)
        alive_until[living] = np.maximum(
            alive_until[living], np.where(1 - lasts < _SURELY_ALIVE**2, times, 0).max(axis=-1)
        )
        living = living[(lasts[..., -1] > _SURELY_DEAD).any(axis=1)]
        times = times * np.exp(step * _POINTS_AT_ONCE)
    return fine, coarse, alive_until
