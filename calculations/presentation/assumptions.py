"""What a verdict rests on, in words: “met, unless more than 0.13 % of the failures of Servers have a common cause”."""

from collections import Counter
from collections.abc import Hashable, Iterable, Mapping
from dataclasses import dataclass
from decimal import ROUND_DOWN, Context
from functools import reduce
from typing import Any, NamedTuple

from calculations.engine.verdicts import VERDICT_NAMES, Assumption, RestsOn
from calculations.presentation.numbers import number_text, percent_text
from calculations.results import Outcome, Results
from components.messages import Message, _, excerpt, listed

ITEMS_NAMED = 3
_REQUIREMENTS_NAMED = 6

RESTS_ON_TITLE = _("What the verdicts rest on")
MET_UNLESS = _("met, unless…")
NOT_TRIED = _("assumptions not tried")
WHY_NOT_TRIED = _("This run was made before relidb tried assumptions, so a met requirement may rest on some.")

ASSUMPTION_NAMES = {
    Assumption.NO_COMMON_CAUSE: _("no common cause"),
    Assumption.INDEPENDENT_SOFTWARE: _("independent software"),
    Assumption.PERFECT_SWITCHING: _("perfect switching"),
    Assumption.INSTANT_DETECTION: _("instant detection"),
    Assumption.CLASSICAL_MODEL: _("classical model"),
    Assumption.NOT_COUNTED: _("not counted"),
}
# The fields of an item that settle each assumption. Any one of them will do.
SETTLING_FIELDS = {
    Assumption.NO_COMMON_CAUSE: ("common_cause",),
    Assumption.INDEPENDENT_SOFTWARE: ("common_cause",),
    Assumption.PERFECT_SWITCHING: ("switch_failure",),
    Assumption.INSTANT_DETECTION: ("test_interval", "self_evident"),
}
REMEDIES = {
    Assumption.NO_COMMON_CAUSE: _("State the share β of failures with a common cause"),
    Assumption.INDEPENDENT_SOFTWARE: _("State the common cause β on the software itself"),
    Assumption.PERFECT_SWITCHING: _("State the chance q of failed switching"),
    Assumption.INSTANT_DETECTION: _("State a test interval, or that failures show at once"),
    Assumption.CLASSICAL_MODEL: _("Switch to the detailed model"),
}
_TURNS = {
    Assumption.NO_COMMON_CAUSE: _("more than {value} of the failures of {items} have a common cause"),
    Assumption.INDEPENDENT_SOFTWARE: _("more than {value} of the failures of {items} strike all copies at once"),
    Assumption.PERFECT_SWITCHING: _("switching to a spare of {items} fails in more than {value} of cases"),
    Assumption.INSTANT_DETECTION: _("failures of {items} show only at tests that are more than {value} apart"),
}
_RISKS = {
    Assumption.NO_COMMON_CAUSE: _("common-cause failures of {items}"),
    Assumption.INDEPENDENT_SOFTWARE: _("failures of {items} in all copies at once"),
    Assumption.PERFECT_SWITCHING: _("failed switching of {items}"),
    Assumption.INSTANT_DETECTION: _("hidden failures of {items}"),
    Assumption.CLASSICAL_MODEL: _("what the classical model simplifies"),
}


class Doubt(NamedTuple):
    """One way for a met requirement to be unmet: one assumption, or several that turn it only together."""

    entries: tuple[RestsOn, ...]
    names: Mapping[str, str]

    @property
    def condition(self) -> Message:
        """What follows “met, unless”."""
        entry = self.entries[0]
        if entry.turns_at is not None:
            values = {"value": turning_text(entry), "items": self._items(entry)}
            return Message(_TURNS[entry.assumption].template, values)
        if entry.assumption is Assumption.NOT_COUNTED:
            return _("what is not counted changes it: {reason}", reason=entry.reason)
        if entry.assumption is Assumption.CLASSICAL_MODEL and entry.reason:
            return _hopeful(entry.reason)
        risks = "; ".join(
            str(Message(_RISKS[one.assumption].template, {"items": self._items(one)})) for one in self.entries
        )
        if self.entries[1:]:
            return _("these come together: {risks}", risks=risks)
        return _("this changes it: {risk}", risk=f"{risks} ({entry.reason})" if entry.reason else risks)

    def labels(self, entry: RestsOn) -> dict[str, str]:
        """By code: the item's name, with the code where the name alone would not tell it from another."""
        names = {code: str(excerpt(self.names.get(code) or code)) for code in entry.items}
        uses = Counter(names.values())
        return {code: name if uses[name] == 1 else f"{name} ({code})" for code, name in names.items()}

    def _items(self, entry: RestsOn) -> Message:
        return listed(self.labels(entry).values(), entry.item_count, ITEMS_NAMED)


