"""The figures that add up an item's children whatever its rule: PTK rates, built-in test and maintenance."""

from collections.abc import Iterator, Sequence

from calculations.presentation.formulas.block_formulas import in_series
from calculations.presentation.formulas.item_symbols import of_other, of_rest, own, stated
from calculations.presentation.formulas.neighbourhood import Neighbourhood, Subject
from calculations.presentation.formulas.rule_formulas import one_copy, piece_of
from calculations.presentation.formulas.terms import UNKNOWN, Constant, Symbol, Term, defined, exact, total
from calculations.presentation.formulas.timing_factors import timed_share, with_factor
from calculations.presentation.formulas.unit_data import UnitData
from components.messages import _
from components.schema.choices import Kind
from components.schema.hierarchy import Rule
from components.schema.quantities import RATE, SHARE

Candidates = Iterator[tuple[str, Term]]


def ptk_formulas(around: Neighbourhood) -> Candidates:
    subject = around.subject
    hardware, software = _halves(around)
    yield "hardware_failure_rate", total(of_other(child, "failure_rate") for child in hardware)
    yield "software_failure_rate", total(of_other(child, "failure_rate") for child in software)
    yield "ptk_failure_rate", own(subject, "hardware_failure_rate") + own(subject, "software_failure_rate")
    yield "joint_repair_rate", with_factor(around, "joint_repair_rate", _joint_repair_rate)
    repair = own(subject, "joint_repair_rate")
    yield "joint_availability", repair / (repair + own(subject, "ptk_failure_rate"))
    yield "joint_availability", timed_share(around, "joint_availability", _joint_availability)


def _joint_availability(around: Neighbourhood) -> Term:
    repair = own(around.subject, "joint_repair_rate")
    return repair / (repair + one_copy(around, around.subject.criterion, "I").named("0").rate)


def _joint_repair_rate(around: Neighbourhood) -> Term:
    hardware, software = _halves(around)
    halves = [
        defined(f"μ{index}", _repair_rate(failing, index), RATE, remark=remark)
        for index, children, remark in (
            ("ап", hardware, _("repair rate of the hardware")),
            ("пк", software, _("repair rate of the software")),
        )
        if (failing := [child for child in children if child.figures.values["failure_rate"] != 0])
    ]
    if len(halves) < 2:
        return total(halves)
    first, second = halves
    return first * second * (first + second) / (first**2 + first * second + second**2)


def _halves(around: Neighbourhood) -> list[list[Subject]]:
    return [[one for one in around.children if one.item.kind is kind] for kind in (Kind.AKS, Kind.PKS)]


def built_in_test_formulas(around: Neighbourhood) -> Candidates:
    subject = around.subject
    units = stated(subject, "quantity", "n") if subject.item.units > 1 else 1
    if subject.is_element:
        group = stated(subject, "bit_group", "g")
        located = _("1 if the test points to the failed unit alone, and otherwise 0")
        yield "hardware_failure_flow", UnitData.of(around).rate() * units
        yield "bit_coverage", stated(subject, "bit_coverage", "η1", 0)
        yield "bit_depth", Symbol("γ", exact(group.value == 1), SHARE, remark=located)
        yield "bit_removal_ratio", 1 / group
        return
    failing = [child for child in around.children if child.figures.values.get("hardware_failure_flow")]
    flows = [(of_other(child, "hardware_failure_flow"), of_other(child, "bit_coverage")) for child in failing]
    grouped = [
        (flow * coverage, child)
        for (flow, coverage), child in zip(flows, failing, strict=True)
        if child.figures.values.get("bit_removal_ratio")
    ]
    if subject.rule is Rule.SERIES and "bit_coverage" in subject.series_rest:
        listed = len(around.series)
        flows.append((of_rest(subject, "hardware_failure_flow", listed), of_rest(subject, "bit_coverage", listed)))
    whole, detected = total(flow for flow, _coverage in flows), total(flow for flow, _child in grouped)
    yield "hardware_failure_flow", units * whole
    yield "bit_coverage", total(flow * coverage for flow, coverage in flows) / whole
    yield "bit_depth", total(flow * of_other(child, "bit_depth") for flow, child in grouped) / detected
    yield "bit_removal_ratio", detected / total(flow / of_other(child, "bit_removal_ratio") for flow, child in grouped)


def maintenance_share(around: Neighbourhood) -> Term:
    """m: the item's own, or else the sum over its children that have no spare, as the classical model has it."""
    if around.subject.detailed:
        return _added_up(around)
    remark = _("the share of time in planned maintenance")
    if around.subject.item.maintenance_interval:
        return defined("m", _stated_share(around.subject, ""), SHARE, remark=remark)
    if around.subject.child_count > len(around.children):
        return UNKNOWN
    terms = [
        (stated(child, "quantity", "n", subscript=child.code) if child.item.units > 1 else Constant(1))
        * defined("m", _share_of(child), SHARE, child.code)
        for child in around.children
        if "utilization" in child.figures.values and not child.has_spares
    ]
    return defined("m", total(terms), SHARE, remark=remark)


def _added_up(around: Neighbourhood) -> Term:
    """m in the detailed model: the item's own, and that of every unit below whose maintenance stops it."""
    subject = around.subject
    terms = [_stated_share(subject, "")] if subject.item.maintenance_interval else []
    # PostgreSQL does not keep the order of a stored group.
    below = sorted(subject.maintained.items())
    terms += [int(units) * _stated_share(around.others[code], code) for code, units in below]
    remark = _("the share of time in planned maintenance: its own, and that of everything that it cannot work without")
    return defined("m", total(terms), SHARE, remark=remark)


def _repair_rate(children: Sequence[Subject], subscript: str) -> Term:
    if len(children) == 1:
        return 1 / of_other(children[0], "mttr")
    half = in_series([piece_of(child) for child in children]).named(subscript)
    return half.rate * (1 - half.down) / half.down


def _share_of(child: Subject) -> Term:
    if child.item.maintenance_interval:
        return _stated_share(child, child.code)
    return 1 - of_other(child, "utilization") / of_other(child, "availability")


def _stated_share(subject: Subject, subscript: str) -> Term:
    time = stated(subject, "maintenance_time", "tто", subscript=subscript)
    return time / stated(subject, "maintenance_interval", "Tто", subscript=subscript)
