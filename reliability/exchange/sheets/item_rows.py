"""What a sheet of items leaves unsaid: codes, the hierarchy and kinds."""

import re
from collections import Counter, defaultdict
from collections.abc import Callable
from math import isclose
from typing import Any

from components.messages import Message, _, excerpt, listed
from components.schema import limits
from components.schema.choices import Kind, fields_named
from components.schema.classification import ClassificationSpec
from components.schema.problems import Problem
from reliability.exchange.sheets.rows import SheetRow, place_in
from reliability.exchange.sheets.totals import ROUNDED, rate_of, units_of
from reliability.exchange.sheets.vocabulary import LEVEL, OUTLINE, fields_of
from reliability.exchange.source import Source, qualified_code

FLAT_ROOT = "SYSTEM"

_OUTLINE_NUMBER = re.compile(r"\d+(?:\.\d+)*")
_COUNT = re.compile(r"^\d+ ?[x×х] |[ (][x×х] ?\d+\)?$|\d ?(?:pcs|шт)\b", re.IGNORECASE)


def arrange_items(rows: list[SheetRow], fields: set[str], source: Source) -> None:
    """Give each row a code, a parent and a kind, as far as the sheet implies them."""
    numbers = [
        _outline_number(row.values.pop(OUTLINE, None) if OUTLINE in fields else row.values.get("code")) for row in rows
    ]
    if "code" not in fields:
        _give_codes(rows, numbers if OUTLINE in fields else None)
    elif "kind" not in fields:
        _code_bulk_rows(rows)
    known = set(numbers)
    nested = [number.rpartition(".")[0] for number in numbers if "." in number and _OUTLINE_NUMBER.fullmatch(number)]
    if "parent" in fields:
        _parents_by_name(rows)
        _qualify_repeats(rows, lambda row: row.is_local and row.values.get("parent"))
    elif LEVEL in fields:
        _parents_by_level(rows, source)
    elif nested and (OUTLINE in fields or not known.isdisjoint(nested)):
        _parents_by_outline(rows, numbers, source, keeps_codes=OUTLINE in fields)
    elif "kind" not in fields:
        _qualify_repeats(rows, lambda row: row.is_local and row.heading)
        _imply_root(source)
    for row in rows:
        row.values.pop(LEVEL, None)
    if "kind" not in fields:
        source.defaults["items"] = source.defaults.get("items", {}) | {"kind": Kind.AKS}
    if properties := fields & ClassificationSpec.model_fields.keys():
        for row in rows:
            row.values["classification"] = {name: row.values.pop(name, None) for name in properties}


def _imply_root(source: Source) -> None:
    source.implied_root = {"code": FLAT_ROOT, "kind": Kind.KSA}
    source.defaults["items"] = source.defaults.get("items", {}) | {"parent": FLAT_ROOT}


def _code_bulk_rows(rows: list[SheetRow]) -> None:
    """Among designators, a row with a quantity and none of its own stands for parts that are counted in bulk."""
    if any(row.is_local for row in rows):
        bulk = [row for row in rows if not row.values["code"] and row.values.get("quantity") is not None]
        _give_codes(bulk, None)
        for number, row in enumerate(bulk, 1):
            row.values["code"], row.is_local = row.values["code"] or f"#{number}", True


def _recode(row: SheetRow, owner: str) -> None:
    row.values["code"] = qualified_code(owner, row.values["code"])


def _qualify_repeats(rows: list[SheetRow], owner: Callable[[SheetRow], Any]) -> None:
    """C1 of one board is not C1 of another, so each takes its board's code before its own."""
    owners: dict[str, set[str]] = defaultdict(set)
    for row in rows:
        owners[row.values["code"]].add(owner(row) or "")
    parents = {row.values.get("parent") for row in rows}
    for row in rows:
        code = row.values["code"]
        if code and owner(row) and len(owners[code]) > 1 and code not in parents:
            _recode(row, owner(row))


def _parents_by_level(rows: list[SheetRow], source: Source) -> None:
    """A row is in the nearest row above it that is one level higher."""
    path: list[tuple[int, SheetRow]] = []
    counts = Counter(row.values["code"] for row in rows)
    for row in rows:
        text = (row.values.get(LEVEL) or "").lstrip(". ")
        level = int(text) if re.fullmatch(r"[0-9]{1,4}", text) else None
        top = path[0][0] if path else level
        if level is None or (path and not path[0][0] <= level <= path[-1][0] + 1):
            cause = _(
                "must be a whole number, from the first row's level to one more than the level of the row above, "
                "not “{value}”",
                value=excerpt(text),
            )
            source.problems.append(Problem("file", source.name, "", cause, row.place(LEVEL)))
            continue
        del path[level - (top or 0) :]
        if path:
            row.values["parent"] = path[-1][1].values["code"]
            if row.values["code"] and counts[row.values["code"]] > 1:
                _recode(row, row.values["parent"])
        path.append((level, row))
    if sum("parent" not in row.values for row in rows) > 1 and "kind" not in rows[0].table.fields:
        _imply_root(source)


