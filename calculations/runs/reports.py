"""What passes between a worker and its calculating process."""

from typing import NamedTuple

from calculations.engine.figures import Note


class Task(NamedTuple):
    with_items: bool
    studies: list[str]


class Order(NamedTuple):
    """`snapshot` is packed. `given_up` holds the studies that have stopped an earlier process, each with the reason."""

    snapshot: bytes
    task: Task
    given_up: dict[str, Note]


class Started(NamedTuple):
    study: str


class Done(NamedTuple):
    """The order is carried out, and the process waits for another."""
