"""An item as a run saw it, and the items around it that its formulas and diagram need."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from calculations.engine.figures import Figures
from components.schema.choices import Criterion
from components.schema.hierarchy import Rule
from components.schema.inheritance import PARENT, InForce, Values, value_in_force
from components.schema.items import ItemSpec
from components.schema.parts import PartSpec

MOST_LISTED = 200


@dataclass(frozen=True, slots=True)
class Subject:
    """An item with its figures. A list of codes is cut off at `MOST_LISTED`; the count beside it is the full one."""

    code: str
    item: ItemSpec
    part: PartSpec | None
    figures: Figures
    rule: Rule = Rule.SERIES
    criterion: Criterion = Criterion.COMPLETE
    child_count: int = 0
    is_element: bool = False
    # What its parent hands down to an element.
    above: Values = field(default_factory=dict)
    # The children that a threshold weighs, or the contours. Under the other rules there are none.
    counted_codes: Sequence[str] = ()
    counted_count: int = 0
    # Empty under the series rule, where they are the children.
    series_codes: Sequence[str] = ()
    series_count: int = 0
    # The series items past the list, taken together, by indicator.
    series_rest: Mapping[str, float] = field(default_factory=dict)
    # For software that is given by its tasks: its PTK, and that PTK's λтс.
    ptk_code: str = ""
    working_hardware_rate: float = 0.0

    @classmethod
    def of(cls, heading: Mapping[str, Any], inputs: Mapping[str, Any], figures: Figures) -> "Subject":
        """From the item's code, name, kind and parent, and what `item_inputs` gave for it."""
        facts = dict(inputs)
        item, part = ItemSpec.model_validate({**facts.pop("item"), **heading}), facts.pop("part", None)
        rule, criterion = Rule(facts.pop("rule", Rule.SERIES)), Criterion(facts.pop("criterion", Criterion.COMPLETE))
        above = {name: InForce(*found) for name, found in facts.pop("above", {}).items()}
        if "test_interval" in facts:
            # As 0.1.0 stored it.
            interval, giver = facts.pop("test_interval"), facts.pop("test_interval_from")
            inherited = InForce(interval, "test_interval", interval, giver, PARENT)
            above = {} if giver == item.code else {"test_interval": inherited}
        return cls(
            item.code, item, part and PartSpec.model_validate(part), figures, rule, criterion, above=above, **facts
        )

    def in_force(self, field: str) -> InForce | None:
        return value_in_force(field, self.item, self.part, self.above)

    @property
    def has_spares(self) -> bool:
        return self.item.units_required < self.item.units

    @property
    def has_copies(self) -> bool:
        return bool(self.child_count) and self.item.units > 1

    @property
    def named_codes(self) -> list[str]:
        return self.item.references()[:MOST_LISTED]

    def codes_needed(self) -> set[str]:
        """The codes of the items to load for its formulas, besides its first children."""
        return {*self.named_codes, *self.counted_codes, *self.series_codes, self.ptk_code} - {""}


@dataclass(frozen=True, slots=True)
class Neighbourhood:
    """An item and the items one level below it. Only the item's own figures come with their details."""

    subject: Subject
    mission_time: float
    children: Sequence[Subject]
    named: Sequence[Subject]
    counted: Sequence[Subject]
    series: Sequence[Subject]
    ptk: Subject | None

    @classmethod
    def of(
        cls, subject: Subject, mission_time: float, children: Sequence[Subject], others: Mapping[str, Subject]
    ) -> "Neighbourhood":
        named, counted, series = (
            [others[code] for code in codes]
            for codes in (subject.named_codes, subject.counted_codes, subject.series_codes)
        )
        in_series = children if subject.rule is Rule.SERIES else series
        return cls(subject, mission_time, children, named, counted, in_series, others.get(subject.ptk_code))
