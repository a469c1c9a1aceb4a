"""The admin pages of requirements and runs."""

from calculations.admin import requirements, runs

__all__ = ["requirements", "runs"]
