"""Equations as Office Math, which Word can edit."""

from typing import Any

from calculations.presentation.formulas.typesetting import (
    Brackets,
    Indexed,
    MathBox,
    MathRow,
    MathToken,
    Over,
    Raised,
    Role,
)
from reliability.reports.model import clean
from reliability.reports.word.markup import element, text_element


def office_math(line: MathBox) -> Any:
    return element(
        "m:oMathPara", element("m:oMathParaPr", element("m:jc", val="left")), element("m:oMath", *_parts(line))
    )


def _parts(box: MathBox) -> list[Any]:
    match box:
        case MathToken(Role.NAME, text) if len(text) == 1:
            return [element("m:r", text_element("m:t", text))]
        case MathToken(role, text):
            # As plain text, a sign may end a line: LibreOffice takes a bare one there for a fault.
            return [_plain(f" {text} " if role is Role.OPERATOR else text)]
        case MathRow(boxes):
            return [part for inner in boxes for part in _parts(inner)]
        case Brackets(inner):
            return [element("m:d", _holder("m:e", inner))]
        case Over(top, bottom):
            return [element("m:f", _centred("m:num", top), _centred("m:den", bottom))]
        case Raised(base, exponent):
            return [element("m:sSup", _holder("m:e", base), _holder("m:sup", exponent))]
        case Indexed(base):
            return [element("m:sSub", _holder("m:e", base), element("m:sub", _plain(box.subscript)))]


def _holder(tag: str, box: MathBox) -> Any:
    return element(tag, *_parts(box))


def _centred(tag: str, box: MathBox) -> Any:
    """LibreOffice sets to the left whatever starts with plain text."""
    return element(tag, element("m:r", text_element("m:t", "\N{ZERO WIDTH SPACE}")), *_parts(box))


def _plain(text: str) -> Any:
    return element("m:r", element("m:rPr", element("m:nor")), text_element("m:t", clean(text)))