def fitted_rows(rows: list[SheetRow], source: Source) -> list[SheetRow]:
    """What is in an assembly that is not fitted is not fitted either."""
    absent = [row for row in rows if not row.is_fitted]
    children: dict[str | None, list[SheetRow]] = defaultdict(list)
    for row in rows:
        children[row.values.get("parent")].append(row)
    present = {row.values["code"] for row in rows if row.is_fitted}
    for row in absent:
        if (code := row.values["code"]) and code not in present:
            for child in (child for child in children.pop(code, ()) if child.is_fitted):
                child.is_fitted = False
                present.discard(child.values["code"])
                absent.append(child)
        message = _("{place}: {code} is not fitted, so it is not counted", place=row.place(), code=excerpt(code or ""))
        source.remark("not_fitted", message)
    return [row for row in rows if row.is_fitted]


def join_boards(rows: list[SheetRow], source: Source) -> list[SheetRow]:
    """Each of several plain lists is a board. A row that bears a sheet's name is that board, with its quantity."""
    sheets: dict[str, list[SheetRow]] = defaultdict(list)
    for row in rows:
        if row.table.fields.isdisjoint({"kind", "parent"}):
            sheets[" ".join(row.table.grid.name.split())].append(row)
    counts = Counter(row.values["code"] for row in rows)
    _qualify_repeats(rows, lambda row: row.is_local and "parent" in row.table.fields and row.values.get("parent"))
    if len(sheets) < 2:
        return rows
    named = {
        text.casefold(): row
        for row in rows
        for text in (row.values.get("name"), row.values["code"])
        if text and text.casefold() != row.table.grid.name.casefold()
    }
    _ask_about_summaries({name: own for name, own in sheets.items() if name.casefold() not in named}, source)
    for name, own in sheets.items():
        renamed = {}
        for row in own:
            if (code := row.values["code"]) and (row.is_local or counts[code] > 1 or code == name):
                _recode(row, name)
                renamed[code] = row.values["code"]
        for row in own:
            if row.values.get("parent") in renamed:
                row.values["parent"] = renamed[row.values["parent"]]
    boards = []
    for name, own in sheets.items():
        board = named.get(name.casefold())
        if not board:
            boards.append(board := SheetRow(own[0].table, own[0].table.header_row, {"code": name}, is_local=True))
        for row in own:
            row.values["parent"] = row.values.get("parent") or board.values["code"]
    _imply_root(source)
    source.remark("boards", _("each of these sheets is taken as a board, all in series: {names}", names=listed(sheets)))
    return boards + rows


def _ask_about_summaries(sheets: dict[str, list[SheetRow]], source: Source) -> None:
    """A sheet with a row for the total of each other sheet would double the rate."""
    sums = {name: sum(rate_of(row.values) * units_of(row.values) for row in own) for name, own in sheets.items()}
    for name, own in sheets.items():
        others = [total for other, total in sums.items() if other != name and len(sheets[other]) > 1]
        rates = [rate_of(row.values) for row in own if not row.designators]
        if others and all(total and any(isclose(total, rate, rel_tol=0.005) for rate in rates) for total in others):
            cause = _(
                "seems to sum up the other sheets, which would be counted twice; name its rows as those sheets are "
                "named, or ignore it (--as)"
            )
            source.problems.append(Problem("file", source.name, "", cause, place_in(own[0].table, None)))


def _outline_number(text: str | None) -> str:
    number = (text or "").replace(",", ".").rstrip(".")
    return number if _OUTLINE_NUMBER.fullmatch(number) else text or ""


def _give_codes(rows: list[SheetRow], numbers: list[str] | None) -> None:
    """Outline numbers serve as codes; with none, names do, and a repeated name gets a number."""
    seen: Counter[str] = Counter()
    for place, row in enumerate(rows):
        label = row.values.get("name") or row.values.get("part") or ""
        name = " ".join((label or (row.values.get("description") or "")[: limits.CODE_LENGTH // 2]).split())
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


def tell_counts_in_names(rows: list[SheetRow], source: Source) -> None:
    """“2x Fan” may be two fans, and “PCIe x4” is one card, so only the user can say."""
    unsure = [row for row in rows if row.values.get("quantity") is None and _COUNT.search(str(row.values.get("name")))]
    if unsure:
        message = _(
            "{place}: a name seems to hold a count, but a row with no quantity counts as one unit: {names}",
            place=unsure[0].place(),
            names=listed(str(excerpt(row.values["name"])) for row in unsure),
        )
        source.remark("count_in_name", message)
