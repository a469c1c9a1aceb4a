"""From a validated project to its results. Free of Django."""

from collections.abc import Iterator

from calculations.engine.figures import Advice
from calculations.engine.hierarchy.calculation import calculate_hierarchy
from calculations.engine.indicators import ITEM_INDICATORS, WITHOUT_REPAIR, is_never_repaired
from calculations.engine.progress import Progress, no_progress
from calculations.engine.structure.limits import Limits
from calculations.engine.verdicts import judge
from calculations.results import Outcome, Results
from calculations.schema.project_file import ProjectFile
from components.messages import _
from components.schema.classification import NOT_MAINTAINED

_DEFAULT_LIMITS = Limits()
_WITH_REPAIR = ("availability", "unavailability", "mtbf", "mttr", "reliability", "operational_availability")


def calculate(project: ProjectFile, limits: Limits = _DEFAULT_LIMITS, progress: Progress = no_progress) -> Results:
    hierarchy = calculate_hierarchy(project.hierarchy, project.project.mission_time, limits, progress)
    results = Results(items=hierarchy.figures, warnings=hierarchy.advice + list(_misplaced_requirements(project)))
    for rule in project.requirements:
        judgement = judge(results.items[rule.subject], ITEM_INDICATORS[rule.indicator], rule.min, rule.max)
        results.requirements.append(Outcome(rule.code, rule.subject, rule.indicator, rule.min, rule.max, judgement))
    return results


def _misplaced_requirements(project: ProjectFile) -> Iterator[Advice]:
    """Requirements on an indicator that the subject's classification rules out."""
    for rule in project.requirements:
        node = project.hierarchy.nodes.get(rule.subject)
        if node and rule.indicator in _WITH_REPAIR and is_never_repaired(node.classification):
            message = _(
                "requirement {code} is on {indicator}, which counts on repair or replacement, but the item is "
                "classed p42 or p33; its own indicators are {first} and {second}",
                code=rule.code,
                indicator=rule.indicator,
                first=WITHOUT_REPAIR[0],
                second=WITHOUT_REPAIR[1],
            )
            yield Advice("requirement_against_classification", rule.subject, message)
        elif node and rule.indicator == "utilization" and node.classification.S5 == NOT_MAINTAINED:
            message = _("requirement {code} is on Kти, but the item is classed p52, not maintained", code=rule.code)
            yield Advice("requirement_against_classification", rule.subject, message)
