"""Which fields an item's form shows, and in which groups."""

from collections.abc import Collection
from dataclasses import dataclass
from typing import Any

from django.utils.translation import gettext_lazy as _

from components.admin.forms import fieldset, fieldsets, form_groups
from components.models import Item
from components.schema.choices import Kind
from components.schema.classification import ClassificationSpec
from components.schema.inheritance import OWN, PASSING_FIELDS
from components.schema.items import ItemSpec
from components.schema.usage import FormGroup

PROPERTIES = list(ClassificationSpec.model_fields)

# These are made to hold other items, so their forms look ahead to that.
_HOLDERS = (Kind.IASU, Kind.ASU, Kind.KSA, Kind.PTK)
# Of the fields that pass down, those that most projects state for a whole rack or system.
_OFTEN_PASSED = ("repair_time", "repair_rate", "test_interval", "self_evident", "common_cause")
# The fields of these groups make sense only together, so those that pass down are not taken out of them.
_KEPT_WHOLE = (FormGroup.TEST_TIMES, FormGroup.SWITCHING)
_HOW_VALUES_PASS = _(
    "State a value once here, such as one repair time for a whole rack. Each element below takes it, unless the "
    "element, its part or an item in between states its own."
)


@dataclass(frozen=True, slots=True)
class Situation:
    """`stated` fields are shown whether they fit or not, so that nothing that acts on the item is out of sight."""

    kind: Kind
    has_children: bool
    is_weighed: bool
    stated: Collection[str]
    is_element: bool = False

    @classmethod
    def of(cls, item: Item, asked: Collection[str] = ()) -> "Situation":
        is_weighed = item.parent is not None and "threshold" in item.parent.to_document()
        node, has_children = item.node(), item.children.exists()
        is_element = node.is_element and not has_children
        taken = [found.field for found in node.in_force().values() if is_element and found.distance != OWN]
        taken += [companion for name in taken for companion in ItemSpec.uses()[name].requires]
        return cls(Kind(item.kind), has_children, is_weighed, [*item.to_document(), *taken, *asked], is_element)

    @property
    def passes_values_down(self) -> bool:
        return self.has_children or (self.kind in _HOLDERS and not self.is_element)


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
    wanted = shown if every_field else situation.stated
    uses, passing = ItemSpec.uses(), list[str]()
    if situation.passes_values_down:
        shown |= {name for name, use in uses.items() if use.passes_down}
        passing = [name for name in uses if name in PASSING_FIELDS and name in shown]
    gathered = [name for name in passing if uses[name].group not in _KEPT_WHOLE]
    own = [
        (group, [name for name in names if name in shown and name not in gathered]) for group, names in groups.items()
    ]
    # What passes down comes after the item's own structure, and before the groups that are seldom needed.
    place = list(FormGroup).index(FormGroup.STRUCTURE) + 1
    later = fieldsets(dict(own[place:]), wanted)
    for _title, group in later:
        for name in set(group["fields"]).intersection(passing):
            label = ItemSpec.value_kinds()[name].label
            group["description"] = _("This passes down to the elements under it too: %s.") % label
    return [
        *fieldsets(dict(own[:place]), wanted),
        *(_passing_fieldsets(gathered, situation.kind, wanted) if gathered else ()),
        *later,
        fieldset(_("Classification S1–S7"), PROPERTIES, is_folded="classification" not in situation.stated),
    ]


def _passing_fieldsets(names: list[str], kind: Kind, wanted: Collection[str]) -> list[Any]:
    often = [name for name in _OFTEN_PASSED if name in names]
    seldom = [name for name in names if name not in often]
    # A contour's children are mostly functions, which have no data of their own.
    is_folded = kind is Kind.FK and set(often).isdisjoint(wanted)
    return [
        fieldset(_("For all elements under it"), often, is_folded=is_folded, description=_HOW_VALUES_PASS),
        fieldset(_("More for all elements under it"), seldom, is_folded=set(seldom).isdisjoint(wanted)),
    ]
