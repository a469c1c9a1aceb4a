"""Notes, and what verdicts rest on, as JSON to store, with their messages untranslated."""

from collections.abc import Iterable, Mapping
from typing import Any

from calculations.engine.figures import Note, Status
from calculations.engine.verdicts import Assumption, RestsOn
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


def packed_rests_on(entries: Iterable[RestsOn], names: Mapping[str, str]) -> list[Any]:
    """Each item with its name, so that a verdict can be worded from its own row."""
    return [
        {
            "assumption": str(entry.assumption),
            "items": [[code, names.get(code, "")] for code in entry.items],
            "item_count": entry.item_count,
            "turns_at": entry.turns_at,
            "reason": entry.reason and entry.reason.to_json(),
        }
        for entry in entries
    ]


def unpacked_rests_on(packed: list[Any]) -> tuple[tuple[RestsOn, ...], dict[str, str]]:
    entries = tuple(
        RestsOn(
            Assumption(entry["assumption"]),
            tuple(code for code, _name in entry["items"]),
            entry["item_count"],
            as_stored(entry["turns_at"]),
            entry["reason"] and Message.from_json(entry["reason"]),
        )
        for entry in packed
    )
    return entries, {code: name for entry in packed for code, name in entry["items"]}


def as_stored(value: Any) -> Any:
    # PostgreSQL hands a large float in JSON back as an integer.
    return float(value) if type(value) is int else value
