"""JSON for a database column."""

from typing import Any

from pydantic_core import to_json


def json_text(value: Any) -> str | None:
    """None stays NULL. Pydantic's writer is five times as fast with floats as the standard one, and as exact."""
    return None if value is None else to_json(value).decode()
