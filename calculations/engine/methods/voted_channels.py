"""A safety computer of 2, 3 or 4 voted channels, after Makoveev and Kostyunin (2017)."""

from collections.abc import Iterator
from dataclasses import replace
from math import exp, expm1, inf
from typing import Annotated, NamedTuple

import numpy as np

from calculations.engine.arrays import TINY, product
from calculations.engine.figures import Note, Status
from calculations.engine.indicators import Better, Indicator, registry
from calculations.engine.studies.drawing import Box
from calculations.engine.studies.method import Definition, DetailTable, Method, Setting, StudyFigures
from calculations.engine.studies.parameters import FailureRate, Parameters, RepairTime, Time, duration, probability
from calculations.engine.studies.sil import BANDS_IN_WORDS, HIGH_DEMAND, sil_band
from calculations.engine.studies.state_model import DANGEROUS, SAFE, UP, Move, StateModel, over_time, total
from components.messages import _
from components.schema.choices import fields_named
from components.schema.quantities import PLAIN, RATE, SHARE, TIME, remainder
from components.schema.spec import Fault
from components.schema.values import Choice

ARCHITECTURES = {
    2: _("2 of 2, going on with one channel (not IEC 61508's 2oo2)"),
    3: _("2 of 3"),
    4: _("2 of 4"),
}
# j, the channels at work once one has been shut out.
_REMAINING = {2: 1, 3: 2, 4: 2}
_COMPARED = ("dangerous_rate", "safe_rate", "p_dangerous", "reliability", "mttf", "sil")


class VotedChannels(Parameters):
    channels: Annotated[int, Choice(_("channels"), ARCHITECTURES)]
    failure_rate: FailureRate
    repair_time: RepairTime
    q1_detection: Annotated[float, probability(_("chance of missing the first failure"))]
    q2_detection: Annotated[float, probability(_("chance of missing the second failure"))]
    q1_blocking: Annotated[float, probability(_("chance of not blocking the first failure"), _("0 if left empty."))] = (
        0.0
    )
    q2_blocking: Annotated[
        float, probability(_("chance of not blocking the second failure"), _("0 if left empty."))
    ] = 0.0
    protection_delay: Annotated[float, duration(_("protection delay τ"), _("0 if left empty."), positive=False)] = 0.0
    time: Time = None

    def faults(self) -> Iterator[Fault]:
        for name in ("q1", "q2"):
            if remainder(getattr(self, f"{name}_detection"), getattr(self, f"{name}_blocking")) < 0:
                cause = _(
                    "{total} = {first} + {second} is more than 1",
                    total=name,
                    first=fields_named(f"{name}_detection", self.value_kinds()),
                    second=fields_named(f"{name}_blocking", self.value_kinds()),
                )
                yield f"{name}_blocking", cause


class _Chances(NamedTuple):
    """That the first and the second failure are missed, and that they are caught."""

    q1: float
    q2: float
    caught_first: float
    caught_second: float


def _chances(given: VotedChannels) -> _Chances:
    """q1 = q1d + q1b and q2 = (1 − qτ)(q2d + q2b) + qτ, with qτ = 1 − exp(−jλτ)."""
    exposure = _REMAINING[given.channels] * given.failure_rate * given.protection_delay
    return _Chances(
        min(given.q1_detection + given.q1_blocking, 1.0),
        min(exp(-exposure) * (given.q2_detection + given.q2_blocking) - expm1(-exposure), 1.0),
        remainder(given.q1_detection, given.q1_blocking),
        exp(-exposure) * remainder(given.q2_detection, given.q2_blocking),
    )


def _model(given: VotedChannels) -> StateModel:
    i, j, rate, chances = given.channels, _REMAINING[given.channels], given.failure_rate, _chances(given)
    return StateModel(
        [
            Box("sound", _("all sound"), UP),
            Box("degraded", _("one down"), UP),
            Box("safe", _("safe stop"), SAFE),
            Box("dangerous", _("dangerous"), DANGEROUS),
        ],
        [
            Move("sound", "degraded", product(i, chances.caught_first, rate), f"{i}(1 − q1)λ"),
            Move("sound", "dangerous", product(i, chances.q1, rate), f"{i}·q1·λ"),
            Move("degraded", "sound", 1 / given.repair_time, "μ"),
            Move("degraded", "safe", product(j, chances.caught_second, rate), f"{j}(1 − q2)λ"),
            Move("degraded", "dangerous", product(j, chances.q2, rate), f"{j}·q2·λ"),
        ],
    )


