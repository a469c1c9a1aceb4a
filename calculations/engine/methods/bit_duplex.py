"""What built-in test buys a pair of hot channels."""

import numpy as np

from calculations.engine.arrays import product
from calculations.engine.indicators import Better, Indicator, registry
from calculations.engine.studies.drawing import Box
from calculations.engine.studies.method import Definition, Method, Setting, StudyFigures
from calculations.engine.studies.parameters import Coverage, FailureRate, Parameters, RepairTime, Time
from calculations.engine.studies.state_model import DANGEROUS, UP, Move, StateModel, over_time, total
from components.messages import _
from components.schema.quantities import RATE, SHARE, TIME, remainder

# Nearly all the gain comes in the last few per cent, so the points crowd there.
_COVERAGES = np.array([0, 0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.85, 0.9, 0.95, 0.98, 0.99, 0.995, 0.999, 0.9999, 1])


class BitDuplex(Parameters):
    failure_rate: FailureRate
    repair_time: RepairTime
    bit_coverage: Coverage
    time: Time = None


def _model(given: BitDuplex, coverage: float) -> StateModel:
    rate = given.failure_rate
    return StateModel(
        [
            Box("sound", _("both sound"), UP),
            Box("seen", _("one down, under repair"), UP),
            Box("hidden", _("one down, unseen"), UP),
            Box("failed", _("both down"), DANGEROUS),
        ],
        [
            Move("sound", "seen", product(2, rate, coverage), "2λη"),
            Move("sound", "hidden", product(2, rate, remainder(coverage)), "2λ(1 − η)"),
            Move("seen", "sound", 1 / given.repair_time, "μ"),
            Move("seen", "failed", rate, "λ"),
            Move("hidden", "failed", rate, "λ"),
        ],
    )


def calculate(given: BitDuplex, setting: Setting) -> StudyFigures:
    model, figures = _model(given, given.bit_coverage), StudyFigures()
    failed = model.mask(DANGEROUS)
    times, states = over_time(model.chain, setting.time(given.time), setting)
    figures.put_exact("mttf", model.chain.mean_time_to(failed))
    figures.put_exact("unreliability", total(states, failed)[-1])
    if not setting.brief:
        lives = [_model(given, float(coverage)).chain.mean_time_to(failed) for coverage in _COVERAGES]
        figures.add_curve("time", times, unreliability=total(states, failed))
        figures.add_curve("bit_coverage", _COVERAGES, mttf=np.array(lives))
    return figures


METHOD = Method(
    name=_("Duplex with built-in test"),
    summary=_("The mean life of two hot channels, and how it grows with the coverage of built-in test."),
    parameters=BitDuplex,
    indicators=registry(
        Indicator(
            "mttf", "Tср", _("mean time to failure"), TIME, Better.HIGHER, "(3·λ + (3 − 2·η)·μ) / (2·λ·(λ + (1 − η)·μ))"
        ),
        Indicator("unreliability", "Q(t)", _("probability of failure"), SHARE, Better.LOWER),
    ),
    calculate=calculate,
    formulas=lambda _given: {
        "λ": "given.failure_rate",
        "Tв": "given.repair_time",
        "η": "given.bit_coverage",
        "μ": Definition("1 / Tв", RATE),
    },
    drawing=lambda given: _model(given, given.bit_coverage).drawing(),
    assumptions=[_("A failure that built-in test sees is repaired; any other stays for good.")],
)
