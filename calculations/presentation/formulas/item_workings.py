"""Every figure of an item, opened to its formula and its inputs."""

from collections import defaultdict
from collections.abc import Iterator

from calculations.engine.indicators import ITEM_INDICATORS
from calculations.presentation.formulas.block_formulas import Piece
from calculations.presentation.formulas.element_formulas import unit_down_time, unit_rate
from calculations.presentation.formulas.item_symbols import mission, of_other, own, stated
from calculations.presentation.formulas.neighbourhood import Neighbourhood, Subject
from calculations.presentation.formulas.rule_formulas import whole_piece
from calculations.presentation.formulas.sums_over_children import (
    Candidates,
    built_in_test_formulas,
    maintenance_share,
    ptk_formulas,
)
from calculations.presentation.formulas.terms import Exp, Symbol, Term, defined, evaluate
from calculations.presentation.formulas.workings import AGREEMENT, INTEGRAL_AGREEMENT, Working, working_of
from components.messages import Message, _
from components.schema.choices import Criterion, Kind
from components.schema.quantities import RATE, SHARE, TIME

_GROUP_FIELDS = {"quantity": "n", "required": "k", "standby_factor": "α", "repair_crews": "b", "common_cause": "β"}
_SUMS_OVER = {"hardware_failure_rate": Kind.AKS, "software_failure_rate": Kind.PKS}
_OF_CHILDREN = ("utilization", "hardware_failure_flow", "bit_coverage", "bit_depth", "bit_removal_ratio")
_WITHOUT_REPAIR = ("unreliability_no_repair", "mttf_no_repair")


_OVER_STRUCTURE = _(
    "Found over the structure function of all the elements that it depends on, with shared equipment counted once."
)
_OVER_UNITS = _("Found over the states of its units, from none failed to all failed.")
_NEVER_FAILS = _("With the rates given it never fails.")
_BY_CHILDREN = _("The sum of 1/T0 over its children of this kind.")
_OF_HARDWARE = _("Summed over the AKS elements at and under it, once for every unit and every copy.")
_OF_GROUPS = _("Summed over the detected failures of the AKS elements that state how many units a failure removes.")
_BY_KEY = {
    "mttf_no_repair": _("The integral of 1 − Q(t) over all time, taken numerically, with Q(t) exact at every point."),
    "utilization": _("Kг · (1 − m), where m sums the planned maintenance of the children that have no spare."),
    "criterion_met": _("It is met when P(W > Wдоп) is more than Pдоп."),
    "hardware_failure_rate": _BY_CHILDREN,
    "software_failure_rate": _BY_CHILDREN,
    "joint_repair_rate": _("The inverse of the mean of the longer of two repairs, the hardware's and the software's."),
    "joint_availability": _("μптк / (μптк + λ), with the λ of one copy found over its structure function."),
    "hardware_failure_flow": _OF_HARDWARE,
    "bit_coverage": _OF_HARDWARE,
    "bit_depth": _OF_GROUPS,
    "bit_removal_ratio": _OF_GROUPS,
}

FLOW = _(
    "How often it fails in the long run: the sum, over its elements, of how often each fails while the item "
    "depends on it."
)


def item_workings(around: Neighbourhood) -> dict[str, Working]:
    """A working for each figure of the item."""
    subject = around.subject
    formulas: dict[str, list[Term]] = defaultdict(list)
    for key, formula in candidate_formulas(around):
        formulas[key].append(formula)
    relations, fields = dict(_relations(subject)), list(_group_fields(subject))
    workings = {}
    for key in subject.figures.values:
        working = workings[key] = working_of(
            ITEM_INDICATORS[key],
            subject.figures,
            formulas[key],
            how_found(subject, key),
            _inputs(around, key),
            [relations[key]] if key in relations else [],
            INTEGRAL_AGREEMENT if key == "mttf_no_repair" else AGREEMENT,
        )
        # Counts of units stand in formulas as plain numbers, so they are listed wherever the units' data are.
        if key in ("availability", "unavailability", "mtbf", "failure_rate", *_WITHOUT_REPAIR):
            workings[key] = working.with_inputs(fields)
    return workings


def candidate_formulas(around: Neighbourhood) -> Candidates:
    """Each figure's key with a formula that may give it. Where a key comes twice, the first is preferred."""
    subject = around.subject
    piece, values = whole_piece(around, subject.criterion), subject.figures.values
    yield from _basic(around, piece)
    if "utilization" in values:
        yield "utilization", own(subject, "availability") * (1 - maintenance_share(around))
    if "p_operable" in values:
        yield from _three_states(around)
    if "ptk_failure_rate" in values:
        yield from ptk_formulas(around)
    if "hardware_failure_flow" in values:
        yield from built_in_test_formulas(around)


