from django.apps import AppConfig
from django.conf import settings


class SiteConfig(AppConfig):
    name = "reliability"
    verbose_name = "relidb"

    def ready(self) -> None:
        if settings.REDIS_URL:
            import reliability.celery  # noqa: F401
