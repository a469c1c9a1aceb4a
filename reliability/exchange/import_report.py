"""What an import changes, or would change."""

import hashlib
import json
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from itertools import islice
from typing import Any

from calculations.engine.figures import ResultWarning
from calculations.presentation.numbers import number_text
from calculations.presentation.record_display import differences
from calculations.results import warning_to_json
from calculations.schema.registry import FILE_TYPES
from components.messages import Message, _
from components.models import Change
from components.schema.problems import Problem
from components.schema.spec import Document
from components.services.editing import Draft
from reliability.exchange.source import Source

MOST_LISTED = 500


@dataclass(frozen=True, slots=True)
class ImportReport:
    """`changes` lists the first few of each kind; `incomplete` is what the project lacks to be calculated.

    `moves` and `removals` are of items, and whole. `rates` are sums of failure rates, before and after.
    """

    project: str | None
    dry_run: bool
    counts: Mapping[str, Mapping[str, int]]
    changes: list[dict[str, Any]]
    remarks: list[ResultWarning]
    incomplete: list[Problem]
    digest: str
    moves: list[Document]
    removals: list[Document]
    rates: list[Document]

    def lines(self) -> Iterator[Message]:
        if self.dry_run:
            yield _("The file can be imported. Nothing was written.")
        else:
            yield (
                _("Project {code} is imported.", code=self.project) if self.project else _("The catalogue is updated.")
            )
        for section, tally in self.counts.items():
            if section != "project" and any(tally.values()):
                yield _(
                    "{section}: {created} added, {changed} changed, {unchanged} unchanged",
                    section=FILE_TYPES[section].title,
                    **tally,
                )
        for change in self.changes if self.dry_run else ():
            for field in _fields_told(change) if change["action"] == "changed" else ():
                yield Message(
                    "  {code}, {field}: {old} → {new}",
                    {
                        "code": change["code"],
                        **{name: "—" if value is None else str(value)[:200] for name, value in field.items()},
                    },
                )
        for move in self.moves[:MOST_LISTED]:
            yield _("Moved: {code}, from {old} to {new}", **{name: code or "—" for name, code in move.items()})
        for removal in self.removals[:MOST_LISTED]:
            yield _("Removed: {code}, from {parent}", code=removal["code"], parent=removal["parent"])
        if (more := sum(len(found[MOST_LISTED:]) for found in (self.moves, self.removals))) > 0:
            yield _("More items moved or removed: {count}", count=more)
        for rate in self.rates:
            old, new = rate_texts(rate)
            yield _("Sum of failure rates in {code}, 1/h: {old} → {new}", code=rate["code"], old=old, new=new)
        for remark in self.remarks:
            yield _("Note: {message}", message=remark.message)
        for problem in self.incomplete:
            yield _("To be mended before calculating: {problem}", problem=str(problem))

    def to_json(self) -> dict[str, Any]:
        return {
            **{name: getattr(self, name) for name in ("project", "dry_run", "counts", "changes", "digest", "rates")},
            "moves": self.moves[:MOST_LISTED],
            "moved": len(self.moves),
            "removals": self.removals[:MOST_LISTED],
            "removed": len(self.removals),
            "remarks": [warning_to_json(remark) for remark in self.remarks[:MOST_LISTED]],
            "incomplete": [problem.to_json() for problem in self.incomplete[:MOST_LISTED]],
        }


def _fields_told(change: Document) -> Iterator[Document]:
    """A board's lines are told one by one."""
    for field in change["fields"]:
        if field["field"] == "lines":
            found = differences("part", {"lines": field["old"] or []}, {"lines": field["new"] or []})
            yield from ({"field": label, "old": old or None, "new": new or None} for label, old, new in found)
        else:
            yield field


def rate_texts(rate: Document) -> tuple[str, str]:
    old, new = (
        str(_("not known")) if rate[side] is None else number_text(rate[side], 5) for side in ("before", "after")
    )
    return "—" if rate["is_new"] else old, new


def report_of(
    project: str | None,
    drafts: Mapping[str, list[Draft]],
    source: Source,
    incomplete: list[Problem],
    *,
    removed: list[Document],
    rates: list[Document],
    dry_run: bool,
) -> ImportReport:
    counts, changes, digest = {}, [], hashlib.sha256()
    for section, records in drafts.items():
        groups = {
            "changed": [draft for draft in records if draft.before and draft.before != draft.after],
            "created": [draft for draft in records if not draft.before],
        }
        counts[section] = {action: len(group) for action, group in groups.items()}
        counts[section]["unchanged"] = len(records) - sum(counts[section].values())
        changes += [
            _change(section, action, draft, source)
            for action, group in groups.items()
            for draft in islice(group, MOST_LISTED)
        ]
        digest.update(json.dumps([groups["changed"], len(groups["created"])], sort_keys=True).encode())
    if removed:
        digest.update(json.dumps(removed, sort_keys=True).encode())
    moves = [
        {"code": after["code"], "old": before.get("parent"), "new": after.get("parent")}
        for after, _id, before in drafts["items"]
        if before and before.get("parent") != after.get("parent")
    ]
    removals = [{"code": item["code"], "name": item.get("name", ""), "parent": item["parent"]} for item in removed]
    return ImportReport(
        project, dry_run, counts, changes, source.remarks, incomplete, digest.hexdigest(), moves, removals, rates
    )


def _change(section: str, action: str, draft: Draft, source: Source) -> dict[str, Any]:
    changed = Change(before=draft.before, after=draft.after).differences()
    fields = [{"field": name, "old": old, "new": new} for name, old, new in changed if name != "code"]
    # The meaning of a study's parameters and of a requirement's limits hangs on these.
    context = {name: draft.after[name] for name in ("method", "indicator") if name in draft.after}
    code = draft.after["code"]
    row = source.rows.get((FILE_TYPES[section].name, code))
    return {"section": section, "action": action, "code": code, "fields": fields, "context": context, "row": row}
