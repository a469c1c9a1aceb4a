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

# With this many digits, 1 − p loses nothing of the smallest p. With no traps, 0/0 is NaN and raises nothing.
EXACT = Context(prec=330, traps=[])

Operand: TypeAlias = "Term | int"


class Term:
    """A formula, or any part of one. Python's operators build larger terms: `1 / (1 + rate * time)`."""

    __slots__ = ()

    def __add__(self, other: Operand) -> "Term":
        return total([self, other])

    def __radd__(self, other: int) -> "Term":
        return total([other, self])

    def __sub__(self, other: Operand) -> "Term":
        return Subtraction(self, _formula(other))

    def __rsub__(self, other: int) -> "Term":
        if isinstance(self, Subtraction) and _is_number(self.left, other):
            return self.right
        return Subtraction(Constant(other), self)

    def __neg__(self) -> "Term":
        return Negative(self)

    def __mul__(self, other: Operand) -> "Term":
        return product([self, other])

    def __rmul__(self, other: int) -> "Term":
        return product([other, self])

    def __truediv__(self, other: Operand) -> "Term":
        return self if _is_number(_formula(other), 1) else Fraction(self, _formula(other))

    def __rtruediv__(self, other: int) -> "Term":
        return Fraction(Constant(other), self)

    def __pow__(self, other: Operand) -> "Term":
        exponent = _formula(other)
        if _is_number(exponent, 0):
            return Constant(1)
        return self if _is_number(exponent, 1) else Power(self, exponent)


@dataclass(frozen=True, slots=True, eq=False)
class Symbol(Term):
    """`name` is written as an indicator's symbol is, as in Kг or Q(t), and `subscript` says whose it is.
    With no name, the subscript stands alone as words.

    One with an `origin` is an input. One with a `definition` or a `remark` is a step of a working. A step that no
    formula here can express, such as Γ(x), has what it is `taken_from`.
    """

    name: str
    value: Decimal
    dimension: Dimension = PLAIN
    subscript: str = ""
    label: Message | None = None
    origin: Origin | None = None
    definition: Term | None = None
    remark: Message | None = None
    taken_from: Term | None = None


@dataclass(frozen=True, slots=True, eq=False)
class Constant(Term):
    value: int


@dataclass(frozen=True, slots=True, eq=False)
class Verbatim(Term):
    """Stands as it is written, and has no value."""

    text: Message | str


@dataclass(frozen=True, slots=True, eq=False)
class Sum(Term):
    terms: tuple[Term, ...]


@dataclass(frozen=True, slots=True, eq=False)
class Product(Term):
    factors: tuple[Term, ...]


@dataclass(frozen=True, slots=True, eq=False)
class Subtraction(Term):
    left: Term
    right: Term


@dataclass(frozen=True, slots=True, eq=False)
class Fraction(Term):
    left: Term
    right: Term


@dataclass(frozen=True, slots=True, eq=False)
class Power(Term):
    left: Term
    right: Term


@dataclass(frozen=True, slots=True, eq=False)
class Negative(Term):
    inner: Term


@dataclass(frozen=True, slots=True, eq=False)
class Exp(Term):
    inner: Term


UNKNOWN = Verbatim("?")


def total(terms: Iterable[Operand]) -> Term:
    flat = [each for term in map(_formula, terms) for each in (term.terms if isinstance(term, Sum) else [term])]
    kept = [term for term in flat if not _is_number(term, 0)] or [Constant(0)]
    return Sum(tuple(kept)) if len(kept) > 1 else kept[0]


def product(factors: Iterable[Operand]) -> Term:
    flat = [each for one in map(_formula, factors) for each in (one.factors if isinstance(one, Product) else [one])]
    kept = [factor for factor in flat if not _is_number(factor, 1)] or [Constant(1)]
    return Product(tuple(kept)) if len(kept) > 1 else kept[0]


def exact(value: float | None) -> Decimal:
    """The decimal that a number was typed as; NaN for one that is missing."""
    return Decimal("NaN" if value is None else repr(float(value)))


def defined(name: str, formula: Term, dimension: Dimension, subscript: str = "", remark: Message | None = None) -> Term:
    """A symbol that stands for `formula`. A formula that is a single symbol or number is returned as it is."""
    if isinstance(formula, Symbol | Constant | Verbatim):
        return formula
    return Symbol(name, evaluate(formula), dimension, subscript, definition=formula, remark=remark)


def evaluate(formula: Term, value_of: Callable[[Symbol], Decimal] = lambda symbol: symbol.value) -> Decimal:
    values = [evaluate(part, value_of) for part in _parts(formula)]
    match formula:
        case Symbol():
            return value_of(formula)
        case Constant(value):
            return Decimal(value)
        case Negative():
            return EXACT.minus(values[0])
        case Exp():
            return EXACT.exp(values[0])
        case Verbatim():
            return exact(None)
    return reduce(_OPERATIONS[type(formula)], values)


def symbols_in(formula: Term) -> Iterator[Symbol]:
    """The symbols of a formula from left to right, without looking into their definitions."""
    if isinstance(formula, Symbol):
        yield formula
    for part in _parts(formula):
        yield from symbols_in(part)


_OPERATIONS: dict[type[Term], Callable[[Decimal, Decimal], Decimal]] = {
    Sum: EXACT.add,
    Product: EXACT.multiply,
    Subtraction: EXACT.subtract,
    Fraction: EXACT.divide,
    Power: EXACT.power,
}


def _parts(formula: Term) -> tuple[Term, ...]:
    match formula:
        case Sum(parts) | Product(parts):
            return parts
        case Subtraction(left, right) | Fraction(left, right) | Power(left, right):
            return left, right
        case Negative(inner) | Exp(inner):
            return (inner,)
    return ()


def _formula(operand: Operand) -> Term:
    return Constant(operand) if isinstance(operand, int) else operand


def _is_number(formula: Term, value: int) -> bool:
    return isinstance(formula, Constant) and formula.value == value
