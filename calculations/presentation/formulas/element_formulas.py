"""The formulas of an element, and of identical units or copies of which some must work."""

from collections.abc import Sequence
from dataclasses import replace
from math import comb, factorial

from calculations.engine.hierarchy.model.units import UnitGroup
from calculations.presentation.formulas.block_formulas import MOST_TERMS, Piece, hot_group, in_series, too_many_failed
from calculations.presentation.formulas.event_formulas import (
    causes_in_series,
    common_cause_hazard,
    one_unit,
    switching_of_copies,
    switching_of_units,
)
from calculations.presentation.formulas.item_symbols import mission, stated
from calculations.presentation.formulas.neighbourhood import Neighbourhood, Subject
from calculations.presentation.formulas.terms import (
    UNKNOWN,
    Constant,
    Exp,
    Symbol,
    Term,
    defined,
    evaluate,
    exact,
    product,
    total,
)
from calculations.presentation.formulas.unit_data import Hazard, UnitData
from components.messages import _
from components.schema.quantities import PLAIN, RATE

_MOST_STATES = 20
_MOST_AGEING_SPARES = 7


def element_piece(around: Neighbourhood, time: Term, subscript: str = "") -> Piece:
    """Its units, in series with their common cause, with that of their group and with failed switching."""
    subject, data = around.subject, UnitData.of(around)
    whole, down_time = data.hazard(time), data.down_time()
    separate, common = _divided(around, whole)
    events = [one_unit(common, down_time).named("β")] if common else []
    events += causes_in_series(around, time)
    if subject.switch_failure:
        events.append(switching_of_units(data, whole.rate, time))
    piece = _units(subject, separate, down_time, "n" if events else subscript)
    piece = _struck_by(events, piece, _stages(subject, separate.rate))
    return replace(piece, life=_ageing_life(data), lasting=None) if subject.node.weibull else piece


def copies_piece(around: Neighbourhood, inside: Piece, subscript: str) -> Piece:
    """An item with children, from one copy of it. Without repair, copies count as hot."""
    subject, time = around.subject, mission(around.mission_time)
    group, events = UnitGroup.of(subject.item), causes_in_series(around, time)
    if group.units == 1:
        return in_series([inside.named("1"), *events]) if events else inside
    one = replace(inside, remark=inside.remark or _("one copy")).named("1")
    if subject.switch_failure:
        events.append(switching_of_copies(subject, one, time))
    piece = _in_the_long_run(subject, one, one.down / one.up, "n" if events else subscript)
    # Right only if one copy's rate is constant, which the check against the engine's figure settles.
    counts = range(group.required, group.units + 1)
    stages = [count * one.rate for count in counts] if len(counts) <= MOST_TERMS else [UNKNOWN]
    return _struck_by(events, replace(piece, fails=too_many_failed(one.fails, group.units, group.spares)), stages)


def _divided(around: Neighbourhood, whole: Hazard) -> tuple[Hazard, Hazard | None]:
    """A unit's failures as those of itself alone, and those of all the element's units at once.

    A member of a common-cause group has given up the group's rate from the second, or with no second from the first.
    """
    subject = around.subject
    alone, together = _("failures of one unit alone"), _("failures that strike all units at once")
    given_up = [common_cause_hazard(around, cause, whole.time).rate for cause in subject.causes if not cause.is_within]
    if not subject.own_common_cause:
        return whole.at_rate(defined("λн", whole.rate - given_up[0], RATE, remark=alone)) if given_up else whole, None
    share = stated(subject, "common_cause", "β")
    separate = whole.part("λн", 1 - share, alone)
    if not given_up:
        return separate, whole.part("λβ", share, together)
    rest = defined("λβ", share * whole.rate - given_up[0], RATE, remark=together)
    return separate, None if evaluate(rest).is_zero() else whole.at_rate(rest)


def _struck_by(events: Sequence[Piece], units: Piece, stages: Sequence[Term]) -> Piece:
    """`stages` are the group's failure rates as it loses one unit after another; any of the `events` stops it."""
    if not events:
        return replace(units, life=total(1 / stage for stage in stages))
    striking = total(event.rate for event in events)
    outlasting = product(stage / (stage + striking) for stage in stages)
    return replace(in_series([units.named("n"), *events]), life=(1 - outlasting) / striking)


def _units(subject: Subject, hazard: Hazard, down_time: Term, subscript: str) -> Piece:
    group, one = UnitGroup.of(subject.item), one_unit(hazard, down_time)
    if group.units == 1:
        return one
    one = replace(one, remark=_("one unit")).named("1")
    piece = _in_the_long_run(subject, one, hazard.rate * down_time, subscript)
    if not group.spares:
        fails = 1 - Exp(-(stated(subject, "quantity", "n") * hazard.exposure))
    elif group.is_hot or hazard.worn:
        fails = too_many_failed(one.fails, group.units, group.spares)
    else:
        fails = _standing_by(subject, hazard.exposure)
    return replace(piece, fails=fails)


def _ageing_life(data: UnitData) -> Term:
    """R(t) of hot units is a sum of terms exp(−j·H), and each has the mean life of one unit over j^(1/c)."""
    subject, group = data.subject, UnitGroup.of(data.subject.item)
    if subject.causes or subject.switch_failure or group.spares > _MOST_AGEING_SPARES or group.units > MOST_TERMS:
        return UNKNOWN
    life, shape, share = data.mean_life(), data.stated("weibull_shape", "c"), data.stated("common_cause", "β")
    if group.units == 1:
        return life
    terms = []
    for sound in range(group.required, group.units + 1):
        ways = comb(group.units, sound) * comb(sound - 1, group.required - 1)
        pace = sound * (1 - share) + share if subject.own_common_cause and sound > 1 else Constant(sound)
        terms.append(Constant(ways) if sound == 1 else ways / pace ** (1 / shape))
    return life * (total(terms[::2]) - total(terms[1::2]) if terms[1:] else terms[0])


def _in_the_long_run(subject: Subject, one: Piece, load: Term, subscript: str) -> Piece:
    group, units = UnitGroup.of(subject.item), stated(subject, "quantity", "n", 1)
    if not group.is_independent:
        return _chain(subject, one.rate, *_loads(subject, defined("ρ", load, PLAIN)))
    if group.spares:
        return hot_group(one, group.units, group.required, subscript)
    return Piece(one.up**units, 1 - (1 - one.down) ** units, units * one.rate, remark=_("in series: all are needed"))


def _loads(subject: Subject, load: Term) -> tuple[Term, Term]:
    """Of a unit that finds a crew free, and of one that has to wait."""
    if subject.waiting_load is None:
        return load, load
    remark = _("what long repairs add to the load of a copy that waits for a crew, from the spread of repair times")
    longer = Symbol("ρд", exact(subject.waiting_load), remark=remark)
    margin = defined("s", 1 + load + longer, PLAIN, remark=_("a cautious margin, since a waiting copy can fail again"))
    return load * margin, (load + longer) * margin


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


def _chain(subject: Subject, rate: Term, load: Term, waiting_load: Term) -> Piece:
    """The birth-and-death chain; rⱼ is how much likelier j failed units are than none."""
    group = UnitGroup.of(subject.item)
    if group.units > _MOST_STATES:
        return Piece(rate=UNKNOWN if group.spares else group.units * rate)
    weights: list[Term] = [Constant(1)]
    for failed in range(1, group.units + 1):
        crews = min(failed, group.crews)
        ratio = _exposed(subject, group.units - failed + 1) * (load if failed == crews else waiting_load) / crews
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
