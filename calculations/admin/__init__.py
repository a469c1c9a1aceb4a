"""The admin pages of studies, requirements and runs."""

from calculations.admin import requirements, runs, studies

__all__ = ["requirements", "runs", "studies"]
