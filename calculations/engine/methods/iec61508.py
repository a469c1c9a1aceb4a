"""PFDavg and PFH by the simplified formulas of IEC 61508-6 annex B, from a public transcription."""

from collections.abc import Iterator
from typing import Annotated

import numpy as np

from calculations.engine.arrays import product
from calculations.engine.figures import Note, Status
from calculations.engine.indicators import Better, Indicator, registry
from calculations.engine.studies.method import Definition, Method, Setting, StudyFigures
from calculations.engine.studies.parameters import Parameters, Quantity, duration, probability, rate
from calculations.engine.studies.sil import BANDS_IN_WORDS, HIGH_DEMAND, LOW_DEMAND, sil_band
from components.messages import Message, _
from components.schema.choices import fields_named
from components.schema.quantities import PLAIN, RATE, SHARE, TIME, remainder
from components.schema.spec import Fault
from components.schema.values import Choice

ARCHITECTURES = {
    "1oo1": _("1oo1: one channel"),
    "2oo2": _("2oo2: both of two must act"),
    "1oo2": _("1oo2: either of two can act"),
    "2oo3": _("2oo3: any two of three"),
    "1oo3": _("1oo3: any one of three"),
}
# The ordered ways in which the group can fail, and how many channels must fail for it.
_WAYS_AND_FAILURES = {"1oo1": (1, 1), "2oo2": (2, 1), "1oo2": (2, 2), "2oo3": (6, 2), "1oo3": (6, 3)}
_RARE_ENOUGH = 0.1


class Iec61508(Parameters):
    architecture: Annotated[str, Choice(_("architecture"), ARCHITECTURES)]
    dangerous_rate: Annotated[float, rate(_("dangerous failure rate λD"), _("Of one channel."))]
    diagnostic_coverage: Annotated[
        float, Quantity(_("diagnostic coverage DC"), SHARE, takes="bit_coverage", help=_("0 if left empty."))
    ] = 0.0
    beta: Annotated[float | None, probability(_("common cause β of undetected failures"))] = None
    beta_detected: Annotated[float | None, probability(_("common cause βD of detected failures"))] = None
    proof_test_interval: Annotated[float, duration(_("proof test interval T1"))]
    repair_time: Annotated[float, Quantity(_("time to restore MTTR"), TIME, takes="repair_time")]
    proof_repair_time: Annotated[
        float | None,
        Quantity(_("repair time after a proof test MRT"), TIME, takes="repair_time", help=_("MTTR if left empty.")),
    ] = None

    @property
    def proof_repair(self) -> float:
        return self.repair_time if self.proof_repair_time is None else self.proof_repair_time

    def faults(self) -> Iterator[Fault]:
        if _WAYS_AND_FAILURES[self.architecture][1] > 1:
            needed = ["beta", "beta_detected"] if self.diagnostic_coverage else ["beta"]
            cause = _(
                "is required for {architecture}, where common cause usually dominates", architecture=self.architecture
            )
            yield from ((name, cause) for name in needed if getattr(self, name) is None)


def _pfd_and_pfh(given: Iec61508, proof_test_interval: float) -> tuple[float, float]:
    coverage, beta, beta_detected = given.diagnostic_coverage, given.beta or 0.0, given.beta_detected or 0.0
    undetected, detected = given.dangerous_rate * remainder(coverage), given.dangerous_rate * coverage
    proof_repair = given.proof_repair
    ways, failures = _WAYS_AND_FAILURES[given.architecture]
    down_times = [
        remainder(coverage) * (proof_test_interval / k + proof_repair) + coverage * given.repair_time
        for k in range(2, failures + 2)
    ]
    if failures == 1:
        return product(ways, given.dangerous_rate, *down_times), ways * undetected
    independent = [remainder(beta_detected) * detected + remainder(beta) * undetected] * failures
    common = beta_detected * detected * given.repair_time + beta * undetected * (proof_test_interval / 2 + proof_repair)
    return (
        product(ways, *independent, *down_times) + common,
        product(ways, *independent[1:], remainder(beta), undetected, *down_times[:-1]) + beta * undetected,
    )


