"""The nearest known name to one that is mistyped."""

from collections.abc import Collection, Iterable
from difflib import get_close_matches

from components.messages import Message, _
from components.schema import limits

_MOST_NAMES_COMPARED = 2000
_MOST_HINTS = 20


def suggestion(wrong: str, known: Iterable[str]) -> Message:
    """A hint at the nearest known name, to end a message with; empty if none is near."""
    names = {name.casefold(): name for name, _i in zip(known, range(_MOST_NAMES_COMPARED), strict=False)}
    nearest = get_close_matches(wrong[: limits.CODE_LENGTH].casefold(), names, n=1)
    return _("; did you mean “{name}”?", name=names[nearest[0]]) if nearest else Message("{none}", {"none": ""})


class KnownCodes:
    """Words the message for a code that is not among `codes`."""

    def __init__(self, codes: Collection[str]) -> None:
        self.codes = codes
        self._hints_left = _MOST_HINTS

    def __contains__(self, code: str) -> bool:
        return code in self.codes

    def hint(self, code: str) -> Message:
        # Finding the nearest code is slow, and a file can have a fault in every row.
        self._hints_left -= 1
        return suggestion(code, self.codes if self._hints_left >= 0 else ())

    def unknown(self, code: str) -> Message:
        return _("nothing has the code “{code}”{hint}", code=code, hint=self.hint(code))
