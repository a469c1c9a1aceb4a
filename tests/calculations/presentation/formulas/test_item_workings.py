from math import exp, expm1
from random import Random

import pytest

from calculations.calculate import calculate
from calculations.presentation.drawings.item_curves import item_curves
from calculations.presentation.formulas.failure_criteria import failure_criterion
from calculations.presentation.formulas.item_workings import item_workings
from calculations.presentation.formulas.mathml import mathml
from calculations.presentation.formulas.origins import Origin, OriginKind
from calculations.presentation.formulas.plain_text import plain_text
from calculations.runs.neighbourhoods import stored_neighbourhood
from calculations.schema.project_file import read_project
from tests.calculations.engine.test_hierarchy_properties import random_hierarchy
from tests.calculations.presentation.formulas.calculator import checked_by_hand
from tests.calculations.presentation.formulas.neighbourhoods import Neighbourhoods
from tests.support import close, demo_document, document, finished_run, item, small_system, unit


def around(whole, code):
    project = read_project(whole, complete=True)
    return Neighbourhoods(project, calculate(project)).of(code)


@pytest.mark.parametrize("seed", [None, *range(6)])
def test_the_printed_numbers_give_the_figure(seed):
    whole = demo_document() if seed is None else document(*random_hierarchy(Random(seed)))
    project = read_project(whole, complete=True)
    results = calculate(project)
    neighbourhoods = Neighbourhoods(project, results)
    for code, figures in results.items.items():
        workings = item_workings(neighbourhoods.of(code))
        assert workings.keys() == figures.values.keys()
        assert checked_by_hand(workings, figures)


def test_inputs_lead_down_to_the_part_and_its_source():
    origins = {given.origin for given in item_workings(around(small_system(), "POST"))["unavailability"].inputs}
    assert {origin.code for origin in origins} == {"A", "B", "LAN"}
    origins = {given.origin for given in item_workings(around(small_system(), "A"))["unavailability"].inputs}
    assert Origin(OriginKind.PART, "SRV", "failure_rate", "Invented") in origins


def test_no_formula_of_independent_items_is_offered_where_equipment_is_shared():
    items = [item("K", "KSA", needs="any(X, Y)"), *(unit(code, "K") for code in "ABC")]
    items += [item("X", parent="K", needs="all(A, C)"), item("Y", parent="K", needs="all(B, C)")]
    working = item_workings(around(document(*items), "K"))["unavailability"]
    assert not working.is_derived
    assert "shared equipment counted once" in str(working.steps[-1].remark)


def test_a_long_series_is_summed_past_its_listed_items():
    wide = document(item("K", "KSA"), *(unit(f"E{number}", "K") for number in range(230)))
    working = item_workings(around(wide, "K"))["failure_rate"]
    assert working.is_derived
    assert float(working.inputs[-1].symbol.value) == close(30e-4)


def test_curves_follow_the_closed_form():
    [curve, _repair] = item_curves(around(small_system(), "POST"), detailed=False)
    expected = [1 - exp(-1e-6 * time) * (1 - expm1(-1e-4 * time) ** 2) for time in curve["values"]]
    assert curve["series"]["unreliability_no_repair"] == close(expected, rel=1e-7)


def test_the_criterion_is_told_in_words():
    assert list(map(str, failure_criterion(around(small_system(), "POST")))) == [
        "It fails when all of these have failed: A, B.",
        "It fails when this item fails: LAN.",
    ]


def test_a_code_stays_text_in_a_formula():
    whole = document(item("K", "KSA"), unit("<b>&", "K"), unit("B", "K"))
    assert "&lt;b&gt;&amp;" in mathml(item_workings(around(whole, "K"))["failure_rate"].steps[-1].formula)


def test_a_stored_run_explains_itself_as_its_file_does(demo):
    run = finished_run(demo)
    project = read_project(run.snapshot.document(), complete=True)
    neighbourhoods = Neighbourhoods(project, calculate(project))

    def texts(found):
        steps = {key: working.steps for key, working in item_workings(found).items()}
        return {
            key: [(step.formula and plain_text(step.formula, 6), step.value) for step in steps[key]] for key in steps
        }

    for row in run.subjects.filter(code__in=["RCC", "NET", "DC-DB", "DC-APP-SW", "CONTROL", "HALL-WALL"]):
        assert texts(stored_neighbourhood(run, row)) == texts(neighbourhoods.of(row.code))
