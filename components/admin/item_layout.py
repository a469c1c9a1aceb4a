"""Which fields an item's form shows, and in which groups."""

from collections.abc import Collection
from dataclasses import dataclass
from typing import Any

from django.utils.translation import gettext_lazy as _

from components.schema.choices import Kind
from components.schema.classification import ClassificationSpec
from components.schema.items import ONLY_FOR_KIND

PROPERTIES = list(ClassificationSpec.model_fields)

_GROUPS: list[tuple[Any, str]] = [
    (None, "code name kind contour_type parent weight description"),
    (_("Failures and repair"), "part failure_rate mtbf source repair_time repair_rate repair_model"),
    (_("Identical units"), "quantity required standby_factor repair_crews common_cause"),
    (_("When it works"), "threshold required_probability functions needs partial_efficiency failure_criterion"),
    (_("Built-in and periodic test"), "bit_coverage bit_group test_interval self_evident"),
    (_("Tasks"), "task_time task_rate error_rate"),
    (_("Maintenance"), "repair_time_limit maintenance_time maintenance_interval"),
    (_("Analysis"), "details"),
]
_ALWAYS = "code name kind parent description"
_RATES = "part failure_rate mtbf source repair_time"
_UNITS = "quantity required standby_factor repair_crews"
_UPKEEP = "repair_time_limit maintenance_time maintenance_interval"
_SYSTEM = "partial_efficiency failure_criterion test_interval task_time repair_time_limit details"
_FITTING = {
    Kind.IASU: _SYSTEM,
    Kind.ASU: _SYSTEM,
    Kind.FK: "contour_type threshold required_probability functions partial_efficiency failure_criterion details",
    Kind.FS: "weight needs failure_rate mtbf source repair_time task_time details",
    Kind.KSA: f"needs {_UNITS} test_interval task_time {_UPKEEP} details",
    Kind.PTK: f"repair_model needs {_UNITS} test_interval task_time details",
    Kind.AKS: f"{_RATES} {_UNITS} common_cause bit_coverage bit_group test_interval self_evident {_UPKEEP}",
    Kind.PKS: f"{_RATES} quantity required task_time task_rate error_rate",
}
_ONLY_FOR_ELEMENTS = {
    *_RATES.split(),
    "common_cause",
    "bit_coverage",
    "bit_group",
    "self_evident",
    "task_rate",
    "error_rate",
}


@dataclass(frozen=True, slots=True)
class Situation:
    """`stated` fields are shown whether they fit or not, so that nothing stored is out of sight."""

    kind: Kind
    has_children: bool
    is_weighed: bool
    stated: Collection[str]


def fitting_fields(situation: Situation) -> set[str]:
    names = {*_ALWAYS.split(), *_FITTING[situation.kind].split()}
    if situation.has_children:
        names = names - _ONLY_FOR_ELEMENTS | ({"needs", "details"} if situation.kind in (Kind.AKS, Kind.PKS) else set())
    if situation.kind is Kind.IASU:
        names.remove("parent")
    return names | ({"weight"} if situation.is_weighed else set()) | set(situation.stated)


def item_fieldsets(situation: Situation, *, every_field: bool) -> list[Any]:
    shown = fitting_fields(situation)
    if every_field:
        possible = (name for _title, names in _GROUPS for name in names.split() if name != "functions")
        shown.update(name for name in possible if ONLY_FOR_KIND.get(name, situation.kind) is situation.kind)
    groups = [(title, [name for name in names.split() if name in shown]) for title, names in _GROUPS]
    folded = [] if "classification" in situation.stated else ["collapse"]
    return [
        *((title, {"fields": names}) for title, names in groups if names),
        (_("Classification S1–S7"), {"fields": PROPERTIES, "classes": folded}),
    ]
