"""Messages for the places where Django wants text that is translated late."""

from typing import Any

from django.utils.functional import lazy

from components.messages import Message

_lazy_str = lazy(str, str)


def lazy_text(message: Message | None) -> Any:
    return _lazy_str(message) if message else ""
