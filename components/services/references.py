"""Records that name items and studies by code, in whichever app they are defined."""

from collections.abc import Collection, Iterator

from django.apps import apps

from components.messages import _, listed
from components.models import Project, ProjectRecord
from components.schema.problems import RECORD_NAMES, InputRefusedError, Problem
from components.schema.spec import Document, RecordSpec
from components.services.editing import Draft, Edit


class StillNeededError(InputRefusedError):
    """A record cannot be deleted while others need it."""


def project_models() -> list[type[ProjectRecord]]:
    return [model for model in apps.get_models() if issubclass(model, ProjectRecord)]


def subject_codes(project: Project) -> set[str]:
    subjects = (model.objects.filter(project=project) for model in project_models() if model.is_subject)
    return {code for records in subjects for code in records.values_list("code", flat=True)}


def rename_references(edit: Edit, project: Project, old: str, new: str) -> None:
    for model in project_models():
        drafts = [
            Draft(spec.with_reference_renamed(old, new).to_document(), record_id, before)
            for record_id, before, spec in _referrers(model, project, {old})
        ]
        edit.write(model, project, drafts)


def refuse_if_needed(record: str, project: Project, codes: Collection[str]) -> None:
    """`codes` are to go together, so they may need each other."""
    needed_by: dict[str, list[str]] = {}
    for model in project_models():
        for _id, _document, spec in _referrers(model, project, codes):
            if not (model.is_subject and spec.code in codes):
                for code in filter(codes.__contains__, spec.references()):
                    needed_by.setdefault(code, []).append(f"{RECORD_NAMES[spec.record]} {spec.code}")
    if needed_by:
        raise StillNeededError(
            Problem(record, code, "", _("cannot be deleted, because it is needed by {records}", records=listed(others)))
            for code, others in needed_by.items()
        )


def _referrers(
    model: type[ProjectRecord], project: Project, codes: Collection[str]
) -> Iterator[tuple[int, Document, RecordSpec]]:
    if column := model.reference_column:
        for record_id, document in model.documents(
            model.objects.filter(project=project).exclude(**{column: ""})
        ).items():
            spec = model.spec_class.model_validate(document)
            if any(code in codes for code in spec.references()):
                yield record_id, document, spec
