"""What may stand under `pand`: lives that are not repaired, independent of all else in the tree."""

from collections import Counter
from collections.abc import Iterator
from typing import TYPE_CHECKING, NamedTuple

from components.messages import Message, _
from components.schema.expressions import Call, Name
from components.schema.ordering import reached_from
from components.schema.spec import Fault

if TYPE_CHECKING:
    from calculations.engine.methods.fault_tree.parameters import FaultTree

_PAND = "pand"


class _Call(NamedTuple):
    """Calls that are written alike are one node, as they are in the graph."""

    operator: str
    number: int


class _Cause(NamedTuple):
    group: int


Node = str | _Call | _Cause


def priority_faults(tree: "FaultTree") -> Iterator[Fault]:
    """Of a tree whose names are sound."""
    calls = (step for name in tree.used if name in tree.gates for step in tree.expressions[name].steps)
    if not any(not isinstance(step, Name) and step.operator == _PAND for step in calls):
        return
    inputs, homes = _nodes(tree)
    uses = Counter(source for sources in inputs.values() for source in sources)
    for pand in (node for node in inputs if isinstance(node, _Call) and node.operator == _PAND):
        field = f"gates.{homes[pand]}"
        for branch in inputs[pand]:
            below = reached_from([branch], inputs)
            uses_within = Counter([branch, *(source for node in below for source in inputs.get(node, ()))])
            shared = [node for node in below if uses[node] > uses_within[node]]
            if fault := next(_unfit(tree, below), None) or next((_shared(tree, node, inputs) for node in shared), None):
                yield field, fault
                break


def _nodes(tree: "FaultTree") -> tuple[dict[Node, list[Node]], dict[Node, str]]:
    """Each node's inputs, and the gate in which each call is written."""
    inputs: dict[Node, list[Node]] = {}
    homes: dict[Node, str] = {}
    calls: dict[tuple[Call, tuple[Node, ...]], _Call] = {}
    same_as: dict[str, Node] = {}

    def node_of(call: Call, sources: list[Node]) -> Node:
        node = calls.setdefault((call, tuple(sources)), _Call(call.operator, len(calls)))
        inputs[node] = sources
        homes.setdefault(node, name)
        return node

    for name in (name for name in tree.used if name in tree.gates):
        same_as[name] = tree.expressions[name].fold(lambda source: same_as.get(source, source), node_of)
    used = set(tree.used)
    for number, group in enumerate(tree.common_cause):
        inputs.update((member, [_Cause(number)]) for member in group.events if member in used)
    return inputs, homes


def _unfit(tree: "FaultTree", nodes: dict[Node, None]) -> Iterator[Message]:
    for node in nodes:
        if isinstance(node, _Call) and node.operator in ("not", "xor"):
            yield _("{operator} cannot stand under pand", operator=node.operator)
        elif isinstance(node, str) and (not tree.events[node].is_life or tree.events[node].repair_time is not None):
            yield _("under pand, {name} must be a failure rate or a Weibull life, with no repair", name=node)


def _shared(tree: "FaultTree", node: Node, inputs: dict[Node, list[Node]]) -> Message:
    while isinstance(node, _Call):
        node = inputs[node][0]
    if isinstance(node, _Cause):
        name = tree.common_cause[node.group].events[0]
        return _(
            "the inputs of pand must be independent, but the common cause of {name} reaches outside one", name=name
        )
    return _("the inputs of pand must be independent, but {name} is used outside its input too", name=node)
