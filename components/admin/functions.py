"""A contour's functions as a table in the contour's own form."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace

from django import forms
from django.db.models import Q
from django.utils.translation import gettext_lazy

from components.admin.fields import typed
from components.admin.tables import MOST_ROWS, ROW_ID, TableWidget
from components.messages import _
from components.models import Item
from components.schema.choices import Kind
from components.schema.items import ItemSpec
from components.schema.problems import InputRefusedError, Problem, refuse_if_any
from components.schema.spec import Document
from components.services.editing import Actor
from components.services.items import ItemStore

IN_TABLE = "functions."

_COLUMNS = {name: ItemSpec.value_kinds()[name] for name in ("code", "name", "weight", "needs", "task_time")}
_TABLE = TableWidget(_COLUMNS, with_ids=True)


def functions_field() -> forms.Field:
    return forms.Field(
        label=gettext_lazy("Functions"),
        required=False,
        widget=_TABLE,
        help_text=gettext_lazy(
            "Under “needs”, name the equipment that the function runs on, as in all(LAN, any(SRV-1, SRV-2)). "
            "Removing a row deletes its function."
        ),
    )


class Functions:
    """The FS children of a contour, and any other child that has a weight."""

    def __init__(self, contour: Item | None) -> None:
        found = Item.objects.filter(Q(kind=str(Kind.FS)) | Q(weight__isnull=False), parent=contour.pk if contour else 0)
        self.items = {str(item.pk): item for item in found.select_related("parent", "part")[: MOST_ROWS + 1]}

    @property
    def fit_in_a_form(self) -> bool:
        return len(self.items) <= MOST_ROWS

    def documents(self) -> Document:
        return {key: item.to_document() for key, item in self.items.items()}

    def rows(self) -> list[Document]:
        return [{ROW_ID: key} | _cells(document) for key, document in self.documents().items()]

    def save(self, actor: Actor, contour: Item, rows: list[Document]) -> None:
        """Only the cells that were changed are written, so a rename in one row reaches the `needs` of another."""
        store, problems = ItemStore(), list[Problem]()
        kept = {row[ROW_ID] for row in rows}
        removed = {item.code: item for key, item in self.items.items() if key not in kept}
        # Rows may name one another, so all must be there before any of them is given its needs.
        with_needs = []
        for number, row in enumerate(rows, start=1):
            item, cells = self.items.get(row[ROW_ID]) or removed.pop(row["code"], None), _TABLE.read(row)
            before = _cells(item.to_document()) if item else {}
            changes = {name: text for name, text in cells.items() if row[name].split() != before.get(name, "").split()}
            needs = {"needs": changes.pop("needs")} if "needs" in changes else {}
            with _in_row(number, problems):
                if item is None:
                    item = store.create(actor, changes | {"kind": Kind.FS, "parent": contour.code}, contour.project)
                elif changes:
                    store.update(actor, item, changes, partial=True)
                with_needs += [(number, item, needs)] if needs else []
        for number, item, needs in with_needs:
            with _in_row(number, problems):
                store.update(actor, item, needs, partial=True)
        cause = _("has items under it, so delete it from its own page")
        problems += [
            Problem("item", code, IN_TABLE + code, cause) for code, item in removed.items() if item.children.exists()
        ]
        refuse_if_any(problems)
        if removed:
            store.delete(actor, list(removed.values()))


@contextmanager
def _in_row(number: int, problems: list[Problem]) -> Iterator[None]:
    try:
        yield
    except InputRefusedError as refusal:
        problems += [replace(problem, field=f"{IN_TABLE}{number}.{problem.field}") for problem in refusal.problems]


def _cells(document: Document) -> dict[str, str]:
    return {name: typed(kind, document.get(name, "")) for name, kind in _COLUMNS.items()}
