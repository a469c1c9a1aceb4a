"""Formulas as MathML Core."""

from html import escape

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

_TAGS = {Role.NAME: "mi", Role.NUMBER: "mn", Role.OPERATOR: "mo", Role.WORDS: "mtext"}


def mathml(formula: Term, digits: int | None = None) -> str:
    """An inline `<math>` element with all text escaped: in symbols, or given `digits` with the numbers put in."""
    return box_mathml(laid_out(formula, digits))


def box_mathml(box: MathBox) -> str:
    return f'<math displaystyle="true">{_markup(box)}</math>'


def _markup(box: MathBox) -> str:
    match box:
        case MathToken(role, text):
            return f"<{_TAGS[role]}>{escape(text)}</{_TAGS[role]}>"
        case MathRow(boxes):
            return f"<mrow>{''.join(map(_markup, boxes))}</mrow>"
        case Brackets(inner):
            return f"<mrow><mo>(</mo>{_markup(inner)}<mo>)</mo></mrow>"
        case Over(top, bottom):
            return f"<mfrac>{_markup(top)}{_markup(bottom)}</mfrac>"
        case Raised(base, exponent):
            return f"<msup>{_markup(base)}{_markup(exponent)}</msup>"
        case Indexed(base):
            return f"<msub>{_markup(base)}<mtext>{escape(box.subscript)}</mtext></msub>"
