"""A fault tree as its author writes it, and the rules that it must keep."""

from collections import Counter
from collections.abc import Iterator
from functools import cached_property
from typing import Annotated

from calculations.engine.methods.fault_tree.priority_rules import priority_faults
from calculations.engine.studies.lives import Life
from calculations.engine.studies.parameters import Link, Parameters, Quantity, Rows, Time, duration, probability
from components.messages import _, listed
from components.schema import limits
from components.schema.choices import fields_named
from components.schema.expressions import NEEDS_OPERATORS, Expression, parse_expression
from components.schema.hints import KnownCodes
from components.schema.ordering import cycles, dependency_order, reached_from
from components.schema.quantities import TIME
from components.schema.spec import Fault
from components.schema.values import Code, Codes, ExpressionText, Flag, Text

OPERATORS = (*NEEDS_OPERATORS, "not", "xor", "pand")
_KINDS = ("probability", "failure_rate", "weibull_shape", "house", "item", "study")
_PROBABILITY = probability(_("probability"))
_GRAMMAR = _("Names joined by all, any, atleast(k, …), not, xor and pand, as in any(A, all(B, C)).")

Name = Annotated[str, Code(_("name"))]


class Event(Life):
    probability: Annotated[float | None, _PROBABILITY] = None
    repair_time: Annotated[float | None, Quantity(_("repair time Tв"), TIME, positive=True, takes="repair_time")] = None
    item: Annotated[str | None, Code(_("item"))] = None
    study: Annotated[str | None, Code(_("study"))] = None
    house: Annotated[bool | None, Flag(_("house event"))] = None
    at_time: Annotated[float | None, duration(_("time of the probability"), positive=False)] = None
    description: Annotated[str, Text(_("description"), limits.TEXT_LENGTH)] = ""

    @property
    def is_life(self) -> bool:
        return self.failure_rate is not None or self.weibull_shape is not None

    @property
    def data(self) -> dict[str, object]:
        return {name: value for name, value in self.to_document().items() if name != "description"}

    def faults(self) -> Iterator[Fault]:
        if sum(getattr(self, kind) is not None for kind in _KINDS) != 1:
            yield "", _("state exactly one of {kinds}", kinds=fields_named(", ".join(_KINDS), self.value_kinds()))
        elif self.is_life or self.weibull_scale is not None:
            yield from super().faults()
        for field, companion in (("repair_time", "failure_rate"), ("at_time", "probability")):
            if getattr(self, field) is not None and getattr(self, companion) is None:
                yield companion, _("is required with {field}", field=fields_named(field, self.value_kinds()))


class CommonCause(Parameters):
    events: Annotated[tuple[str, ...], Codes(_("events"))]
    beta: Annotated[float, probability(_("common cause β"))]
    name: Annotated[str | None, Code(_("name"))] = None


class FaultTree(Parameters):
    top: Annotated[str, Code(_("top gate"))]
    gates: Annotated[
        dict[Name, Annotated[str, ExpressionText(_("expression"), operators=OPERATORS)]],
        Rows(_("gates"), limits.TREE_NODES, _GRAMMAR),
    ] = {}
    events: Annotated[dict[Name, Event], Rows(_("events"), limits.TREE_NODES)]
    common_cause: Annotated[list[CommonCause], Rows(_("common causes"), limits.TREE_NODES)] = []
    time: Time = None
    details: Annotated[bool, Flag(_("find cut sets and importance"))] = False

    @cached_property
    def expressions(self) -> dict[str, Expression]:
        return {name: parse_expression(text, OPERATORS) for name, text in self.gates.items()}

    @cached_property
    def inputs(self) -> dict[str, list[str]]:
        return {name: expression.codes for name, expression in self.expressions.items()}

    @cached_property
    def used(self) -> list[str]:
        """The events under the top, and then its gates, each after its inputs."""
        reached = reached_from([self.top], self.inputs)
        gates = dependency_order({name: inputs for name, inputs in self.inputs.items() if name in reached})
        return [name for name in self.events if name in reached] + gates

    def links(self) -> Iterator[Link]:
        yield from super().links()
        for name, event in self.events.items():
            for record, code in (("item", event.item), ("study", event.study)):
                if code:
                    yield Link(("events", name, record), record, code)

    def faults(self) -> Iterator[Fault]:
        faults = [*self._name_faults(), *self._common_cause_faults()]
        return iter(faults) if faults else priority_faults(self)

    def _name_faults(self) -> Iterator[Fault]:
        known = KnownCodes(self.gates | self.events)
        for name in self.gates.keys() & self.events.keys():
            yield f"events.{name}", _("is the name of a gate too")
        for field, names in [("top", [self.top]), *((f"gates.{gate}", names) for gate, names in self.inputs.items())]:
            for name in (name for name in names if name not in known):
                yield field, _("there is no gate or event “{name}”{hint}", name=name, hint=known.hint(name))
        for cycle in cycles(self.inputs):
            yield f"gates.{cycle[0]}", _("there is a cycle: each of {codes} depends on itself", codes=listed(cycle))

    def _common_cause_faults(self) -> Iterator[Fault]:
        memberships = Counter(name for group in self.common_cause for name in group.events)
        for number, group in enumerate(self.common_cause, start=1):
            field, first = f"common_cause.{number}.events", self.events.get(group.events[0])
            for name in group.events:
                event = self.events.get(name)
                if event is None or not (event.is_life or event.probability is not None):
                    yield field, _("“{name}” is not an event with a probability or a life of its own", name=name)
                elif memberships[name] > 1:
                    yield field, _("“{name}” is listed more than once among the groups", name=name)
                elif first and event.data != first.data:
                    yield (
                        field,
                        _(
                            "the events of a group must be equal, but {name} differs from {first}",
                            name=name,
                            first=group.events[0],
                        ),
                    )
