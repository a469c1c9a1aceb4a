"""The base of every model that stores one record of the schema, a column for each field."""

import hashlib
import json
from collections.abc import Iterable, Iterator
from typing import Any, ClassVar, Self

from django.db import models
from django.db.models import Q
from django.utils.translation import gettext_lazy as _

from components.schema import limits
from components.schema.records import NamedSpec
from components.schema.spec import Document, RecordSpec
from components.schema.values import Choice, Number, Whole


def searchable(*texts: str) -> str:
    """SQLite compares case only in ASCII, so searches go to a column that is folded already."""
    return " ".join(texts).casefold().replace("ё", "е")


def matching(records: models.QuerySet[Any], words: str) -> models.QuerySet[Any]:
    """The records whose code or name holds every word, in any letter case."""
    for word in searchable(words.replace("\0", "")).split()[:20]:
        records = records.filter(search_text__contains=word[:200])
    return records


def fingerprint(document: Document) -> str:
    return hashlib.sha256(json.dumps(document, sort_keys=True).encode()).hexdigest()[:32]


class Record(models.Model):
    """Written only through `components.services`, which validates and keeps the history."""

    spec_class: ClassVar[type[RecordSpec]]
    # Foreign keys that a document gives by code.
    links: ClassVar[tuple[str, ...]] = ()
    # Items and studies can be referred to, so they share one set of codes.
    is_subject: ClassVar[bool] = False
    # Parts and their field records are shared by all projects.
    is_catalogue: ClassVar[bool] = False

    code = models.CharField(_("code"), max_length=limits.CODE_LENGTH)
    name = models.CharField(_("name"), max_length=limits.NAME_LENGTH, blank=True)
    description = models.TextField(_("description"), blank=True)
    search_text = models.TextField(editable=False)

    objects: ClassVar[models.Manager[Self]]

    class Meta:
        abstract = True

    def __str__(self) -> str:
        return f"{self.code} — {self.name}" if self.name and self.name != self.code else self.code

    @property
    def owner_id(self) -> int | None:
        """The project that it is, or is in."""
        return None

    @classmethod
    def document_columns(cls) -> list[str]:
        return list(cls.spec_class.value_kinds())

    @classmethod
    def documents(cls, records: models.QuerySet[Any]) -> dict[int, Document]:
        """By id, in one query, and equal to what the records' specs give."""
        names = cls.document_columns()
        lookups = [f"{name}__code" if name in cls.links else name for name in names]
        rows = records.order_by("id").values_list("id", *lookups).iterator(chunk_size=5000)
        return {row[0]: cls._document(zip(names, row[1:], strict=True)) for row in rows}

    def to_document(self) -> Document:
        values = ((name, getattr(self, name)) for name in self.document_columns())
        return self._document((name, value.code if isinstance(value, Record) else value) for name, value in values)

    @classmethod
    def _document(cls, columns: Iterable[tuple[str, Any]]) -> Document:
        return {name: value for name, value in columns if value is not None and value is not False and value != ""}

    @classmethod
    def columns_of(cls, document: Document) -> Document:
        """The columns that a validated document sets, apart from its links."""
        return document | {"search_text": searchable(document["code"], document.get("name", ""))}


class FailureData(Record):
    failure_rate = models.FloatField(_("failure rate λ, 1/h"), null=True, blank=True)
    mtbf = models.FloatField(_("mean time between failures, h"), null=True, blank=True)
    repair_time = models.FloatField(_("repair time Tв, h"), null=True, blank=True)
    repair_rate = models.FloatField(null=True, blank=True)
    bit_coverage = models.FloatField(_("built-in test coverage η"), null=True, blank=True)
    bit_group = models.IntegerField(null=True, blank=True)
    source = models.TextField(_("source"), blank=True)

    class Meta:
        abstract = True


def schema_constraints(spec_class: type[NamedSpec], text_columns: Iterable[str] = ()) -> list[models.BaseConstraint]:
    """The schema's rules for single fields and alternatives, as the database's own checks."""
    return [
        models.CheckConstraint(name=f"{spec_class.record}_{name}", condition=condition)
        for name, condition in _conditions(spec_class, set(text_columns))
    ]


def _conditions(spec_class: type[NamedSpec], text_columns: set[str]) -> Iterator[tuple[str, Q]]:
    yield "has_code", ~Q(code="")
    for name, kind in spec_class.value_kinds().items():
        if isinstance(kind, Number):
            least = Q((f"{name}__gt" if kind.positive else f"{name}__gte", 0))
            yield f"{name}_in_range", least & Q((f"{name}__lte", kind.largest))
        elif isinstance(kind, Whole):
            yield f"{name}_in_range", Q((f"{name}__gte", kind.least))
        elif isinstance(kind, Choice):
            blank = [] if spec_class.model_fields[name].is_required() else [""]
            yield f"{name}_is_known", Q((f"{name}__in", [*blank, *map(str, kind.options)]))
    for pair in spec_class.alternatives:
        first, second = (Q((name, "")) if name in text_columns else Q((f"{name}__isnull", True)) for name in pair)
        yield "_or_".join(pair), first | second
