"""A fault tree's parameters as a graph over basic events."""

from calculations.engine.figures import Note
from calculations.engine.methods.fault_tree.basic_events import BasicEvent, Fixed, Lasting, Repaired
from calculations.engine.methods.fault_tree.item_failures import ItemFailures, Measured
from calculations.engine.methods.fault_tree.parameters import Event, FaultTree
from calculations.engine.methods.fault_tree.priority import InOrder, Priority
from calculations.engine.structure.compiler import Compiler
from calculations.engine.structure.graph import FALSE, TRUE, Graph
from calculations.engine.studies.item_inputs import figure_input
from calculations.engine.studies.method import Setting
from components.schema.expressions import Call
from components.schema.ordering import reached_from
from components.schema.quantities import remainder


class Tree:
    """`nodes` gives the graph node of each name in use. `caveat` is set if an input is approximate.

    `ItemFailures` explains `for_probability`.
    """

    def __init__(self, given: FaultTree, setting: Setting, *, for_probability: bool = False) -> None:
        self.graph = Graph()
        self.basics: dict[int, BasicEvent] = {}
        self.nodes: dict[str, int] = {}
        self.caveat: Note | None = None
        self._given = given
        self._setting = setting
        self._measured = {
            name: self._measure(event, event.item)
            for name in given.used
            if (event := given.events.get(name)) and event.item
        }
        self.items: ItemFailures | None = None
        if self._measured:
            solution = setting.hierarchy().solution
            self.items = ItemFailures(
                solution, self._measured.values(), self.graph, self.basics, for_probability=for_probability
            )
        self.study_times: dict[str, float] = {}
        self._studies: dict[str, int] = {}
        self._causes: dict[int, int] = {}
        self._groups = {name: number for number, group in enumerate(given.common_cause) for name in group.events}
        self._priorities: dict[tuple[int, ...], int] = {}
        self._pending: dict[int, tuple[int, ...]] = {}
        for name in given.used:
            is_event = name in given.events
            self.nodes[name] = (
                self._event(name, given.events[name])
                if is_event
                else given.expressions[name].fold(self.nodes.__getitem__, self.gate)
            )
        self.top = self.nodes[given.top]
        self._close_priorities()

    def gate(self, call: Call, inputs: list[int]) -> int:
        graph = self.graph
        match call.operator:
            case "all":
                return graph.all(inputs)
            case "any":
                return graph.any(inputs)
            case "atleast":
                return graph.at_least(call.least, inputs)
            case "not":
                return graph.negation(inputs[0])
            case "xor":
                return graph.xor(*inputs)
            case _:
                return self._priority(tuple(inputs))

    def _event(self, name: str, event: Event) -> int:
        if event.house is not None:
            return TRUE if event.house else FALSE
        if self.items and event.item:
            return self.items.failed(self._measured[name])
        if event.study:
            return self._study(name, event.study)
        if name not in self._groups:
            return self._basic(_share_of(name, event, 1.0))
        number = self._groups[name]
        group = self._given.common_cause[number]
        if number not in self._causes:
            self._causes[number] = self._basic(
                _share_of(f"[{group.name or ' '.join(group.events)}]", event, group.beta)
            )
        return self.graph.any([self._basic(_share_of(name, event, remainder(group.beta))), self._causes[number]])

    def _basic(self, basic: BasicEvent) -> int:
        node = self.graph.event()
        self.basics[node] = basic
        return node

    def _measure(self, event: Event, code: str) -> Measured:
        hierarchy = self._setting.hierarchy()
        model, figures = hierarchy.solution.model, hierarchy.figures[code]
        item = Measured(code, event.takes_unreliability(never_repaired=model.hierarchy.nodes[code] in model.unrestored))
        # A trial may leave out the figures without repair, and needs no notes.
        if item.indicator in figures.values:
            self.caveat = figure_input(figures, item.indicator, code, may_underflow=True)[1] or self.caveat
        return item

    def _study(self, name: str, code: str) -> int:
        """Two events that name one study are the same event."""
        if code not in self._studies:
            figures = self._setting.study(code)
            probability, caveat = figure_input(figures, "p_dangerous", code, may_underflow=True)
            self.caveat = caveat or self.caveat
            for curve in figures.details.get("curves", ()):
                if curve["axis"] == "time":
                    self.study_times[name] = curve["values"][-1]
            self._studies[code] = self._basic(
                Fixed(name, probability, figures.complements.get("p_dangerous", 1 - probability))
            )
        return self._studies[code]

    def _priority(self, inputs: tuple[int, ...]) -> int:
        if inputs not in self._priorities:
            self._priorities[inputs] = self.graph.event()
            self._pending[self._priorities[inputs]] = inputs
        return self._priorities[inputs]

    def _close_priorities(self) -> None:
        """Give each outermost `pand` a circuit of its own, in which those under it are derived events."""
        names = {node: name for name, node in reversed(self.nodes.items())}
        for node in self.graph.below([self.top]):
            if node in self._pending:
                self.basics[node] = self._closed(node, names.get(node) or self._written(node, names))

    def _written(self, pand: int, names: dict[int, str]) -> str:
        return f"pand({', '.join(names.get(node, '…') for node in self._pending[pand])})"

    def _closed(self, pand: int, name: str) -> BasicEvent:
        inner, lives = Graph(), {}
        copies: dict[int, int] = {}
        sources = {**dict(enumerate(self.graph.inputs)), **self._pending}
        for node in sorted(reached_from([pand], sources)):
            inputs = [copies[source] for source in sources[node]]
            basic = self.basics.get(node)
            if node in self._pending:
                copies[node] = FALSE if FALSE in inputs else inner.derived(InOrder(len(inputs)), *inputs)
            elif isinstance(basic, Lasting):
                copies[node] = inner.event() if basic.can_fail else FALSE
                lives[copies[node]] = basic
            else:
                copies[node] = inner.copied(self.graph, node, inputs)
        if copies[pand] == FALSE:
            return Fixed.of(name, 0.0)
        return Priority(name, Compiler(inner, [copies[pand]], self._setting.limits).circuit(), copies[pand], lives)


def _share_of(name: str, event: Event, share: float) -> BasicEvent:
    """The event with its probability, or else its rate, cut to a share."""
    if event.probability is not None:
        return Fixed.of(name, share * event.probability)
    if event.repair_time:
        return Repaired(name, share * (event.failure_rate or 0.0), 1 / event.repair_time)
    return Lasting(name, event, share)
