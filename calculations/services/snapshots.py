"""A stored project as its project file."""

from typing import Any

from django.db import transaction
from django.db.models import QuerySet

from calculations.models import Requirement, Study
from calculations.schema.project_file import project_document
from components.models import FieldRecord, Item, Part, Project, ProjectRecord, Record
from components.schema.spec import Document
from components.services.editing import lock_catalogue, locked

SECTION_MODELS: dict[str, type[Record]] = {
    "parts": Part,
    "items": Item,
    "studies": Study,
    "requirements": Requirement,
    "field_records": FieldRecord,
}


def section_records(project: Project, section: str) -> QuerySet[Any]:
    model = SECTION_MODELS[section]
    if model is FieldRecord:
        return FieldRecord.objects.filter(part__in=project.parts())
    return model.objects.filter(project=project) if issubclass(model, ProjectRecord) else project.parts()


def stored_document(project: Project, *, unused_parts: bool = True) -> Document:
    """One consistent state, read in a fixed number of queries. `project` is brought up to that state."""
    with transaction.atomic():
        lock_catalogue(exclusive=False)
        locked(project.pk)
        project.refresh_from_db()
        sections = {
            name: list(model.documents(section_records(project, name)).values())
            for name, model in SECTION_MODELS.items()
        }
    if not unused_parts:
        used = {item.get("part") for item in sections["items"]}
        sections["parts"] = sorted(
            (part for part in sections["parts"] if part["code"] in used), key=lambda part: part["code"]
        )
        sections["field_records"] = [record for record in sections["field_records"] if record["part"] in used]
    return project_document(project.to_document(), sections)
