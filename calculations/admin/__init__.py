"""The admin pages of studies and requirements."""

from calculations.admin import requirements, studies

__all__ = ["requirements", "studies"]
