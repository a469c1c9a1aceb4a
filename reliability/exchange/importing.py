"""A project file into the database: created or updated by code, all or nothing."""

from collections import Counter
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from typing import Any

from calculations.schema.project_file import SECTIONS, ProjectFile, layout_problems, read_project
from calculations.services.snapshots import SECTION_MODELS, section_records
from components.messages import Message, _, listed
from components.models import Change, Item, Part, Project
from components.schema.completeness import completeness_problems
from components.schema.problems import Problem, refuse_if_any
from components.schema.spec import Document, code_as_typed
from components.services.bulk import batches
from components.services.editing import Actor, Draft, Edit, editing, locked

SECTION_NAMES = {"parts": _("Parts"), "items": _("Items"), "studies": _("Studies"), "requirements": _("Requirements")}

# For each code, the stored record's id and document.
Stored = dict[str, tuple[int, Document]]


@dataclass(frozen=True, slots=True)
class ImportReport:
    """`incomplete` is what the project still lacks to be calculated; a draft may be imported."""

    code: str
    dry_run: bool
    read: Mapping[str, int]
    counts: Counter[tuple[str, Change.Action]]
    incomplete: list[Problem]

    def tally(self, section: str) -> dict[str, int]:
        record = SECTIONS[section].record
        created, changed = self.counts[record, Change.Action.CREATED], self.counts[record, Change.Action.CHANGED]
        return {"created": created, "changed": changed, "unchanged": self.read[section] - created - changed}

    def lines(self) -> Iterator[Message]:
        if self.dry_run:
            yield _("Project {code} can be imported. Nothing was written.", code=self.code)
        else:
            yield _("Project {code} is imported.", code=self.code)
        for section, count in self.read.items():
            if count:
                yield _(
                    "{section}: {created} added, {changed} changed, {unchanged} unchanged",
                    section=SECTION_NAMES[section],
                    **self.tally(section),
                )
        for problem in self.incomplete:
            yield _("To be mended before calculating: {problem}", problem=str(problem))


def import_project(
    actor: Actor, document: Any, *, code: str | None = None, update_parts: bool = False, dry_run: bool = False
) -> ImportReport:
    """A record in the file replaces the stored one with its code; stored records that it omits stay."""
    refuse_if_any(fault for fault in layout_problems(document) if fault.field in ("", "format", *SECTIONS))
    heading = document.get("project") or {}
    if code and isinstance(heading, dict):
        heading = heading | {"code": code}
    given = {section: document.get(section) or [] for section in SECTIONS}
    with editing(replace(actor, channel=Change.Channel.IMPORT), catalogue=True, dry_run=dry_run) as edit:
        existing = Project.objects.filter(code=code_as_typed(heading)).first()
        stored = _stored_records(existing and locked(existing.pk), given)
        if existing:
            heading = existing.to_document() | heading
        merged = {section: given[section] + _left_alone(stored[section], given[section]) for section in SECTIONS}
        checked = read_project(document | merged | {"project": heading}, complete=False)
        drafts = {section: _drafts(checked, section, len(given[section]), stored[section]) for section in SECTIONS}
        if not update_parts:
            refuse_if_any(_changes_to_shared_parts(drafts["parts"], existing))
        _write(edit, checked, existing, drafts)
    read = {section: len(records) for section, records in given.items()}
    return ImportReport(
        checked.project.code, dry_run, read, edit.counts, list(completeness_problems(checked.hierarchy))
    )


def _stored_records(project: Project | None, given: Mapping[str, list[Any]]) -> dict[str, Stored]:
    documents = {
        section: model.documents(section_records(project, section)) if project else {}
        for section, model in SECTION_MODELS.items()
    }
    named_parts = {code_as_typed(raw) for raw in given["parts"]} | {
        code_as_typed(raw, "part") for raw in given["items"]
    }
    for codes in batches(named_parts):
        documents["parts"] |= Part.documents(Part.objects.filter(code__in=codes))
    return {
        section: {document["code"]: (record_id, document) for record_id, document in records.items()}
        for section, records in documents.items()
    }


def _left_alone(stored: Stored, given: list[Any]) -> list[Document]:
    replaced = set(map(code_as_typed, given)) if stored else set()
    return [document for code, (_id, document) in stored.items() if code not in replaced]


def _drafts(checked: ProjectFile, section: str, count: int, stored: Stored) -> list[Draft]:
    """The file's own records, which come first in each section."""
    return [Draft(spec.to_document(), *stored.get(spec.code, ())) for spec in getattr(checked, section)[:count]]


def _changes_to_shared_parts(drafts: list[Draft], project: Project | None) -> Iterator[Problem]:
    changed = {draft.id: draft for draft in drafts if draft.before and draft.before != draft.after}
    users: dict[int, list[str]] = {}
    for ids in batches(changed):
        others = Item.objects.filter(part__in=ids).exclude(project=project.pk if project else 0)
        for part_id, code in others.order_by("project__code").values_list("part_id", "project__code").distinct():
            users.setdefault(part_id, []).append(code)
    for part_id, projects in users.items():
        after, _id, before = changed[part_id]
        fields = [name for name, _old, _new in Change(before=before, after=after).differences()]
        cause = _(
            "differs from the catalogue's part, which is used by {projects}; to change it for them too, "
            "allow updating shared parts (--update-parts)",
            projects=listed(projects),
        )
        yield Problem("part", after["code"], ", ".join(fields), cause)


def _write(edit: Edit, checked: ProjectFile, existing: Project | None, drafts: Mapping[str, list[Draft]]) -> None:
    before = (existing.pk, existing.to_document()) if existing else ()
    [project_id] = edit.write(Project, None, [Draft(checked.project.to_document(), *before)])
    project = Project.objects.get(pk=project_id)
    for ids in batches(edit.write(Part, None, drafts["parts"])):
        project.listed_parts.add(*ids)
    for section, model in SECTION_MODELS.items():
        if model is not Part:
            edit.write(model, project, drafts[section])
