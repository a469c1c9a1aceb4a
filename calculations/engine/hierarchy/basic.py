"""The indicators that every item has, by its own failure criterion."""

from math import exp, expm1, inf, nan

from calculations.engine.arrays import TINY
from calculations.engine.figures import Figures, Note, Status
from calculations.engine.hierarchy.maintenance import Maintenance
from calculations.engine.hierarchy.solution import Solution
from calculations.engine.hierarchy.traits import OVER_A_MISSION, WITHOUT_REPAIR
from calculations.engine.structure.graph import TRUE
from components.messages import _
from components.schema.hierarchy import Node

NEVER_FAILS = Note(Status.INFINITE, _("with the rates given it never fails"))
NEVER_REPAIRED = Note(Status.UNDEFINED, _("with the rates given it never fails, so it is never restored"))
_NO_CONVERGENCE = Note(Status.LIMIT, _("the integral of the mean life did not converge"))
_ALWAYS_IN_MAINTENANCE = Note(
    Status.UNDEFINED, _("the planned maintenance of its parts adds up to more than all the time")
)


def add_basic(figures: Figures, solution: Solution, node: Node, maintenance: Maintenance | None) -> None:
    target = solution.model.states[node].up
    if target == TRUE:
        _add_for_one_that_never_fails(figures, node)
    else:
        _add_with_repair(figures, solution, node, target)
        _add_without_repair(figures, solution, target)
    if maintenance:
        _add_utilization(figures, solution, target, maintenance.share)
        if maintenance.left_out and figures.values["utilization"] is not None:
            figures.notes["utilization"] = Note(Status.APPROXIMATE, maintenance.omission())


def add_mean_times(figures: Figures, solution: Solution, target: int, suffix: str = "") -> float:
    """T0 = (1 − U)/ω and Tв = U/ω, the latter returned too."""
    if target == TRUE:
        figures.withhold("mtbf" + suffix, NEVER_FAILS)
        figures.withhold("mttr" + suffix, NEVER_REPAIRED)
        return nan
    _up, down, flow, rate = solution.long_run(target)
    notes = solution.traits.notes(target)
    repair_time = down / flow if down >= TINY and flow >= TINY else nan
    figures.put("mtbf" + suffix, inf if rate <= 0 else 1 / rate, *notes)
    figures.put("mttr" + suffix, repair_time, *notes)
    return repair_time


def _add_with_repair(figures: Figures, solution: Solution, node: Node, target: int) -> None:
    up, down, _flow, rate = solution.long_run(target)
    traits, item = solution.traits, node.item
    caveat, unknown = traits.notes(target)
    figures.put_probability("availability", up, down, caveat, unknown)
    figures.put("unavailability", min(down, 1.0), caveat, unknown)
    repair_time = add_mean_times(figures, solution, target)
    figures.put("failure_rate", rate, caveat, unknown)

    def put_lasting(key: str, time: float, ready: float, not_ready: float) -> None:
        """Ready at the start, and then no failure for `time`: ready · exp(−time/T0)."""
        failing = not_ready - ready * expm1(-time * rate)
        figures.put_probability(key, ready * exp(-time * rate), failing, traits.caveat(target, OVER_A_MISSION), unknown)

    if solution.mission_time:
        put_lasting("reliability", solution.mission_time, 1.0, 0.0)
    else:
        figures.values["reliability"] = 1.0
    put_lasting(
        "operational_availability", solution.mission_time if item.task_time is None else item.task_time, up, down
    )
    if item.repair_time_limit:
        attempts = item.repair_time_limit / repair_time
        figures.put_probability("repair_probability", -expm1(-attempts), exp(-attempts), caveat, unknown)
    elif item.repair_time_limit == 0:
        figures.values["repair_probability"] = 0.0


def _add_without_repair(figures: Figures, solution: Solution, target: int) -> None:
    caveat = solution.traits.caveat(target, WITHOUT_REPAIR)
    unknown = solution.traits.obstacle(target, needs_repair=False)
    if solution.mission_time:
        figures.put("unreliability_no_repair", solution.unreliability(target), caveat, unknown)
    else:
        figures.values["unreliability_no_repair"] = 0.0
    figures.put("mttf_no_repair", solution.mean_life(target), caveat, unknown or _NO_CONVERGENCE)


def _add_utilization(figures: Figures, solution: Solution, target: int, share: float) -> None:
    """Kти = Kг·(1 − m)."""
    up, down, _flow, _rate = solution.long_run(target)
    if share > 1:
        figures.withhold("utilization", _ALWAYS_IN_MAINTENANCE)
    elif share == 1 or target == TRUE:
        figures.values["utilization"] = 1 - share
    else:
        notes = solution.traits.notes(target)
        figures.put_probability("utilization", up * (1 - share), down + up * share, *notes)


def _add_for_one_that_never_fails(figures: Figures, node: Node) -> None:
    figures.values |= dict.fromkeys(("availability", "reliability", "operational_availability"), 1.0)
    figures.values |= dict.fromkeys(("unavailability", "failure_rate", "unreliability_no_repair"), 0.0)
    figures.withhold("mtbf", NEVER_FAILS)
    figures.withhold("mttf_no_repair", NEVER_FAILS)
    figures.withhold("mttr", NEVER_REPAIRED)
    if node.item.repair_time_limit is not None:
        figures.withhold("repair_probability", NEVER_REPAIRED)
