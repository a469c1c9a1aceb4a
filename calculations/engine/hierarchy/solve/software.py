"""The failure rate of software that is given by its tasks: (17) and (18) of Egorov et al."""

import numpy as np

from calculations.engine.arrays import Array
from calculations.engine.hierarchy.model.structure import Model
from calculations.engine.hierarchy.solve.elements import Elements
from calculations.engine.hierarchy.solve.evaluation import in_the_long_run
from calculations.engine.structure.algebras import RATE
from calculations.engine.structure.circuit import Circuit

_MOST_ROUNDS = 200
_TOLERANCE = 1e-13


def solve_software_rates(model: Model, circuit: Circuit, elements: Elements) -> None:
    """Set λпк = task_rate · task_time · (error_rate + exp(−λптк · task_time) · λтс) in `elements`.

    λптк, the sum of 1/T0 over the PTK's children, includes λпк, so each PTK's λптк is a fixed point.
    Plain iteration can swing for ever; secant steps do not. A rate that is not found stays NaN.
    """
    programs = [
        (row, node.item, node.ptk) for row, node in enumerate(elements.nodes) if node.item.task_rate and node.ptk
    ]
    if not programs:
        return
    ptks = {ptk: place for place, ptk in enumerate(dict.fromkeys(ptk for _row, _item, ptk in programs))}
    rows = [row for row, _item, _ptk in programs]
    host = np.array([ptks[ptk] for _row, _item, ptk in programs])
    task_rate, task_time, error_rate, hardware = np.array(
        [
            (item.task_rate, item.task_time, item.error_rate, model.working_hardware.get(ptk, 0))
            for _row, item, ptk in programs
        ]
    ).T
    children = [model.states[child].up for ptk in ptks for child in ptk.children]
    owner = [place for ptk, place in ptks.items() for _child in ptk.children]
    narrow = circuit.narrowed(children)
    slots = narrow.slots_of(children)

    def resulting(assumed: Array) -> Array:
        elements.rate[rows] = task_rate * task_time * (error_rate + np.exp(-assumed[host] * task_time) * hardware)
        return np.bincount(owner, weights=in_the_long_run(narrow, elements)[slots, RATE]).astype(float)

    assumed = np.zeros(len(ptks))
    result, slope = resulting(assumed), np.zeros(len(ptks))
    for _round in range(_MOST_ROUNDS):
        step = (result - assumed) / (1 - slope)
        assumed = assumed + step
        previous, result = result, resulting(assumed)
        unsettled = np.abs(result - assumed) > _TOLERANCE * assumed
        if not unsettled.any():
            return
        slope = np.minimum(np.nan_to_num((result - previous) / step, posinf=0, neginf=0), 0)
    elements.rate[np.array(rows)[unsettled[host]]] = np.nan
