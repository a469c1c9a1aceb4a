"""The failure rate of software that is given by its tasks: (17) and (18) of Egorov et al."""

from collections.abc import Mapping

import numpy as np

from calculations.engine.arrays import Array
from calculations.engine.hierarchy.model.structure import Model, units_at_work
from calculations.engine.hierarchy.solve.events import Events
from calculations.engine.hierarchy.solve.passes import in_the_long_run
from calculations.engine.structure.algebras import RATE
from calculations.engine.structure.circuit import Circuit
from components.schema.hierarchy import Node

_MOST_ROUNDS = 200
_TOLERANCE = 1e-13


def solve_software_rates(model: Model, circuit: Circuit, events: Events) -> None:
    """Fill in λпк = task_rate · task_time · (error_rate + exp(−λптк · task_time) · λтс) where `events` has no rate.

    λптк, the sum of 1/T0 over the PTK's children, includes λпк, so each PTK's λптк is a fixed point.
    Plain iteration can swing for ever; secant steps do not. A rate that is not found stays NaN.
    """
    rows = np.flatnonzero(np.isnan(events.rate).any(axis=1))
    programs = [events.nodes[row] for row in rows]
    if not programs:
        return
    ptks = {ptk: place for place, ptk in enumerate(dict.fromkeys(node.ptk for node in programs)) if ptk}
    host = np.array([ptks[node.ptk] for node in programs if node.ptk])
    tasks = np.array([(node.item.task_rate, node.item.task_time, node.item.error_rate) for node in programs])
    task_rate, task_time, error_rate = tasks.T[..., None]
    hardware, given = _working_hardware(model, events, ptks)[host], events.rate[rows]
    children = [model.states[child].up for ptk in ptks for child in ptk.children]
    firsts = np.cumsum([0, *(len(ptk.children) for ptk in ptks)])[:-1]
    narrow = circuit.narrowed(children)
    slots = narrow.slots_of(children)

    def resulting(assumed: Array) -> Array:
        rates = task_rate * task_time * (error_rate + np.exp(-assumed[host] * task_time) * hardware)
        events.rate[rows] = np.where(np.isnan(given), rates, given)
        return np.add.reduceat(in_the_long_run(narrow, events)[slots, :, RATE], firsts)

    assumed = np.zeros((len(ptks), events.sets))
    result, slope = resulting(assumed), np.zeros_like(assumed)
    for _round in range(_MOST_ROUNDS):
        step = (result - assumed) / (1 - slope)
        assumed = assumed + step
        previous, result = result, resulting(assumed)
        unsettled = np.abs(result - assumed) > _TOLERANCE * assumed
        if not unsettled.any():
            return
        slope = np.minimum(np.nan_to_num((result - previous) / step, posinf=0, neginf=0), 0)
    events.rate[rows] = np.where(unsettled[host], given, events.rate[rows])


def _working_hardware(model: Model, events: Events, ptks: Mapping[Node, int]) -> Array:
    """λтс as [PTK, set], from the rates of each set."""
    flows, units = np.zeros((len(ptks), events.sets)), units_at_work(model.hierarchy)
    for row, node in enumerate(events.nodes):
        if node in units and node.ptk and node.ptk in ptks:
            flows[ptks[node.ptk]] += units[node] * events.rate[row]
    return flows