def _exact(given: VotedChannels, setting: Setting) -> StudyFigures:
    model, chances, figures = _model(given), _chances(given), StudyFigures()
    up, safe, dangerous = model.mask(UP), model.mask(SAFE), model.mask(DANGEROUS)
    times, states = over_time(model.chain, setting.time(given.time), setting)
    working = total(states, up)
    probabilities = {"p_safe": total(states, safe), "p_dangerous": total(states, dangerous)}
    rates = {
        key: np.where(working < TINY, np.nan, model.chain.flow_into(entered, states / working[:, None]))
        for key, entered in (("safe_rate", safe), ("dangerous_rate", dangerous), ("failure_rate", ~up))
    }
    figures.put_exact("q1", chances.q1)
    figures.put_exact("q2", chances.q2)
    figures.put_exact("reliability", working[-1], total(states, ~up)[-1])
    for key, curve in (probabilities | rates).items():
        figures.put_exact(key, curve[-1])
    with figures.attempt("mttf"):
        figures.put_exact("mttf", model.chain.mean_time_to(~up))
    if rates["dangerous_rate"][-1] > 0:
        figures.values["sil"] = sil_band(rates["dangerous_rate"][-1], HIGH_DEMAND)
    else:
        no_band = Note(Status.UNDEFINED, _("a dangerous rate of 0 has no band"))
        figures.withhold("sil", figures.notes.get("dangerous_rate", no_band))
    figures.add_curve("time", times, **probabilities)
    figures.add_curve("time", times, safe_rate=rates["safe_rate"], dangerous_rate=rates["dangerous_rate"])
    return figures


def _add_approximations(figures: StudyFigures, given: VotedChannels) -> None:
    """The paper's (7), (14), (24) and (25)."""
    q1, q2, caught_first, caught_second = _chances(given)
    rate = given.failure_rate
    double_failures = product(given.channels, _REMAINING[given.channels], rate, rate, given.repair_time)
    failures = product(given.channels, q1, rate) + double_failures
    figures.put_exact("approx_failure_rate", failures)
    figures.put_exact("approx_safe_rate", product(failures, caught_first, caught_second))
    figures.put_exact("approx_dangerous_rate", product(failures, q1 + caught_first * q2))
    figures.put_exact("approx_mttf", min(1 / double_failures, 1e308) if rate else inf)


def calculate(given: VotedChannels, setting: Setting) -> StudyFigures:
    figures = _exact(given, setting)
    _add_approximations(figures, given)
    if not setting.brief:
        brief = replace(setting, brief=True)
        others = {count: _exact(given.model_copy(update={"channels": count}), brief).values for count in ARCHITECTURES}
        figures.details["comparison"] = [
            {"channels": count} | {key: values[key] for key in _COMPARED} for count, values in others.items()
        ]
    if given.channels == 2:
        message = _("this “2 of 2” goes on with one channel after the other fails safely, unlike IEC 61508's 2oo2")
        figures.warn("two_of_two_is_not_2oo2", message)
    return figures


