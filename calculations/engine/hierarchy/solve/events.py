"""The probabilities of the graph's events, from the data of the elements."""

from collections.abc import Iterator, Mapping

import numpy as np

from calculations.engine.arrays import Array, Index
from calculations.engine.hierarchy.model.units import UnitGroup
from calculations.engine.hierarchy.solve.element_data import ElementData
from calculations.engine.structure.algebras import Steady
from components.schema.hierarchy import Node


class Events:
    """Arrays are [row, set of data]. The `rate` of software that is given by its tasks is filled in later."""

    def __init__(self, events: Mapping[Node, int], data: ElementData) -> None:
        self.nodes = list(events)
        self.sets = data.sets
        self.rate = data.rate.copy()
        self.down_time = data.repair_time + data.hidden_share * data.test_interval / 2
        self._events = np.array(list(events.values()), dtype=np.intp)
        self._common_cause = data.common_cause
        numbers = {UnitGroup(): 0}
        self._group = np.array(
            [numbers.setdefault(UnitGroup.of(node.item), len(numbers)) if node.units > 1 else 0 for node in events]
        )
        self._groups = list(numbers)

    def rows(self, events: Index) -> Index:
        return np.searchsorted(self._events, events)

    def steady(self, events: Index) -> Array:
        """[event, set, figure] of a group at (1 − β)λ in series with one event of rate βλ and the same down time."""
        rows = self.rows(events)
        common, down_time = self.rate[rows] * self._common_cause[rows], self.down_time[rows]
        own = self.rate[rows] * (1 - self._common_cause[rows])
        values = np.empty((*own.shape, len(Steady.true)))
        for group, places in self._by_group(rows):
            values[places] = group.steady(own[places], own[places] * down_time[places])
        return Steady().choose(values, UnitGroup().steady(common, common * down_time), Steady.false)

    def lasting(self, events: Index, times: Array) -> tuple[Array, Array]:
        """(R, Q) with nothing repaired, each as [event, set, time]."""
        rows = self.rows(events)
        exposure = self.rate[rows, :, None] * times
        common_cause = self._common_cause[rows, :, None]
        lasts, fails = np.empty_like(exposure), np.empty_like(exposure)
        for group, places in self._by_group(rows):
            lasts[places], fails[places] = group.lasting(exposure[places] * (1 - common_cause[places]))
        struck = np.flatnonzero(common_cause.any(axis=(1, 2)))
        common = exposure[struck] * common_cause[struck]
        fails[struck] -= lasts[struck] * np.expm1(-common)
        lasts[struck] *= np.exp(-common)
        return lasts, fails

    def surviving(self, events: Index, times: Array) -> Array:
        """R alone, which for most elements is one exponential."""
        rows = self.rows(events)
        lasts: Array = -self.rate[rows, :, None] * times
        np.exp(lasts, out=lasts)
        groups = np.flatnonzero(self._group[rows])
        lasts[groups] = self.lasting(events[groups], times)[0]
        return lasts

    def _by_group(self, rows: Index) -> Iterator[tuple[UnitGroup, Index]]:
        groups = self._group[rows]
        order = np.argsort(groups, kind="stable")
        for places in np.split(order, np.flatnonzero(np.diff(groups[order])) + 1):
            if len(places):
                yield self._groups[groups[places[0]]], places
