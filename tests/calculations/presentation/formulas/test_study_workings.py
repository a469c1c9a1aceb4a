"""A page hides a formula that disagrees with its figure, so these tests demand that every declared one is shown.

Each method is tried on the example in its page of the manual, and on variations of it.
"""

from decimal import Decimal
from functools import cache
from itertools import product
from random import Random

import pytest

from calculations.calculate import calculate
from calculations.engine.methods import method_keys
from calculations.engine.studies.method import Definition
from calculations.engine.studies.parameters import with_values
from calculations.presentation.formulas.mathml import mathml
from calculations.presentation.formulas.study_workings import study_workings
from calculations.presentation.formulas.terms import evaluate
from calculations.schema.project_file import read_project
from calculations.schema.studies import StudySpec
from components.admin.pages import link_to
from components.models import Project
from components.schema.quantities import RATE, SHARE, TIME
from components.schema.spec import read_record
from components.schema.values import Choice
from reliability.reports.chapters.base import equation_of
from reliability.reports.making import report_of
from reliability.reports.model import Equation
from tests.calculations.presentation.formulas.calculator import checked_by_hand
from tests.support import close, document, finished_run, import_document, manual_example, manual_items, study

MISSION_TIME = 1000
# So that a formula cannot be deleted unnoticed. A new method needs no line here.
LEAST_FORMULAS = {
    "bit_credibility": 4,
    "bit_duplex": 1,
    "duplex_self_test": 6,
    "iec61508": 2,
    "ordered_failures": 1,
    "voted_channels": 11,
}


def variations(key):
    """The example under each of its choices: as it is, and with every number set, since a 0 hides a wrong term."""
    example, rng = StudySpec.model_validate(study(key, **manual_example(key))), Random(key)
    stated, ranges = example.given.to_document(), {RATE: (1e-4, 1e-3), TIME: (5, 50), SHARE: (0.05, 0.4)}
    choices = {name: kind.options for name, kind in example.given.value_kinds().items() if type(kind) is Choice}
    for chosen in product(*choices.values()):
        parameters = stated | dict(zip(choices, chosen, strict=True))
        numbers = {
            path: rng.uniform(*ranges[kind.dimension])
            for path, kind, value in example.given.numbers()
            # In a group or a table, the empty fields are alternatives to the stated ones.
            if kind.dimension in ranges and (value is not None or len(path) == 1)
        }
        for varied in (parameters, with_values(parameters, numbers)):
            if not read_record(StudySpec, study(key, **varied)).problems:
                yield varied


@cache
def explained(key):
    """Each variation with its figures and their workings. The example is among them."""
    studies = [study(key, f"S{number}", **parameters) for number, parameters in enumerate(variations(key))]
    project = read_project(document(*manual_items(key), studies=studies, mission_time=MISSION_TIME), complete=True)
    results = calculate(project).studies
    assert len(studies) >= 2
    return [
        (spec, results[spec.code], study_workings(spec, results[spec.code], MISSION_TIME)) for spec in project.studies
    ]


def keys_with_formulas(spec):
    formulas = spec.definition.formulas(spec.given)
    return {key for key, indicator in spec.definition.indicators.items() if indicator.formula or key in formulas}


@pytest.mark.parametrize("method", method_keys())
def test_every_declared_formula_is_shown_and_gives_the_figure(method):
    declared, shown = set(), set()
    for spec, figures, workings in explained(method):
        declared |= keys_with_formulas(spec)
        for key in keys_with_formulas(spec) & workings.keys():
            assert workings[key].is_derived, f"the formula of {key} is not shown for {spec.parameters}"
            assert float(evaluate(workings[key].steps[-1].formula)) == close(figures.values[key])
            assert checked_by_hand({key: workings[key]}, figures)
            shown.add(key)
    assert shown == declared
    assert len(shown) >= LEAST_FORMULAS.get(method, 0)


@pytest.mark.parametrize("method", method_keys())
def test_every_declared_symbol_is_used(method):
    declared, used = set(), set()
    for spec, _figures, workings in explained(method):
        for name, text in spec.definition.formulas(spec.given).items():
            if name not in spec.definition.indicators and (isinstance(text, Definition) or "given." in text):
                declared.add(name)
        for working in workings.values():
            if working.is_derived:
                used |= {each.symbol.name for each in (*working.steps, *working.inputs)}
    assert declared - used == set()


@pytest.mark.parametrize("method", method_keys())
def test_every_step_has_the_unit_that_its_formula_gives(method):
    def in_minutes(symbol):
        return symbol.value * {TIME: 60, RATE: 1 / Decimal(60)}.get(symbol.dimension, 1)

    _spec, _figures, workings = explained(method)[-1]
    for step in (step for working in workings.values() for step in working.steps if step.formula):
        assert float(evaluate(step.formula, in_minutes)) == close(in_minutes(step.symbol)), step.symbol.name


def test_rounding_in_a_probability_near_one_does_not_hide_its_formula():
    channels = manual_example("voted_channels")
    studies = [study("voted_channels", f"S{n}", **channels | {"failure_rate": n * 1e-8}) for n in range(1, 12)]
    project = read_project(document(studies=studies), complete=True)
    results = calculate(project).studies
    for spec in project.studies:
        assert study_workings(spec, results[spec.code], MISSION_TIME)["reliability"].is_derived, spec.code


def test_the_page_and_the_document_print_each_formula_with_its_numbers(db, admin_client):
    items = [each for key in method_keys() for each in manual_items(key)]
    whole = document(*items, studies=[study(key, key, **manual_example(key)) for key in method_keys()])
    import_document(whole)
    project = read_project(whole, complete=True)
    run, results = finished_run(Project.objects.get()), calculate(project).studies
    equations = [block for block in report_of(run).blocks if isinstance(block, Equation)]
    for spec in project.studies:
        page = admin_client.get(link_to("subject", run.project_id, run.pk, code=spec.code)).text
        workings = study_workings(spec, results[spec.code], project.project.mission_time)
        for key in keys_with_formulas(spec) & workings.keys():
            step = workings[key].steps[-1]
            assert mathml(step.formula, step.digits if step.has_operations else None) in page, (spec.method, key)
            assert equation_of(step) in equations, (spec.method, key)
