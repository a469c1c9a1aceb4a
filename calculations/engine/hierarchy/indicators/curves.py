"""Q(t) over the mission, and U(t) from test to test."""

from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np

from calculations.engine.arrays import TINY, Array
from calculations.engine.hierarchy.model.structure import Model
from calculations.engine.hierarchy.solve.approximations import NOT_EXPONENTIAL
from calculations.engine.hierarchy.solve.passes import lasting
from calculations.engine.hierarchy.solve.schedules import Schedule, ages_at
from calculations.engine.hierarchy.solve.solution import Solution
from calculations.engine.structure.algebras import DOWN
from components.schema.hierarchy import Node

CURVE_STEPS = 16
# In a larger project U(t) is kept for the roots, the items with `details`, and others from the top down to this many.
MOST_TEST_CURVES = 2000
_MOST_TESTS_DRAWN = 60
_STEPS_BETWEEN_TESTS = 48
_MOST_KINDS_OF_CURVE = 200


def unreliability_curves(solution: Solution) -> Iterator[tuple[Node, list[float | None]]]:
    """At equal steps from 0 to the mission time, for items whose life is not exponential, but plain groups."""
    targets = {
        node: states.up
        for node, states in solution.model.states.items()
        if (node.children or node.named or node.weibull or node.switch_failure)
        and solution.approximations.has(states.up, NOT_EXPONENTIAL)
    }
    if not (targets and solution.mission_time):
        return
    nodes, times = list(targets.values()), np.linspace(0, solution.mission_time, CURVE_STEPS + 1)[1:]
    curves = lasting(solution.circuit.narrowed(nodes), solution.events, nodes, times)[1][:, 0]
    for node, curve in zip(targets, curves.tolist(), strict=True):
        yield node, [0.0, *[value if value >= TINY else None for value in curve]]


def items_with_test_curves(model: Model) -> list[Node]:
    if not model.detailed:
        return []
    nodes = sorted(model.states, key=lambda node: (not node.item.details, node.depth))
    return [node for place, node in enumerate(nodes) if place < MOST_TEST_CURVES or node.item.details]


def unavailability_curves(solution: Solution, nodes: list[Node]) -> Iterator[tuple[Node, dict[str, Any]]]:
    """The `nodes` must have been watched. Those that wait for no test have a constant U, and no curve."""
    timeline, by_tests = solution.timeline, dict[tuple[Schedule, ...], dict[Node, int]]()
    for node in nodes:
        slot = solution.circuit.slots[solution.model.states[node].up]
        if timeline.is_timed[slot] and solution.steady[slot, DOWN] >= TINY:
            by_tests.setdefault(tuple(timeline.schedules_of(np.array([slot]))), {})[node] = slot
    for schedules, slots in list(by_tests.items())[:_MOST_KINDS_OF_CURVE]:
        times, tops_only = _times_to_draw(schedules)
        curves = timeline.over_time(np.array(list(slots.values())), ages_at(schedules, times))[:, DOWN, 0]
        for node, curve in zip(slots, curves.clip(0, 1).tolist(), strict=True):
            points = {"times": _rounded(times.tolist()), "values": _rounded(curve)}
            yield node, {**points, "tops_only": True} if tops_only else points


def _times_to_draw(schedules: Sequence[Schedule]) -> tuple[Array, bool]:
    """Over twice the longest interval, with a point at each test and several while what it found is repaired.

    Points between tests that are too frequent to draw would show teeth that are not there. They are moved back to
    those tests, so that the curve joins the tops of the teeth; the flag says so.
    """
    span = float(2 * max(schedule.period for schedule in schedules))
    times = [np.linspace(0, span, _STEPS_BETWEEN_TESTS + 1)]
    room = float(_MOST_TESTS_DRAWN)
    for schedule in sorted(schedules, reverse=True):
        period = float(schedule.period)
        if (room := room - span / period) < 0:
            offset = float(schedule.offset)
            tops = np.unique(np.floor((np.concatenate(times) - offset) / period + 1e-9)) * period + offset
            return tops[(tops >= 0) & (tops <= span)], True
        after = period * np.array([0, 0.002, 0.005, 0.012, 0.03] if span / period < 5 else [0, 0.03])
        times.append((np.arange(float(schedule.offset), span, period)[:, None] + after).ravel())
    every = np.unique(np.round(np.concatenate(times) / span, 9)) * span
    return np.asarray(every[every <= span]), False


def _rounded(numbers: list[float]) -> list[float]:
    """A picture needs no more digits, and a run stores thousands of these."""
    return [float(f"{number:.6g}") for number in numbers]
