"""Data that an item's classification rules out."""

from collections.abc import Iterator

from components.messages import Message, _
from components.schema.classification import NO_TRANSIENT_FAULTS, NOT_MAINTAINED, NOT_MONITORED
from components.schema.hierarchy import Node


def contradictions(node: Node) -> Iterator[tuple[str, Message]]:
    """Each as a warning's id and message."""
    item = node.item
    if not (node.bit_coverage or item.maintenance_time or item.task_rate is not None):
        return
    classification = node.classification
    if classification.S7 == NOT_MONITORED and node.bit_coverage:
        yield "coverage_without_monitoring", _("it has built-in test coverage, but is classed p72, not monitored")
    if classification.S5 == NOT_MAINTAINED and item.maintenance_time:
        yield "maintenance_when_not_maintained", _("it has planned maintenance, but is classed p52, not maintained")
    if classification.S6 == NO_TRANSIENT_FAULTS and item.task_rate is not None:
        yield (
            "task_rate_without_transient_faults",
            _("it has a task rate, but is classed p61, with no transient faults"),
        )
