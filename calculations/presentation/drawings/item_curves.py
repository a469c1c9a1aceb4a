"""An item's curves over time, in the shape that studies give theirs."""

from typing import Any

import numpy as np

from calculations.engine.arrays import Array, cell
from calculations.engine.hierarchy.indicators.curves import CURVE_STEPS
from calculations.engine.hierarchy.model.units import UnitGroup
from calculations.engine.indicators import ITEM_INDICATORS, Better, Indicator, registry
from calculations.presentation.formulas.element_formulas import unit_rate
from calculations.presentation.formulas.neighbourhood import Neighbourhood
from calculations.presentation.formulas.terms import evaluate
from components.messages import _
from components.schema.quantities import SHARE

# Pв(t) is past 0.99 by then, and would be a mere step on the scale of a mission.
_REPAIR_TIMES_SHOWN = 5

CURVE_INDICATORS = registry(
    Indicator(
        "unreliability", "1 − P(t)", _("probability of failure with repair, at the long-run rate"), SHARE, Better.LOWER
    ),
    ITEM_INDICATORS["unreliability_no_repair"],
    ITEM_INDICATORS["repair_probability"],
)


def item_curves(around: Neighbourhood) -> list[dict[str, Any]]:
    """The chances of failure up to the mission time, and Pв(t); a series whose figure is unknown is left out."""
    subject, curves = around.subject, []
    values, times = subject.figures.values, np.linspace(0, around.mission_time, CURVE_STEPS + 1)
    failing = {}
    if rate := values["failure_rate"]:
        failing["unreliability"] = -np.expm1(-rate * times)
    if values["unreliability_no_repair"] and (unrepaired := _without_repair(around, times)) is not None:
        failing["unreliability_no_repair"] = unrepaired
    if failing and around.mission_time:
        curves.append(_curve(times, failing))
    if mttr := values["mttr"]:
        end = max(_REPAIR_TIMES_SHOWN * mttr, subject.item.repair_time_limit or 0)
        times = np.linspace(0, end, 4 * CURVE_STEPS + 1)
        curves.append(_curve(times, {"repair_probability": -np.expm1(-times / mttr)}))
    return curves


def _without_repair(around: Neighbourhood, times: Array) -> Array | None:
    subject = around.subject
    if subject.child_count or subject.item.needs:
        if stored := subject.figures.details.get("unreliability_curve"):
            return np.array(stored, dtype=float)
        # The engine stores a curve for every such item with redundancy; the others have a constant rate.
        rate = subject.figures.values["failure_rate"]
        return -np.expm1(-rate * times) if rate else None
    exposure, common = float(evaluate(unit_rate(around))) * times, subject.item.common_cause or 0.0
    lasts, fails = UnitGroup.of(subject.item).lasting(exposure * (1 - common))
    return np.minimum(fails - lasts * np.expm1(-exposure * common), 1)


def _curve(times: Array, series: dict[str, Array]) -> dict[str, Any]:
    points = {key: [cell(value) for value in line.tolist()] for key, line in series.items()}
    return {"axis": "time", "values": times.tolist(), "series": points}
