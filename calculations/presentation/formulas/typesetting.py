"""A formula as boxes to be set: brackets, elision and digits are settled here, once for every renderer."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal
from enum import Enum
from functools import partial

from calculations.presentation.formulas.terms import (
    EXACT,
    Constant,
    Exp,
    Fraction,
    Negative,
    Power,
    Product,
    Subtraction,
    Sum,
    Symbol,
    Term,
    Verbatim,
)
from calculations.presentation.numbers import number_text, probability_text
from components.language import symbol_text
from components.schema.quantities import SHARE, Dimension

_MOST_TERMS = 8
_FIRST_TERMS = 4
_LONGEST_OWNER = 24
_WHOLE_DIGITS = 15
_NAME = re.compile(r"(Σ.|[A-Z]+\u0303?|.)([^( ]*)(.*)")


class Role(Enum):
    NAME = "name"
    NUMBER = "number"
    OPERATOR = "operator"
    WORDS = "words"


@dataclass(frozen=True, slots=True)
class MathToken:
    role: Role
    text: str


@dataclass(frozen=True, slots=True)
class MathRow:
    boxes: Sequence["MathBox"]


@dataclass(frozen=True, slots=True)
class Brackets:
    inner: "MathBox"


@dataclass(frozen=True, slots=True)
class Over:
    top: "MathBox"
    bottom: "MathBox"


@dataclass(frozen=True, slots=True)
class Raised:
    base: "MathBox"
    exponent: "MathBox"


@dataclass(frozen=True, slots=True)
class Indexed:
    """`index` belongs to the symbol, as the г of Kг, and `owner` says whose it is."""

    base: MathToken
    index: str
    owner: str

    @property
    def subscript(self) -> str:
        """A long code loses its middle, since an equation cannot break within it."""
        owner = self.owner if len(self.owner) <= _LONGEST_OWNER else f"{self.owner[:12]}…{self.owner[-11:]}"
        return ", ".join(filter(None, (self.index, owner)))


MathBox = MathToken | MathRow | Brackets | Over | Raised | Indexed


def laid_out(formula: Term, digits: int | None = None) -> MathBox:
    """The formula in symbols. If `digits` is given, each symbol is replaced by its value to that many digits."""
    box = partial(_operand, digits)
    match formula:
        case Symbol():
            return (
                MathToken(Role.NUMBER, decimal_text(formula.value, formula.dimension, digits))
                if digits
                else _name(formula)
            )
        case Constant(value):
            return MathToken(Role.NUMBER, number_text(value, _WHOLE_DIGITS))
        case Sum(terms):
            return _joined(digits, terms, "+", Negative)
        case Product(factors):
            return _joined(digits, factors, "·", Sum, Subtraction, Negative)
        case Subtraction(left, right):
            return MathRow([box(left), MathToken(Role.OPERATOR, "−"), box(right, Sum, Subtraction, Negative)])
        case Negative(inner):
            return MathRow([MathToken(Role.OPERATOR, "−"), box(inner, Sum, Subtraction, Negative)])
        case Fraction(top, bottom):
            return Over(box(top), box(bottom))
        case Power(base, exponent):
            plain = box(base)
            is_bare = isinstance(base, Symbol) and not (isinstance(plain, MathToken) and re.search("[·−]", plain.text))
            return Raised(plain if is_bare else Brackets(plain), box(exponent))
        case Exp(inner):
            return MathRow([MathToken(Role.NAME, "exp"), Brackets(box(inner))])
    assert isinstance(formula, Verbatim)
    return MathToken(Role.WORDS, str(formula.text))


def _operand(digits: int | None, part: Term, *loose: type[Term]) -> MathBox:
    """Lays out `part`, in brackets if it is one of the `loose` kinds, as a sum is within a product."""
    inner = laid_out(part, digits)
    # A probability very near 1 is written as a difference.
    is_difference = isinstance(inner, MathToken) and inner.role is Role.NUMBER and "−" in inner.text
    return Brackets(inner) if isinstance(part, loose) or (loose and is_difference) else inner


def _joined(digits: int | None, parts: Sequence[Term], sign: str, *loose: type[Term]) -> MathBox:
    is_long = len(parts) > _MOST_TERMS
    boxes = [_operand(digits, part, *loose) for part in ([*parts[:_FIRST_TERMS], parts[-1]] if is_long else parts)]
    if is_long:
        boxes.insert(-1, MathToken(Role.WORDS, "…"))
    return MathRow([each for term in boxes for each in (MathToken(Role.OPERATOR, sign), term)][1:])


def decimal_text(value: Decimal, dimension: Dimension, digits: int) -> str:
    if dimension is SHARE and value <= 1:
        return probability_text(float(value), float(EXACT.subtract(1, value)), digits)
    return number_text(float(value), digits)


def _name(symbol: Symbol) -> MathBox:
    found = _NAME.fullmatch(symbol.name)
    if not found:
        return MathToken(Role.WORDS, symbol.subscript)
    base = MathToken(Role.NAME, symbol_text(symbol.name)[: found.end(1)])
    head = Indexed(base, found[2], symbol.subscript) if found[2] or symbol.subscript else base
    return MathRow([head, MathToken(Role.WORDS, found[3])]) if found[3] else head
