"""A transaction that writes records, their history and the revisions that they raise."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any, NamedTuple

from django.db import connection, transaction
from django.db.models import F, QuerySet
from django.utils import timezone

from components.access import Operator, Right, require, require_catalogue_right
from components.models import Change, Member, Part, Project, ProjectRecord, Record
from components.schema.spec import Document
from components.services.boards import link_lines
from components.services.bulk import batches, insert_rows, replace_rows, reserve_ids
from components.services.scope import projects_reached

_CATALOGUE_LOCK = 0x72656C696462


@dataclass(frozen=True, slots=True)
class Actor:
    name: str
    channel: Change.Channel
    user: Any = Operator

    @classmethod
    def of(cls, user: Any, channel: Change.Channel) -> "Actor":
        return cls(user.get_username(), channel, user)


class Draft(NamedTuple):
    """A validated document, with the id and the document that it replaces, if any."""

    after: Document
    id: int | None = None
    before: Document | None = None


def lock_catalogue(*, exclusive: bool) -> None:
    """A change to a part must see every project that uses it, so it waits for their open edits.

    SQLite needs no lock: its transactions here run one at a time.
    """
    if connection.vendor == "postgresql":
        with connection.cursor() as cursor:
            cursor.execute(f"SELECT pg_advisory_xact_lock{'' if exclusive else '_shared'}(%s)", [_CATALOGUE_LOCK])


def locked(project_id: int) -> Project:
    """The project as it is now, held against other edits until the transaction ends."""
    return Project.objects.select_for_update(no_key=True).get(pk=project_id)


class Edit:
    def __init__(self, actor: Actor) -> None:
        self.actor = actor
        self._time = timezone.now()
        self._touched: set[int] = set()

    def write(self, model: type[Record], project: Project | None, drafts: Sequence[Draft]) -> list[int]:
        """Store the drafts that differ from what they replace, and return the ids of all."""
        new_ids = iter(reserve_ids(model, sum(draft.id is None for draft in drafts)))
        ids = [draft.id or next(new_ids) for draft in drafts]
        changed = [
            Draft(after, id_, before) for (after, _id, before), id_ in zip(drafts, ids, strict=True) if after != before
        ]
        if changed:
            links = {link: _link_ids(model, link, project, changed) for link in model.record_type.links}
            insert_rows(model, _rows(model, project, links, (draft for draft in changed if not draft.before)))
            replace_rows(
                model, _rows(model, project, links, (draft for draft in changed if draft.before)), ["revision"]
            )
            if model is Project:
                project = self._with_owner(*changed)
            self._check_right(model, project, Right.EDIT)
            changes = [(draft.id, draft.before, draft.after) for draft in changed]
            if model is Part:
                link_lines(changes)
            self._record(model, project, changes)
        return ids

    def delete(self, model: type[Record], project: Project | None, records: QuerySet[Any]) -> None:
        self._check_right(model, project, Right.MANAGE if model is Project else Right.EDIT)
        self._record(model, project, [(id_, before, None) for id_, before in model.documents(records).items()])
        records.delete()

    def note(
        self, project: Project, record: str, record_id: int, before: Document | None, after: Document | None
    ) -> None:
        """History alone, for what no run reads."""
        insert_rows(Change, [self._change(record, project.pk, record_id, before, after)])

    def finish(self) -> None:
        for ids in batches(sorted(self._touched)):
            Project.objects.filter(pk__in=ids).update(revision=F("revision") + 1)
        self._touched.clear()

    def _with_owner(self, draft: Draft) -> Project:
        """Whoever makes a project owns it."""
        project = Project.objects.get(pk=draft.id or 0)
        if draft.before is None and self.actor.user.pk:
            Member.objects.create(project=project, user=self.actor.user, role=Right.MANAGE.value)
        return project

    def _check_right(self, model: type[Record], project: Project | None, right: Right) -> None:
        if model.record_type.is_catalogue:
            require_catalogue_right(self.actor.user)
        else:
            assert project
            require(self.actor.user, right, project)

    def _change(self, record: str, project_id: int | None, record_id: int, before: Any, after: Any) -> Document:
        return {
            "time": self._time,
            "user": self.actor.name,
            "channel": str(self.actor.channel),
            "action": str(Change.Action.of(before, after)),
            "project_id": project_id,
            "record": record,
            "record_id": record_id,
            "code": (after or before)["code"],
            "before": before,
            "after": after,
        }

    def _record(self, model: type[Record], project: Project | None, changes: Sequence[tuple[Any, Any, Any]]) -> None:
        insert_rows(
            Change,
            (self._change(model.record_type.name, project.pk if project else None, *change) for change in changes),
        )
        if project and changes:
            self._touched.add(project.pk)
        if model.record_type.is_catalogue:
            documents = (found for _id, *sides in changes for found in sides if found)
            self._touched.update(projects_reached(model.record_type, documents))


@contextmanager
def editing(actor: Actor, *, catalogue: bool = False, dry_run: bool = False) -> Iterator[Edit]:
    """`catalogue` must be set by an edit that writes parts."""
    with transaction.atomic():
        lock_catalogue(exclusive=catalogue)
        edit = Edit(actor)
        yield edit
        edit.finish()
        if dry_run:
            transaction.set_rollback(True)


def _rows(
    model: type[Record], project: Project | None, links: Mapping[str, Mapping[str, int]], drafts: Iterable[Draft]
) -> Iterator[Document]:
    """`links` gives, for each foreign key, the ids by code."""
    owner = {"project_id": project.pk} if project and issubclass(model, ProjectRecord) else {}
    for after, record_id, _before in drafts:
        keys = {f"{link}_id": ids[after[link]] for link, ids in links.items() if link in after}
        yield {**model.columns_of(after), **keys, **owner, "id": record_id}


def _link_ids(model: type[Record], link: str, project: Project | None, drafts: Sequence[Draft]) -> Mapping[str, Any]:
    target: Any = model._meta.get_field(link).related_model
    known = {draft.after["code"]: draft.id for draft in drafts} if target is model else {}
    stored = target.objects.filter(project=project) if issubclass(target, ProjectRecord) else target.objects.all()
    for codes in batches({draft.after[link] for draft in drafts if link in draft.after} - known.keys()):
        known.update(stored.filter(code__in=codes).values_list("code", "id"))
    return known
