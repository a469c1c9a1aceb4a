"""Items of the hierarchy as parts of a fault tree, down to the elements that they share."""

from calculations.engine.arrays import UNDERFLOWED
from calculations.engine.figures import NoResultError, Note, Status
from calculations.engine.hierarchy.solve.solution import Solution
from calculations.engine.methods.fault_tree.basic_events import BasicEvent, Fixed
from calculations.engine.structure.graph import FALSE, TRUE, Graph, Op
from components.messages import _


class ItemFailures:
    """Adds to `graph` and `basics` the dual of the hierarchy's structure: true means down."""

    def __init__(self, solution: Solution, graph: Graph, basics: dict[int, BasicEvent]) -> None:
        self._solution = solution
        self._graph = graph
        self._basics = basics
        self._down = {TRUE: FALSE, FALSE: TRUE}

    def down(self, code: str) -> int:
        model, down = self._solution.model, self._down
        top = model.states[model.hierarchy.nodes[code]].up
        for node in model.graph.below([top], through_derived=False):
            if node not in down:
                down[node] = self._dual(model.graph, node)
        return down[top]

    def check_boundaries(self) -> None:
        """An item with copies is one event here, so its inside cannot also be named."""
        model = self._solution.model
        for sealed in (node for node in self._down if node in model.graph.derivations):
            inside = (model.owners.get(node) for node in model.graph.below([sealed])[:-1] if node in self._down)
            if named := next((owner for owner in inside if owner not in (None, model.owners[sealed])), None):
                reason = _(
                    "it depends both on {sealed}, which has copies or a joint repair, and on {named} inside it",
                    sealed=model.owners[sealed].code,
                    named=named.code,
                )
                raise NoResultError(Note(Status.FAILED, reason))

    def _dual(self, source: Graph, node: int) -> int:
        inputs = [self._down[below] for below in source.inputs[node]]
        match source.ops[node]:
            case Op.ALL:
                return self._graph.any(inputs)
            case Op.ANY:
                return self._graph.all(inputs)
            case Op.VOTE:
                weights, slack = source.votes[node]
                return self._graph.vote(zip(inputs, weights, strict=True), sum(weights) - slack - 1)
            case _:
                return self._event(node)

    def _event(self, node: int) -> int:
        model = self._solution.model
        owner, long_run = model.owners[node], self._solution.long_run(node)
        units = 1 if owner.item.common_cause else owner.item.units - owner.item.units_required + 1
        event = self._graph.event()
        self._basics[event] = Fixed(owner.code, max(long_run.down, UNDERFLOWED), long_run.up, units)
        return event
