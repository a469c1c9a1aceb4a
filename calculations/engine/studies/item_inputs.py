"""The numbers that a study takes from items."""

from typing import TYPE_CHECKING

from calculations.engine.figures import NoResultError, Note, Status
from calculations.engine.studies.parameters import Quantity, Reference
from components.messages import _

if TYPE_CHECKING:
    from calculations.engine.hierarchy.calculation import HierarchyResults


def item_input(reference: Reference, kind: Quantity, hierarchy: "HierarchyResults") -> tuple[float, Note | None]:
    """The number, and its caveat if it is approximate."""
    key = reference.indicator or str(kind.takes)
    figures = hierarchy.figures[reference.item] if reference.indicator else hierarchy.of_one_unit(reference.item)
    value, note = figures.values.get(key), figures.notes.get(key)
    if value is None:
        cause = note.reason if note else _("the item has no such figure")
        reason = _("it needs {key} of {item}: {cause}", key=key, item=reference.item, cause=cause)
        raise NoResultError(Note(Status.MISSING_INPUT, reason))
    if note:
        reason = _("{key} of {item} is approximate: {cause}", key=key, item=reference.item, cause=note.reason)
        return float(value), Note(Status.APPROXIMATE, reason)
    return float(value), None
