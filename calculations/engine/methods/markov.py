"""Any continuous-time Markov chain that the user writes down."""

from collections import Counter
from collections.abc import Iterator
from functools import cached_property
from itertools import repeat
from operator import attrgetter
from typing import Annotated

import numpy as np
from pydantic import Field

from calculations.engine.arrays import Array, Index, Mask, cell
from calculations.engine.indicators import ITEM_INDICATORS, Better, Indicator, registry
from calculations.engine.markov.chain import Chain
from calculations.engine.studies.drawing import Arrow, Box, Drawing
from calculations.engine.studies.method import DetailTable, Method, Setting, StudyFigures
from calculations.engine.studies.parameters import Parameters, Reference, Rows, Time, rate
from calculations.engine.studies.state_model import DANGEROUS, SAFE, UP, over_time, total
from components.messages import _, listed
from components.schema import limits
from components.schema.hints import KnownCodes
from components.schema.quantities import RATE, SHARE, TIME
from components.schema.spec import Fault
from components.schema.values import Choice, Code

CLASSES = {UP: _("up"), SAFE: _("down, safe"), DANGEROUS: _("down, dangerous")}
# Far more than can be laid out: such a chain is not worth labelling.
_MOST_DRAWN = 1000


class State(Parameters):
    name: Annotated[str, Code(_("name"))]
    role: Annotated[str, Choice(_("class"), CLASSES), Field(alias="class")]


class Transition(Parameters):
    source: Annotated[str, Code(_("from state")), Field(alias="from")]
    target: Annotated[str, Code(_("to state")), Field(alias="to")]
    rate: Annotated[float, rate(_("rate"), of_failures=False)]


class Markov(Parameters):
    states: Annotated[list[State], Rows(_("states"), limits.STATES, _("The first is the initial one."))]
    transitions: Annotated[list[Transition], Rows(_("transitions"), limits.TRANSITIONS)] = []
    time: Time = None

    @cached_property
    def ends(self) -> tuple[Index, Index]:
        """The numbers of the states that the transitions lead from and to; −1 for a name that no state has."""
        numbers, count = {state.name: place for place, state in enumerate(self.states)}, len(self.transitions)
        sources, targets = (
            np.fromiter(map(numbers.get, map(attrgetter(end), self.transitions), repeat(-1)), np.intp, count)
            for end in ("source", "target")
        )
        return sources, targets

    def faults(self) -> Iterator[Fault]:
        names = Counter(state.name for state in self.states)
        if not names:
            yield "states", _("is required")
        for name in (name for name, count in names.items() if count > 1):
            yield "states", _("there are two states named “{name}”", name=name)
        known, (sources, targets) = KnownCodes(names), self.ends
        for place in np.flatnonzero((sources < 0) | (targets < 0) | (sources == targets)).tolist():
            move, row = self.transitions[place], f"transitions.{place + 1}"
            for end, name in (("from", move.source), ("to", move.target)):
                if name not in names:
                    yield f"{row}.{end}", _("there is no state “{name}”{hint}", name=name, hint=known.hint(name))
            if move.source == move.target:
                yield f"{row}.to", _("leads from “{name}” to itself, which changes nothing", name=move.source)


