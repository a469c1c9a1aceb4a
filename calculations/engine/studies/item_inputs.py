"""The numbers that a study takes from items and from other studies."""

from typing import TYPE_CHECKING

from calculations.engine.arrays import UNDERFLOWED
from calculations.engine.figures import BELOW_RANGE, Figures, NoResultError, Note, Status
from calculations.engine.indicators import ITEM_INDICATORS
from calculations.engine.studies.parameters import Quantity, Reference
from components.messages import _

if TYPE_CHECKING:
    from calculations.engine.hierarchy.calculation import HierarchyResults

_OTHER_NAMES = {"p_dangerous": _("probability of a dangerous failure"), "repair_time": _("repair time Tв")}


def item_input(reference: Reference, kind: Quantity, hierarchy: "HierarchyResults") -> tuple[float, Note | None]:
    """The number, and its caveat if it is approximate."""
    key = reference.indicator or str(kind.takes)
    figures = hierarchy.figures[reference.item] if reference.indicator else hierarchy.of_one_unit(reference.item)
    return figure_input(figures, key, reference.item)


def figure_input(figures: Figures, key: str, code: str, *, may_underflow: bool = False) -> tuple[float, Note | None]:
    """One figure of the item or study `code`. A missing one stops the study that needs it."""
    value, note = figures.values.get(key), figures.notes.get(key)
    name = ITEM_INDICATORS[key].name if key in ITEM_INDICATORS else _OTHER_NAMES[key]
    if note == BELOW_RANGE and may_underflow:
        return UNDERFLOWED, None
    if value is None:
        cause = note.reason if note else _("the subject has no such figure")
        raise NoResultError(
            Note(Status.MISSING_INPUT, _("it needs {key} of {code}: {cause}", key=name, code=code, cause=cause))
        )
    if note:
        reason = _("{key} of {code} is approximate: {cause}", key=name, code=code, cause=note.reason)
        return float(value), Note(Status.APPROXIMATE, reason)
    return float(value), None
