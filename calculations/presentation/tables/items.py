"""The tables of an item's results, as text for pages and documents. Free of Django."""

from collections.abc import Mapping
from typing import Any

from calculations.engine.figures import Figures
from calculations.engine.indicators import ITEM_INDICATORS
from calculations.presentation.numbers import figure_text, yearly_text
from calculations.presentation.tables.studies import TextTable
from components.messages import Message, _, listed

SHARES = {"unavailability_share": _("Share of unavailability"), "failure_share": _("Share of failures")}

_STATES = {"p_operable": _("operable"), "p_partial": _("partly operable"), "p_failed": _("inoperable")}
_CAUSES = {"common_cause": _("by a common cause"), "switch_failure": _("by failed switching")}


def states_table(figures: Figures) -> TextTable | None:
    """None for an item that has two states only."""
    if "p_operable" not in figures.values:
        return None
    rows: list[list[Message | str]] = [
        [name, ITEM_INDICATORS[key].sign, figure_text(ITEM_INDICATORS[key], figures), yearly_text(figures, key)]
        for key, name in _STATES.items()
    ]
    return TextTable(_("The three states"), [_("State"), _("Symbol"), _("Probability"), _("Time per year")], rows)


def single_points(details: Mapping[str, Any]) -> list[tuple[str, Message | None]]:
    """Each code, and for something redundant, why one failure is enough all the same."""
    causes = details.get("single_point_causes", {})
    return [(code, _CAUSES.get(causes.get(code))) for code in details.get("single_points_of_failure", ())]


def single_points_text(details: Mapping[str, Any]) -> Message:
    named = (f"{code} ({cause})" if cause else code for code, cause in single_points(details))
    return listed(named, details["single_point_count"])
