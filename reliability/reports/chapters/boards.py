"""The boards whose rates the run predicted. A large one shows its heaviest lines, and the workbook has the rest."""

from calculations.presentation.predictions import HANDBOOK_CAUTION
from calculations.presentation.tables.predictions import (
    FACTORS_LEGEND,
    cautions,
    conditions_text,
    lines_table,
    rate_text,
    total_sentences,
)
from components.messages import _
from reliability.reports.chapters.base import IN_WORKBOOK, Writing

_MOST_BOARDS = 20
_MOST_LINES = 20


def predicted_rates(writing: Writing) -> None:
    report, rows = writing.report, writing.data.run.predictions.defer("packed_lines")
    if not (predictions := list(rows)):
        return
    report.heading(_("Predicted rates"), 2)
    report.say(HANDBOOK_CAUTION if any(one.summary["uses_handbook"] for one in predictions) else "", FACTORS_LEGEND)
    if len(predictions) > 1:
        columns = {"part": _("Part"), "conditions": _("Conditions")}
        columns |= {"predicted": _("Predicted λ, 1/h"), "stated": _("Stated λ, 1/h")}
        totals = (
            {
                "part": one.part,
                "conditions": conditions_text(summary),
                "predicted": rate_text(summary["predicted_rate"]),
            }
            | {"stated": None if summary["stated_rate"] is None else rate_text(summary["stated_rate"])}
            for one in predictions
            for summary in [one.summary]
        )
        writing.table(_("Predicted rates"), columns, totals)
    for prediction in predictions[:_MOST_BOARDS]:
        summary, lines = prediction.summary, prediction.lines()
        report.say(*total_sentences(summary), *cautions(summary), leads=True)
        if is_cut := len(lines) > _MOST_LINES:
            lines = sorted(lines, key=lambda line: -(line["rate"] or 0))[:_MOST_LINES]
        writing.text_table(lines_table(prediction.part, lines))
        if is_cut:
            shown = _(
                "Of its {total} lines, the {count} heaviest are shown.", total=summary["line_count"], count=len(lines)
            )
            report.say(shown, IN_WORKBOOK)
    if len(predictions) > _MOST_BOARDS:
        report.say(_("The lines of the first {count} predictions are shown.", count=_MOST_BOARDS), IN_WORKBOOK)
