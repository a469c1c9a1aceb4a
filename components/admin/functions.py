"""A contour's functions as a table in the contour's own form."""

from django import forms
from django.db.models import Q
from django.utils.translation import gettext_lazy as _

from components.admin.fields import typed
from components.admin.tables import MOST_ROWS, ROW_ID, TableWidget
from components.models import Item
from components.schema.choices import Kind
from components.schema.problems import InputRefusedError, Problem, refuse_if_any
from components.schema.records import ItemSpec
from components.schema.spec import Document
from components.services.editing import Actor
from components.services.items import ItemStore

_COLUMNS = {name: ItemSpec.value_kinds()[name] for name in ("code", "name", "weight", "needs", "task_time")}
_TABLE = TableWidget(_COLUMNS, with_ids=True)


def functions_field() -> forms.Field:
    return forms.Field(
        label=_("Functions"),
        required=False,
        widget=_TABLE,
        help_text=_(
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
        # Rows may name one another, so all must be there before any of them is given its needs.
        with_needs = []
        for row in rows:
            item, cells = self.items.get(row[ROW_ID]), _TABLE.read(row)
            before = _cells(item.to_document()) if item else {}
            changes = {name: text for name, text in cells.items() if row[name].split() != before.get(name, "").split()}
            needs = {"needs": changes.pop("needs")} if "needs" in changes else {}
            try:
                if item is None:
                    item = store.create(actor, changes | {"kind": Kind.FS, "parent": contour.code}, contour.project)
                elif changes:
                    store.update(actor, item, changes, partial=True)
                with_needs += [(item, needs)] if needs else []
            except InputRefusedError as refusal:
                problems += refusal.problems
        for item, needs in with_needs:
            try:
                store.update(actor, item, needs, partial=True)
            except InputRefusedError as refusal:
                problems += refusal.problems
        refuse_if_any(problems)
        kept = {row[ROW_ID] for row in rows}
        if removed := [item for key, item in self.items.items() if key not in kept]:
            store.delete(actor, removed)


def _cells(document: Document) -> dict[str, str]:
    return {name: typed(kind, document.get(name, "")) for name, kind in _COLUMNS.items()}
