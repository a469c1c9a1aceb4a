"""Two failures that are dangerous in one order and safe in the other, the problem set by Shevchenko."""

from math import inf
from typing import Annotated

import numpy as np

from calculations.engine.arrays import UNDERFLOWED
from calculations.engine.figures import Note, Status
from calculations.engine.indicators import Better, Indicator, registry
from calculations.engine.methods.ordered_failures.ageing import AgeingPair
from calculations.engine.methods.ordered_failures.constant import AtTime, ConstantPair, Eventually
from calculations.engine.methods.ordered_failures.longest_interval import longest_interval
from calculations.engine.studies.drawing import Arrow, Box, Drawing
from calculations.engine.studies.lives import Life
from calculations.engine.studies.method import Method, Setting, StudyFigures
from calculations.engine.studies.parameters import Group, Parameters, Quantity, Time, duration
from components.messages import _
from components.schema.quantities import SHARE, TIME
from components.schema.values import Choice

AFTER_SAFE_FAILURE = {"restore": _("restore it at the next test"), "stop": _("stop for good")}
_AT_TIME = ("p_dangerous", "p_safe_operation", "p_double_failure")
_IMPROPER = Note(Status.UNDEFINED, _("a safe stop may come first, so the time to danger has no mean"))
# Intervals this much shorter than the time and the lives are surely the safer the shorter they are.
_SHORT = 100


class OrderedFailures(Parameters):
    first: Annotated[Life, Group(_("failure A, dangerous if it comes first"))]
    second: Annotated[Life, Group(_("failure B"))]
    test_interval: Annotated[float, duration(_("test interval T"))]
    after_safe_failure: Annotated[str, Choice(_("after B and then A"), AFTER_SAFE_FAILURE)] = "restore"
    max_p_dangerous: Annotated[
        float | None,
        Quantity(
            _("allowed probability of danger"),
            SHARE,
            positive=True,
            help=_("Gives the longest test interval that meets it."),
        ),
    ] = None
    time: Time = None


def _pair(given: OrderedFailures, interval: float, time: float) -> ConstantPair | AgeingPair:
    first, second, stops = given.first, given.second, given.after_safe_failure == "stop"
    if first.shape == second.shape == 1:
        return ConstantPair(1 / first.scale, 1 / second.scale, interval, stops)
    return AgeingPair(first, second, interval, time, stops=stops)


def calculate(given: OrderedFailures, setting: Setting) -> StudyFigures:
    figures, time = StudyFigures(), setting.time(given.time)
    can_happen = max(given.first.scale, given.second.scale) < inf
    outcome, eventually = AtTime(0.0, 1.0, 0.0), Eventually(0.0, inf)
    with figures.attempt(*_AT_TIME):
        if can_happen and time:
            pair = _pair(given, given.test_interval, time)
            outcome = AtTime(*(max(chance, UNDERFLOWED) for chance in pair.at(time)))
            if not setting.brief:
                _add_curve(figures, pair, time)
        figures.put_exact("p_dangerous", outcome.dangerous, outcome.not_dangerous)
        figures.put_exact("p_safe_operation", outcome.not_dangerous, outcome.dangerous)
        figures.put_exact("p_double_failure", outcome.double_failure)
    if can_happen:
        eventually = _pair(given, given.test_interval, 0).eventually()
    figures.put_exact("p_dangerous_ever", eventually.dangerous)
    if given.after_safe_failure == "stop":
        figures.withhold("mttf_dangerous", _IMPROPER)
    else:
        figures.put_exact("mttf_dangerous", min(eventually.mean_time, 1e308) if can_happen else inf)
    if given.max_p_dangerous:
        with figures.attempt("max_test_interval"):
            figures.put_exact(
                "max_test_interval", _longest(given, given.max_p_dangerous, time) if can_happen and time else time
            )
    return figures


def _add_curve(figures: StudyFigures, pair: ConstantPair | AgeingPair, time: float) -> None:
    times = np.linspace(0, time, 65)
    if time > 1000 * pair.interval:
        # On a test, the unfinished interval needs no integrals of its own.
        times[:-1] -= times[:-1] % pair.interval
    figures.add_curve("time", times, p_dangerous=np.array([0, *map(pair.dangerous, times[1:].tolist())]))


def _longest(given: OrderedFailures, target: float, time: float) -> float:
    short = min(time, *(life.scale / max(life.shape, 1) for life in (given.first, given.second))) / _SHORT
    return longest_interval(lambda interval: _pair(given, interval, time).dangerous(time), target, time, short)


def _drawing(given: OrderedFailures) -> Drawing:
    boxes = [
        Box("sound", _("both sound"), "up"),
        Box("a", _("A has failed"), "up"),
        Box("b", _("B has failed"), "up"),
        Box("dangerous", _("dangerous"), "dangerous"),
        Box("safe", _("safe stop"), "safe"),
    ]
    failures = [
        Arrow("sound", "a", "A"),
        Arrow("sound", "b", "B"),
        Arrow("a", "dangerous", "B"),
        Arrow("b", "safe", "A"),
    ]
    found = ["a", "b", "safe"] if given.after_safe_failure == "restore" else ["a", "b"]
    return Drawing(boxes, failures + [Arrow(state, "sound", "T") for state in found])


METHOD = Method(
    name=_("Ordered failures"),
    summary=_("Two failures that are dangerous in one order only, and the test interval that keeps them rare."),
    parameters=OrderedFailures,
    indicators=registry(
        Indicator("p_dangerous", "Qоп", _("probability of a dangerous failure"), SHARE, Better.LOWER),
        Indicator("p_safe_operation", "Pб", _("probability of safe operation"), SHARE, Better.HIGHER, "1 − Qоп"),
        Indicator("p_double_failure", "Q2", _("probability of both failures in either order"), SHARE, Better.LOWER),
        Indicator("p_dangerous_ever", "Qоп(∞)", _("probability of a dangerous failure ever"), SHARE, Better.LOWER),
        Indicator("mttf_dangerous", "Tоп", _("mean time to a dangerous failure"), TIME, Better.HIGHER),
        Indicator(
            "max_test_interval",
            "Tmax",
            _("longest test interval that meets the target"),
            TIME,
            Better.HIGHER,
            requires="max_p_dangerous",
        ),
    ),
    calculate=calculate,
    drawing=_drawing,
    assumptions=[
        _("A test comes exactly every T, takes no time and finds every failure."),
        _("A test that finds a failure makes the system as new; one that finds nothing renews nothing."),
    ],
)
