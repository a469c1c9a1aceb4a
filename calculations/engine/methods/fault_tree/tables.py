"""The tables of cut sets and importance, which trees and items share."""

from calculations.engine.indicators import Better, Indicator
from calculations.engine.studies.method import DetailTable
from components.messages import Message, _
from components.schema.quantities import PLAIN, SHARE


def _measure(key: str, symbol: str, name: Message) -> dict[str, Indicator | Message]:
    return {key: Indicator(key, symbol, name, PLAIN, Better.NEITHER)}


_PROBABILITY = Indicator("probability", "P", _("probability"), SHARE, Better.LOWER)

CUT_SET_TABLES = {
    "cut_sets": DetailTable(
        _("The most probable minimal cut sets"),
        {"events": _("events"), "order": _("order"), "probability": _PROBABILITY},
        [_("The order counts every unit of a redundant item that must fail. Square brackets mark a common cause.")],
    ),
    "importance": DetailTable(
        _("Importance of the events"),
        {
            "event": _("event"),
            "probability": _PROBABILITY,
            **_measure("birnbaum", "B", _("Birnbaum")),
            **_measure("criticality", "CR", _("criticality")),
            **_measure("fussell_vesely", "FV", _("Fussell–Vesely")),
            **_measure("risk_achievement", "RAW", _("risk achievement")),
            **_measure("risk_reduction", "RRW", _("risk reduction")),
        },
    ),
}
