"""The admin pages of field records and items, and what all record pages share."""

from components.admin import field_records, items

__all__ = ["field_records", "items"]
