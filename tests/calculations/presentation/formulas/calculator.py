"""Redoes printed formulas as a reader would, with none of the code that evaluated them."""

import re

import mpmath

from calculations.presentation.formulas.plain_text import plain_text
from tests.support import close

_PLAIN_DIGITS = str.maketrans("⁻⁰¹²³⁴⁵⁶⁷⁸⁹−·", "-0123456789-*", "\u202f")


def on_a_calculator(text):
    text = re.sub(r"·10([⁻⁰¹²³⁴⁵⁶⁷⁸⁹]+)", r"e\1", text).translate(_PLAIN_DIGITS).replace("^", "**")
    with mpmath.workdps(60):
        return float(eval(re.sub(r"[0-9.]+(e-?[0-9]+)?", r"n('\g<0>')", text), {"n": mpmath.mpf, "exp": mpmath.exp}))


def checked_by_hand(workings, figures):
    """Returns how many steps were redone."""
    count = 0
    for key, working in workings.items():
        for step in working.steps:
            if step.has_operations and "…" not in (text := plain_text(step.formula, step.digits)):
                expected = figures.values[key] if step is working.steps[-1] else step.symbol.value
                assert on_a_calculator(text) == close(expected, rel=1e-4), (key, text)
                count += 1
    return count
