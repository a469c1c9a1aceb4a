"""Priority AND over whole subtrees: F(t) = ∫ F_before(s)·f_next(s) ds, input after input."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import partial

import numpy as np

from calculations.engine.arrays import UNDERFLOWED, Array
from calculations.engine.figures import TOO_HARD, NoResultError, Note, Status
from calculations.engine.methods.fault_tree.basic_events import BasicEvent, Lasting
from calculations.engine.quadrature import RUNNING_WEIGHTS, WEIGHTS, gauss_points
from calculations.engine.structure.circuit import UNKNOWN, Circuit
from components.messages import _

# Less than e^-30 of the result comes from before the grid.
_NEGLECTED = 30
_FIRST_PANELS = 32
_MOST_CELLS = 1 << 26
_AGREEMENT = 1e-9
_NO_CONVERGENCE = Note(Status.LIMIT, _("the integral of a priority AND did not converge"))


@dataclass(frozen=True, slots=True)
class InOrder:
    """The rule of a derived event; `inputs` keeps gates of different sizes in different batches."""

    inputs: int


class _Densities:
    """Three runs of columns: F, 1 − F and dF/d ln t, each at every point of a grid."""

    def __init__(self, points: int) -> None:
        self.false = np.repeat([0.0, 1.0, 0.0], points)
        self.true = np.repeat([1.0, 0.0, 0.0], points)

    def choose(self, condition: Array, if_true: Array, if_false: Array) -> Array:
        (true, false, density), high, low = (np.split(side, 3, axis=-1) for side in (condition, if_true, if_false))
        mixed = [true * first + false * second for first, second in zip(high, low, strict=True)]
        mixed[2] += density * np.where(high[0] + low[0] > 1, low[1] - high[1], high[0] - low[0])
        return np.concatenate(mixed, axis=-1)


@dataclass(frozen=True, slots=True)
class Priority(BasicEvent):
    """A `pand` with all that is under it, which to the rest of the tree is one event."""

    circuit: Circuit
    root: int
    lives: Mapping[int, Lasting]

    def chances(self, times: Array) -> Array:
        if self.circuit.slots[self.root] == UNKNOWN:
            raise NoResultError(TOO_HARD)
        occurred = np.array([self._by(time) if time else 0.0 for time in times.tolist()])
        return np.column_stack([occurred, 1 - occurred])

    def _by(self, time: float) -> float:
        """On panels in ln t, doubled in number until two results agree."""
        lives = [self.lives[event].life for event in self.circuit.events.tolist()]
        start = np.log(min(time, *(life.scale for life in lives))) - _NEGLECTED / min(life.shape for life in lives)
        panels, previous = _FIRST_PANELS, -1.0
        while panels * self.circuit.size * len(WEIGHTS) * 3 < _MOST_CELLS:
            found = self._on_grid(np.linspace(start, np.log(time), panels + 1))
            if abs(found - previous) <= _AGREEMENT * found:
                return min(max(found, UNDERFLOWED), 1.0)
            panels, previous = 2 * panels, found
        raise NoResultError(_NO_CONVERGENCE)

    def _on_grid(self, edges: Array) -> float:
        points, weights = (grid.ravel() for grid in gauss_points(edges[:-1], edges[1:]))
        events = []
        for basic in map(self.lives.__getitem__, self.circuit.events.tolist()):
            hazard = basic.hazard(points)
            events.append(
                np.concatenate([-np.expm1(-hazard), np.exp(-hazard), basic.life.shape * hazard * np.exp(-hazard)])
            )
        values = self.circuit.evaluate(
            _Densities(len(points)), np.array(events), partial(_in_order, np.diff(edges) / 2)
        )
        return float(weights @ values[self.circuit.slots[self.root], -len(points) :])


def _in_order(half_widths: Array, _rule: InOrder, sources: Array) -> Array:
    occurred, _survived, densities = np.split(sources, 3, axis=-1)
    so_far = occurred[:, 0]
    for place in range(1, sources.shape[1]):
        density = so_far * densities[:, place]
        by_panel = density.reshape(len(sources), len(half_widths), -1) * half_widths[:, None]
        whole = by_panel @ WEIGHTS
        before = np.concatenate([np.zeros((len(sources), 1)), np.cumsum(whole, axis=1)[:, :-1]], axis=1)
        so_far = np.clip(before[..., None] + by_panel @ RUNNING_WEIGHTS.T, 0, 1).reshape(density.shape)
    return np.concatenate([so_far, 1 - so_far, density], axis=-1)
