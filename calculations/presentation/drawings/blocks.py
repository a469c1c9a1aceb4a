"""What a reliability block diagram shows."""

from collections.abc import Sequence
from dataclasses import dataclass

from components.messages import Message


@dataclass(frozen=True, slots=True)
class Unit:
    """One box. `remarks` are short lines under the name, such as “2 of 3” or a weight."""

    code: str
    name: str = ""
    remarks: Sequence[Message | str] = ()
    is_redundant: bool = False


@dataclass(frozen=True, slots=True)
class More:
    """Stands for blocks that are too many to draw."""

    count: int


@dataclass(frozen=True, slots=True)
class Series:
    blocks: Sequence["Block"]


@dataclass(frozen=True, slots=True)
class Parallel:
    """`condition` labels a vote, as in “2 of 3” or “W > 0.6”. With none, any one branch is enough."""

    blocks: Sequence["Block"]
    condition: Message | str = ""


@dataclass(frozen=True, slots=True)
class Framed:
    """Blocks in a frame with a caption, such as one of an item's several copies."""

    block: "Block"
    caption: Message | str


Block = Unit | More | Series | Parallel | Framed