def _basic(around: Neighbourhood, piece: Piece) -> Candidates:
    subject, time = around.subject, mission(around.mission_time)
    up, down, mtbf = own(subject, "availability"), own(subject, "unavailability"), own(subject, "mtbf")
    rate = defined("λ", piece.rate, RATE, remark=piece.remark)
    task_time = time if subject.item.task_time is None else stated(subject, "task_time", "t")
    yield "availability", defined("Kг", piece.up, SHARE, remark=piece.remark)
    yield "unavailability", defined("U", piece.down, SHARE, remark=piece.remark)
    yield "failure_rate", rate
    yield "mtbf", 1 / rate
    yield "mttr", piece.repair
    yield "mttr", mtbf * down / up
    yield "unreliability_no_repair", defined("Q(t)", piece.fails, SHARE, remark=piece.remark)
    yield "mttf_no_repair", piece.mean_life()
    yield "mttf_no_repair", 1 / own(subject, "failure_rate")
    yield "repair_probability", 1 - Exp(-(stated(subject, "repair_time_limit", "t") / own(subject, "mttr")))
    for key, ready, span in (("reliability", 1, time), ("operational_availability", up, task_time)):
        yield key, ready * Exp(-(span / mtbf))
        yield key, ready * Exp(-(own(subject, "failure_rate") * span))


def _three_states(around: Neighbourhood) -> Candidates:
    subject = around.subject
    operable, partial, failed = (own(subject, key) for key in ("p_operable", "p_partial", "p_failed"))
    for criterion, up in ((Criterion.PARTIAL, operable), (Criterion.COMPLETE, 1 - failed)):
        piece = whole_piece(around, criterion)
        if criterion is Criterion.PARTIAL:
            yield "p_operable", defined("Pр", piece.up, SHARE, remark=piece.remark)
        else:
            yield "p_failed", defined("Pнр", piece.down, SHARE, remark=piece.remark)
        yield f"mtbf_{criterion}", 1 / defined("λ", piece.rate, RATE, remark=piece.remark)
        yield f"mttr_{criterion}", own(subject, f"mtbf_{criterion}") * (1 - up) / up
    yield "functional_availability", operable + stated(subject, "partial_efficiency", "e", 0) * partial
    yield "efficiency", (operable + stated(subject, "partial_efficiency", "e", 0) * partial) / (operable + partial)
    yield "functional_reliability", 1 - failed
    # Pр takes its last digits from Pчр, so it is taken afresh from the structure where that holds.
    if partial.value:
        yield "p_partial", 1 - defined("Pр", whole_piece(around, Criterion.PARTIAL).up, SHARE) - failed


def _relations(subject: Subject) -> Candidates:
    """Formulas that tie a figure to the item's other figures. They hold even where equipment is shared."""
    up, down, rate = (own(subject, key) for key in ("availability", "unavailability", "failure_rate"))
    mtbf, mttr = own(subject, "mtbf"), own(subject, "mttr")
    operable, partial, failed = (own(subject, key) for key in ("p_operable", "p_partial", "p_failed"))

    def flow(formula: Term, name: str = "ω") -> Symbol:
        return Symbol(name, evaluate(formula), RATE, remark=FLOW)

    yield "availability", 1 - down
    yield "unavailability", mttr / (mtbf + mttr)
    yield "mtbf", defined("T0", (1 - down) / flow(up * rate), TIME)
    yield "failure_rate", flow(up * rate) / (1 - down)
    yield "mtbf_partial", operable / flow(operable / own(subject, "mtbf_partial"), "ωч")
    yield "mtbf_complete", (1 - failed) / flow((1 - failed) / own(subject, "mtbf_complete"), "ωп")
    yield "p_operable", 1 - partial - failed
    if partial.value:
        yield "p_partial", 1 - operable - failed


def _group_fields(subject: Subject) -> Iterator[Symbol]:
    return (
        stated(subject, field, name)
        for field, name in _GROUP_FIELDS.items()
        if getattr(subject.item, field) is not None
    )


def _inputs(around: Neighbourhood, key: str) -> Iterator[Term]:
    """The inputs to list for a figure that has no formula."""
    subject = around.subject
    if key == "criterion_met":
        yield from (own(subject, "functional_reliability"), stated(subject, "required_probability", "Pдоп"))
        return
    if subject.is_element:
        yield unit_rate(around)
        if key not in _WITHOUT_REPAIR:
            yield unit_down_time(subject)
    if key in ("unreliability_no_repair", "reliability"):
        yield mission(around.mission_time)
    if key in _SUMS_OVER:
        yield from (of_other(one, "failure_rate") for one in around.children if one.item.kind is _SUMS_OVER[key])
    elif key in _OF_CHILDREN:
        yield from (of_other(child, key) for child in around.children if key in child.figures.values)
    else:
        keys = [key] if key in _WITHOUT_REPAIR else ["unavailability", "failure_rate"]
        for other in (*around.named, *around.counted, *around.series):
            yield from (of_other(other, each) for each in keys)
        if subject.item.threshold is not None:
            yield stated(subject, "threshold", "Wдоп")
            yield from (stated(child, "weight", "w", subscript=child.code) for child in around.counted)


def how_found(subject: Subject, key: str) -> Message:
    if key == "p_partial" and subject.figures.values[key] == 0:
        return _("It has no state in which it works only in part.")
    if key in _BY_KEY:
        return _BY_KEY[key]
    if subject.figures.values["failure_rate"] == 0 and "p_operable" not in subject.figures.values:
        return _NEVER_FAILS
    return _OVER_STRUCTURE if subject.child_count or subject.item.needs else _OVER_UNITS
