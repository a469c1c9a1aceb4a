"""The calculation model that a result names."""

from components.messages import Message, _
from components.schema.choices import MODEL_NAMES, CalculationModel


def model_name(model: str) -> Message:
    return MODEL_NAMES[CalculationModel(model)]


def model_text(model: str) -> Message:
    return _("Calculation model: {name}.", name=model_name(model))
