"""The detailed model's figures as a classical formula, times the factor that the timing of tests adds.

The factor is the engine's figure over the formula's, so it would make any formula come out right. A formula therefore
gets one only if it passes a check that has no factor: with every wait for a test averaged, in its inputs and in the
engine alike, it must give the engine's figure.
"""

from collections.abc import Callable
from dataclasses import replace

from calculations.engine.indicators import ITEM_INDICATORS, UNREPAIRED_INDICATORS
from calculations.presentation.formulas.block_formulas import Piece
from calculations.presentation.formulas.item_symbols import own
from calculations.presentation.formulas.neighbourhood import Neighbourhood, Subject
from calculations.presentation.formulas.rule_formulas import whole_piece
from calculations.presentation.formulas.terms import UNKNOWN, Symbol, Term, defined, evaluate
from calculations.presentation.formulas.workings import AGREEMENT, INTEGRAL_AGREEMENT, gives
from components.messages import Message, _
from components.schema.choices import Criterion
from components.schema.quantities import RATE, SHARE, Dimension

_CLASSICAL = "кл"


def tolerance_of(subject: Subject, key: str = "") -> float:
    """An average over time is an integral, and so is the life that gives a replaced item its rate."""
    is_integral = (subject.untimed_values or subject.replacement) and key not in UNREPAIRED_INDICATORS
    return INTEGRAL_AGREEMENT if is_integral else AGREEMENT


def timed_piece(around: Neighbourhood, criterion: Criterion) -> Piece:
    """The item's formulas, with a factor on U and on λ where the timing of tests changes them."""
    subject, piece = around.subject, whole_piece(around, criterion)
    if not subject.untimed_values:
        return piece
    untimed = around.untimed()
    checked, (untimed_down, untimed_rate) = whole_piece(untimed, criterion), _figures(untimed.subject, criterion)
    down, rate = _figures(subject, criterion)
    on_down = _needs_factor(subject, SHARE, (piece.down, down), (checked.down, untimed_down))
    on_rate = _needs_factor(subject, RATE, (piece.rate, rate), (checked.rate, untimed_rate))
    if not (on_down or on_rate):
        return piece
    classical = whole_piece(around, criterion, _CLASSICAL)
    timed = replace(classical, fails=piece.named("").fails, repair=UNKNOWN, remark=None)
    if on_down:
        down = defined("U", _times_factor(subject, "U", SHARE, classical.down, down, classical.remark), SHARE)
        timed = replace(timed, up=1 - down, down=down)
    if on_rate:
        timed = replace(timed, rate=_times_factor(subject, "λ", RATE, classical.rate, rate, classical.remark))
    return timed


def with_factor(around: Neighbourhood, key: str, formula_of: Callable[[Neighbourhood], Term]) -> Term:
    indicator = ITEM_INDICATORS[key]
    return _timed(around, indicator.symbol, indicator.dimension, lambda one: (formula_of(one), own(one.subject, key)))


def timed_share(around: Neighbourhood, key: str, formula_of: Callable[[Neighbourhood], Term]) -> Term:
    """For an availability, whose factor stands on its complement."""
    return 1 - _timed(around, "U", SHARE, lambda one: (1 - formula_of(one), 1 - own(one.subject, key)))


def _timed(
    around: Neighbourhood, name: str, dimension: Dimension, pair_of: Callable[[Neighbourhood], tuple[Term, Term]]
) -> Term:
    subject, (formula, figure) = around.subject, pair_of(around)
    if subject.untimed_values and _needs_factor(subject, dimension, (formula, figure), pair_of(around.untimed())):
        return _times_factor(subject, name, dimension, formula, figure)
    return formula


def _figures(subject: Subject, criterion: Criterion) -> tuple[Term, Term]:
    """U and λ by a criterion."""
    if criterion is subject.criterion:
        return own(subject, "unavailability"), own(subject, "failure_rate")
    down = 1 - own(subject, "p_operable") if criterion is Criterion.PARTIAL else own(subject, "p_failed")
    return down, 1 / own(subject, f"mtbf_{criterion}")


def _needs_factor(subject: Subject, dimension: Dimension, timed: tuple[Term, Term], untimed: tuple[Term, Term]) -> bool:
    """Each pair is a formula and the figure that it should give."""
    exactly = INTEGRAL_AGREEMENT if subject.replacement else AGREEMENT
    return gives(*untimed, dimension, exactly) and not gives(*timed, dimension, INTEGRAL_AGREEMENT)


def _times_factor(
    subject: Subject, name: str, dimension: Dimension, formula: Term, figure: Term, remark: Message | None = None
) -> Term:
    classical = defined(name, formula, dimension, _CLASSICAL, remark or _("by the classical formula"))
    return classical * Symbol(f"χ{name[0]}", evaluate(figure / classical), remark=_meaning(subject, name))


def _meaning(subject: Subject, name: str) -> Message:
    if name != "U" or subject.replacement:
        return _("the factor that the timing of tests adds to the classical figure, from the average over time")
    if subject.is_staggered:
        return _(
            "the factor that testing in turn adds to the classical figure, from the average over time; it is near 5/6 "
            "for 1 of 2 with all failures hidden, and near 1/n where a common cause decides"
        )
    if subject.has_spares:
        return _(
            "the factor that the timing of tests adds to the classical figure, from the average over time; with all "
            "failures hidden and no common cause, it is near 4/3 for 1 of 2 tested together, and near 2 for 1 of 3"
        )
    return _meaning(subject, "")
