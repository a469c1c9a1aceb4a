"""An item's formulas from the figures of the items one level down, as if these shared nothing."""

import itertools
from collections.abc import Sequence
from dataclasses import replace
from decimal import Decimal

from calculations.presentation.formulas.block_formulas import Piece, at_least, by_states, in_parallel, in_series
from calculations.presentation.formulas.element_formulas import copies_piece, element_piece, one_unit
from calculations.presentation.formulas.item_symbols import of_other, of_rest, own
from calculations.presentation.formulas.neighbourhood import MOST_LISTED, Neighbourhood, Subject
from calculations.presentation.formulas.terms import UNKNOWN, Constant, Term
from components.messages import _
from components.schema.choices import Criterion
from components.schema.expressions import Call
from components.schema.hierarchy import Rule
from components.schema.quantities import as_decimal

_KEYS = ("availability", "unavailability", "failure_rate", "unreliability_no_repair")
_SAME_LIFE = Decimal("1e-9")


def whole_piece(around: Neighbourhood, criterion: Criterion) -> Piece:
    subject = around.subject
    if not (subject.child_count or subject.item.needs):
        return element_piece(around)
    piece = one_copy(around, criterion)
    if subject.child_count and subject.item.repair_model == "joint":
        inside = piece.named("0")
        repaired = one_unit(inside.rate, 1 / own(subject, "joint_repair_rate"), UNKNOWN)
        remark = _("after any failure, hardware and software are both restored")
        piece = replace(repaired, fails=piece.fails, lasting=piece.lasting, remark=remark)
    return copies_piece(subject, piece) if subject.has_copies else piece


def one_copy(around: Neighbourhood, criterion: Criterion) -> Piece:
    """The formulas of one copy of the item, leaving any joint repair aside.

    Under the partial criterion, every item that the rule counts must be fully operable.
    """
    subject, seen_as = around.subject, criterion if criterion is Criterion.PARTIAL else None
    pieces = [piece_of(child, seen_as) for child in around.series]
    if subject.series_rest:
        up, down, rate, fails = (of_rest(subject, key, len(around.series)) for key in _KEYS)
        pieces.append(Piece(up, down, rate, fails, lasting={(rate,): 1}))
    if subject.is_element:
        pieces.append(element_piece(around).named(subject.code))
    if subject.rule is Rule.SERIES:
        return in_series(pieces)
    if subject.rule is not Rule.NEEDS and seen_as:
        is_whole = subject.counted_count == len(around.counted)
        return in_series([piece_of(child, seen_as) for child in around.counted] + pieces) if is_whole else Piece()
    subscript = "I" if pieces or subject.has_copies or subject.item.repair_model == "joint" else ""
    ruled = _expression(around, seen_as, subscript) if subject.rule is Rule.NEEDS else _counted(around, subscript)
    return in_series([ruled.named(subscript), *pieces]) if pieces else ruled


def piece_of(other: Subject, criterion: Criterion | None = None) -> Piece:
    """Another item's calculated figures as a block, by `criterion` or else by that item's own criterion."""
    if criterion in (None, other.criterion) or "p_operable" not in other.figures.values:
        up, down, rate, fails = (of_other(other, key) for key in _KEYS)
        spread = rate.value * of_other(other, "mttf_no_repair").value - 1
        is_constant = rate.value.is_zero() or (spread.is_finite() and abs(spread) < _SAME_LIFE)
        return Piece(up, down, rate, fails, of_other(other, "mttr"), lasting={(rate,): 1} if is_constant else None)
    chance = of_other(other, "p_operable") if criterion is Criterion.PARTIAL else 1 - of_other(other, "p_failed")
    never_fails = not (other.figures.values["p_failed"] or criterion is Criterion.PARTIAL)
    flow: Term = Constant(0) if never_fails else 1 / of_other(other, f"mtbf_{criterion}")
    return Piece(chance, 1 - chance, flow, repair=of_other(other, f"mttr_{criterion}"))


def _counted(around: Neighbourhood, subscript: str) -> Piece:
    subject, counted = around.subject, around.counted
    if subject.counted_count > len(counted):
        return Piece()
    if subject.rule is Rule.CONTOURS:
        return in_parallel([piece_of(child, Criterion.COMPLETE) for child in counted], subscript)
    weighed = [child for child in counted if child.item.weight]
    weights = [as_decimal(child.item.weight or 0) for child in weighed]
    threshold, pieces = as_decimal(subject.item.threshold or 0), [piece_of(child) for child in weighed]
    if len(set(weights)) == 1:
        return at_least(threshold // weights[0] + 1, pieces, subscript)

    def works(state: Sequence[bool]) -> bool:
        return sum(itertools.compress(weights, state)) > threshold

    remark = _(
        "over the states of the weighted items; it works while W > {threshold}", threshold=subject.item.threshold
    )
    return by_states(pieces, works, subscript, remark)


def _expression(around: Neighbourhood, seen_as: Criterion | None, subscript: str) -> Piece:
    expression = around.subject.item.expression
    if len(expression.steps) > 2 * MOST_LISTED or len(expression.codes) > len(around.named):
        return Piece()
    named, numbers = {other.code: piece_of(other, seen_as) for other in around.named}, itertools.count(1)

    def gate(call: Call, inputs: list[Piece]) -> Piece:
        least = {"all": len(inputs), "any": 1}.get(call.operator, call.least)
        if call is expression.steps[-1]:
            return at_least(least, inputs, subscript)
        name = f"G{next(numbers)}"
        return at_least(least, inputs, name).named(name)

    return expression.fold(named.__getitem__, gate)