def calculate(given: Markov, setting: Setting) -> StudyFigures:
    figures, time = StudyFigures(), setting.time(given.time)
    chain = Chain.of(len(given.states), *given.ends, [move.rate for move in given.transitions])
    roles = np.array([state.role for state in given.states])
    downs = {"": roles != UP, "dangerous_": roles == DANGEROUS}
    curves: dict[str, Array] = {}
    at_time = long_run = np.full(chain.size, np.nan)
    with figures.attempt(*(prefix + key for prefix in downs for key in ("unavailability", "failure_frequency"))):
        long_run = chain.long_run()
        for prefix, down in downs.items():
            figures.put_exact(prefix + "unavailability", total(long_run, down))
            figures.put_exact(prefix + "failure_frequency", chain.flow_into(down, long_run))
    with figures.attempt(*(prefix + "point_unavailability" for prefix in downs)):
        states = over_time(chain, time, setting)[1]
        at_time = states[-1]
        curves |= {prefix + "point_unavailability": total(states, down) for prefix, down in downs.items()}
    for prefix, down in downs.items():
        with figures.attempt(prefix + "unreliability"):
            curves[prefix + "unreliability"] = _first_entry(chain, down, time, setting)
        with figures.attempt(prefix + "mttf"):
            figures.put_exact(prefix + "mttf", chain.mean_time_to(down))
    for key, curve in curves.items():
        figures.put_exact(key, curve[-1])
    if not setting.brief:
        figures.add_curve("time", np.linspace(0, time, (1 << setting.halvings) + 1), **curves)
        figures.details["states"] = [
            {"name": state.name, "class": state.role, "probability": cell(now), "long_run": cell(later)}
            for state, now, later in zip(given.states, at_time.tolist(), long_run.tolist(), strict=True)
        ]
    if unreachable := [given.states[place].name for place in np.delete(np.arange(chain.size), chain.reachable())]:
        figures.warn(
            "unreachable_states", _("no path leads from the initial state to {states}", states=listed(unreachable))
        )
    return figures


def _first_entry(chain: Chain, down: Mask, time: float, setting: Setting) -> Array:
    if not down.any():
        return np.zeros((1 << setting.halvings) + 1)
    return total(over_time(chain.stopped_in(down), time, setting)[1], down)


def _drawing(given: Markov) -> Drawing | None:
    if max(len(given.states), len(given.transitions)) > _MOST_DRAWN:
        return None
    return Drawing(
        [Box(state.name, state.name, state.role) for state in given.states],
        [_arrow(move.source, move.target, move.rate) for move in given.transitions],
    )


def _arrow(source: str, target: str, rate: float) -> Arrow:
    if isinstance(rate, Reference):
        sign = ITEM_INDICATORS[rate.indicator].sign if rate.indicator else "λ"
        return Arrow(source, target, f"{sign}({rate.item})")
    return Arrow(source, target, rate=rate)


_HIGHER, _LOWER = Better.HIGHER, Better.LOWER

METHOD = Method(
    name=_("Markov chain"),
    summary=_("Any states and constant rates between them, solved exactly."),
    parameters=Markov,
    indicators=registry(
        Indicator("unavailability", "U", _("long-run unavailability"), SHARE, _LOWER),
        Indicator("failure_frequency", "ω", _("failure frequency"), RATE, _LOWER),
        Indicator("point_unavailability", "U(t)", _("unavailability at t"), SHARE, _LOWER),
        Indicator("unreliability", "Q(t)", _("probability of failure"), SHARE, _LOWER),
        Indicator("mttf", "Tср", _("mean time to failure"), TIME, _HIGHER),
        Indicator("dangerous_unavailability", "Uоп", _("long-run probability of the dangerous state"), SHARE, _LOWER),
        Indicator("dangerous_failure_frequency", "ωоп", _("frequency of dangerous failures"), RATE, _LOWER),
        Indicator(
            "dangerous_point_unavailability", "Uоп(t)", _("probability of the dangerous state at t"), SHARE, _LOWER
        ),
        Indicator("dangerous_unreliability", "Qоп", _("probability of a dangerous failure"), SHARE, _LOWER),
        Indicator("dangerous_mttf", "Tоп", _("mean time to a dangerous failure"), TIME, _HIGHER),
    ),
    calculate=calculate,
    drawing=_drawing,
    assumptions=[_("All rates are constant, and the system starts in the first state.")],
    tables={
        "states": DetailTable(
            _("Probabilities of the states"),
            {
                "name": _("state"),
                "probability": Indicator("probability", "P(t)", _("at the time t"), SHARE, Better.NEITHER),
                "long_run": Indicator("long_run", "P(∞)", _("in the long run"), SHARE, Better.NEITHER),
            },
        )
    },
)
