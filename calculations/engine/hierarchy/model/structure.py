"""The hierarchy as a Boolean graph in which true means that an item is up."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from calculations.engine.hierarchy.model.composite_events import CompositeRule, Copies, JointRepair, OperableIfWorking
from calculations.engine.hierarchy.model.maintenance import maintenance_shares
from calculations.engine.hierarchy.model.series import SeriesChildren
from calculations.engine.hierarchy.model.units import UnitGroup
from calculations.engine.hierarchy.model.weights import Weights
from calculations.engine.structure.graph import TRUE, Graph, Vote
from calculations.engine.structure.limits import Limits, TooHardError
from calculations.engine.structure.votes import coarsened, vote_table
from components.schema.choices import Criterion, Kind
from components.schema.expressions import Call
from components.schema.hierarchy import Hierarchy, Node, Rule
from components.schema.ordering import dependency_order

# Rounded weights leave this share of the limit on states, as every figure is then worked out twice.
_ROUNDED_SHARE = 4


class States(NamedTuple):
    """Graph nodes: not completely failed, fully operable, and whichever the item's criterion counts."""

    working: int
    operable: int
    up: int


@dataclass(frozen=True, slots=True)
class PtkParts:
    """Graph nodes of one copy before any joint repair, and of its hardware and software in series."""

    inside: int
    halves: tuple[int, ...]


