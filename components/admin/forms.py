"""A form that validates by trying the save, so that it refuses exactly what files and the API do."""

from typing import Any, ClassVar

from django import forms

from components.admin.fields import form_field, typed
from components.models import Project, Record
from components.models.records import fingerprint
from components.schema.problems import InputRefusedError, Problem
from components.schema.spec import Document, Spec
from components.services.editing import Actor
from components.services.store import Store


def spec_fields(spec_class: type[Spec], *, leaving_out: tuple[str, ...] = ()) -> dict[str, forms.Field]:
    return {
        name: form_field(kind, required=spec_class.model_fields[name].is_required())
        for name, kind in spec_class.value_kinds().items()
        if name not in leaving_out
    }


class RecordForm(forms.ModelForm[Any]):
    """Subclasses declare their fields with `with_fields`; the admin page supplies `store` and `actor`."""

    store: ClassVar[Store[Any, Any]]
    actor: Actor

    seen = forms.CharField(widget=forms.HiddenInput, required=False)

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        if self.instance.pk:
            document = self.instance.to_document()
            self.initial.update(self.initial_from(document), seen=fingerprint(document))

    @classmethod
    def with_fields(cls, fields: dict[str, forms.Field]) -> type["RecordForm"]:
        return type(cls.__name__, (cls,), dict(fields))

    def initial_from(self, document: Document) -> Document:
        return {name: typed(value) for name, value in document.items() if name not in self._model_links()}

    def document(self) -> Document:
        return {
            name: value.code if isinstance(value, Record) else value
            for name, value in self.cleaned_data.items()
            if name not in ("seen", "project")
        }

    def place_of(self, problem: Problem) -> tuple[str | None, str]:
        """The field beside which one of this record's problems is shown, if any, and its text."""
        return (problem.field, str(problem.message)) if problem.field in self.fields else (None, str(problem))

    def submit(self, *, dry_run: bool = False) -> Any:
        if self.instance.pk:
            seen = self.cleaned_data.get("seen") or None
            return self.store.update(self.actor, self.instance, self.document(), seen=seen, dry_run=dry_run)
        project: Project | None = self.cleaned_data.get("project")
        return self.store.create(self.actor, self.document(), project, dry_run=dry_run)

    def _post_clean(self) -> None:
        """Replaces Django's model validation, which would write unparsed text into the instance."""
        if "project" in self.errors:
            return
        try:
            self.submit(dry_run=True)
        except InputRefusedError as refusal:
            already_marked = set(self.errors)
            for problem in refusal.problems:
                is_own = problem.record == self.instance.spec_class.record and problem.code == self._typed_code()
                field, text = self.place_of(problem) if is_own else (None, str(problem))
                if field not in already_marked:
                    self.add_error(field, text)

    def _typed_code(self) -> str:
        return str(self.data.get(self.add_prefix("code"), "")).strip()

    def _model_links(self) -> list[str]:
        return [name for name, field in self.fields.items() if isinstance(field, forms.ModelChoiceField)]
