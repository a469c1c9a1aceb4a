"""Results as they leave the engine: values, with a note on any that is missing or not exact."""

from dataclasses import dataclass, field
from enum import StrEnum
from math import inf
from typing import Any, SupportsFloat

from calculations.engine.arrays import HUGE, TINY
from components.messages import Message, _

# Nearer to 1 than this, a probability alone no longer holds seven digits of its complement.
NEARLY_CERTAIN = 1e-9


class Status(StrEnum):
    APPROXIMATE = "approximate"
    MISSING_INPUT = "missing_input"
    INFINITE = "infinite"
    BOUNDED = "bounded"
    LIMIT = "limit"
    UNDEFINED = "undefined"
    FAILED = "failed"
    ON_REQUEST = "on_request"


STATUS_NAMES = {
    Status.APPROXIMATE: _("approximate"),
    Status.MISSING_INPUT: _("missing input"),
    Status.INFINITE: _("infinite"),
    Status.BOUNDED: _("bounded"),
    Status.LIMIT: _("past a limit"),
    Status.UNDEFINED: _("undefined"),
    Status.FAILED: _("not calculated"),
    Status.ON_REQUEST: _("on request"),
}


@dataclass(frozen=True, slots=True)
class Note:
    status: Status
    reason: Message
    lower: float | None = None
    upper: float | None = None


class NoResultError(Exception):
    def __init__(self, note: Note) -> None:
        super().__init__(note)
        self.note = note


NEVER = Note(Status.INFINITE, _("with the rates given it may never happen"))
BELOW_RANGE = Note(Status.BOUNDED, _("more than 0, but less than 1e-300"), lower=0.0, upper=TINY)
ABOVE_RANGE = Note(Status.BOUNDED, _("finite, but more than 1e300"), lower=HUGE)
OUT_OF_RANGE = Note(Status.LIMIT, _("depends on a figure that is less than 1e-300"))
TOO_HARD = Note(Status.LIMIT, _("too much is shared here for an exact result within the limits on time and memory"))


@dataclass(frozen=True, slots=True)
class ResultWarning:
    """A warning. Programs may rely on `id`."""

    id: str
    subject: str
    message: Message


@dataclass(slots=True)
class Figures:
    """The results of one item or study.

    `complements` keeps 1 − p for each probability p too near 1 to show it. `basis` holds what else an item's workings
    need, and is not published.
    """

    values: dict[str, float | bool | None] = field(default_factory=dict)
    notes: dict[str, Note] = field(default_factory=dict)
    complements: dict[str, float] = field(default_factory=dict)
    details: dict[str, Any] = field(default_factory=dict)
    basis: dict[str, Any] | None = field(default=None, kw_only=True, compare=False)

    def put(self, key: str, value: float, caveat: Note | None = None, unknown: Note | None = None) -> None:
        """Record a figure that cannot truly be 0 or infinite. `unknown` says why it may be NaN."""
        if TINY <= value <= HUGE:
            self.values[key] = value
            if caveat:
                self.notes[key] = caveat
        elif value != value:
            self.withhold(key, unknown or OUT_OF_RANGE)
        else:
            self.withhold(key, BELOW_RANGE if value < TINY else ABOVE_RANGE)

    def put_probability(
        self, key: str, value: float, complement: float, caveat: Note | None = None, unknown: Note | None = None
    ) -> None:
        self.put(key, min(value, 1.0), caveat, unknown)
        self.keep_complement(key, complement)

    def keep_complement(self, key: str, complement: float) -> None:
        if complement < NEARLY_CERTAIN and self.values[key] is not None:
            self.complements[key] = max(complement, TINY)

    def put_exact(self, key: str, figure: SupportsFloat, complement: SupportsFloat = 1.0) -> None:
        """Record a figure whose 0 and infinity are true ones; a probability may bring its complement."""
        value, rest = float(figure), float(complement)
        if value == inf:
            self.withhold(key, NEVER)
        elif value == 0 or rest == 0:
            self.values[key] = float(bool(value))
        elif rest < 1:
            self.put_probability(key, value, rest)
        else:
            self.put(key, value)

    def withhold(self, key: str, note: Note) -> None:
        self.values[key] = None
        self.notes[key] = note
        self.complements.pop(key, None)
