import json
from collections.abc import Iterable
from typing import Any

from django.db import models
from django.db.models.expressions import RawSQL
from django.utils.translation import gettext_lazy as _

from components.json_text import json_text
from components.models.records import FailureData, schema_constraints
from components.registry import PART
from components.schema import limits
from components.schema.spec import Document

_REACHED = """
    WITH RECURSIVE reached(id) AS (
        {start}
        UNION SELECT link.{far} FROM components_part_line_parts link JOIN reached ON link.{near} = reached.id
    ) SELECT id FROM reached
"""


class Part(FailureData):
    """An entry of the catalogue that all projects share. One with lines is a board."""

    manufacturer = models.CharField(_("manufacturer"), max_length=limits.NAME_LENGTH, blank=True)
    # JSON as text: PostgreSQL's own JSON type would reorder a line's fields and factors.
    lines = models.TextField(blank=True)
    # The parts that the lines name. The write path keeps the two in step.
    line_parts = models.ManyToManyField("self", symmetrical=False, related_name="boards", editable=False)

    class Meta:
        verbose_name = _("part")
        verbose_name_plural = _("parts")
        ordering = ["code"]
        permissions = [("edit_catalogue", "Can edit the parts catalogue")]
        constraints = schema_constraints(PART)

    @staticmethod
    def with_contents(parts: models.QuerySet["Part"]) -> models.QuerySet["Part"]:
        """These parts and all that their lines name, at any depth."""
        return _reached(parts, near="from_part_id", far="to_part_id")

    @staticmethod
    def with_boards(parts: models.QuerySet["Part"]) -> models.QuerySet["Part"]:
        """These parts and all boards that hold them, at any depth."""
        return _reached(parts, near="to_part_id", far="from_part_id")

    @classmethod
    def document_columns(cls) -> list[str]:
        return [*super().document_columns(), "lines"]

    @classmethod
    def _document(cls, columns: Iterable[tuple[str, Any]]) -> Document:
        document = super()._document(columns)
        return document | {"lines": json.loads(document["lines"])} if "lines" in document else document

    @classmethod
    def columns_of(cls, document: Document) -> Document:
        return super().columns_of(document) | {"lines": json_text(document.get("lines")) or ""}


def _reached(parts: models.QuerySet[Part], near: str, far: str) -> models.QuerySet[Part]:
    start, values = parts.order_by().values("id").query.sql_with_params()
    return Part.objects.filter(id__in=RawSQL(_REACHED.format(start=start, near=near, far=far), values))
