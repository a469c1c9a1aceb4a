"""What in a node's structure makes its figures approximate or unknown."""

from functools import cache
from math import isnan

from calculations.engine.figures import TOO_HARD, Note, Status
from calculations.engine.hierarchy.model.composite_events import Copies, OperableIfWorking
from calculations.engine.hierarchy.model.structure import Model
from calculations.engine.hierarchy.solve.events import Events
from calculations.engine.structure.circuit import UNKNOWN, Circuit
from calculations.engine.structure.graph import Graph, Op
from components.messages import Message, _

REDUNDANT, HIDDEN, HIDDEN_WITH_SPARES, COUPLED_COPIES, IDLE_COPIES, THREE_STATE_COPIES = (1 << bit for bit in range(6))

IN_THE_LONG_RUN = HIDDEN_WITH_SPARES | COUPLED_COPIES
OVER_A_MISSION = IN_THE_LONG_RUN | REDUNDANT
WITHOUT_REPAIR = IDLE_COPIES

_REASONS = {
    REDUNDANT: _("exp(−t/T0) takes the failure rate as constant, which under redundancy it is not quite"),
    HIDDEN_WITH_SPARES: _(
        "hidden failures are averaged; redundant units tested at one time are up to 4/3 (1 of 2) "
        "or twice (1 of 3) as unavailable"
    ),
    COUPLED_COPIES: _("copies that stand by or share a crew are modelled by one copy's mean T0 and Tв"),
    IDLE_COPIES: _("cold and warm copies are counted as hot"),
    THREE_STATE_COPIES: _("for copies it is the difference of two nearly equal probabilities"),
}


@cache
def approximate(traits: int) -> Note | None:
    reason: Message | None = None
    for trait, text in _REASONS.items():
        if traits & trait:
            reason = Message("{first}; {second}", {"first": reason, "second": text}) if reason else text
    return Note(Status.APPROXIMATE, reason) if reason else None


def gives_redundancy(graph: Graph, node: int) -> bool:
    if derivation := graph.derivations.get(node):
        return isinstance(derivation.rule, Copies) and derivation.rule.group.spares > 0
    return graph.ops[node] in (Op.ANY, Op.VOTE)


class Approximations:
    def __init__(self, model: Model, circuit: Circuit, events: Events) -> None:
        self._circuit = circuit
        self._traits = [0] * len(model.graph)
        self._lacks_rate: dict[int, Note] = {}
        self._lacks_repair: dict[int, Note] = {}
        rates = events.rate.sum(axis=1).tolist()
        for (node, event), rate in zip(model.events.items(), rates, strict=True):
            hidden = HIDDEN if node.hidden_time(detailed=False) else 0
            self._traits[event] = _with_spares(hidden) if node.has_spares else hidden
            if node.repair_time is None:
                self._lacks_repair[event] = Note(Status.MISSING_INPUT, _("{code} has no repair time", code=node.code))
            if isnan(rate):
                reason = _("the rate of {code} needs the failure rate of its PTK, which is unknown", code=node.code)
                self._lacks_rate[event] = Note(Status.MISSING_INPUT, reason)
        for graph_node in model.graph.below(model.targets):
            if sources := model.graph.sources(graph_node):
                self._inherit(model.graph, graph_node, sources)

    def of(self, node: int) -> int:
        return self._traits[node]

    def has(self, node: int, trait: int) -> bool:
        return bool(self._traits[node] & trait)

    def caveat(self, node: int, concerning: int) -> Note | None:
        return approximate(self._traits[node] & concerning)

    def obstacle(self, node: int, *, needs_repair: bool = True) -> Note | None:
        """Why a figure of this node may be NaN."""
        if self._circuit.slots[node] == UNKNOWN:
            return TOO_HARD
        return (self._lacks_repair.get(node) if needs_repair else None) or self._lacks_rate.get(node)

    def notes(self, *nodes: int) -> tuple[Note | None, Note | None]:
        """The caveat and the obstacle of a long-run figure that is made from these nodes."""
        traits, obstacle = 0, None
        for node in nodes:
            traits |= self._traits[node]
            obstacle = obstacle or self.obstacle(node)
        return approximate(traits & IN_THE_LONG_RUN), obstacle

    def _inherit(self, graph: Graph, node: int, sources: tuple[int, ...]) -> None:
        traits = 0
        for source in sources:
            traits |= self._traits[source]
        if gives_redundancy(graph, node):
            traits = _with_spares(traits)
        rule = graph.derivations[node].rule if node in graph.derivations else None
        if isinstance(rule, Copies):
            traits |= (0 if rule.group.is_independent else COUPLED_COPIES) | (0 if rule.group.is_hot else IDLE_COPIES)
        self._traits[node] = traits | (THREE_STATE_COPIES if isinstance(rule, OperableIfWorking) else 0)
        for lacking in (self._lacks_rate, self._lacks_repair):
            if lacking and (note := next((lacking[source] for source in sources if source in lacking), None)):
                lacking[node] = note


def _with_spares(traits: int) -> int:
    return traits | REDUNDANT | (HIDDEN_WITH_SPARES if traits & HIDDEN else 0)
