"""Composite events: an item with copies or a joint repair is calculated alone, and stands above as one event."""

from dataclasses import dataclass

import numpy as np

from calculations.engine.arrays import TINY, Array
from calculations.engine.hierarchy.model.units import UnitGroup
from calculations.engine.structure.algebras import DOWN, FLOW, RATE, UP, difference


class CompositeRule:
    """Arrays are [event, …, source, figure]; the first source is the item's own inside."""

    # The sources that its figures with repair depend on.
    sources_with_repair = slice(None)

    def steady(self, sources: Array) -> Array:
        raise NotImplementedError

    def chances(self, sources: Array) -> Array:
        """(UP, DOWN) with nothing repaired."""
        raise NotImplementedError

    def survival(self, sources: Array) -> Array:
        """UP alone, at the times along the last axis."""
        by_time = np.moveaxis(np.stack([sources, 1 - sources], axis=-1), 1, 2)
        return self.chances(by_time)[..., UP]

    def pass_back(self, sources: Array, outcome: Array, importance: Array) -> Array:
        """Hand the event's shares of down time and of failures to its inside, whole."""
        passed = np.zeros((*sources.shape[:2], 2))
        scale = outcome[:, [DOWN, FLOW]] / sources[:, 0, [DOWN, FLOW]]
        passed[:, 0] = importance * np.nan_to_num(scale, posinf=0)
        return passed


@dataclass(frozen=True, slots=True)
class Copies(CompositeRule):
    group: UnitGroup

    @property
    def cells(self) -> int:
        """The cost of one evaluation, for `Circuit.cells`."""
        return self.group.units

    def steady(self, sources: Array) -> Array:
        one = sources[..., 0, :]
        return self.group.steady(one[..., RATE], one[..., DOWN] / one[..., UP])

    def chances(self, sources: Array) -> Array:
        return np.stack(self.group.of_hot_copies(sources[..., 0, UP], sources[..., 0, DOWN]), axis=-1)


@dataclass(frozen=True, slots=True)
class CopiesInTurn(Copies):
    """Copies that are tested at different times, so each is a source of its own."""

    def steady(self, sources: Array) -> Array:
        copies = np.moveaxis(sources, -2, 0)
        flows = self.group.of_unlike_units((one[..., UP], one[..., DOWN], one[..., FLOW]) for one in copies)
        return np.concatenate([flows, flows[..., FLOW, None] / flows[..., UP, None]], axis=-1)


@dataclass(frozen=True, slots=True)
class QueuedCopies(Copies):
    """Copies that wait for a crew. The second source's load is what long repairs add to a waiting copy's.

    A copy that waits can fail again, so every load is raised by that chance. The result is not better than the truth.
    """

    def steady(self, sources: Array) -> Array:
        load, longer = np.moveaxis(sources[..., DOWN] / sources[..., UP], -1, 0)
        margin = 1 + load + longer
        return self.group.steady(sources[..., 0, RATE], load * margin, (load + longer) * margin)


@dataclass(frozen=True, slots=True)
class ReplacedWhole(CompositeRule):
    """Nothing inside is restored. With repair it is the second source: one element that lives as long as the inside."""

    sources_with_repair = slice(1, None)

    def steady(self, sources: Array) -> Array:
        return sources[..., 1, :]

    def chances(self, sources: Array) -> Array:
        return sources[..., 0, :]

    def pass_back(self, sources: Array, outcome: Array, importance: Array) -> Array:
        return np.stack([np.zeros_like(importance), importance], axis=1)


@dataclass(frozen=True, slots=True)
class JointRepair(CompositeRule):
    """The sources after the first are the PTK's hardware and its software, where it has them."""

    halves: int

    def steady(self, sources: Array) -> Array:
        rate = sources[..., 0, RATE]
        return UnitGroup().steady(rate, rate * joint_repair_time(sources[..., 1:, :]))

    def chances(self, sources: Array) -> Array:
        return sources[..., 0, :]


@dataclass(frozen=True, slots=True)
class OperableIfWorking(CompositeRule):
    """P(operable | working), from the sources (operable, working).

    A composite item has three states. As `working` and `working and this` they become independent
    events, so one structure can use both of its criteria and stay exact.
    """

    def steady(self, sources: Array) -> Array:
        chances = self.chances(sources)
        up, rate = chances[..., UP], sources[..., 0, RATE] - sources[..., 1, RATE]
        return np.stack([up, chances[..., DOWN], up * rate, rate], axis=-1)

    def chances(self, sources: Array) -> Array:
        operable, working = sources[..., 0, :], sources[..., 1, :]
        both = np.stack([operable[..., UP], np.maximum(difference(working, operable), 0)], axis=-1)
        total = both.sum(axis=-1, keepdims=True)
        return np.where(total == 0, [0.0, 1.0], both / total)

    def pass_back(self, sources: Array, outcome: Array, importance: Array) -> Array:
        slopes = np.column_stack([np.ones(len(outcome)), -outcome[:, UP]]) / sources[:, 1, UP, None]
        passed: Array = np.nan_to_num(slopes, posinf=0, neginf=0)[:, :, None] * importance[:, None, :]
        return passed


def joint_repair_time(halves: Array) -> Array:
    """The mean of the longer of two exponential repairs, T1 + T2 − T1·T2/(T1 + T2).

    Its inverse is μ1·μ2·(μ1 + μ2)/(μ1² + μ1·μ2 + μ2²), equation (19) of Egorov et al.
    """
    times = np.where(halves[..., DOWN] < TINY, np.nan, halves[..., DOWN] / halves[..., FLOW])
    total: Array = times.sum(axis=-1)
    return total if times.shape[-1] == 1 else total - times.prod(axis=-1) / total