class Model:
    """An element that never fails is the constant TRUE, so an item never fails just when it is TRUE.

    Weights with too many distinct sums are rounded, against the design if `cautious`.
    """

    def __init__(self, hierarchy: Hierarchy, limits: Limits, *, cautious: bool = True) -> None:
        self.hierarchy = hierarchy
        self.graph = Graph()
        self.states: dict[Node, States] = {}
        self.events: dict[Node, int] = {}
        # The item behind each event of the graph, an element's or a derived one.
        self.owners: dict[int, Node] = {}
        self.ptks: dict[Node, PtkParts] = {}
        # One copy of an item with children, or what a leaf needs besides its own element.
        self.one_unit: dict[Node, int] = {}
        self.weights: dict[Node, Weights] = {}
        self.rounded: list[Node] = []
        self.series = SeriesChildren(hierarchy)
        self.maintenance = maintenance_shares(hierarchy)
        self._limits = limits
        self._cautious = cautious
        needs: dict[Node, list[Node]] = {}
        for node in hierarchy.nodes.values():
            if node.children or node.named:
                needs[node] = [*node.children, *node.named]
            else:
                own = self._own_event(node)
                self.states[node] = States(own, own, own)
        for node in dependency_order(needs):
            self.states[node] = self._states(node)
        self.targets = self._targets()

    @cached_property
    def _working_hardware(self) -> dict[Node, float]:
        return working_hardware_flows(self.hierarchy)

    def _targets(self) -> list[int]:
        of_ptks = [(ptk.inside, *ptk.halves) for ptk in self.ptks.values()]
        return sorted(set(self.one_unit.values()).union(*self.states.values(), *of_ptks))

    def _states(self, node: Node) -> States:
        own = self._own_event(node)
        working, operable = self._one_copy(node)
        is_partial = node.criterion is Criterion.PARTIAL
        if node.kind is Kind.PTK and node.children:
            self.ptks[node] = PtkParts(operable if is_partial else working, self._halves(node))
        if node.item.repair_model == "joint" and node.children:
            working, operable = self._jointly_repaired(node, working), self._jointly_repaired(node, operable)
        self.one_unit[node] = operable if is_partial else working
        if node.is_composite:
            working, operable = self._composite(node, working, operable)
        if own != TRUE:
            working, operable = self.graph.all([working, own]), self.graph.all([operable, own])
        return States(working, operable, operable if is_partial else working)

    def _own_event(self, node: Node) -> int:
        if not node.is_element:
            return TRUE
        if not node.failure_rate:
            item = node.item
            ptk = item.task_rate and item.task_time and node.ptk
            if not (ptk and (item.error_rate or self._working_hardware.get(ptk))):
                return TRUE
        event = self.events[node] = self.graph.event()
        self.owners[event] = node
        return event

    def _one_copy(self, node: Node) -> tuple[int, int]:
        graph, states = self.graph, self.states
        match node.rule:
            case Rule.THRESHOLD:
                working = self._threshold(node)
                operable = graph.all(states[child].operable for child in node.weighted)
            case Rule.NEEDS:
                working = operable = self._expression(node, lambda named: named.up)
                if any(states[named].up != states[named].operable for named in node.named):
                    operable = self._expression(node, lambda named: named.operable)
            case Rule.CONTOURS:
                working = graph.any(states[child].working for child in node.contours)
                operable = graph.all(states[child].operable for child in node.contours)
            case Rule.SERIES:
                working = operable = TRUE
        # By kind, so that a PTK is made of its halves and shares nothing with them.
        by_kind: dict[Kind, list[int]] = {}
        degradable = []
        for child in self.series.of(node):
            if (own := states[child]).up == own.operable:
                by_kind.setdefault(child.kind, []).append(own.up)
            else:
                degradable.append(own)
        if not (by_kind or degradable):
            return working, operable
        plain = graph.all(map(graph.all, by_kind.values()))
        return (
            graph.all([working, plain, *(child.up for child in degradable)]),
            graph.all([operable, plain, *(child.operable for child in degradable)]),
        )

    def _expression(self, node: Node, pick: Callable[[States], int]) -> int:
        def gate(call: Call, inputs: list[int]) -> int:
            if call.operator == "atleast":
                return self.graph.at_least(call.least, inputs)
            return self.graph.all(inputs) if call.operator == "all" else self.graph.any(inputs)

        nodes = self.hierarchy.nodes
        return node.item.expression.fold(lambda code: pick(self.states[nodes[code]]), gate)

    def _threshold(self, node: Node) -> int:
        weights = self.weights[node] = Weights.of(node)
        inputs = [self.states[child].up for child in node.weighted]
        exact = self._vote(inputs, weights.vote)
        cells = max(1, self._limits.vote_states // (_ROUNDED_SHARE * len(inputs)))
        if weights.vote.slack <= cells or self._fits(exact):
            return exact
        rounded = self._vote(inputs, coarsened(weights.vote, cells, cautious=self._cautious))
        self.rounded.append(node)
        return rounded

    def _vote(self, inputs: Sequence[int], vote: Vote) -> int:
        return self.graph.vote(zip(inputs, vote.weights, strict=True), vote.slack)

    def _fits(self, gate: int) -> bool:
        """Whether the vote that `gate` is, or holds beside its vital inputs, has few enough states."""
        try:
            for node in (gate, *self.graph.inputs[gate][-1:]):
                if node in self.graph.votes:
                    vote_table(self.graph.votes[node], self._limits.vote_states)
        except TooHardError:
            return False
        return True

    def _halves(self, ptk: Node) -> tuple[int, ...]:
        halves = [
            self.graph.all(self.states[child].up for child in ptk.children if child.kind is kind)
            for kind in (Kind.AKS, Kind.PKS)
        ]
        return tuple(half for half in halves if half != TRUE)

    def _composite(self, node: Node, working: int, operable: int) -> tuple[int, int]:
        outer_working = self._copied(node, working)
        if operable == working:
            return outer_working, outer_working
        if_working = self._derived(node, OperableIfWorking(), self._copied(node, operable), outer_working)
        return outer_working, self.graph.all([outer_working, if_working])

    def _derived(self, node: Node, rule: CompositeRule, *sources: int) -> int:
        event = self.graph.derived(rule, *sources)
        self.owners[event] = node
        return event

    def _jointly_repaired(self, node: Node, inside: int) -> int:
        halves = self.ptks[node].halves
        return self._derived(node, JointRepair(len(halves)), inside, *halves) if inside != TRUE else TRUE

    def _copied(self, node: Node, one: int) -> int:
        return self._derived(node, Copies(UnitGroup.of(node.item)), one) if node.units > 1 and one != TRUE else one


def units_at_work(hierarchy: Hierarchy) -> dict[Node, float]:
    """For each AKS element under a PTK, how many of its units are at work: every `required` on the way down."""
    units: dict[Node, float] = {}
    for node in hierarchy.nodes.values():
        if node.ptk and node.parent and node.kind is Kind.AKS:
            units[node] = units.get(node.parent, 1.0) * node.item.units_required
    return {node: count for node, count in units.items() if node.is_element}


def working_hardware_flows(hierarchy: Hierarchy) -> dict[Node, float]:
    """λтс of each PTK: Σλ over the units of its hardware that are at work."""
    flows: dict[Node, float] = {}
    for node, units in units_at_work(hierarchy).items():
        assert node.ptk
        flows[node.ptk] = flows.get(node.ptk, 0.0) + units * (node.failure_rate or 0.0)
    return flows
