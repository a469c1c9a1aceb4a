"""What a sheet of items leaves unsaid: codes, the hierarchy and kinds."""

import re
from collections import Counter
from math import isclose

from components.messages import Message, _
from components.schema.choices import Kind, fields_named
from components.schema.classification import ClassificationSpec
from reliability.exchange.sheets.rows import SheetRow
from reliability.exchange.sheets.totals import ROUNDED
from reliability.exchange.sheets.vocabulary import OUTLINE, fields_of
from reliability.exchange.source import Source

FLAT_ROOT = "SYSTEM"

_OUTLINE_NUMBER = re.compile(r"\d+(?:\.\d+)*")


def arrange_items(rows: list[SheetRow], fields: set[str], source: Source) -> None:
    """Give each row a code, a parent and a kind, as far as the sheet implies them."""
    numbers = [
        _outline_number(row.values.pop(OUTLINE, None) if OUTLINE in fields else row.values.get("code")) for row in rows
    ]
    if "code" not in fields:
        _give_codes(rows, numbers if OUTLINE in fields else None)
    known = set(numbers)
    nested = [number.rpartition(".")[0] for number in numbers if "." in number and _OUTLINE_NUMBER.fullmatch(number)]
    if "parent" in fields:
        _parents_by_name(rows)
    elif nested and (OUTLINE in fields or not known.isdisjoint(nested)):
        _parents_by_outline(rows, numbers, source, keeps_codes=OUTLINE in fields)
    elif "kind" not in fields:
        source.implied_root = {"code": FLAT_ROOT, "kind": Kind.KSA}
        source.defaults["items"] = {"parent": FLAT_ROOT}
    if "kind" not in fields:
        source.defaults["items"] = source.defaults.get("items", {}) | {"kind": Kind.AKS}
    if properties := fields & ClassificationSpec.model_fields.keys():
        for row in rows:
            row.values["classification"] = {name: row.values.pop(name, None) for name in properties}


def _outline_number(text: str | None) -> str:
    number = (text or "").replace(",", ".").rstrip(".")
    return number if _OUTLINE_NUMBER.fullmatch(number) else text or ""


def _give_codes(rows: list[SheetRow], numbers: list[str] | None) -> None:
    """Outline numbers serve as codes; with none, names do, and a repeated name gets a number."""
    seen: Counter[str] = Counter()
    for place, row in enumerate(rows):
        name = " ".join((row.values.get("name") or row.values.get("part") or "").split())
        seen[name] += 1
        row.values["code"] = (
            numbers[place] if numbers else f"{name} ({seen[name]})" if name and seen[name] > 1 else name
        )


def _parents_by_name(rows: list[SheetRow]) -> None:
    codes, names = {row.values["code"] for row in rows}, Counter(row.values.get("name") for row in rows)
    by_name = {row.values.get("name"): row.values["code"] for row in rows if names[row.values.get("name")] == 1}
    for row in rows:
        if (parent := row.values.get("parent")) and parent not in codes:
            row.values["parent"] = by_name.get(parent, parent)


def _parents_by_outline(rows: list[SheetRow], numbers: list[str], source: Source, *, keeps_codes: bool) -> None:
    codes: dict[str, str] = {}
    for row, number in zip(rows, numbers, strict=True):
        row.values["code"] = row.values["code"] if keeps_codes else number
        if number in codes and codes[number] != row.values["code"]:
            source.problems.append(row.problem(OUTLINE, repeated(number)))
        codes.setdefault(number, row.values["code"])
    for row, number in zip(rows, numbers, strict=True):
        above = number.rpartition(".")[0]
        row.values["parent"] = codes.get(above, above) if above else None
        if not number:
            source.problems.append(row.problem(OUTLINE, _("is required")))


def repeated(code: str) -> Message:
    hint = (
        _("; if one was typed with a final 0, as 1.10 is, format the column as text")
        if re.fullmatch(r"\d+\.\d+", code)
        else ""
    )
    return _("{code} is in an earlier row too{hint}", code=code, hint=hint)


def settle_rates(row: SheetRow, source: Source) -> None:
    """A row may give both a rate and its inverse, as long as they agree."""
    for rate, time in (("failure_rate", "mtbf"), ("repair_rate", "repair_time")):
        first, second = row.values.get(rate), row.values.get(time)
        if first and second and isclose(first * second, 1, rel_tol=ROUNDED):
            row.values["mtbf" if time == "mtbf" else rate] = None
        elif first and second:
            other = fields_named(rate, fields_of("items"))
            cause = _("disagrees with {other}: it gives {value}", other=other, value=float(f"{1 / second:.4g}"))
            source.problems.append(row.problem(time, cause))
