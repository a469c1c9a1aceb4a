"""A board's prediction as text, from its JSON. Free of Django."""

from collections.abc import Iterable, Iterator, Mapping
from typing import Any

from calculations.engine.prediction.results import RateBasis
from calculations.presentation.numbers import input_text, number_text, percent_text, stated_number_text
from calculations.presentation.predictions import ambient
from calculations.presentation.tables.studies import TextTable
from components.messages import Message, _, joined, listed
from components.schema.choices import ENVIRONMENTS
from components.schema.lines import LineSpec
from components.schema.quantities import RATE
from components.schema.spec import Document
from components.schema.values import Choice

BASIS_NAMES = {
    RateBasis.STATED: _("the line's own rate"),
    RateBasis.PART: _("the catalogue's rate"),
    RateBasis.PARTS_COUNT: _("parts count"),
    RateBasis.PART_STRESS: _("part stress"),
    RateBasis.NOT_FITTED: _("not fitted"),
    RateBasis.MISSING: _("no rate"),
}
FACTORS_LEGEND = _(
    "A line's rate is its quantity times the rate of one unit, times its own correction factors. The handbook's "
    "formulas give rates per 10⁶ h. An asterisk marks a value that the line does not state, so that it is assumed."
)

_FIELDS = LineSpec.value_kinds()
_TIED = "\N{NO-BREAK SPACE}"


def conditions_text(prediction: Mapping[str, Any]) -> Message:
    environment, temperature = prediction["environment"], prediction["temperature"]
    where = _("environment {name}", name=ENVIRONMENTS[environment]) if environment else _("no environment stated")
    if (in_force := ambient(environment, temperature)) is None:
        return where
    degrees = f"{input_text(in_force)}{_TIED}°C"
    if temperature is None:
        return _("{environment}; {degrees}, the handbook's ambient for it", environment=where, degrees=degrees)
    return _("{environment}; ambient {degrees}", environment=where, degrees=degrees)


def origin_text(prediction: Mapping[str, Any]) -> Message:
    """What stands for the source of a predicted rate."""
    return _("predicted for {part} ({conditions})", part=prediction["part"], conditions=conditions_text(prediction))


def total_sentences(summary: Document) -> list[Message]:
    """The summary in an item's details also says whether the item `is_overridden` by data of its own."""
    predicted, about = summary["predicted_rate"], {"part": summary["part"], "conditions": conditions_text(summary)}
    if predicted is None:
        told = [_("{part} has no predicted rate, since not every line has one ({conditions}).", **about)]
    else:
        rate = f"{number_text(predicted)}{_TIED}{RATE.unit}"
        told = [_("The predicted rate of {part} is {rate} ({conditions}).", rate=rate, **about)]
    if summary.get("is_overridden"):
        told.append(_("The item states its own failure data, which are used instead."))
    elif summary["stated_rate"] is not None:
        stated = stated_number_text(summary["stated_rate"], RATE)
        told.append(_("The part states a rate of {rate}, which is used instead.", rate=stated))
    return told


def cautions(summary: Document) -> Iterator[Message]:
    def named(key: str) -> dict[str, Any]:
        return {"count": summary[key]["count"], "lines": listed(summary[key]["lines"], summary[key]["count"])}

    if summary["without_rate"]["count"]:
        yield _("Lines with no rate, {count} in all: {lines}.", **named("without_rate"))
    if summary["unconfirmed"]["count"]:
        yield _("Lines whose style is proposed and not yet confirmed, {count} in all: {lines}.", **named("unconfirmed"))
    if summary["flagged"]["count"]:
        yield _("Lines with a warning, {count} in all: {lines}.", **named("flagged"))


def heaviest_table(summary: Document) -> TextTable:
    rows = [
        [line["label"], line["title"], str(line["quantity"]), number_text(line["rate"]), percent_text(line["share"])]
        for line in summary["heaviest"]
    ]
    is_partial = rows and summary["predicted_rate"] is None
    return TextTable(
        _("Heaviest lines of {part}", part=summary["part"]),
        [_("Line"), _("Name"), _("Quantity"), _("λ of the line, 1/h"), _("Share")],
        rows,
        [_("The shares are among the lines that have a rate.")] if is_partial else [],
    )


def lines_table(part: str, lines: Iterable[Document]) -> TextTable:
    """Narrow enough for a page of the document."""
    rows = [
        [
            " — ".join(dict.fromkeys(filter(None, (line["label"], line["title"])))),
            str(line["quantity"]),
            "; ".join(filter(None, (basis_text(line), factors_text(line), inputs_text(line), *line["notes"]))),
            rate_text(line["rate"]),
            percent_text(line["share"]),
        ]
        for line in lines
    ]
    headers = [_("Line"), _("Quantity"), _("Where its rate comes from"), _("λ of the line, 1/h"), _("Share")]
    return TextTable(_("Lines of {part}", part=part), headers, rows)


def rate_text(rate: float | None) -> str:
    return "—" if rate is None else number_text(rate)


def basis_text(line: Document) -> str:
    basis = RateBasis(line["basis"])
    giver = line["style"] or (line["source"] if basis is RateBasis.STATED else line["part"])
    doubt = _("style not confirmed") if line["style_proposed"] else ""
    return str(joined(filter(None, (BASIS_NAMES[basis], giver, doubt))))


def factors_text(line: Document) -> str:
    """The formula of one unit's rate, each factor in it, and then the line's own factors."""
    found = [f"{name}{_TIED}={_TIED}{number_text(value)}" for name, value in line["factors"].items()]
    own = [f"{name}{_TIED}={_TIED}{input_text(value)}" for name, value in line["line_factors"].items()]
    return "; ".join(filter(None, (line["formula"], *found, *own)))


def inputs_text(line: Document) -> str:
    return "; ".join(
        f"{_FIELDS[name].label}: {_input_text(name, value)}{'*' * (name in line['assumed'])}"
        for name, value in line["inputs"].items()
    )


def _input_text(name: str, value: Any) -> str:
    kind = _FIELDS[name]
    if isinstance(kind, Choice):
        return str(kind.options.get(value, value))
    if isinstance(value, str):
        return value
    unit = kind.dimension.unit if hasattr(kind, "dimension") else None
    return f"{input_text(value)}{_TIED}{unit}" if unit else input_text(value)
