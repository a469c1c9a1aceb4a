"""The basic events that the hierarchy gives a tree."""

from dataclasses import dataclass, field

import numpy as np

from calculations.engine.arrays import UNDERFLOWED, Array
from calculations.engine.hierarchy.solve.passes import lasting
from calculations.engine.hierarchy.solve.solution import Solution
from calculations.engine.methods.fault_tree.basic_events import BasicEvent, Fixed


class Lives:
    """Q(t) of some nodes of the hierarchy's graph, all in one pass. Every node is added before any is asked for."""

    def __init__(self, solution: Solution) -> None:
        self._solution = solution
        self._rows: dict[int, int] = {}
        self._found: dict[bytes, Array] = {}

    def add(self, node: int) -> int:
        return self._rows.setdefault(node, len(self._rows))

    @np.errstate(all="ignore")
    def at(self, times: Array) -> Array:
        """[row, time, (failed, not failed)]"""
        if (key := times.tobytes()) not in self._found:
            solution, nodes = self._solution, list(self._rows)
            lasts, fails = lasting(solution.circuit.narrowed(nodes), solution.events, nodes, times)
            self._found[key] = np.stack([np.maximum(fails[:, 0], UNDERFLOWED * (times > 0)), lasts[:, 0]], axis=-1)
        return self._found[key]


@dataclass(frozen=True, slots=True)
class Down(Fixed):
    """Down in the long run, with its average over the tests. `node` is its place in the hierarchy's graph."""

    node: int = field(kw_only=True)


@dataclass(frozen=True, slots=True)
class Unrepaired(BasicEvent):
    """Failed by the tree's time, with nothing repaired."""

    lives: Lives
    row: int

    def chances(self, times: Array) -> Array:
        return np.asarray(self.lives.at(times)[self.row])


@dataclass(frozen=True, slots=True)
class FailedEarlier(BasicEvent):
    """What is down has failed, so Q(t) is `down` or this. Where Q(t) is the less of the two, this is impossible."""

    life: Unrepaired
    down: Down

    def chances(self, times: Array) -> Array:
        return beyond_down(self.life.chances(times), self.down.chances(times))


def beyond_down(life: Array, down: Array) -> Array:
    """(Q − U)/(1 − U) and its complement, from […, (Q, 1 − Q)] and […, (U, 1 − U)]."""
    both = np.stack(np.broadcast_arrays(np.maximum(life[..., 0] - down[..., 0], 0), life[..., 1]), axis=-1)
    total = both.sum(axis=-1, keepdims=True)
    return np.where(total > 0, both / np.where(total > 0, total, 1), [0.0, 1.0])
