"""The admin's shell, and the pages that span both apps."""

from django.contrib import admin
from django.utils.translation import gettext_lazy as _

from reliability.admin import parts, projects, uploads

__all__ = ["parts", "projects", "uploads"]

admin.site.site_header = admin.site.site_title = "relidb"
admin.site.index_title = _("Reliability data")
admin.site.site_url = None
