"""Figures and verdicts in templates."""

from datetime import datetime

from django import template
from django.utils import timezone
from django.utils.html import format_html
from django.utils.safestring import mark_safe

from calculations.engine.figures import Figures
from calculations.engine.indicators import Indicator
from calculations.engine.verdicts import VERDICT_NAMES, Verdict
from calculations.models import Study
from calculations.presentation.drawings.model_picture import model_picture
from calculations.presentation.drawings.svg import Picture
from calculations.presentation.formulas.mathml import mathml
from calculations.presentation.formulas.terms import Term
from calculations.presentation.numbers import (
    downtime_text,
    equated,
    figure_text,
    limits_text,
    margin_text,
    moment_text,
    number_text,
    outcome_text,
    percent_text,
)
from calculations.presentation.on_request import kept_remarks, left_out_remark
from calculations.schema.studies import StudySpec

register = template.Library()
register.filter(kept_remarks)
register.filter(left_out_remark)
for _text in (downtime_text, equated, limits_text, margin_text, outcome_text, percent_text):
    register.filter(_text.__name__, _text)

# A verdict is never told by colour alone.
_MARKS = {Verdict.MET: "✓", Verdict.UNMET: "✗", Verdict.NOT_EVALUATED: "?"}


@register.filter
def verdict(name: str) -> str:
    if not name:
        return ""
    found = Verdict(name)
    return format_html('<span class="verdict {}">{} {}</span>', found, _MARKS[found], str(VERDICT_NAMES[found]))


@register.filter
def figure(figures: Figures, indicator: Indicator) -> str:
    note = figures.notes.get(indicator.key)
    text = figure_text(indicator, figures)
    return format_html('<span title="{}">{}</span>', str(note.reason), text) if note else text


@register.filter
def number(value: float) -> str:
    return number_text(value)


@register.filter
def picture(drawn: Picture) -> str:
    return format_html('<div class="picture">{}</div>', mark_safe(drawn.svg))


@register.filter
def model_drawing(study: Study) -> Picture | None:
    spec = StudySpec.model_validate(study.to_document())
    return model_picture(spec.definition.drawing(spec.given))


@register.filter
def math(formula: Term, digits: int | None = None) -> str:
    return mark_safe(mathml(formula, digits))


@register.filter
def moment(time: datetime) -> str:
    return moment_text(timezone.localtime(time))
