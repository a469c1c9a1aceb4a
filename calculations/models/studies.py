import json
from collections.abc import Iterable
from typing import Any

from django.db import models
from django.utils.translation import gettext_lazy as _

from calculations.schema.registry import STUDY
from components.models import ProjectRecord
from components.models.records import schema_constraints
from components.schema.spec import Document

_JSON_COLUMNS = ("parameters", "sweep")


class Study(ProjectRecord):
    method = models.CharField(_("method"), max_length=40)
    # JSON as text: PostgreSQL's own JSON type would reorder a tree's gates and events.
    parameters = models.TextField(_("parameters"))
    sweep = models.TextField(_("sweep"), blank=True)

    class Meta:
        verbose_name = _("study")
        verbose_name_plural = _("studies")
        default_related_name = "studies"
        ordering = ["id"]
        constraints = schema_constraints(STUDY)

    @classmethod
    def _document(cls, columns: Iterable[tuple[str, Any]]) -> Document:
        return {
            name: json.loads(value) if name in _JSON_COLUMNS else value
            for name, value in super()._document(columns).items()
        }

    @classmethod
    def columns_of(cls, document: Document) -> Document:
        texts = {name: json.dumps(document[name], ensure_ascii=False) for name in _JSON_COLUMNS if name in document}
        return super().columns_of(document) | texts
