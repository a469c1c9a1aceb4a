"""The admin pages that span both apps."""

from reliability.admin import parts, projects, uploads

__all__ = ["parts", "projects", "uploads"]
