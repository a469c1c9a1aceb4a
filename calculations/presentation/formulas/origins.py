"""Where a number in a formula comes from."""

from dataclasses import dataclass
from enum import StrEnum


class OriginKind(StrEnum):
    FIELD = "field"
    FIGURE = "figure"
    ITEM = "item"
    PART = "part"
    PARAMETER = "parameter"
    PROJECT = "project"


@dataclass(frozen=True, slots=True)
class Origin:
    """`code` is an item's, a part's or a study's, and `key` names its field, indicator or parameter.

    `ITEM` points at an item as a whole. `source` is the text that says where stated data come from.
    """

    place: OriginKind
    code: str = ""
    key: str = ""
    source: str = ""
