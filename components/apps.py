from django.apps import AppConfig
from django.utils.translation import gettext, gettext_lazy

from components.messages import use_translator


class ComponentsConfig(AppConfig):
    name = "components"
    verbose_name = gettext_lazy("Systems and parts")

    def ready(self) -> None:
        use_translator(gettext)