_HIGHER, _LOWER = Better.HIGHER, Better.LOWER
_INDICATORS = registry(
    Indicator("dangerous_rate", "λоп", _("dangerous failure rate"), RATE, _LOWER, "(i·q1·λ·P0 + j·q2·λ·P1) / P(t)"),
    Indicator("safe_rate", "λз", _("safe failure rate"), RATE, _LOWER, "j·(1 − q2)·λ·P1 / P(t)"),
    Indicator("failure_rate", "λ", _("failure rate"), RATE, _LOWER, "λоп + λз"),
    Indicator("sil", "SIL", _("SIL band of the dangerous rate"), PLAIN, _HIGHER),
    Indicator("reliability", "P(t)", _("probability of no failure"), SHARE, _HIGHER, "P0 + P1"),
    Indicator("p_safe", "Qз", _("probability of a safe stop"), SHARE, _LOWER),
    Indicator("p_dangerous", "Qоп", _("probability of a dangerous failure"), SHARE, _LOWER),
    Indicator(
        "mttf", "Tср", _("mean time to failure"), TIME, _HIGHER, "(μ + j·λ + i·(1 − q1)·λ) / (i·j·λ² + i·q1·λ·μ)"
    ),
    Indicator("q1", "q1", _("chance that the first failure is dangerous"), SHARE, _LOWER),
    Indicator("q2", "q2", _("chance that the second failure is dangerous"), SHARE, _LOWER),
    Indicator("approx_dangerous_rate", "Λоп", _("approximate dangerous rate"), RATE, _LOWER, "Λ·(q1 + (1 − q1)·q2)"),
    Indicator("approx_safe_rate", "Λз", _("approximate safe rate"), RATE, _LOWER, "Λ·(1 − q1)·(1 − q2)"),
    Indicator("approx_failure_rate", "Λ", _("approximate failure rate"), RATE, _LOWER, "i·q1·λ + i·j·λ² / μ"),
    Indicator("approx_mttf", "T̃ср", _("approximate mean time to failure"), TIME, _HIGHER, "μ / (i·j·λ²)"),
)

METHOD = Method(
    name=_("Voted channels"),
    summary=_("The safe and dangerous failure rates of a computer with 2, 3 or 4 channels."),
    parameters=VotedChannels,
    indicators=_INDICATORS,
    calculate=calculate,
    drawing=lambda given: _model(given).drawing(),
    formulas=lambda given: {
        "i": str(given.channels),
        "j": str(_REMAINING[given.channels]),
        "λ": "given.failure_rate",
        "Tв": "given.repair_time",
        "τ": "given.protection_delay",
        "t": "given.time",
        "q1d": "given.q1_detection",
        "q1b": "given.q1_blocking",
        "q2d": "given.q2_detection",
        "q2b": "given.q2_blocking",
        "μ": Definition("1 / Tв", RATE),
        "qτ": Definition("1 − exp(−(j·λ·τ))", SHARE),
        "q1": Definition("q1d + q1b", SHARE),
        "q2": Definition("(1 − qτ)·(q2d + q2b) + qτ", SHARE),
        "a": Definition("i·λ", RATE, _("the rate of leaving the state with all channels sound")),
        "b": Definition("μ + j·λ", RATE, _("the rate of leaving the state with one channel down")),
        "Δ": Definition("((b − a)² + 4·a·(1 − q1)·μ)**(1 / 2)", RATE),
        "r2": Definition("(a + b + Δ) / 2", RATE, _("the faster rate at which the working states decay")),
        "r1": Definition("a·(j·λ + q1·μ) / r2", RATE, _("the slower rate at which the working states decay")),
        "P1": Definition(
            "a·(1 − q1)·(exp(−(r1·t)) − exp(−(r2·t))) / Δ",
            SHARE,
            _("the probability that it works with one channel down at t"),
        ),
        "P0": Definition(
            "((b − r1)·exp(−(r1·t)) + (r2 − b)·exp(−(r2·t))) / Δ",
            SHARE,
            _("the probability that all channels are sound at t"),
        ),
    },
    explanations={"sil": BANDS_IN_WORDS},
    assumptions=[
        _("The i channels are identical and fail independently; j of them work on after one is shut out."),
        _("A failure that is missed, or is not blocked in time, is dangerous at once."),
        _("The 2 of 2 goes on with one channel, unlike IEC 61508's 2oo2. A SIL band is the numerical target alone."),
        _("The model and the approximations are from Makoveev and Kostyunin, Надежность 17(1), 2017, 46–52."),
    ],
    approximations={f"approx_{key}": key for key in ("dangerous_rate", "safe_rate", "failure_rate", "mttf")},
    tables={
        "comparison": DetailTable(
            _("The three architectures with this channel"),
            {"channels": _("channels")} | {key: _INDICATORS[key] for key in _COMPARED},
        )
    },
)
