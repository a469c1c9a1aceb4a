"""A tree's probability averaged over the tests of its items, instant by instant as in the hierarchy."""

from collections.abc import Sequence

import numpy as np

from calculations.engine.arrays import Array
from calculations.engine.figures import Note, Status
from calculations.engine.hierarchy.solve.solution import Instants, Solution
from calculations.engine.methods.fault_tree.basic_events import BasicEvent
from calculations.engine.methods.fault_tree.item_events import Down, FailedEarlier, beyond_down
from calculations.engine.structure.algebras import Batch, Chances
from calculations.engine.structure.circuit import Circuit
from components.messages import _

# In values of one node at one instant: all the work, what is kept of the events, and what is evaluated at once.
_MOST_CELLS, _MOST_KEPT, _CELLS_AT_ONCE = 1 << 27, 1 << 24, 1 << 20
_FEW_INSTANTS = 1024
_GOLDEN_RATIO = (5**0.5 - 1) / 2


def timed_events(solution: Solution, basics: Sequence[BasicEvent]) -> list[int]:
    """The places of those whose probability changes from one test to the next."""
    downs = (basic.down if isinstance(basic, FailedEarlier) else basic for basic in basics)
    return [place for place, down in enumerate(downs) if isinstance(down, Down) and solution.is_timed(down.node)]


class OverTests:
    """`basics` are the events of the `circuit`, in its order. `caveat` is set where the instants are a sample."""

    def __init__(self, solution: Solution, circuit: Circuit, top: int, basics: Sequence[BasicEvent]) -> None:
        self._circuit, self._slot = circuit, circuit.slots[top]
        self._places = timed_events(solution, basics)
        timed = [basics[place] for place in self._places]
        self._earlier = {row: basic for row, basic in enumerate(timed) if isinstance(basic, FailedEarlier)}
        downs = (basic.down if isinstance(basic, FailedEarlier) else basic for basic in timed)
        nodes, self._rows = np.unique([down.node for down in downs if isinstance(down, Down)], return_inverse=True)
        cells = circuit.cells + solution.circuit.narrowed(nodes.tolist()).cells
        most = max(min(_MOST_CELLS // cells, _MOST_KEPT // len(nodes)), _FEW_INSTANTS // 8)
        self._instants = solution.at_instants(nodes.tolist(), min(most, _FEW_INSTANTS) if solution.is_trial else most)
        reason = _(
            "there are too many tests to follow every one, so this is an average over a sample of instants ({count})",
            count=len(self._instants.weights),
        )
        self.caveat = None if self._instants.is_exact else Note(Status.APPROXIMATE, reason)

    def chances(self, times: Array, events: Array) -> Array:
        """A row (occurred, not occurred) for each time, from the events' averages as [time, event, column].

        The times before the last only make a curve, so a few instants do for them.
        """
        lives = {row: basic.life.chances(times) for row, basic in self._earlier.items()}
        few = _thinned(self._instants)
        return np.array(
            [
                self._average(
                    averages,
                    {row: life[step] for row, life in lives.items()},
                    self._instants if step == len(times) - 1 else few,
                )
                for step, averages in enumerate(events)
            ]
        )

    def _average(self, averages: Array, lives: dict[int, Array], instants: Instants) -> Array:
        total, size = np.zeros(2), max(_CELLS_AT_ONCE // self._circuit.size, 1)
        for start in range(0, len(instants.weights), size):
            weights = instants.weights[start : start + size]
            # The hierarchy's true is up, and a tree's is failed.
            timed = instants.chances[self._rows, start : start + size, ::-1]
            for row, life in lives.items():
                timed[row] = beyond_down(life, timed[row])
            events = np.repeat(averages[:, None], len(weights), axis=1)
            events[self._places] = timed
            batch = Batch(Chances(), len(weights))
            total += weights @ batch.by_case(self._circuit.evaluate(batch, batch.columns(events))[self._slot])
        return total


def _thinned(instants: Instants) -> Instants:
    if len(instants.weights) <= _FEW_INSTANTS:
        return instants
    # No schedule keeps time with steps of this length.
    shares = np.arange(1, _FEW_INSTANTS + 1) * _GOLDEN_RATIO % 1
    chosen = np.cumsum(instants.weights)[:-1].searchsorted(shares)
    return Instants(instants.chances[:, chosen], np.full(_FEW_INSTANTS, 1 / _FEW_INSTANTS), False)
