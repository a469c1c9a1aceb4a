"""What passes between a worker and its calculating process."""

from dataclasses import dataclass
from typing import NamedTuple

from calculations.engine.figures import Note
from calculations.results import Results
from components.schema.spec import Document


class Task(NamedTuple):
    with_items: bool
    studies: list[str]


class Order(NamedTuple):
    """`given_up` holds the studies that have stopped an earlier process, each with the reason."""

    snapshot: bytes
    task: Task
    given_up: dict[str, Note]


class Started(NamedTuple):
    study: str


class Heading(NamedTuple):
    """What a page needs to list and explain a subject without opening the snapshot."""

    position: int
    name: str
    kind: str
    parent: str = ""
    depth: int = 0
    key_indicators: str = ""
    inputs: Document | None = None


@dataclass(frozen=True, slots=True)
class Share:
    """Some of a run's results. `requirements` gives each requirement's position and name."""

    results: Results
    headings: dict[str, Heading]
    requirements: dict[str, tuple[int, str]]
