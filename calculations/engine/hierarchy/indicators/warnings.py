"""Warnings about a hierarchy: data that flatter it, contradict it or change nothing."""

from collections import Counter
from collections.abc import Iterator

from calculations.engine.figures import ResultWarning
from calculations.engine.hierarchy.indicators.partial import has_three_states
from calculations.engine.hierarchy.model.rules import States
from calculations.engine.hierarchy.solve.approximations import REDUNDANT, gives_redundancy
from calculations.engine.hierarchy.solve.solution import Solution
from calculations.engine.structure.circuit import UNKNOWN
from components.messages import Message, _
from components.schema.choices import Kind, fields_named
from components.schema.contradictions import contradictions
from components.schema.expressions import Call
from components.schema.hierarchy import Node
from components.schema.items import ItemSpec

Finding = tuple[str, Message]

_ELEMENT_DATA = ("repair_time", "repair_rate", "bit_coverage", "bit_group", "common_cause", "self_evident")
_ONLY_FOR_ELEMENTS = _("only an item with a failure rate and no children uses it")


def hierarchy_warnings(solution: Solution) -> list[ResultWarning]:
    model = solution.model
    redundant, relevant = _under_redundancy(solution), _reaching_a_root(solution)
    tested = _intervals_in_use(solution)
    warnings = []
    for node in model.hierarchy.nodes.values():
        findings = list(contradictions(node))
        if node.is_element and node.item.self_evident and node.hidden_time(detailed=False):
            reason = _("a test interval applies, so failures that built-in test misses wait for it")
            findings.append(_unused("self_evident", reason))
        if node.named and node.item.expression.has_repeats:
            findings += _repeats(node)
        findings += _unused_data(node)
        findings += _unused_in_structure(node, model.states[node], tested)
        if event := model.events.get(node):
            findings += _flattering_data(node, is_redundant=node.has_spares or event in redundant)
            if relevant is not None and event not in relevant:
                findings.append(("affects_no_root", _("its failure makes no root fail or degrade")))
        elif node.is_element:
            findings.append(("zero_failure_rate", _("its failure rate is 0, so it is taken never to fail")))
        for identifier, message in findings:
            warnings.append(ResultWarning(identifier, node.code, message))
    for node, maintenance in model.maintenance.items():
        if maintenance.left_out:
            warnings.append(ResultWarning("maintenance_not_counted", node.code, maintenance.omission()))
    return warnings + list(_halves_left_out(solution))


def _unused_in_structure(node: Node, states: States, tested: set[Node]) -> Iterator[Finding]:
    if node.item.test_interval is not None and node not in tested:
        yield _unused("test_interval", _("no element under it both states a coverage and lacks its own"))
    for field in ("partial_efficiency", "failure_criterion"):
        if getattr(node.item, field) is not None and not has_three_states(node, states):
            yield _unused(field, _("the item is never partly operable"))


def _halves_left_out(solution: Solution) -> Iterator[ResultWarning]:
    for node, ptk in solution.model.ptks.items():
        if node.item.repair_model == "joint" and len(ptk.halves) < len({child.kind for child in node.children}):
            message = _("its hardware or its software never fails, so the joint repair leaves that repair time out")
            yield ResultWarning("joint_repair_of_one_half", node.code, message)


def _flattering_data(node: Node, *, is_redundant: bool) -> Iterator[Finding]:
    item = node.item
    if item.common_cause and not node.has_spares:
        yield "common_cause_without_spare", _("with no spare unit, a common cause lowers the group's failure rate")
    if (load := (item.task_rate or 0) * (item.task_time or 0)) > 1:
        yield (
            "task_load_over_one",
            _("task_rate × task_time is {load}: tasks would take more than all the time", load=load),
        )
    if not is_redundant or item.self_evident:
        return
    if node.bit_coverage is not None and node.bit_coverage < 1 and node.test_interval is None:
        yield (
            "hidden_failures_untested",
            _(
                "it is redundant, built-in test misses some of its failures, and no test interval is stated; "
                "they are taken to show at once, which can be optimistic by orders of magnitude. "
                "State a test interval (test_interval), or that its failures show at once (self_evident)"
            ),
        )
    elif node.bit_coverage is None and item.test_interval is None and item.kind not in (Kind.PKS, Kind.FS):
        yield (
            "failure_detection_unstated",
            _(
                "it is redundant, and its failures are taken to show at once; if they can stay hidden, that is "
                "optimistic by orders of magnitude. State a test coverage and interval (bit_coverage, test_interval), "
                "or that its failures show at once (self_evident)"
            ),
        )


