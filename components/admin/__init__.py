"""The admin pages of field records, items and history, and what all record pages share."""

from components.admin import field_records, history, items

__all__ = ["field_records", "history", "items"]
