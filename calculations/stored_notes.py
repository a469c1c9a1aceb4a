"""Notes as JSON to store, with their messages untranslated."""

from collections.abc import Mapping
from typing import Any

from calculations.engine.figures import Note, Status
from components.messages import Message


def packed_note(note: Note) -> list[Any]:
    return [str(note.status), note.reason.to_json(), note.lower, note.upper]


def unpacked_note(packed: list[Any]) -> Note:
    status, reason, *bounds = packed
    return Note(Status(status), Message.from_json(reason), *map(as_stored, bounds))


def packed_notes(notes: Mapping[str, Note]) -> list[Any]:
    """Each note once, after the keys that have it."""
    keys: dict[Note, list[str]] = {}
    for key, note in notes.items():
        keys.setdefault(note, []).append(key)
    return [[sharing, *packed_note(note)] for note, sharing in keys.items()]


def unpacked_notes(packed: list[Any]) -> dict[str, Note]:
    notes: dict[str, Note] = {}
    for keys, *note in packed:
        notes |= dict.fromkeys(keys, unpacked_note(note))
    return notes


def as_stored(value: Any) -> Any:
    # PostgreSQL hands a large float in JSON back as an integer.
    return float(value) if type(value) is int else value
