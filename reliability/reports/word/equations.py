"""Equations as Office Math, which Word can edit."""

from typing import Any

from calculations.presentation.formulas.layout import Box, Brackets, Indexed, Over, Raised, Role, Row, Token
from reliability.reports.model import clean
from reliability.reports.word.markup import element, text_element


def office_math(line: Box) -> Any:
    return element(
        "m:oMathPara", element("m:oMathParaPr", element("m:jc", val="left")), element("m:oMath", *_parts(line))
    )


def _parts(box: Box) -> list[Any]:
    match box:
        case Token(Role.NAME, text) if len(text) == 1:
            return [element("m:r", text_element("m:t", text))]
        case Token(role, text):
            # As plain text, a sign may end a line: LibreOffice takes a bare one there for a fault.
            return [_plain(f" {text} " if role is Role.OPERATOR else text)]
        case Row(boxes):
            return [part for inner in boxes for part in _parts(inner)]
        case Brackets(inner):
            return [element("m:d", _holder("m:e", inner))]
        case Over(top, bottom):
            return [element("m:f", _centred("m:num", top), _centred("m:den", bottom))]
        case Raised(base, exponent):
            return [element("m:sSup", _holder("m:e", base), _holder("m:sup", exponent))]
        case Indexed(base):
            return [element("m:sSub", _holder("m:e", base), element("m:sub", _plain(box.subscript)))]


def _holder(tag: str, box: Box) -> Any:
    return element(tag, *_parts(box))


def _centred(tag: str, box: Box) -> Any:
    """LibreOffice sets to the left whatever starts with plain text."""
    return element(tag, element("m:r", text_element("m:t", "\N{ZERO WIDTH SPACE}")), *_parts(box))


def _plain(text: str) -> Any:
    return element("m:r", element("m:rPr", element("m:nor")), text_element("m:t", clean(text)))
