"""The admin pages of parts, items and history, and what all record pages share."""

from components.admin import history, items, parts

__all__ = ["history", "items", "parts"]
