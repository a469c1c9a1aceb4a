from django.apps import AppConfig
from django.conf import settings
from django.contrib.admin import apps as admin_apps


class WorkbenchConfig(admin_apps.AdminConfig):
    default = False
    default_site = "reliability.workbench.site.Workbench"


class SiteConfig(AppConfig):
    default = True
    name = "reliability"
    verbose_name = "relidb"

    def ready(self) -> None:
        if settings.REDIS_URL:
            import reliability.celery  # noqa: F401
