"""The admin pages that span both apps."""

from reliability.admin import document_templates, parts, projects, uploads

__all__ = ["document_templates", "parts", "projects", "uploads"]
