"""The value in force for an item, and where it came from: the item, else its part, else its nearest ancestor."""

from collections.abc import Mapping
from typing import Any, NamedTuple

from components.schema.items import ItemSpec
from components.schema.parts import PartSpec
from components.schema.records import FailureDataSpec

OWN, PART, PARENT = 0, 1, 2

_USES = ItemSpec.uses()
_OF_PARTS = FailureDataSpec.uses().keys() - {"code", "name", "description"}
# The fields that can come from another record.
SHARED_FIELDS = tuple(
    name
    for name, use in _USES.items()
    if (name in _OF_PARTS or use.passes_down) and not (use.in_place_of or use.describes)
)
# Each field that settles one of those, with the one that it settles: mtbf settles failure_rate.
_SETTLES = {name: shared for name, use in _USES.items() if (shared := use.in_place_of or name) in SHARED_FIELDS}
_PASSING = {name: _USES[name].passes_down for name in SHARED_FIELDS if _USES[name].passes_down}


class InForce(NamedTuple):
    """`field` and `stated` are as the record `code` has them, so a rate may be stated as an mtbf.

    `distance` says how near it was stated: `OWN`, `PART`, `PARENT`, and one more for each level above the parent.
    """

    field: str
    stated: Any
    code: str
    distance: int

    @property
    def value(self) -> Any:
        """Of the field that it settles. None where that has to be worked out, as a rate from tasks has."""
        use = _USES[self.field]
        if not use.in_place_of:
            return self.stated
        return 1 / self.stated if use.is_inverse else None


Values = Mapping[str, InForce]


def values_in_force(item: ItemSpec, part: PartSpec | None, above: Values) -> dict[str, InForce]:
    """Those of the `SHARED_FIELDS` that have a value. `above` is what the item's parent hands down."""
    found = {name: value for name, value in above.items() if item.kind in _PASSING[name]} if above else {}
    if part:
        _lay_over(found, part, PART)
    _lay_over(found, item, OWN)
    return found


def value_in_force(field: str, item: ItemSpec, part: PartSpec | None, above: Values) -> InForce | None:
    """Of any field, as it is stated: where an mtbf is in force, there is no failure_rate."""
    if field in _SETTLES:
        found = values_in_force(item, part, above).get(_SETTLES[field])
        if found is None or found.field == field:
            return found
        distance = found.distance
    elif described := _USES[field].describes:
        found = values_in_force(item, part, above).get(described)
        distance = found.distance if found else OWN
    else:
        distance = OWN
    giver = item if distance == OWN else part if distance == PART else None
    stated = getattr(giver, field, None)
    return InForce(field, stated, giver.code, distance) if giver and _is_stated(stated) else None


def handed_down(item: ItemSpec, above: Values) -> Values:
    """What the item's children get: what it states itself, and otherwise what it was handed."""
    found = {name: InForce(field, stated, code, far + 1) for name, (field, stated, code, far) in above.items()}
    _lay_over(found, item, PARENT)
    return {name: value for name, value in found.items() if name in _PASSING}


def _lay_over(found: dict[str, InForce], record: FailureDataSpec, distance: int) -> None:
    for field in record.model_fields_set:
        if field in _SETTLES and _is_stated(stated := getattr(record, field)):
            found[_SETTLES[field]] = InForce(field, stated, record.code, distance)


def _is_stated(value: Any) -> bool:
    return value is not None and value is not False and value != ""
