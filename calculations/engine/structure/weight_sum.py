"""The distribution of the weight lost when some of a set of nodes are false.

Terms are added one at a time. Each variable that terms share is an axis of the working array from
its first use to its last, so sharing stays exact and no subset is ever listed.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from calculations.engine.arrays import Array
from calculations.engine.structure.algebras import DOWN, UP
from calculations.engine.structure.circuit import Circuit
from calculations.engine.structure.compiler import Compiler
from calculations.engine.structure.graph import FALSE, TRUE
from calculations.engine.structure.limits import Limits, TooHardError
from calculations.engine.structure.votes import Sums


@dataclass(frozen=True, slots=True)
class _Term:
    """`outcomes` holds the term's node for each state of `variables`, true before false."""

    position: int
    variables: list[int]
    outcomes: list[int]


class WeightSum:
    """`nodes` must be among the compiler's `together`, and its circuit not yet finished: this adds to it."""

    def __init__(self, compiler: Compiler, nodes: Sequence[int]) -> None:
        self._limits: Limits = compiler.limits
        sharing = compiler.sharing
        shared = sharing.shared_by(nodes)
        variables: list[int] = []
        if shared:
            nodes, region = sharing.region(nodes)
            variables = [variable for variable in region.variables if sharing.support(variable) & shared]
        masks = [sharing.support(node) & shared if shared else 0 for node in nodes]
        self._terms: list[_Term] = []
        for position in sorted(range(len(nodes)), key=masks.__getitem__):
            own = [variable for variable in variables if sharing.support(variable) & masks[position]]
            if len(own) > self._limits.conditioned_variables:
                raise TooHardError
            outcomes = [nodes[position]]
            for variable in reversed(own):
                outcomes = sharing.given(outcomes, variable, TRUE) + sharing.given(outcomes, variable, FALSE)
            self._terms.append(_Term(position, own, outcomes))
        compiler.add(variables + [outcome for term in self._terms for outcome in term.outcomes])

    def lost_weight(self, weights: Sequence[int], circuit: Circuit, values: Array) -> tuple[Sums, Array]:
        """The sums that can be lost, rising, and their probabilities."""
        last_use = {variable: term for term in self._terms for variable in term.variables}
        sums: Sums = np.zeros(1, dtype=np.int64 if sum(weights) < 1 << 62 else object)
        joint = np.ones(1)
        axes: list[int] = []
        for term in self._terms:
            weight = weights[term.position]
            more_sums = np.union1d(sums, sums + weight)
            cells = len(more_sums) << len({*axes, *term.variables})
            if len(more_sums) > self._limits.distribution_values or cells > self._limits.distribution_cells:
                raise TooHardError
            for variable in term.variables:
                if variable not in axes:
                    axes.append(variable)
                    joint = joint[..., None, :] * values[circuit.slots[variable], : DOWN + 1, None]
            chances = _along_axes(values[circuit.slots_of(term.outcomes), : DOWN + 1], term.variables, axes)
            updated = np.zeros((*joint.shape[:-1], len(more_sums)))
            updated[..., np.searchsorted(more_sums, sums)] = joint * chances[..., UP, None]
            updated[..., np.searchsorted(more_sums, sums + weight)] += joint * chances[..., DOWN, None]
            finished = [variable for variable in term.variables if last_use[variable] is term]
            joint, sums = updated.sum(axis=tuple(map(axes.index, finished))), more_sums
            axes = [variable for variable in axes if variable not in finished]
        return sums, joint


def _along_axes(chances: Array, variables: Sequence[int], axes: Sequence[int]) -> Array:
    """A term's chances, shaped to broadcast over the working array's `axes`."""
    order = sorted(range(len(variables)), key=lambda place: axes.index(variables[place]))
    table = chances.reshape((2,) * len(variables) + (2,)).transpose([*order, len(variables)])
    return table.reshape([2 if axis in variables else 1 for axis in axes] + [2])
