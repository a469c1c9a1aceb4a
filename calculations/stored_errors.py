"""The error that a job ended with, as JSON to store and again as the exception that its asker gets."""

from typing import Any

from django.core.exceptions import ObjectDoesNotExist, PermissionDenied

from components.messages import Message
from components.schema.problems import InputRefusedError, Problem


def packed_error(error: Exception) -> dict[str, Any]:
    """With its messages untranslated."""
    if isinstance(error, InputRefusedError):
        problems = [
            [one.record, one.code, one.field, one.message.to_json(), one.place and one.place.to_json()]
            for one in error.problems
        ]
        return {"type": type(error).__name__, "problems": problems}
    return {"type": "denied" if isinstance(error, PermissionDenied) else "missing", "text": str(error)}


def unpacked_error(packed: dict[str, Any]) -> Exception:
    if "problems" not in packed:
        return (PermissionDenied if packed["type"] == "denied" else ObjectDoesNotExist)(packed["text"])
    return _refusal_classes(InputRefusedError).get(packed["type"], InputRefusedError)(
        Problem(record, code, field, Message.from_json(message), place and Message.from_json(place))
        for record, code, field, message, place in packed["problems"]
    )


def _refusal_classes(base: type[InputRefusedError]) -> dict[str, type[InputRefusedError]]:
    found = {base.__name__: base}
    for subclass in base.__subclasses__():
        found |= _refusal_classes(subclass)
    return found
