"""Which fields an item's form shows."""

from collections.abc import Collection
from dataclasses import dataclass
from typing import Any

from django.utils.translation import gettext_lazy as _

from components.admin.forms import fieldsets, form_groups
from components.models import Item
from components.schema.choices import Kind
from components.schema.classification import ClassificationSpec
from components.schema.items import ItemSpec
from components.schema.usage import FormGroup

PROPERTIES = list(ClassificationSpec.model_fields)


@dataclass(frozen=True, slots=True)
class Situation:
    """`stated` fields are shown whether they fit or not, so that nothing stored is out of sight."""

    kind: Kind
    has_children: bool
    is_weighed: bool
    stated: Collection[str]

    @classmethod
    def of(cls, item: Item, typed: Collection[str] = ()) -> "Situation":
        is_weighed = item.parent is not None and "threshold" in item.parent.to_document()
        return cls(Kind(item.kind), item.children.exists(), is_weighed, [*item.to_document(), *typed])


def fitting_fields(situation: Situation, *, every_field: bool = False) -> set[str]:
    kind, has_children = situation.kind, situation.has_children
    names = {
        name
        for name, use in ItemSpec.uses().items()
        if use.only_for in (None, kind)
        and (every_field or (kind in use.usual_for and (use.suits_parents or not has_children)))
    }
    if has_children and kind in (Kind.AKS, Kind.PKS):
        names |= {"needs", "details"}
    if kind is Kind.FK:
        names.add("functions")
    return names | ({"weight"} if situation.is_weighed else set()) | set(situation.stated)


def item_fieldsets(situation: Situation, *, every_field: bool) -> list[Any]:
    shown, groups = fitting_fields(situation, every_field=every_field), form_groups(ItemSpec)
    structure = groups[FormGroup.STRUCTURE]
    structure.insert(structure.index("needs"), "functions")
    folded = [] if "classification" in situation.stated else ["collapse"]
    return [
        *fieldsets({group: [name for name in names if name in shown] for group, names in groups.items()}),
        (_("Classification S1–S7"), {"fields": PROPERTIES, "classes": folded}),
    ]
