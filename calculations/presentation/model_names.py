"""The calculation model that a result names."""

from components.messages import Message, _
from components.schema.choices import CalculationModel

_NAMES = {CalculationModel.CLASSICAL: _("classical"), CalculationModel.DETAILED: _("detailed")}


def model_name(model: str) -> Message:
    return _NAMES[CalculationModel(model)]


def model_text(model: str) -> Message:
    return _("Calculation model: {name}.", name=model_name(model))