def _out_of_range(given: Iec61508) -> Iterator[Message]:
    undetected = given.dangerous_rate * remainder(given.diagnostic_coverage)
    if (exposure := undetected * given.proof_test_interval) > _RARE_ENOUGH:
        yield _(
            "λDU·T1 is {value}; the simplified formulas hold only while it is under 0.1", value=float(f"{exposure:.3g}")
        )
    detected = given.dangerous_rate * given.diagnostic_coverage
    if (in_repair := detected * given.repair_time + undetected * given.proof_repair) > _RARE_ENOUGH:
        yield _(
            "λDD·MTTR + λDU·MRT is {value}; the simplified formulas hold only while it is under 0.1",
            value=float(f"{in_repair:.3g}"),
        )


def _formulas(given: Iec61508) -> dict[str, str | Definition]:
    ways, failures = _WAYS_AND_FAILURES[given.architecture]
    times = ["tCE", "tGE", "tG2E"][:failures]
    pfd = f"{ways}·λн**{failures}·{'·'.join(times)} + βD·λDD·MTTR + β·λDU·(T1 / 2 + MRT)"
    pfh = f"{ways}·λн**{failures - 1}·(1 − β)·λDU·{'·'.join(times[:-1])} + β·λDU"
    return {
        **{name: Definition(f"(1 − DC)·(T1 / {k} + MRT) + DC·MTTR", TIME) for k, name in enumerate(times, start=2)},
        "λD": "given.dangerous_rate",
        "DC": "given.diagnostic_coverage",
        "β": "given.beta",
        "βD": "0" if given.beta_detected is None else "given.beta_detected",
        "T1": "given.proof_test_interval",
        "MTTR": "given.repair_time",
        "MRT": "MTTR" if given.proof_repair_time is None else "given.proof_repair_time",
        "λDU": Definition("(1 − DC)·λD", RATE),
        "λDD": Definition("DC·λD", RATE),
        "λн": Definition("(1 − βD)·λDD + (1 − β)·λDU", RATE),
        "pfd_avg": pfd if failures > 1 else f"{ways}·λD·tCE",
        "pfh": pfh if failures > 1 else f"{ways}·λDU",
    }


def calculate(given: Iec61508, setting: Setting) -> StudyFigures:
    figures = StudyFigures()
    pfd, pfh = _pfd_and_pfh(given, given.proof_test_interval)
    figures.put_exact("pfd_avg", pfd)
    figures.put_exact("pfh", pfh)
    figures.values |= {"sil_low_demand": sil_band(pfd, LOW_DEMAND), "sil_high_demand": sil_band(pfh, HIGH_DEMAND)}
    intervals = np.linspace(0, 2 * given.proof_test_interval, (1 << setting.halvings) + 1)
    curve = [_pfd_and_pfh(given, interval)[0] for interval in intervals.tolist()]
    figures.add_curve("proof_test_interval", intervals, pfd_avg=np.array(curve))
    for message in _out_of_range(given):
        figures.warn("formulas_out_of_range", message)
        # The note goes wherever the figure does, into a requirement's verdict too.
        figures.notes = dict.fromkeys(figures.values, Note(Status.APPROXIMATE, message)) | figures.notes
    if _WAYS_AND_FAILURES[given.architecture][1] == 1 and (given.beta or given.beta_detected):
        reason = _("the architecture has no spare channel")
        fields = fields_named("beta, beta_detected", given.value_kinds())
        figures.warn("unused_field", _("{field} has no effect: {reason}", field=fields, reason=reason))
    return figures


METHOD = Method(
    name=_("IEC 61508 formulas"),
    summary=_("PFDavg, PFH and their SIL bands for 1oo1, 2oo2, 1oo2, 2oo3 and 1oo3."),
    parameters=Iec61508,
    indicators=registry(
        Indicator("pfd_avg", "PFDavg", _("mean probability of failure on demand"), SHARE, Better.LOWER),
        Indicator("pfh", "PFH", _("mean frequency of dangerous failure"), RATE, Better.LOWER),
        Indicator("sil_low_demand", "SIL (PFD)", _("SIL band at low demand"), PLAIN, Better.HIGHER),
        Indicator("sil_high_demand", "SIL (PFH)", _("SIL band at high demand"), PLAIN, Better.HIGHER),
    ),
    calculate=calculate,
    formulas=_formulas,
    explanations=dict.fromkeys(("sil_low_demand", "sil_high_demand"), BANDS_IN_WORDS),
    assumptions=[
        _("The simplified formulas of IEC 61508-6 annex B, from a public transcription. No conformity is claimed."),
        _("Proof tests find every failure, and λDU·T1 is small. A SIL band is the numerical target alone."),
    ],
)
