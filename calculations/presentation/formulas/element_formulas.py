"""The formulas of an element, and of identical units or copies of which some must work."""

from dataclasses import replace
from math import factorial

from calculations.engine.hierarchy.model.units import UnitGroup
from calculations.presentation.formulas.block_formulas import MOST_TERMS, Piece, hot_group, in_series, too_many_failed
from calculations.presentation.formulas.item_symbols import mission, of_other, stated
from calculations.presentation.formulas.neighbourhood import Neighbourhood, Subject
from calculations.presentation.formulas.origins import Origin, OriginKind
from calculations.presentation.formulas.terms import (
    UNKNOWN,
    Constant,
    Exp,
    Symbol,
    Term,
    defined,
    exact,
    product,
    total,
)
from components.messages import _
from components.schema.inheritance import OWN
from components.schema.quantities import PLAIN, RATE, TIME

_MOST_STATES = 20


def unit_rate(around: Neighbourhood) -> Term:
    """λ of one unit of an element."""
    subject = around.subject
    if around.ptk:
        task_time = stated(subject, "task_time", "τ")
        label = _("sum of the failure rates of the hardware that must work")
        hardware = Symbol(
            "λтс",
            exact(subject.working_hardware_rate),
            RATE,
            label=label,
            origin=Origin(OriginKind.ITEM, around.ptk.code),
        )
        unharmed = Exp(-(of_other(around.ptk, "ptk_failure_rate") * task_time))
        rate = (
            stated(subject, "task_rate", "ν") * task_time * (stated(subject, "error_rate", "λош") + unharmed * hardware)
        )
        return defined("λ1", rate, RATE, remark=_("λптк includes this rate, so the two are found together"))
    if subject.in_force("mtbf"):
        return defined("λ1", 1 / stated(subject, "mtbf", "T1"), RATE)
    return stated(subject, "failure_rate", "λ1")


def element_piece(around: Neighbourhood) -> Piece:
    """With a common cause, the units fail at (1 − β)λ and stand in series with one event of rate βλ."""
    subject, time = around.subject, mission(around.mission_time)
    rate, down_time = unit_rate(around), unit_down_time(subject)
    if not subject.item.common_cause:
        return _units(subject, rate, down_time, time)
    share = stated(subject, "common_cause", "β")
    separate = defined("λн", (1 - share) * rate, RATE, remark=_("failures of one unit alone"))
    common = defined("λβ", share * rate, RATE, remark=_("failures that strike all units at once"))
    both = in_series(
        [_units(subject, separate, down_time, time).named("n"), one_unit(common, down_time, time).named("β")]
    )
    outlasting = product(stage / (stage + common) for stage in _stages(subject, separate))
    return replace(both, life=(1 - outlasting) / common, lasting=None)


def one_unit(rate: Term, down_time: Term, time: Term) -> Piece:
    load = rate * down_time
    return Piece(1 / (1 + load), load / (1 + load), rate, 1 - Exp(-(rate * time)), down_time, lasting={(rate,): 1})


def copies_piece(subject: Subject, inside: Piece) -> Piece:
    """Without repair, copies count as hot."""
    one, group = replace(inside, remark=inside.remark or _("one copy")).named("1"), UnitGroup.of(subject.item)
    piece = _in_the_long_run(subject, one, one.down / one.up)
    # Right only if one copy's rate is constant, which the check against the engine's figure settles.
    counts = range(group.required, group.units + 1)
    life = total(1 / (count * one.rate) for count in counts) if len(counts) <= MOST_TERMS else UNKNOWN
    return replace(piece, fails=too_many_failed(one.fails, group.units, group.spares), life=life)


