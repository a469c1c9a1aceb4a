"""The input data, with the source of each rate."""

from calculations.engine.field_data import observed_by_part
from calculations.presentation.numbers import input_text
from calculations.presentation.tables.field_data import field_table
from components.messages import _
from components.schema.field_records import FieldRecordSpec
from components.schema.items import ItemSpec
from reliability.reports import tables
from reliability.reports.cells import DataCell, DataRow, text_of
from reliability.reports.chapters.base import Writing
from reliability.reports.run_data import MOST_ITEMS

_HEADING = {"code": _("Item")}
_SYMBOLS = {
    "quantity": "n",
    "required": "k",
    "standby_factor": "α",
    "repair_crews": "b",
    "common_cause": "β",
    "bit_coverage": "η",
    "bit_group": "g",
    "test_interval": "T",
}


def input_data(writing: Writing) -> None:
    if not writing.items:
        return
    report, data, fields = writing.report, writing.data, ItemSpec.value_kinds()
    table = tables.inputs(data)
    rows = list(table.rows)
    report.heading(_("Input data"))
    report.say(
        _(
            "Rates and repair times are those of one unit. Where a mean time between failures is stated, λ is its "
            "inverse."
        )
    )
    columns = _HEADING | {key: table.columns[key] for key in ("part", "failure_rate", "repair_time", "source")}
    writing.table(_("Failure rates and their sources"), columns, (_rates(row) for row in rows if row.get("source")))
    if len(writing.items) < len(data.records("items")):
        report.say(_("The data of the elements at deeper levels, with their sources, are in the workbook."))
        parts = (
            {"part": code, "source": part.source or _("not stated")}
            | _as_text(part.stated_rate, part.stated_repair_time)
            for code, part in data.parts.items()
        )
        writing.table(_("Parts and their sources"), {key: columns[key] for key in list(columns)[1:]}, parts)
    if grouped := [row for row in rows if any(row.get(key) for key in (*_SYMBOLS, "self_evident"))]:
        used = {key: symbol for key, symbol in _SYMBOLS.items() if any(row.get(key) for row in grouped)}
        meanings = "; ".join(
            f"{symbol} — {str(fields[key].label).removesuffix(f' {symbol}')}" for key, symbol in used.items()
        )
        if meanings:
            report.say(_("In the next table: {meanings}.", meanings=meanings))
        writing.table(
            _("Redundancy and testing"), _HEADING | used | {"self_evident": fields["self_evident"].label}, grouped
        )
    others = (
        {"code": row["code"], "data": "; ".join(stated)}
        for row in rows
        if (stated := [f"{fields[key].label}: {text_of(row[key])}" for key in tables.OTHER_INPUTS if row.get(key)])
    )
    writing.table(_("Other input data"), _HEADING | {"data": _("Values")}, others)
    if records := list(map(FieldRecordSpec.model_validate, data.records("field_records"))):
        writing.text_table(field_table(observed_by_part(data.parts.values(), records)), most_rows=MOST_ITEMS)


def _rates(row: DataRow) -> DataRow:
    rate, repair = (
        cell.value if isinstance(cell, DataCell) else None for cell in (row["failure_rate"], row["repair_time"])
    )
    return {**row, **_as_text(rate, repair)} | ({"failure_rate": _("from its tasks")} if rate is None else {})


def _as_text(rate: float | None, repair_time: float | None) -> dict[str, str]:
    stated = {"failure_rate": rate, "repair_time": repair_time}
    return {key: "" if value is None else input_text(value) for key, value in stated.items()}