def _unused_data(node: Node) -> Iterator[Finding]:
    item = node.item
    if not node.is_element:
        for field in filter(item.model_fields_set.__contains__, _ELEMENT_DATA):
            if getattr(item, field) is not False:
                yield _unused(field, _ONLY_FOR_ELEMENTS)
        if node.part and (node.part.stated_rate is not None or node.part.stated_repair_time):
            yield _unused("part", _ONLY_FOR_ELEMENTS)
        if item.units > 1 and not node.children:
            yield _unused("quantity", _("the item has neither children nor a failure rate to repeat"))
    elif item.kind is not Kind.AKS and item.bit_group:
        yield _unused("bit_group", _("the depth of built-in test counts AKS elements alone"))
    if item.weight is not None and not (node.parent and node.parent.item.threshold is not None):
        yield _unused("weight", _("its parent has no threshold"))
    if item.required_probability is not None and item.threshold is None:
        yield _unused("required_probability", _("the item has no threshold"))
    if item.standby_factor not in (None, 1) and not node.has_spares:
        yield _unused("standby_factor", _("there is no spare unit"))
    if (item.repair_crews or 0) > item.units:
        yield _unused("repair_crews", _("there are more crews than units"))
    if item.repair_model == "joint" and not node.children:
        yield _unused("repair_model", _("the PTK has no children"))


def _repeats(node: Node) -> Iterator[Finding]:
    repeated: list[str] = []

    def look_at(call: Call, inputs: list[str]) -> str:
        codes = [code for code in inputs if code]
        if call.operator != "all" and len(set(codes)) < len(codes):
            repeated.append(Counter(codes).most_common(1)[0][0])
        return ""

    node.item.expression.fold(str, look_at)
    for code in repeated:
        yield "repeated_in_needs", _("needs lists {code} twice in one bracket; both stand for the same item", code=code)


def _unused(field: str, reason: Message) -> Finding:
    return "unused_field", _(
        "{field} has no effect: {reason}", field=fields_named(field, ItemSpec.value_kinds()), reason=reason
    )


def _under_redundancy(solution: Solution) -> set[int]:
    """The graph's nodes at and under each that gives an item redundancy."""
    graph, traits = solution.model.graph, solution.approximations
    counted = {states.up for states in solution.model.states.values() if traits.has(states.up, REDUNDANT)}
    giving = [node for node in graph.below(counted) if traits.has(node, REDUNDANT) and gives_redundancy(graph, node)]
    return set(graph.below(giving))


def _reaching_a_root(solution: Solution) -> set[int] | None:
    """The events that the roots depend on; None where a root was too hard to tell."""
    model, circuit = solution.model, solution.circuit
    targets = [target for root in model.hierarchy.roots for target in model.states[root]]
    if UNKNOWN in circuit.slots_of(targets):
        return None
    return set(circuit.narrowed(targets).events.tolist())


def _intervals_in_use(solution: Solution) -> set[Node]:
    """The items whose test interval is that of some element."""
    in_use: set[Node] = set()
    asking: set[Node] = set()
    for node in reversed(solution.model.hierarchy.nodes.values()):
        if node.test_interval is None:
            continue
        states_one = node.item.test_interval is not None
        if node in asking or (node.is_element and (states_one or node.bit_coverage is not None)):
            if states_one:
                in_use.add(node)
            elif node.parent:
                asking.add(node.parent)
    return in_use
