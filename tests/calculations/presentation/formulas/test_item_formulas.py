"""A page hides a formula that disagrees with its figure, so these tests demand the formulas wherever they hold."""

from functools import cache

import pytest

from calculations.calculate import calculate
from calculations.presentation.formulas.item_workings import candidate_formulas, item_workings
from calculations.presentation.formulas.terms import evaluate
from calculations.schema.project_file import read_project
from tests.calculations.presentation.formulas.calculator import checked_by_hand
from tests.calculations.presentation.formulas.neighbourhoods import Neighbourhoods
from tests.support import close, document, item, unit

LIFE, WITHOUT_REPAIR = "mttf_no_repair", "unreliability_no_repair"


def units(codes, parent="X", kind="AKS", **fields):
    """Unlike each other, and unreliable enough for a wrong small term to show."""
    return [
        unit(code, parent, kind, failure_rate=number * 3e-4, repair_time=10 + 7 * number, **fields)
        for number, code in enumerate(codes, start=1)
    ]


def element(**fields):
    return [unit("X", **{"failure_rate": 7e-4, "repair_time": 30} | fields)]


def weighted(weights, threshold, **fields):
    functions = units("ABC", kind="FS")
    return [
        item("X", "FK", threshold=threshold, **fields),
        *(function | {"weight": weight} for function, weight in zip(functions, weights, strict=True)),
    ]


def ptk(**fields):
    return [item("X", "PTK", **fields), *units("AB"), unit("C", "X", "PKS", failure_rate=2e-4, repair_time=3)]


def contours(criterion="complete", **fields):
    return [
        item("X", "ASU", partial_efficiency=0.6, **fields),
        *(item(code, "FK", "X", threshold=0.3, failure_criterion=criterion) for code in "WYZ"),
        *units("FG", "W", "FS", weight=0.4),
        *units("AB", "Y", "FS", weight=0.5),
        *units("CDE", "Z", "FS", weight=0.2),
    ]


# Structures that share nothing, each with the figures of X that have no short formula.
CASES = {
    "one unit": (element(task_time=8, repair_time_limit=20, maintenance_time=5, maintenance_interval=700), ""),
    "MTBF and repair rate": ([item("X", mtbf=900, repair_rate=0.05)], ""),
    "hidden failures": (element(bit_coverage=0.8, test_interval=100, bit_group=1), ""),
    "a test alone": (element(test_interval=100), ""),
    "units in series": (element(quantity=3, bit_coverage=0.8, bit_group=3), ""),
    "hot spares": (element(quantity=5, required=3), ""),
    "cold spares": (element(quantity=5, required=2, standby_factor=0), ""),
    "warm spares": (element(quantity=5, required=2, standby_factor=0.3), ""),
    "few crews": (element(quantity=4, required=2, repair_crews=2), ""),
    "many units": (element(quantity=300, required=298, failure_rate=1e-5), ""),
    "many units, one crew": (
        element(quantity=25, repair_crews=1, failure_rate=1e-4),
        "availability unavailability",
    ),
    "common cause": (element(quantity=3, required=2, common_cause=0.1), ""),
    "series": ([item("X", "KSA"), *units("ABC")], ""),
    "parallel": ([item("X", "KSA", needs="any(A, B, C)"), *units("ABC")], ""),
    "vote": ([item("X", "KSA", needs="atleast(2, A, B, C)"), *units("ABC")], ""),
    "nested": ([item("X", "KSA", needs="any(all(A, B), C)"), *units("ABCD")], ""),
    "a vote in parallel": ([item("X", "KSA", needs="any(D, atleast(2, A, B, C))"), *units("ABCD")], ""),
    "copies, one crew": ([item("X", "KSA", quantity=3, required=2, repair_crews=1), *units("AB")], ""),
    "copies": ([item("X", "KSA", quantity=3, required=2), *units("AB")], ""),
    "maintained children": (
        [
            item("X", "KSA"),
            *units("AB", maintenance_time=4, maintenance_interval=900, quantity=2),
            item("Y", parent="X"),
            *units("C", "Y", maintenance_time=3, maintenance_interval=500),
        ],
        "",
    ),
    "built-in test": (
        [
            item("X", "KSA", quantity=2),
            *units("AB", bit_coverage=0.9, bit_group=1),
            *units("C", bit_coverage=0.7, bit_group=3),
        ],
        "",
    ),
    "PTK": (ptk(), ""),
    "joint repair": (ptk(repair_model="joint"), ""),
    "software by its tasks": (
        [
            item("P", "PTK"),
            *units("AB", "P"),
            item("X", "PKS", "P", task_rate=6, task_time=0.05, error_rate=3e-3, repair_time=2),
        ],
        "",
    ),
    "equal weights": (weighted([0.3] * 3, 0.5, partial_efficiency=0.7), ""),
    "unequal weights": (weighted([0.5, 0.3, 0.2], 0.6, required_probability=0.9), "criterion_met"),
    "partial criterion": (weighted([0.5, 0.3, 0.2], 0.6, failure_criterion="partial"), ""),
    "contours": (contours(), WITHOUT_REPAIR),
    "contours that count partial failures": (
        contours("partial", failure_criterion="complete"),
        f"{LIFE} {WITHOUT_REPAIR}",
    ),
    "contours, complete criterion": (contours(failure_criterion="complete"), LIFE),
}


@cache
def around(case):
    return around_x(CASES[case][0])


def around_x(items):
    project = read_project(document(*items), complete=True)
    return Neighbourhoods(project, calculate(project)).of("X")


@pytest.mark.parametrize("case", CASES)
def test_every_figure_has_its_formula(case):
    figures, workings = around(case).subject.figures, item_workings(around(case))
    in_words = {key for key, working in workings.items() if not working.is_derived and figures.values[key] is not None}
    assert in_words == set(CASES[case][1].split())
    assert checked_by_hand(workings, figures)


@pytest.mark.parametrize("case", CASES)
def test_a_second_formula_does_not_cover_for_a_wrong_first_one(case):
    values, seen = around(case).subject.figures.values, set()
    for key, formula in candidate_formulas(around(case)):
        # The second formula of a mean life, 1/λ, holds only where the rate is constant.
        is_conditional = key == LIFE and (key in seen or key in CASES[case][1])
        if values.get(key) is not None and evaluate(formula).is_finite() and not is_conditional:
            assert float(evaluate(formula)) == close(values[key], rel=1e-6), key
        seen.add(key)


def test_shared_equipment_leaves_the_relations_between_the_figures():
    items = [item("X", "FK", threshold=0.4), item("K", "KSA"), *units("ABC", "K")]
    items += [item(code, "FS", "X", weight=0.5, needs=f"all({own}, C)") for code, own in ("YA", "ZB")]
    found = around_x(items)
    workings = item_workings(found)
    related = {key for key, working in workings.items() if not working.is_derived and working.steps[-1].formula}
    assert related == {
        *("availability", "unavailability", "mtbf", "failure_rate"),
        *("mtbf_partial", "mtbf_complete", "p_operable", "p_partial"),
    }
    assert checked_by_hand(workings, found.subject.figures)
