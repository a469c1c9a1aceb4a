"""Named states and transitions: one description for the solver and for the drawing."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from calculations.engine.arrays import Array, Mask
from calculations.engine.markov.chain import Chain
from calculations.engine.studies.drawing import Arrow, Box, Drawing
from calculations.engine.studies.method import Setting

UP, SAFE, DANGEROUS = "up", "safe", "dangerous"


class Move(NamedTuple):
    source: str
    target: str
    rate: float
    symbol: str = ""


@dataclass(frozen=True)
class StateModel:
    """The first state is the initial one."""

    states: Sequence[Box]
    moves: Sequence[Move]

    @cached_property
    def chain(self) -> Chain:
        number = {state.name: place for place, state in enumerate(self.states)}
        return Chain.of(
            len(number),
            [number[move.source] for move in self.moves],
            [number[move.target] for move in self.moves],
            [move.rate for move in self.moves],
        )

    def mask(self, *roles: str) -> Mask:
        return np.array([state.role in roles for state in self.states])

    def drawing(self) -> Drawing:
        return Drawing(self.states, [Arrow(move.source, move.target, move.symbol) for move in self.moves])


def over_time(chain: Chain, time: float, setting: Setting) -> tuple[Array, Array]:
    """The times of a curve up to `time`, and the states' probabilities at them."""
    probabilities = chain.over_time(time, setting.halvings)
    return np.linspace(0, time, len(probabilities)), probabilities


def total(probabilities: Array, states: Mask) -> Array:
    summed: Array = np.minimum(probabilities[..., states].sum(axis=-1), 1)
    return summed
