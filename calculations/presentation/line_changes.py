"""Which lines a revision of a board has added, removed or changed. Lines have no codes, so they are matched."""

import json
from collections import deque
from collections.abc import Callable, Sequence

from components.schema.spec import Document

# From the surest sign that two lines are the same one, to the least sure.
_SIGNS: tuple[Callable[[Document], object], ...] = (
    lambda line: json.dumps(line, sort_keys=True),
    lambda line: line.get("designators"),
    lambda line: line.get("name"),
    lambda line: line.get("part"),
)


def changed_lines(
    before: Sequence[Document], after: Sequence[Document]
) -> list[tuple[int, Document | None, Document | None]]:
    """Each with its number, as it was and as it is. The removed come first, under the numbers that they had."""
    old, new = dict(enumerate(before, start=1)), dict(enumerate(after, start=1))
    earlier: dict[int, Document] = {}
    for sign in _SIGNS:
        waiting: dict[object, deque[int]] = {}
        for number, line in old.items():
            waiting.setdefault(sign(line), deque()).append(number)
        waiting.pop(None, None)
        for number, line in new.items():
            if number not in earlier and (alike := waiting.get(sign(line))):
                earlier[number] = old.pop(alike.popleft())
    return [
        *((number, line, None) for number, line in old.items()),
        *((number, earlier.get(number), line) for number, line in new.items() if earlier.get(number) != line),
    ]
