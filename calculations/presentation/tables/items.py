"""The tables of an item's results, as text for pages and documents. Free of Django."""

from calculations.engine.figures import Figures
from calculations.engine.indicators import ITEM_INDICATORS
from calculations.presentation.numbers import figure_text, yearly_text
from calculations.presentation.tables.studies import TextTable
from components.messages import Message, _

_STATES = {"p_operable": _("operable"), "p_partial": _("partly operable"), "p_failed": _("inoperable")}


def states_table(figures: Figures) -> TextTable | None:
    """None for an item that has two states only."""
    if "p_operable" not in figures.values:
        return None
    rows: list[list[Message | str]] = [
        [name, ITEM_INDICATORS[key].sign, figure_text(ITEM_INDICATORS[key], figures), yearly_text(figures, key)]
        for key, name in _STATES.items()
    ]
    return TextTable(_("The three states"), [_("State"), _("Symbol"), _("Probability"), _("Time per year")], rows)
