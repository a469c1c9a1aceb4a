"""What the calculating process hands back."""

from dataclasses import dataclass
from typing import NamedTuple

from calculations.results import Results


class Heading(NamedTuple):
    """What a page needs to list a subject without opening the snapshot."""

    position: int
    name: str
    kind: str
    parent: str = ""
    depth: int = 0
    key_indicators: str = ""


@dataclass(frozen=True, slots=True)
class Share:
    """Some of a run's results. `requirements` gives each requirement's position and name."""

    results: Results
    headings: dict[str, Heading]
    requirements: dict[str, tuple[int, str]]
