"""Formulas as MathML Core."""

from html import escape

from calculations.presentation.formulas.formulas import Formula
from calculations.presentation.formulas.layout import Box, Brackets, Indexed, Over, Raised, Role, Row, Token, laid_out

_TAGS = {Role.NAME: "mi", Role.NUMBER: "mn", Role.OPERATOR: "mo", Role.WORDS: "mtext"}


def mathml(formula: Formula, digits: int | None = None) -> str:
    """An inline `<math>` element with all text escaped: in symbols, or given `digits` with the numbers put in."""
    return box_mathml(laid_out(formula, digits))


def box_mathml(box: Box) -> str:
    return f'<math displaystyle="true">{_markup(box)}</math>'


def _markup(box: Box) -> str:
    match box:
        case Token(role, text):
            return f"<{_TAGS[role]}>{escape(text)}</{_TAGS[role]}>"
        case Row(boxes):
            return f"<mrow>{''.join(map(_markup, boxes))}</mrow>"
        case Brackets(inner):
            return f"<mrow><mo>(</mo>{_markup(inner)}<mo>)</mo></mrow>"
        case Over(top, bottom):
            return f"<mfrac>{_markup(top)}{_markup(bottom)}</mfrac>"
        case Raised(base, exponent):
            return f"<msup>{_markup(base)}{_markup(exponent)}</msup>"
        case Indexed(base):
            return f"<msub>{_markup(base)}<mtext>{escape(box.subscript)}</mtext></msub>"
