"""The three ways in which a hierarchy's circuit is evaluated."""

import numpy as np

from calculations.engine.arrays import Array
from calculations.engine.hierarchy.elements import Elements
from calculations.engine.structure.algebras import Chances, Steady, Survival
from calculations.engine.structure.circuit import Circuit

_CELLS_AT_ONCE = 1 << 23


def in_the_long_run(circuit: Circuit, elements: Elements) -> Array:
    return circuit.evaluate(Steady(), elements.steady(circuit.events), lambda rule, sources: rule.steady(sources))


def without_repair(circuit: Circuit, elements: Elements, time: float) -> Array:
    events = np.hstack(elements.lasting(circuit.events, np.array([time])))
    return circuit.evaluate(Chances(), events, lambda rule, sources: rule.chances(sources))


def survival(circuit: Circuit, elements: Elements, targets: list[int], times: Array) -> Array:
    """R(t) with nothing repaired, as [target, time]."""
    slots = circuit.slots_of(targets)
    batches = min(len(times), 1 + len(times) * circuit.size // _CELLS_AT_ONCE)
    return np.hstack(
        [
            circuit.evaluate(
                Survival(len(batch)),
                elements.surviving(circuit.events, batch),
                lambda rule, sources: rule.survival(sources),
            )[slots]
            for batch in np.array_split(times, batches)
        ]
    )
