"""A working: the steps and inputs that lead to a figure. A formula is shown only if it gives the engine's figure."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from decimal import Context, Decimal

from calculations.engine.arrays import HUGE, TINY
from calculations.engine.figures import Figures
from calculations.engine.indicators import Indicator
from calculations.presentation.formulas.origins import Origin, OriginKind
from calculations.presentation.formulas.terms import EXACT, Symbol, Term, evaluate, exact, symbols_in
from calculations.presentation.formulas.typesetting import decimal_text
from calculations.presentation.numbers import figure_text
from components.messages import Message
from components.schema.quantities import SHARE, Dimension

AGREEMENT = 1e-9
INTEGRAL_AGREEMENT = 1e-6
# Where the run kept p but not 1 − p, this much rounding may lie in p. A chain adds some at each step in time.
_ROUNDING_OF_ONE = Decimal("2e-14")
_DIGITS = (6, 9, 12, 15)
_REDONE_TO = 2e-5
# The indicators that add up to a probability's complement.
_OPPOSITES = {
    "availability": ("unavailability",),
    "unavailability": ("availability",),
    "p_operable": ("p_partial", "p_failed"),
    "p_failed": ("p_operable", "p_partial"),
    "functional_reliability": ("p_failed",),
}


@dataclass(frozen=True, slots=True)
class WorkingStep:
    """One line of a working: symbol = formula = value. A step with no formula is explained by its remark.

    `digits` is how many digits its numbers need for a reader to get the value on a calculator.
    """

    symbol: Symbol
    formula: Term | None
    value: str
    remark: Message | None = None
    digits: int = _DIGITS[0]

    @property
    def has_operations(self) -> bool:
        """Whether putting the numbers in shows more than the value does."""
        return bool(self.formula and not isinstance(self.formula, Symbol) and any(symbols_in(self.formula)))


@dataclass(frozen=True, slots=True)
class Input:
    symbol: Symbol
    label: Message
    value: str
    origin: Origin


@dataclass(frozen=True, slots=True)
class Working:
    """The last step gives the figure.

    If `is_derived` is false, no formula derives the figure. The last step then says in words how it was found, and
    may show how it relates to other figures, such as Kг = 1 − U.
    """

    steps: Sequence[WorkingStep]
    inputs: Sequence[Input]
    is_derived: bool

    def with_inputs(self, symbols: Iterable[Symbol]) -> "Working":
        inputs = {(given.symbol.name, given.symbol.subscript, given.origin): given for given in self.inputs}
        for symbol in symbols:
            if symbol.origin and symbol.label:
                given = Input(symbol, symbol.label, _with_unit(symbol), symbol.origin)
                inputs[symbol.name, symbol.subscript, symbol.origin] = given
        return replace(self, inputs=list(inputs.values()))


def figure_symbol(indicator: Indicator, figures: Figures, code: str, subscript: str = "") -> Symbol:
    """A calculated figure as an input; NaN if there is none."""
    value, complement = exact(figures.values.get(indicator.key)), _complement(indicator.key, figures)
    if indicator.dimension is SHARE and complement is not None and value.is_finite() and complement < value:
        value = EXACT.subtract(1, complement)
    origin = Origin(OriginKind.FIGURE, code, indicator.key)
    return Symbol(indicator.symbol, value, indicator.dimension, subscript, indicator.name, origin)


def working_of(
    indicator: Indicator,
    figures: Figures,
    formulas: Iterable[Term],
    words: Message,
    inputs: Iterable[Term] = (),
    relations: Iterable[Term] = (),
    tolerance: float = AGREEMENT,
) -> Working:
    """Uses the first of `formulas` that gives the figure.

    If none does, the working has `words`, the `inputs`, and the first of `relations` that holds.
    """
    result = replace(figure_symbol(indicator, figures, ""), origin=None)
    is_precise = _complement(indicator.key, figures) is not None

    def holds(formula: Term) -> bool:
        return _agrees(evaluate(formula), result, tolerance, is_precise=is_precise) and all(
            _in_range(symbol.value) for symbol in _symbols_under([formula])
        )

    formula, remark, listed = next(filter(holds, formulas), None), None, []
    is_derived = formula is not None
    if formula is None:
        note = figures.notes.get(indicator.key)
        remark = note.reason if note and result.value.is_nan() else words
        formula, listed = next(filter(holds, relations), None), _symbols_under(inputs)
    if isinstance(formula, Symbol) and not formula.origin and (formula.definition or not remark):
        remark = remark or formula.remark
        formula = formula.definition
    used = _symbols_under([formula] if formula else [])
    # Two parts of a formula may each have built the same step.
    distinct = {(symbol.name, symbol.subscript, symbol.value): symbol for symbol in used if not symbol.origin}
    steps = [_step(symbol, symbol.definition, _with_unit(symbol), symbol.remark) for symbol in distinct.values()]
    steps.append(_step(result, formula, figure_text(indicator, figures), remark))
    return Working(steps, [], is_derived).with_inputs(used + listed)


def gives(formula: Term, figure: Term, dimension: Dimension, tolerance: float) -> bool:
    return _agrees(evaluate(formula), Symbol("", evaluate(figure), dimension), tolerance, is_precise=True)


def _complement(key: str, figures: Figures) -> Decimal | None:
    if key in figures.complements:
        return exact(figures.complements[key])
    others = [figures.values.get(other) for other in _OPPOSITES.get(key, ())]
    return sum(map(exact, others), Decimal()) if others and None not in others else None


def _agrees(value: Decimal, figure: Symbol, tolerance: float, *, is_precise: bool) -> bool:
    if not (value.is_finite() and figure.value.is_finite()):
        return False
    error, share = EXACT.subtract(value, figure.value).copy_abs(), exact(tolerance)
    allowed = share * figure.value
    if figure.dimension is SHARE:
        rest = EXACT.subtract(1, figure.value).copy_abs()
        # The engine stores a complement that is under TINY as TINY.
        allowed = min(allowed, share * rest + (exact(TINY) if is_precise else _ROUNDING_OF_ONE))
    return error <= allowed


def _in_range(value: Decimal) -> bool:
    return value.is_finite() and (not value or TINY <= float(value) <= HUGE)


def _symbols_under(formulas: Iterable[Term]) -> list[Symbol]:
    """Every symbol that the formulas rest on, each after those that define it."""
    ordered, seen = [], set()
    waiting = [(symbol, False) for formula in formulas for symbol in symbols_in(formula)][::-1]
    while waiting:
        symbol, is_ready = waiting.pop()
        if is_ready:
            ordered.append(symbol)
        elif symbol not in seen:
            seen.add(symbol)
            waiting.append((symbol, True))
            if below := symbol.definition or symbol.taken_from:
                waiting += [(inner, False) for inner in symbols_in(below)][::-1]
    return ordered


def _step(symbol: Symbol, formula: Term | None, value: str, remark: Message | None) -> WorkingStep:
    if formula is None:
        return WorkingStep(symbol, None, value, remark)
    whole = replace(symbol, value=evaluate(formula))

    def is_enough(digits: int) -> bool:
        redone = evaluate(formula, lambda inner: _as_shown(inner, digits))
        return _agrees(redone, whole, _REDONE_TO, is_precise=True)

    return WorkingStep(symbol, formula, value, remark, next(filter(is_enough, _DIGITS[:-1]), _DIGITS[-1]))


def _as_shown(symbol: Symbol, digits: int) -> Decimal:
    if symbol.dimension is SHARE and Decimal("0.9") <= symbol.value <= 1:
        return EXACT.subtract(1, Context(digits - 1).subtract(1, symbol.value))
    return Context(digits).plus(symbol.value)


def _with_unit(symbol: Symbol) -> str:
    if not _in_range(symbol.value):
        return "—"
    text, unit = decimal_text(symbol.value, symbol.dimension, _DIGITS[0]), symbol.dimension.unit
    return f"{text}\N{NO-BREAK SPACE}{unit}" if unit else text
