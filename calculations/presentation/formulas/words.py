"""How a figure of an item is found, for where no short formula gives it."""

from calculations.presentation.formulas.subjects import Subject
from components.messages import Message, _

_OVER_STRUCTURE = _(
    "Found over the structure function of all the elements that it depends on, with shared equipment counted once."
)
_OVER_UNITS = _("Found over the states of its units, from none failed to all failed.")
_NEVER_FAILS = _("With the rates given it never fails.")
_BY_CHILDREN = _("The sum of 1/T0 over its children of this kind.")
_OF_HARDWARE = _("Summed over the AKS elements at and under it, once for every unit and every copy.")
_OF_GROUPS = _("Summed over the detected failures of the AKS elements that state how many units a failure removes.")
_BY_KEY = {
    "mttf_no_repair": _("The integral of 1 − Q(t) over all time, taken numerically, with Q(t) exact at every point."),
    "utilization": _("Kг · (1 − m), where m sums the planned maintenance of the children that have no spare."),
    "criterion_met": _("It is met when P(W > Wдоп) is more than Pдоп."),
    "hardware_failure_rate": _BY_CHILDREN,
    "software_failure_rate": _BY_CHILDREN,
    "joint_repair_rate": _("The inverse of the mean of the longer of two repairs, the hardware's and the software's."),
    "joint_availability": _("μптк / (μптк + λ), with the λ of one copy found over its structure function."),
    "hardware_failure_flow": _OF_HARDWARE,
    "bit_coverage": _OF_HARDWARE,
    "bit_depth": _OF_GROUPS,
    "bit_removal_ratio": _OF_GROUPS,
}

FLOW = _(
    "How often it fails in the long run: the sum, over its elements, of how often each fails while the item "
    "depends on it."
)


def how_found(subject: Subject, key: str) -> Message:
    if key == "p_partial" and subject.figures.values[key] == 0:
        return _("It has no state in which it works only in part.")
    if key in _BY_KEY:
        return _BY_KEY[key]
    if subject.figures.values["failure_rate"] == 0 and "p_operable" not in subject.figures.values:
        return _NEVER_FAILS
    return _OVER_STRUCTURE if subject.child_count or subject.item.needs else _OVER_UNITS