def unit_down_time(subject: Subject) -> Term:
    repair: Term = stated(subject, "repair_time", "Tв1")
    if subject.in_force("repair_rate"):
        repair = defined("Tв1", 1 / stated(subject, "repair_rate", "μ"), TIME)
    coverage, interval = stated(subject, "bit_coverage", "η1"), stated(subject, "test_interval", "T")
    has_coverage = coverage.value.is_finite()
    tested = subject.in_force("test_interval")
    if not (tested and tested.stated and (has_coverage or tested.distance == OWN)):
        return repair
    hidden = (1 - coverage) * interval / 2 if has_coverage else interval / 2
    remark = _("down time: the repair, and the mean wait for the test that finds a hidden failure")
    return defined("Tп", repair + hidden, TIME, remark=remark)


def _units(subject: Subject, rate: Term, down_time: Term, time: Term) -> Piece:
    group, one = UnitGroup.of(subject.item), one_unit(rate, down_time, time)
    if group.units == 1:
        return one
    one = replace(one, remark=_("one unit")).named("1")
    piece = _in_the_long_run(subject, one, rate * down_time)
    if not group.spares:
        fails = 1 - Exp(-(stated(subject, "quantity", "n") * rate * time))
    elif group.is_hot:
        fails = too_many_failed(one.fails, group.units, group.spares)
    else:
        fails = _standing_by(subject, rate * time)
    return replace(piece, fails=fails, life=total(1 / stage for stage in _stages(subject, rate)))


def _in_the_long_run(subject: Subject, one: Piece, load: Term) -> Piece:
    group, units = UnitGroup.of(subject.item), stated(subject, "quantity", "n", 1)
    if not group.is_independent:
        return _chain(subject, one.rate, defined("ρ", load, PLAIN))
    if group.spares:
        return hot_group(one, group.units, group.required, "")
    return Piece(one.up**units, 1 - (1 - one.down) ** units, units * one.rate, remark=_("in series: all are needed"))


def _exposed(subject: Subject, sound: int) -> Term:
    """The group's failure rate with `sound` units left, as a multiple of one unit's rate."""
    group = UnitGroup.of(subject.item)
    if group.is_hot or sound <= group.required:
        return Constant(sound)
    return group.required + (sound - group.required) * stated(subject, "standby_factor", "α")


def _stages(subject: Subject, rate: Term) -> list[Term]:
    """The group's failure rate as it loses one unit after another."""
    counts = range(subject.item.units, subject.item.units_required - 1, -1)
    return [_exposed(subject, sound) * rate for sound in counts] if len(counts) <= MOST_TERMS else [UNKNOWN]


def _chain(subject: Subject, rate: Term, load: Term) -> Piece:
    """The birth-and-death chain; rⱼ is how much likelier j failed units are than none."""
    group = UnitGroup.of(subject.item)
    if group.units > _MOST_STATES:
        return Piece(rate=UNKNOWN if group.spares else group.units * rate)
    weights: list[Term] = [Constant(1)]
    for failed in range(1, group.units + 1):
        crews = min(failed, group.crews)
        ratio = _exposed(subject, group.units - failed + 1) * load / crews
        remark = _("weight of the state with units down: {failed}, crews at work: {crews}", failed=failed, crews=crews)
        weights.append(defined(f"r{failed}", weights[-1] * ratio, PLAIN, remark=remark))
    working, down = total(weights[: group.spares + 1]), total(weights[group.spares + 1 :])
    return Piece(
        working / total(weights),
        down / total(weights),
        group.required * rate * weights[group.spares] / working,
        remark=_("a birth-and-death chain over the number of failed units"),
    )


def _standing_by(subject: Subject, exposure: Term) -> Term:
    """Q(t) with cold spares, by the Erlang distribution, or with warm ones, by the negative binomial."""
    group = UnitGroup.of(subject.item)
    if group.spares > _MOST_STATES:
        return UNKNOWN
    working, counts = group.required * exposure, range(group.spares + 1)
    terms = [working**used / factorial(used) for used in counts]
    if group.standby_factor:
        factor = stated(subject, "standby_factor", "α")
        idle = 1 - Exp(-(factor * exposure))
        terms = [
            product(group.required / factor + step for step in range(used)) * idle**used / factorial(used)
            for used in counts
        ]
    return 1 - Exp(-working) * total(terms)
