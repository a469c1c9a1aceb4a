from collections.abc import Iterable
from itertools import combinations
from typing import Any, cast

from django.db import models
from django.db.models import F, Q
from django.db.models.expressions import RawSQL
from django.db.models.functions import Coalesce
from django.db.models.lookups import LessThanOrEqual
from django.utils.translation import gettext_lazy as _

from components.models.parts import Part
from components.models.projects import ProjectRecord
from components.models.records import FailureData, schema_constraints
from components.registry import ITEM
from components.schema.classification import ClassificationSpec
from components.schema.hierarchy import Node
from components.schema.inheritance import Values, handed_down
from components.schema.items import ItemSpec
from components.schema.parts import PartSpec
from components.schema.spec import Document
from components.schema.values import Choice, Choices

_SUBTREE = """
    WITH RECURSIVE subtree(id) AS (
        SELECT id FROM components_item WHERE id IN ({roots})
        UNION SELECT item.id FROM components_item item JOIN subtree ON item.parent_id = subtree.id
    ) SELECT id FROM subtree
"""
_LINEAGE = """
    WITH RECURSIVE lineage(id) AS (
        {start}
        UNION SELECT item.parent_id FROM components_item item JOIN lineage ON item.id = lineage.id
    ) SELECT id FROM lineage
"""
# Each property of the classification has a column, in which a set is its values joined by commas.
_CLASSIFICATION_COLUMNS = {name.lower(): name for name in ClassificationSpec.model_fields}


def _classification_constraint(column: str, name: str) -> models.CheckConstraint:
    kind = cast(Choice, ClassificationSpec.value_kinds()[name])
    sizes = range(len(kind.options) + 1 if isinstance(kind, Choices) else 2)
    allowed = [",".join(values) for size in sizes for values in combinations(kind.options, size)]
    return models.CheckConstraint(name=f"item_{column}_is_known", condition=Q((f"{column}__in", allowed)))


class Item(ProjectRecord, FailureData):
    # Django's own cascade recurses on depth; the service deletes a subtree in one statement instead.
    parent = models.ForeignKey(
        "self", models.DO_NOTHING, null=True, blank=True, related_name="children", verbose_name=_("parent")
    )
    part = models.ForeignKey(Part, models.PROTECT, null=True, blank=True, related_name="items", verbose_name=_("part"))
    kind = models.CharField(_("kind"), max_length=4)
    contour_type = models.CharField(_("contour type"), max_length=20, blank=True)

    s1 = models.CharField(max_length=3, blank=True)
    s2 = models.CharField(max_length=11, blank=True)
    s3 = models.CharField(max_length=11, blank=True)
    s4 = models.CharField(max_length=3, blank=True)
    s5 = models.CharField(max_length=3, blank=True)
    s6 = models.CharField(max_length=3, blank=True)
    s7 = models.CharField(max_length=3, blank=True)

    failure_criterion = models.CharField(max_length=10, blank=True)
    repair_model = models.CharField(max_length=10, blank=True)
    quantity = models.IntegerField(_("quantity"), null=True, blank=True)
    required = models.IntegerField(_("units required"), null=True, blank=True)

    class Meta:
        verbose_name = _("item")
        verbose_name_plural = _("items")
        default_related_name = "items"
        ordering = ["id"]
        indexes = [models.Index(name="children_in_order", fields=["project", "parent", "id"])]
        constraints = [
            models.CheckConstraint(name="item_is_not_its_own_parent", condition=~Q(parent=F("id"))),
            models.CheckConstraint(name="item_iasu_is_a_root", condition=~Q(kind="IASU") | Q(parent__isnull=True)),
            models.CheckConstraint(
                name="item_required_within_quantity",
                condition=Q(LessThanOrEqual(F("required"), Coalesce("quantity", 1))),
            ),
            models.CheckConstraint(
                name="item_maintenance_within_interval", condition=Q(maintenance_time__lte=F("maintenance_interval"))
            ),
            *schema_constraints(ITEM),
            *(_classification_constraint(column, name) for column, name in _CLASSIFICATION_COLUMNS.items()),
        ]

    @staticmethod
    def subtrees(ids: Iterable[int]) -> models.QuerySet["Item"]:
        """These items and all under them."""
        return Item.objects.filter(id__in=RawSQL(_SUBTREE.format(roots=", ".join(f"{id_:d}" for id_ in ids)), []))

    @staticmethod
    def lineages(items: models.QuerySet["Item"]) -> models.QuerySet["Item"]:
        """These items and all above them."""
        start, values = items.order_by().values("id").query.sql_with_params()
        return Item.objects.filter(id__in=RawSQL(_LINEAGE.format(start=start), values))

    @staticmethod
    def reaching(part: Part) -> models.QuerySet["Item"]:
        """Those that use the part, by itself or within a board."""
        users = Item.objects.filter(part__in=Part.with_boards(Part.objects.filter(pk=part.pk)))
        return users.select_related("project", "part").defer("part__lines")

    def ancestors(self) -> list["Item"]:
        """From the root down."""
        found = Item.lineages(Item.objects.filter(pk=self.parent_id or 0)).in_bulk()
        path, above = [], self.parent_id
        while above in found:
            path.append(found.pop(above))
            above = path[-1].parent_id
        return path[::-1]

    def node(self) -> Node:
        """With what it takes from its part and its ancestors, but with no links to other nodes."""
        above: Values = {}
        for document in Item._documents_down_to(self.parent_id):
            above = handed_down(ItemSpec.model_validate(document), above)
        part = PartSpec.model_validate(self.part.to_document()) if self.part else None
        return Node(ItemSpec.model_validate(self.to_document()), part, above)

    @staticmethod
    def _documents_down_to(item_id: int | None) -> list[Document]:
        lineage = Item.documents(Item.lineages(Item.objects.filter(pk=item_id or 0)))
        by_parent = {document.get("parent"): document for document in lineage.values()}
        path = [by_parent.pop(None)] if by_parent else []
        while by_parent:
            path.append(by_parent.pop(path[-1]["code"]))
        return path

    @classmethod
    def document_columns(cls) -> list[str]:
        return [*super().document_columns(), *_CLASSIFICATION_COLUMNS]

    @classmethod
    def _document(cls, columns: Iterable[tuple[str, Any]]) -> Document:
        document = super()._document(columns)
        if stated := {
            name: document.pop(column) for column, name in _CLASSIFICATION_COLUMNS.items() if column in document
        }:
            document["classification"] = ClassificationSpec.model_validate(stated).to_document()
        return document

    @classmethod
    def columns_of(cls, document: Document) -> Document:
        columns = super().columns_of(document)
        for name, value in columns.pop("classification", {}).items():
            columns[name.lower()] = value if isinstance(value, str) else ",".join(value)
        return columns
