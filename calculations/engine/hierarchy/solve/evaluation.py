"""The three ways in which a hierarchy's circuit is evaluated."""

import numpy as np

from calculations.engine.arrays import Array
from calculations.engine.hierarchy.solve.elements import Elements
from calculations.engine.structure.algebras import ChancesOverTime, Steady, Survival
from calculations.engine.structure.circuit import Circuit

_CELLS_AT_ONCE = 1 << 23


def in_the_long_run(circuit: Circuit, elements: Elements) -> Array:
    return circuit.evaluate(Steady(), elements.steady(circuit.events), lambda rule, sources: rule.steady(sources))


def failure(circuit: Circuit, elements: Elements, targets: list[int], times: Array) -> Array:
    """Q(t) with nothing repaired, as [target, time]."""
    slots, columns = circuit.slots_of(targets), []
    for batch in _batches(times, 2 * circuit.size):
        events = np.hstack(elements.lasting(circuit.events, batch))
        values = circuit.evaluate(ChancesOverTime(len(batch)), events, lambda rule, sources: rule.over_time(sources))
        columns.append(values[slots, len(batch) :])
    return np.minimum(np.hstack(columns), 1)


def survival(circuit: Circuit, elements: Elements, targets: list[int], times: Array) -> Array:
    """R(t) with nothing repaired, as [target, time]: quicker than Q(t), but with no accuracy in 1 − R."""
    slots, columns = circuit.slots_of(targets), []
    for batch in _batches(times, circuit.size):
        events = elements.surviving(circuit.events, batch)
        columns.append(circuit.evaluate(Survival(len(batch)), events, lambda rule, found: rule.survival(found))[slots])
    return np.hstack(columns)


def _batches(times: Array, cells_each: int) -> list[Array]:
    return np.array_split(times, min(len(times), 1 + len(times) * cells_each // _CELLS_AT_ONCE))
