"""A stored number as its author would write it, and back."""

import re
from fractions import Fraction
from typing import Any

from components.language import decimal_marked, has_decimal_comma
from components.messages import Message, _
from components.schema.quantities import HOURS_PER_YEAR, RATE, TIME, Dimension

_SHORT = 7
_OTHER_UNITS = {
    TIME.name: ((Fraction(1, 60), _("min")), (Fraction(1, 3600), _("s"))),
    RATE.name: ((Fraction(1, HOURS_PER_YEAR), _("per year")),),
}


def in_neatest_unit(value: float, dimension: Dimension) -> tuple[float, Message | None]:
    """10 minutes for 0.1666… h, where that reads back as the very same number. None is the dimension's own unit."""
    if float(f"{value:.{_SHORT}g}") != value:
        for size, unit in _OTHER_UNITS.get(dimension.name, ()):
            short = f"{value / size:.{_SHORT}g}"
            if float(Fraction(short) * size) == value:
                return float(short), unit
    return value, None


def as_typed(value: Any, dimension: Dimension | None = None) -> Any:
    """For a form's field, with every digit kept."""
    if not isinstance(value, float):
        return value
    number, unit = in_neatest_unit(value, dimension) if dimension else (value, None)
    digits = decimal_marked(re.sub("e([+-])0", r"e\1", repr(number).removesuffix(".0")))
    return f"{digits} {unit}" if unit else digits


def without_doubt(typed: str) -> str:
    """In a file 1,125 may be a thousand and more; in a Russian form it cannot."""
    is_decimal = has_decimal_comma() and re.match(r"\s*[0-9]+,[0-9]+(?![0-9.,])", typed)
    return typed.replace(",", ".", 1) if is_decimal else typed
