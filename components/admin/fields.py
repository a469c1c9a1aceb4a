"""Form fields derived from the schema. They only collect text; the schema reads it."""

from typing import Any

from django import forms
from django.utils.functional import lazy
from django.utils.text import capfirst

from components.schema.values import Choice, Choices, Flag, Number, Text, Value, Whole
from components.translation import lazy_text


def form_field(kind: Value, *, required: bool = False) -> forms.Field:
    common: dict[str, Any] = {
        "label": lazy(label_of, str)(kind),
        "help_text": lazy_text(kind.help),
        "required": required,
    }
    if isinstance(kind, Choice):
        options = [(str(value), lazy_text(label)) for value, label in kind.options.items()]
        if isinstance(kind, Choices):
            return forms.MultipleChoiceField(choices=options, widget=forms.CheckboxSelectMultiple, **common)
        return forms.ChoiceField(choices=[("", "—"), *options], **common)
    if isinstance(kind, Flag):
        return forms.BooleanField(**common)
    if isinstance(kind, Text) and kind.multiline:
        return forms.CharField(widget=forms.Textarea({"rows": 2, "class": "vLargeTextField"}), **common)
    style = "vTextField" if isinstance(kind, Text) else "vIntegerField" if isinstance(kind, Whole) else "quantity"
    return forms.CharField(widget=forms.TextInput({"class": style, "autocomplete": "off"}), **common)


def label_of(kind: Value) -> str:
    unit = kind.dimension.unit if isinstance(kind, Number) else None
    return str(capfirst(f"{kind.label}, {unit}" if unit else str(kind.label)))


def typed(value: Any) -> Any:
    """A stored value as a user would type it, with every digit kept."""
    return repr(value).removesuffix(".0") if isinstance(value, float) else value
