"""Formulas on one line of text."""

from calculations.presentation.formulas.terms import Term
from calculations.presentation.formulas.typesetting import (
    Brackets,
    Indexed,
    MathBox,
    MathRow,
    MathToken,
    Over,
    Raised,
    Role,
    laid_out,
)


def plain_text(formula: Term, digits: int | None = None) -> str:
    """In symbols, or given `digits` with the numbers put in."""
    return _text(laid_out(formula, digits))


def _text(box: MathBox) -> str:
    match box:
        case MathToken(role, text):
            return f" {text} " if role is Role.OPERATOR else text
        case MathRow([MathToken(Role.OPERATOR, sign), operand]):
            return sign + _text(operand)
        case MathRow(boxes):
            return "".join(map(_text, boxes))
        case Brackets(inner):
            return f"({_text(inner)})"
        case Over(top, bottom):
            return f"{_enclosed(top, '+−')} / {_enclosed(bottom, '+−·/')}"
        case Raised(base, exponent):
            return f"{_text(base)}^{_enclosed(exponent, '+−·/')}"
        case Indexed(base, index, owner):
            return base.text + index + (f"[{owner}]" if owner else "")


def _enclosed(box: MathBox, signs: str) -> str:
    """In brackets if one of `signs` stands at its top level."""
    if isinstance(box, Over):
        outer = "/"
    elif isinstance(box, MathRow):
        outer = "".join(part.text for part in box.boxes if isinstance(part, MathToken) and part.role is Role.OPERATOR)
    else:
        outer = box.text if isinstance(box, MathToken) and box.role is Role.NUMBER else ""
    return f"({_text(box)})" if any(sign in outer for sign in signs) else _text(box)
