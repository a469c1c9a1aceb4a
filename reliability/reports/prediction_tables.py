"""The predictions of a run, and all their lines, for the workbook and the API."""

from collections.abc import Iterator
from functools import partial

from calculations.presentation.numbers import percent_text
from calculations.presentation.predictions import HANDBOOK_CAUTION
from calculations.presentation.tables.predictions import basis_text, cautions, factors_text, inputs_text, rate_text
from components.messages import _
from components.schema.spec import Document
from reliability.reports.cells import DataCell, DataRow, DataTable
from reliability.reports.run_data import RunData

_CONDITIONS = {"part": _("Part"), "environment": _("environment"), "temperature": _("ambient temperature, °C")}


def predictions(data: RunData) -> DataTable:
    def rows() -> Iterator[DataRow]:
        for prediction in data.run.predictions.defer("packed_lines").iterator():
            summary = prediction.summary
            notes = [*cautions(summary), *([HANDBOOK_CAUTION] if summary["uses_handbook"] else [])]
            yield {
                **{key: summary[key] for key in (*_CONDITIONS, "line_count")},
                **_rates(summary, "predicted_rate", "stated_rate"),
                "note": " ".join(map(str, notes)),
            }

    columns = {"predicted_rate": _("Predicted λ, 1/h"), "stated_rate": _("Stated λ, 1/h")}
    columns |= {"line_count": _("Number of lines"), "note": _("Note")}
    return DataTable(_("Predicted rates"), _CONDITIONS | columns, rows())


def lines(data: RunData) -> DataTable:
    def rows() -> Iterator[DataRow]:
        for prediction in data.run.predictions.iterator(chunk_size=10):
            conditions = {key: prediction.summary[key] for key in _CONDITIONS}
            for line in prediction.lines():
                yield {
                    **conditions,
                    **{key: line[key] for key in ("line", "designators", "quantity")},
                    "name": line["title"],
                    "basis": basis_text(line),
                    "factors": factors_text(line),
                    "inputs": inputs_text(line),
                    **_rates(line, "unit_rate", "rate"),
                    "share": DataCell(line["share"], partial(percent_text, line["share"])),
                    "note": "; ".join(line["notes"]),
                }

    columns = {"line": _("Line"), "designators": _("designators"), "name": _("Name"), "quantity": _("Quantity")}
    columns |= {"basis": _("Where its rate comes from"), "factors": _("Factors")}
    columns |= {"inputs": _("Values used (* if assumed)"), "unit_rate": _("λ of one unit, 1/h")}
    columns |= {"rate": _("λ of the line, 1/h"), "share": _("Share"), "note": _("Note")}
    return DataTable(_("Predicted lines"), _CONDITIONS | columns, rows())


def _rates(record: Document, *keys: str) -> dict[str, DataCell]:
    return {key: DataCell(record[key], partial(rate_text, record[key])) for key in keys if record[key] is not None}