@dataclass(frozen=True, slots=True)
class SharedDoubt:
    """The requirements that rest on the same thing, each with its own doubt, by code."""

    doubts: Mapping[str, Doubt]

    @property
    def nearest(self) -> Doubt:
        """That of the requirement that turns first. Its condition holds for them all."""
        return min(self.doubts.values(), key=lambda doubt: doubt.entries[0].turns_at or 0)

    def __str__(self) -> str:
        codes = listed(self.doubts, most=_REQUIREMENTS_NAMED)
        own = {
            code: turning_text(doubt.entries[0]) or str(doubt.entries[0].reason) for code, doubt in self.doubts.items()
        }
        if len(set(own.values())) == 1:
            return f"{codes}: {met_unless([self.nearest])}"
        each = listed((f"{code}: {text}" for code, text in own.items()), most=_REQUIREMENTS_NAMED)
        if self.nearest.entries[0].turns_at is None:
            return f"{codes}: {_unless(_hopeful(each))}"
        return f"{codes}: {met_unless([self.nearest])} ({each})"


def doubts_of(outcome: Outcome) -> list[Doubt]:
    together = tuple(entry for entry in outcome.rests_on if entry.turns_at is None and not entry.reason)
    alone = [(entry,) for entry in outcome.rests_on if entry not in together]
    return [Doubt(entries, outcome.names) for entries in (together, *alone) if entries]


def shared_doubts(outcomes: Iterable[Outcome]) -> list[SharedDoubt]:
    """Those that the engineer can settle come first."""
    found: dict[Hashable, dict[str, Doubt]] = {}
    for outcome in outcomes:
        for doubt in doubts_of(outcome):
            found.setdefault(tuple(map(_subject_of, doubt.entries)), {})[outcome.code] = doubt
    shared = map(SharedDoubt, found.values())
    return sorted(shared, key=lambda one: one.nearest.entries[0].assumption is Assumption.NOT_COUNTED)


def _subject_of(entry: RestsOn) -> Hashable:
    if entry.assumption is Assumption.CLASSICAL_MODEL:
        return entry.assumption, bool(entry.reason)
    return entry.assumption, frozenset(entry.items), entry.item_count, entry.turns_at is None, str(entry.reason)


def met_unless(doubts: Iterable[Doubt]) -> Message:
    conditions = (doubt.condition for doubt in doubts)
    either = reduce(lambda first, second: _("{first}; or {second}", first=first, second=second), conditions)
    return _unless(either)


def _unless(condition: Message) -> Message:
    return _("met, unless {condition}", condition=condition)


def _hopeful(reason: Message) -> Message:
    return _("the classical model is too hopeful ({reason})", reason=reason)


def verdict_word(outcome: Outcome) -> Message:
    """For a table's cell."""
    if outcome.is_untried:
        return Message(
            "{verdict} ({remark})", {"verdict": VERDICT_NAMES[outcome.judgement.verdict], "remark": NOT_TRIED}
        )
    return MET_UNLESS if outcome.rests_on else VERDICT_NAMES[outcome.judgement.verdict]


def verdict_text(outcome: Outcome) -> Message:
    """With all that it rests on."""
    return met_unless(doubts_of(outcome)) if outcome.rests_on else verdict_word(outcome)


def first_doubt_text(outcome: Outcome) -> str:
    """Where there is room for one line only."""
    first, *others = doubts_of(outcome)
    return f"{met_unless([first])}{'; …' if others else ''}"


def turning_text(entry: RestsOn) -> str:
    """To two digits, rounded down so that the requirement is still met at the value shown. Empty if it has none."""
    if entry.turns_at is None:
        return ""
    if entry.assumption is not Assumption.INSTANT_DETECTION:
        return percent_text(_rounded_down(entry.turns_at))
    hours = entry.turns_at
    amount, unit = (hours / 24, _("days")) if hours >= 48 else (hours, _("h")) if hours >= 1 else (hours * 60, _("min"))
    return f"{number_text(_rounded_down(amount))}\N{NO-BREAK SPACE}{unit}"


def _rounded_down(value: float) -> float:
    return float(Context(prec=2, rounding=ROUND_DOWN).create_decimal(f"{value:.12g}"))


def worded_outcome(outcome: Outcome) -> dict[str, Any]:
    """Its public JSON, with a `message` in each entry of `rests_on`."""
    found = outcome.to_json()
    messages = {entry: str(met_unless([doubt])) for doubt in doubts_of(outcome) for entry in doubt.entries}
    for entry, published in zip(outcome.rests_on, found["rests_on"] or (), strict=True):
        published["message"] = messages[entry]
    return found


def worded_results(results: Results) -> dict[str, Any]:
    """What `relidb calc --json` prints and the API answers."""
    return results.to_json() | {"requirements": list(map(worded_outcome, results.requirements))}
