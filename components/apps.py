from django.apps import AppConfig
from django.utils.translation import get_language, gettext_lazy

from components.language import follow_language


class ComponentsConfig(AppConfig):
    name = "components"
    verbose_name = gettext_lazy("Systems and parts")

    def ready(self) -> None:
        follow_language(get_language)
