"""Formulas as small trees that are built with operators and can be evaluated.

A symbol may be defined by a formula of its own, so a tree stays shallow however deep the data are.
"""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from decimal import Context, Decimal
from functools import reduce
from typing import TypeAlias

from calculations.presentation.formulas.origins import Origin
from components.messages import Message
from components.schema.quantities import PLAIN, Dimension

# Enough digits for 1 − p to keep those of the smallest p. With no traps, what is undefined is NaN.
EXACT = Context(prec=330, traps=[])

Operand: TypeAlias = "Formula | int"


class Formula:
    __slots__ = ()

    def __add__(self, other: Operand) -> "Formula":
        return total([self, other])

    def __radd__(self, other: int) -> "Formula":
        return total([other, self])

    def __sub__(self, other: Operand) -> "Formula":
        return Difference(self, _formula(other))

    def __rsub__(self, other: int) -> "Formula":
        if isinstance(self, Difference) and _is_number(self.left, other):
            return self.right
        return Difference(Number(other), self)

    def __neg__(self) -> "Formula":
        return Negative(self)

    def __mul__(self, other: Operand) -> "Formula":
        return product([self, other])

    def __rmul__(self, other: int) -> "Formula":
        return product([other, self])

    def __truediv__(self, other: Operand) -> "Formula":
        return self if _is_number(_formula(other), 1) else Fraction(self, _formula(other))

    def __rtruediv__(self, other: int) -> "Formula":
        return Fraction(Number(other), self)

    def __pow__(self, other: Operand) -> "Formula":
        exponent = _formula(other)
        if _is_number(exponent, 0):
            return Number(1)
        return self if _is_number(exponent, 1) else Power(self, exponent)


@dataclass(frozen=True, slots=True, eq=False)
class Symbol(Formula):
    """`name` is written as an indicator's symbol is, as in Kг or Q(t), and `subscript` says whose it is.
    With no name, the subscript stands alone as words.

    One with an `origin` is an input. One with a `definition` or a `remark` is a step of a working.
    """

    name: str
    value: Decimal
    dimension: Dimension = PLAIN
    subscript: str = ""
    label: Message | None = None
    origin: Origin | None = None
    definition: Formula | None = None
    remark: Message | None = None


@dataclass(frozen=True, slots=True, eq=False)
class Number(Formula):
    value: int


@dataclass(frozen=True, slots=True, eq=False)
class Text(Formula):
    """Stands as it is written, and has no value."""

    text: Message | str


@dataclass(frozen=True, slots=True, eq=False)
class Sum(Formula):
    terms: tuple[Formula, ...]


@dataclass(frozen=True, slots=True, eq=False)
class Product(Formula):
    factors: tuple[Formula, ...]


@dataclass(frozen=True, slots=True, eq=False)
class Difference(Formula):
    left: Formula
    right: Formula


@dataclass(frozen=True, slots=True, eq=False)
class Fraction(Formula):
    left: Formula
    right: Formula


@dataclass(frozen=True, slots=True, eq=False)
class Power(Formula):
    left: Formula
    right: Formula


@dataclass(frozen=True, slots=True, eq=False)
class Negative(Formula):
    inner: Formula


@dataclass(frozen=True, slots=True, eq=False)
class Exp(Formula):
    inner: Formula


UNKNOWN = Text("?")


def total(terms: Iterable[Operand]) -> Formula:
    flat = [each for term in map(_formula, terms) for each in (term.terms if isinstance(term, Sum) else [term])]
    kept = [term for term in flat if not _is_number(term, 0)] or [Number(0)]
    return Sum(tuple(kept)) if len(kept) > 1 else kept[0]


def product(factors: Iterable[Operand]) -> Formula:
    flat = [each for one in map(_formula, factors) for each in (one.factors if isinstance(one, Product) else [one])]
    kept = [factor for factor in flat if not _is_number(factor, 1)] or [Number(1)]
    return Product(tuple(kept)) if len(kept) > 1 else kept[0]


def exact(value: float | None) -> Decimal:
    """The decimal that a number was typed as; NaN for one that is missing."""
    return Decimal("NaN" if value is None else repr(float(value)))


def defined(
    name: str, formula: Formula, dimension: Dimension, subscript: str = "", remark: Message | None = None
) -> Formula:
    """A name for `formula`, unless it is as short as a name already."""
    if isinstance(formula, Symbol | Number | Text):
        return formula
    return Symbol(name, evaluate(formula), dimension, subscript, definition=formula, remark=remark)


def evaluate(formula: Formula, value_of: Callable[[Symbol], Decimal] = lambda symbol: symbol.value) -> Decimal:
    values = [evaluate(part, value_of) for part in _parts(formula)]
    match formula:
        case Symbol():
            return value_of(formula)
        case Number(value):
            return Decimal(value)
        case Negative():
            return EXACT.minus(values[0])
        case Exp():
            return EXACT.exp(values[0])
        case Text():
            return exact(None)
    return reduce(_OPERATIONS[type(formula)], values)


def symbols_in(formula: Formula) -> Iterator[Symbol]:
    """From left to right, and not those within their definitions."""
    if isinstance(formula, Symbol):
        yield formula
    for part in _parts(formula):
        yield from symbols_in(part)


_OPERATIONS: dict[type[Formula], Callable[[Decimal, Decimal], Decimal]] = {
    Sum: EXACT.add,
    Product: EXACT.multiply,
    Difference: EXACT.subtract,
    Fraction: EXACT.divide,
    Power: EXACT.power,
}


def _parts(formula: Formula) -> tuple[Formula, ...]:
    match formula:
        case Sum(parts) | Product(parts):
            return parts
        case Difference(left, right) | Fraction(left, right) | Power(left, right):
            return left, right
        case Negative(inner) | Exp(inner):
            return (inner,)
    return ()


def _formula(operand: Operand) -> Formula:
    return Number(operand) if isinstance(operand, int) else operand


def _is_number(formula: Formula, value: int) -> bool:
    return isinstance(formula, Number) and formula.value == value
