"""Observed figures as text. Free of Django."""

from collections.abc import Mapping

from calculations.engine.field_data import Observed
from calculations.presentation.numbers import number_text, probability_text
from calculations.presentation.tables.studies import TextTable
from components.language import symbol_text
from components.messages import Message, _


def field_table(parts: Mapping[str, Observed]) -> TextTable:
    confidence = number_text(100 * next((found.confidence for found in parts.values()), 0), 9)
    headers: list[Message | str] = [_("Part"), _("Operating time, h"), _("Failures"), _("Observed λ, 1/h")]
    headers += [_("Bounds at {confidence} %", confidence=confidence), _("Catalogue λ, 1/h"), _("Tв, h")]
    headers += map(symbol_text, ("Kг", "Kти"))
    return TextTable(_("Field records"), headers, [_row(code, found) for code, found in parts.items()])


def _row(code: str, found: Observed) -> list[Message | str]:
    rate, catalogue, repair_time = (
        "—" if value is None else number_text(value) for value in (found.rate, found.catalogue_rate, found.repair_time)
    )
    return [
        code,
        number_text(found.unit_hours),
        number_text(found.failures),
        rate,
        f"{number_text(found.lower)} … {number_text(found.upper)}",
        _("{rate}, outside the bounds", rate=catalogue) if found.outside_bounds else catalogue,
        repair_time,
        *("—" if share is None else probability_text(share) for share in (found.availability, found.utilization)),
    ]
