"""What an import changes, or would change."""

import hashlib
import json
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from itertools import islice
from typing import Any

from calculations.engine.figures import ResultWarning
from calculations.results import warning_to_json
from calculations.schema.registry import FILE_TYPES
from components.messages import Message, _
from components.models import Change
from components.schema.problems import Problem
from components.services.editing import Draft

MOST_LISTED = 500


@dataclass(frozen=True, slots=True)
class ImportReport:
    """`changes` lists the first few of each kind; `incomplete` is what the project lacks to be calculated."""

    project: str | None
    dry_run: bool
    counts: Mapping[str, Mapping[str, int]]
    changes: list[dict[str, Any]]
    remarks: list[ResultWarning]
    incomplete: list[Problem]
    digest: str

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
            for field in change["fields"] if change["action"] == "changed" else ():
                yield Message(
                    "  {code}, {field}: {old} → {new}",
                    {
                        "code": change["code"],
                        **{name: "—" if value is None else str(value)[:200] for name, value in field.items()},
                    },
                )
        for remark in self.remarks:
            yield _("Note: {message}", message=remark.message)
        for problem in self.incomplete:
            yield _("To be mended before calculating: {problem}", problem=str(problem))

    def to_json(self) -> dict[str, Any]:
        return {
            **{name: getattr(self, name) for name in ("project", "dry_run", "counts", "changes", "digest")},
            "remarks": [warning_to_json(remark) for remark in self.remarks[:MOST_LISTED]],
            "incomplete": [problem.to_json() for problem in self.incomplete[:MOST_LISTED]],
        }


def report_of(
    project: str | None,
    drafts: Mapping[str, list[Draft]],
    remarks: list[ResultWarning],
    incomplete: list[Problem],
    *,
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
            _change(section, action, draft) for action, group in groups.items() for draft in islice(group, MOST_LISTED)
        ]
        digest.update(json.dumps([groups["changed"], len(groups["created"])], sort_keys=True).encode())
    return ImportReport(project, dry_run, counts, changes, remarks, incomplete, digest.hexdigest())


def _change(section: str, action: str, draft: Draft) -> dict[str, Any]:
    differences = Change(before=draft.before, after=draft.after).differences()
    fields = [{"field": name, "old": old, "new": new} for name, old, new in differences if name != "code"]
    # The meaning of a study's parameters and of a requirement's limits hangs on these.
    context = {name: draft.after[name] for name in ("method", "indicator") if name in draft.after}
    return {"section": section, "action": action, "code": draft.after["code"], "fields": fields, "context": context}
