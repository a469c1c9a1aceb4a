"""How far the verdict of a built-in test can be trusted."""

from collections.abc import Iterator
from typing import Annotated

from calculations.engine.arrays import product
from calculations.engine.indicators import Better, Indicator, registry
from calculations.engine.studies.drawing import Arrow, Box, Drawing
from calculations.engine.studies.method import Definition, Method, Setting, StudyFigures
from calculations.engine.studies.parameters import Coverage, Parameters, probability
from components.messages import _
from components.schema.choices import fields_named
from components.schema.quantities import SHARE, remainder
from components.schema.spec import Fault


class BitCredibility(Parameters):
    p_failed: Annotated[float, probability(_("probability F that the unit has failed"))]
    bit_coverage: Coverage
    bit_depth: Annotated[float, probability(_("built-in test depth γ"))]
    p_monitor_false_alarm: Annotated[float, probability(_("probability a that the monitor always alarms"))]
    p_monitor_silent: Annotated[float, probability(_("probability s that the monitor never alarms"))]

    def faults(self) -> Iterator[Fault]:
        if remainder(self.p_monitor_false_alarm, self.p_monitor_silent) < 0:
            cause = _(
                "{total} = {first} + {second} is more than 1",
                total="a + s",
                first=fields_named("p_monitor_false_alarm", self.value_kinds()),
                second=fields_named("p_monitor_silent", self.value_kinds()),
            )
            yield "p_monitor_silent", cause


def calculate(given: BitCredibility, _setting: Setting) -> StudyFigures:
    """With K = 1 − a − s, the chance that the monitor itself is sound."""
    failed, alarming, silent = given.p_failed, given.p_monitor_false_alarm, given.p_monitor_silent
    sound_monitor, coverage = remainder(alarming, silent), given.bit_coverage
    wrong = {
        "p_false_alarm": product(remainder(failed), alarming),
        "p_missed": product(failed, sound_monitor * remainder(coverage) + silent),
        "p_ambiguous": product(failed, sound_monitor, coverage, remainder(given.bit_depth)),
    }
    right = product(remainder(failed), remainder(alarming)) + product(
        failed, alarming + sound_monitor * coverage * given.bit_depth
    )
    figures = StudyFigures()
    figures.put_exact("credibility", right, sum(wrong.values()))
    for key, value in wrong.items():
        figures.put_exact(key, value)
    return figures


_OUTCOMES = Drawing(
    [
        Box("unit", _("unit under test"), "up"),
        Box("sound", _("sound"), "up"),
        Box("failed", _("has failed"), "safe"),
        Box("right", _("right verdict"), "up"),
        Box("false", _("false alarm"), "safe"),
        Box("ambiguous", _("found, not located"), "safe"),
        Box("missed", _("missed"), "dangerous"),
    ],
    [
        Arrow("unit", "sound", "1 − F"),
        Arrow("unit", "failed", "F"),
        Arrow("sound", "false", "a"),
        Arrow("sound", "right", "1 − a"),
        Arrow("failed", "right", "Kηγ + a"),
        Arrow("failed", "ambiguous", "Kη(1 − γ)"),
        Arrow("failed", "missed", "K(1 − η) + s"),
    ],
    classes={
        "up": _("nothing is wrong"),
        "safe": _("a failure or a needless action"),
        "dangerous": _("a hidden failure"),
    },
)

METHOD = Method(
    name=_("Credibility of built-in test"),
    summary=_("The chances of a false alarm, a missed failure and a failure that is not located."),
    parameters=BitCredibility,
    indicators=registry(
        Indicator("credibility", "D", _("credibility"), SHARE, Better.HIGHER, "1 − Pло − Pно − Pнл"),
        Indicator("p_false_alarm", "Pло", _("probability of a false alarm"), SHARE, Better.LOWER, "(1 − F)·a"),
        Indicator("p_missed", "Pно", _("probability of a missed failure"), SHARE, Better.LOWER, "F·(K·(1 − η) + s)"),
        Indicator(
            "p_ambiguous", "Pнл", _("probability of a failure not located"), SHARE, Better.LOWER, "F·K·η·(1 − γ)"
        ),
    ),
    calculate=calculate,
    formulas=lambda _given: {
        "F": "given.p_failed",
        "η": "given.bit_coverage",
        "γ": "given.bit_depth",
        "a": "given.p_monitor_false_alarm",
        "s": "given.p_monitor_silent",
        "K": Definition("1 − a − s", SHARE),
    },
    drawing=lambda _given: _OUTCOMES,
    assumptions=[_("The monitor fails independently of the unit, and is sound with probability K = 1 − a − s.")],
)
