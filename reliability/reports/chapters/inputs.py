"""The input data, with the source of each rate."""

from collections.abc import Iterator

from calculations.engine.field_data import observed_by_part
from calculations.presentation.numbers import input_text
from calculations.presentation.record_display import stated_values
from calculations.presentation.tables.field_data import field_table
from calculations.schema.registry import FILE_TYPES, REQUIREMENT, STUDY
from components.messages import _
from components.registry import ITEM, PART, PROJECT, RecordType
from components.schema.field_records import FieldRecordSpec
from components.schema.items import ItemSpec
from reliability.reports import tables
from reliability.reports.cells import DataCell, DataRow, text_of
from reliability.reports.chapters.base import Writing
from reliability.reports.run_data import MOST_ITEMS, RunData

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
# What the other tables and chapters show of each type. Whatever else a record states is listed here.
_SHOWN_ALREADY = {
    PROJECT: {"name", "description", "mission_time", "designation", "organisation", "signatories"},
    PART: {"failure_rate", "mtbf", "repair_time", "repair_rate", "source"},
    ITEM: {
        *("name", "kind", "parent", "weight", "needs", "threshold"),
        *("part", "failure_rate", "mtbf", "repair_time", "repair_rate", "source", "self_evident", *_SYMBOLS),
    },
    STUDY: {"name", "description", "method", "parameters", "sweep"},
    REQUIREMENT: {"name", "subject", "indicator", "min", "max", "source"},
}


def input_data(writing: Writing) -> None:
    data = writing.data
    rest = {found: list(_rest_of(found, data)) for found in FILE_TYPES.values() if found is not ITEM}
    if not (writing.items or any(rest.values())):
        return
    writing.report.heading(_("Input data"))
    if writing.items:
        _of_items(writing)
    for record_type, rows in rest.items():
        writing.table(record_type.title, {"code": _("Code"), "data": _("Values")}, rows)
    if records := list(map(FieldRecordSpec.model_validate, data.records("field_records"))):
        writing.text_table(field_table(observed_by_part(data.parts.values(), records)), most_rows=MOST_ITEMS)


def _rest_of(record_type: RecordType, data: RunData) -> Iterator[DataRow]:
    shown = {"code", *_SHOWN_ALREADY.get(record_type, ())}
    for record in [data.snapshot["project"]] if record_type is PROJECT else data.records(record_type.section):
        if not record.keys() <= shown:
            stated = stated_values(record_type.name, record).items()
            texts = (f"{label}: {text}" for path, (label, text) in stated if path.partition(".")[0] not in shown)
            yield {"code": record["code"], "data": "; ".join(texts)}


def _of_items(writing: Writing) -> None:
    report, data, fields = writing.report, writing.data, ItemSpec.value_kinds()
    table = tables.inputs(data)
    rows = list(table.rows)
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
    rest = [name for name in fields if name not in ("code", *_SHOWN_ALREADY[ITEM])]
    whole = ({**placed, **given} for placed, given in zip(tables.composition(data).rows, rows, strict=True))
    others = (
        {"code": row["code"], "data": "; ".join(stated)}
        for row in whole
        if (stated := [f"{fields[key].label}: {text}" for key in rest if (text := text_of(row.get(key)))])
    )
    writing.table(_("Other input data"), _HEADING | {"data": _("Values")}, others)


def _rates(row: DataRow) -> DataRow:
    rate, repair = (
        cell.value if isinstance(cell, DataCell) else None for cell in (row["failure_rate"], row["repair_time"])
    )
    return {**row, **_as_text(rate, repair)} | ({"failure_rate": _("from its tasks")} if rate is None else {})


def _as_text(rate: float | None, repair_time: float | None) -> dict[str, str]:
    stated = {"failure_rate": rate, "repair_time": repair_time}
    return {key: "" if value is None else input_text(value) for key, value in stated.items()}
