"""The methods and assumptions that this project's items call for, and no others."""

from collections.abc import Callable, Iterator
from typing import NamedTuple

from calculations.engine.indicators import ITEM_INDICATORS
from calculations.engine.methods import method_named
from calculations.presentation.formulas.terms import Exp, Symbol, Term, exact
from calculations.presentation.formulas.typesetting import laid_out
from components.messages import Message, _, listed
from components.schema.spec import Document
from reliability.reports.chapters.base import Writing
from reliability.reports.fitting import equation_lines
from reliability.reports.model import Equation


def _has_spares(item: Document) -> bool:
    return bool(item.get("required", item.get("quantity", 1)) < item.get("quantity", 1))


def _states(*fields: str) -> Callable[[Document], bool]:
    return lambda item: any(item.get(field) is not None for field in fields)


class _Topic(NamedTuple):
    applies: Callable[[Document], bool]
    text: Message


_TOPICS = [
    _Topic(
        _states("needs"),
        _(
            "Equipment that several items need is one event, and is never counted twice. Figures are found exactly "
            "over the structure function."
        ),
    ),
    _Topic(
        _has_spares,
        _(
            "Of n identical units, k must work. Such a group is a birth-and-death process over the number of failed "
            "units. Switching to a spare is instant and never fails."
        ),
    ),
    _Topic(
        lambda item: item.get("standby_factor", 1) < 1,
        _("A waiting spare fails at α times the rate of a working unit."),
    ),
    _Topic(
        _states("repair_crews"), _("Where the number of repair crews is stated, failed units wait for a free crew.")
    ),
    _Topic(
        _states("common_cause"),
        _(
            "With a common cause, the share β of a unit's rate becomes one event that stops the whole group for the "
            "same down time."
        ),
    ),
    _Topic(
        _states("test_interval"),
        _(
            "A failure that built-in test misses waits for the periodic test, so the mean down time is Tв + (1 − "
            "η)·T/2. Under redundancy this averaging is approximate."
        ),
    ),
    _Topic(
        _states("threshold"),
        _(
            "An item with a threshold works while the weight W of its working children exceeds Wдоп. It is operable "
            "while all of them work, and otherwise partly operable or failed."
        ),
    ),
    _Topic(
        _states("partial_efficiency"),
        _(
            "Functional availability Kфг counts the partly operable state at the efficiency stated for it, which is "
            "an expert's figure."
        ),
    ),
    _Topic(
        _states("task_rate"),
        _(
            "Software that is described by its tasks fails when an error of its own, or a transient fault of working "
            "hardware, spoils a task."
        ),
    ),
    _Topic(
        lambda item: item.get("repair_model") == "joint",
        _(
            "Under joint repair, both hardware and software are restored after any failure, and the longer repair "
            "decides."
        ),
    ),
    _Topic(
        _states("maintenance_time"),
        _("Technical utilisation Kти also takes the share m of time in planned maintenance out of availability."),
    ),
]


def methods(writing: Writing) -> None:
    report, data = writing.report, writing.data
    report.heading(_("Methods and assumptions"))
    if items := data.records("items"):
        report.say(_("The items are calculated on these assumptions:"), leads=True)
        report.bullets(_assumptions(items))
        report.say(_("With U the long-run probability that an item is down, and ω how often it fails:"), leads=True)
        report.blocks += [
            Equation(equation_lines([laid_out(left), laid_out(right)], ["="])) for left, right in _relations()
        ]
        used = {key for _row, around in writing.items for key in around.subject.figures.values}
        rows = (
            [found.sign, found.name, found.dimension.unit or ""]
            for key, found in ITEM_INDICATORS.items()
            if key in used
        )
        report.table(_("Symbols"), [_("Symbol"), _("Indicator"), _("Unit")], rows)
    for method in map(method_named, dict.fromkeys(study["method"] for study in data.records("studies"))):
        report.say(f"{method.name}.", method.summary, *method.assumptions)
    report.say(
        _("The sign ≈ marks a figure that rests on an approximation. This document claims conformity to no standard.")
    )


def _assumptions(items: list[Document]) -> Iterator[Message]:
    yield _(
        "Failure and repair rates are constant. Elements fail and are repaired independently, except as said below, "
        "and an outage of the system stops neither."
    )
    yield from (topic.text for topic in _TOPICS if any(map(topic.applies, items)))
    if independent := [item["code"] for item in items if _is_redundant(item) and not item.get("common_cause")]:
        yield _(
            "The redundancy of these items is taken to have no common cause of failure: {codes}.",
            codes=listed(independent),
        )


def _is_redundant(item: Document) -> bool:
    needs = item.get("needs", "").casefold()
    return _has_spares(item) or "threshold" in item or "any" in needs or "atleast" in needs


def _relations() -> list[tuple[Term, Term]]:
    up, down, mtbf, mttr, time, flow, lasts, ready = (
        Symbol(name, exact(None)) for name in ("Kг", "U", "T0", "Tв", "t", "ω", "P(t)", "Kог")
    )
    return [
        (up, 1 - down),
        (mtbf, (1 - down) / flow),
        (mttr, down / flow),
        (lasts, Exp(-(time / mtbf))),
        (ready, up * Exp(-(time / mtbf))),
    ]
