"""Passes over a hierarchy's circuit, each for all sets of data at once."""

import numpy as np

from calculations.engine.arrays import Array
from calculations.engine.hierarchy.solve.events import Events
from calculations.engine.structure.algebras import DOWN, FLOW, UP, Batch, Chances, Steady, Survival
from calculations.engine.structure.circuit import Circuit
from calculations.engine.structure.steps import Derive, Derived

_CELLS_AT_ONCE = 1 << 23


def in_the_long_run(circuit: Circuit, events: Events) -> Array:
    """[slot, set, figure], with the figures of `Steady` and the wait for a test averaged."""
    batch = Batch(Steady(), events.sets)
    return batch.by_case(circuit.evaluate(batch, batch.columns(events.steady(circuit.events)), _steady_rules(batch)))


def recombined(circuit: Circuit, known: Array) -> tuple[Array, Array]:
    """`known` [slot, set, figure] with each NaN worked out from the slot's inputs, as if those were independent.

    Also how many times each known DOWN and FLOW exceeds what would be so worked out.
    """
    batch = Batch(Steady(), known.shape[1])
    values, gains = batch.columns(known.copy()), np.ones_like(known[..., :2])
    for step in circuit.steps:
        step.forward(values, batch, _steady_rules(batch))
        exact, rough = known[step.outputs], batch.by_case(values[step.outputs])
        values[step.outputs] = batch.columns(np.where(np.isnan(exact), rough, exact))
        if not isinstance(step, Derived):
            gains[step.outputs] = np.nan_to_num((exact / rough)[..., DOWN : FLOW + 1], nan=1, posinf=1)
    return batch.by_case(values), gains


def _steady_rules(batch: Batch) -> Derive:
    return lambda rule, sources: batch.columns(rule.steady(batch.by_case(sources).swapaxes(1, 2)))


def lasting(circuit: Circuit, events: Events, targets: list[int], times: Array) -> tuple[Array, Array]:
    """R(t) and Q(t) with nothing repaired, each as [target, set, time]."""
    slots = circuit.slots_of(targets)
    found = [_lasting(circuit, events, some)[slots] for some in _batches(times, 2 * circuit.size * events.sets)]
    chances = np.minimum(np.concatenate(found, axis=-1), 1)
    return chances[:, UP], chances[:, DOWN]


def _lasting(circuit: Circuit, events: Events, times: Array) -> Array:
    batch = Batch(Chances(), events.sets * len(times))
    values = circuit.evaluate(
        batch,
        np.stack(events.lasting(circuit.events, times), axis=1).reshape(-1, len(batch.true)),
        lambda rule, sources: batch.columns(rule.chances(batch.by_case(sources).swapaxes(1, 2))),
    )
    return values.reshape(circuit.size, 2, events.sets, len(times))


def survival(circuit: Circuit, events: Events, targets: list[int], times: Array) -> Array:
    """R(t) with nothing repaired, as [target, set, time]: quicker than Q(t), but with no accuracy in 1 − R."""
    slots, found = circuit.slots_of(targets), []
    for some in _batches(times, circuit.size * events.sets):
        cases = events.sets * len(some)
        lasts = events.surviving(circuit.events, some).reshape(-1, cases)
        values = circuit.evaluate(Survival(cases), lasts, lambda rule, sources: rule.survival(sources))
        found.append(values[slots].reshape(len(slots), events.sets, len(some)))
    return np.concatenate(found, axis=-1)


def _batches(times: Array, cells_each: int) -> list[Array]:
    return np.array_split(times, min(len(times), 1 + len(times) * cells_each // _CELLS_AT_ONCE))
