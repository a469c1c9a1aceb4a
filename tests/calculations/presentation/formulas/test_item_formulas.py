"""A page hides a formula that disagrees with its figure, so these tests demand the formulas wherever they hold."""

from functools import cache

import pytest

from calculations.calculate import calculate
from calculations.presentation.drawings.block_diagram import block_diagram
from calculations.presentation.drawings.item_blocks import blocks_of
from calculations.presentation.formulas.failure_criteria import failure_criterion
from calculations.presentation.formulas.item_workings import candidate_formulas, item_workings
from calculations.presentation.formulas.terms import evaluate
from calculations.presentation.formulas.unit_data import UnitData
from calculations.schema.project_file import read_project
from tests.calculations.presentation.formulas.calculator import checked_by_hand
from tests.calculations.presentation.formulas.neighbourhoods import Neighbourhoods
from tests.support import close, document, item, unit

MODELS = ("classical", "detailed")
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


PAIR = {"quantity": 2, "required": 1}
WEIBULL = {"weibull_shape": 2.5, "weibull_scale": 1800, "repair_time": 30}
GROUP = {"common_cause_group": "G", "common_cause": 0.2}
TESTED = {"test_interval": 200, "bit_coverage": 0.6}
UNREPAIRED = {"classification": {"S4": "p42"}}

CASES |= {
    "inherited values": (
        [
            item("R", "KSA", repair_time=9, common_cause=0.1, switch_failure=0.05, delay_time=4, **TESTED),
            item("X", parent="R", failure_rate=7e-4, repair_time_limit=30, **PAIR),
        ],
        "",
    ),
    "an inherited β with no spare": (
        [item("R", "KSA", common_cause=0.1), unit("X", "R", quantity=2, repair_time=30)],
        "",
    ),
    "β on one unit": (element(common_cause=0.1), ""),
    "self-evident": ([item("R", "KSA", test_interval=100), unit("X", "R", self_evident=True, **PAIR)], ""),
    "delay": (element(delay_time=12, repair_time_limit=20), ""),
    "a limit past the test": (element(delay_time=12, repair_time_limit=260, **TESTED), ""),
    "duty cycle": (element(duty_cycle=0.3, dormant_factor=0.1, **PAIR), ""),
    "Weibull": ([item("X", duty_cycle=0.5, dormant_factor=0.2, **WEIBULL)], ""),
    "Weibull, replaced": ([item("X", replacement_interval=900, quantity=2, **WEIBULL)], ""),
    "Weibull with spares": ([item("X", quantity=4, required=2, standby_factor=0, common_cause=0.1, **WEIBULL)], ""),
    "Weibull with switching": ([item("X", switch_failure=0.1, **PAIR, **WEIBULL)], LIFE),
    "switching": (element(quantity=3, required=2, switch_failure=0.1, switch_time=3, repair_time_limit=9), ""),
    "switching of copies": ([item("X", "KSA", quantity=3, required=2, switch_failure=0.1), *units("AB")], ""),
    "switching of tested copies": ([item("X", "KSA", switch_failure=0.1, **PAIR), *units("AB", **TESTED)], ""),
    "a member of a group": ([*element(**GROUP), *units("AB", None, delay_time=40, **GROUP, **TESTED)], ""),
    "the best member of a group": ([*element(failure_rate=1e-4, **GROUP, **PAIR), *units("A", None, **GROUP)], ""),
    "a member with spares": ([*element(**GROUP, **PAIR), *units("A", None, **GROUP)], ""),
    "an ageing member": (
        [item("X", **WEIBULL, **GROUP), item("A", **WEIBULL | {"weibull_scale": 3000}, **GROUP)],
        LIFE,
    ),
    "a group in parallel": ([item("X", "KSA", needs="any(A, B)"), *units("AB", **GROUP)], ""),
    "a group in series": ([item("X", "KSA"), *units("ABC", **GROUP)], ""),
    "a tested group under a vote": (
        [item("X", "KSA", needs="atleast(2, A, B, C)"), *units("ABC", **GROUP, **TESTED)],
        "",
    ),
    "a group in two racks": (
        [
            item("X", "KSA", needs="any(Y, Z)"),
            *(item(code, parent="X") for code in "YZ"),
            *(*units("A", "Y", **GROUP), *units("BC", "Z", **GROUP), *units("D", "Y")),
        ],
        "",
    ),
    "a group out of copies": ([item("X", "KSA", **PAIR), *units("A", **GROUP), *units("B", None, **GROUP)], ""),
    "β in copies": ([item("X", "KSA", common_cause=0.1, **PAIR), *units("AB", **TESTED)], ""),
    "many β in copies": ([item("X", "KSA", common_cause=0.1, **PAIR), *units("ABCDEFGHIJ")], ""),
    "one program in copies": (
        [
            item("X", "PTK", **PAIR),
            *units("A"),
            item("S", "PKS", "X", task_rate=6, task_time=0.05, error_rate=3e-3, repair_time=2, common_cause=0.5)
            | {"duty_cycle": 0.5, "dormant_factor": 0},
        ],
        "",
    ),
    "tested together": (element(**PAIR, **TESTED, test_offset=50), ""),
    "tested in turn": (element(**PAIR, **TESTED, test_schedule="staggered", common_cause=0.05), ""),
    "tested, one crew": (element(quantity=3, required=1, repair_crews=1, **TESTED), ""),
    "copies tested in turn": ([item("X", "KSA", test_schedule="staggered", **PAIR), *units("AB", **TESTED)], ""),
    "tested in parallel": ([item("X", "KSA", needs="any(A, B)", repair_time_limit=50), *units("AB", **TESTED)], ""),
    "tested weights": (weighted([0.5, 0.3, 0.2], 0.6) + units("D", **TESTED, kind="KSA"), ""),
    "tested joint repair": (ptk(repair_model="joint", **TESTED), ""),
    "a long tested series": ([item("X", "KSA"), *(unit(f"E{n}", "X", **TESTED) for n in range(203))], ""),
    "not repaired": (element(task_time=8, **PAIR, **UNREPAIRED), ""),
    "replaced whole": ([item("X", "KSA", needs="any(A, B)", **UNREPAIRED), *units("AB", **TESTED)], ""),
    "replaced in its own time": (
        [item("R", "KSA", delay_time=5), item("X", parent="R", repair_time=70, **PAIR, **UNREPAIRED), *units("AB")],
        "",
    ),
    "replaced, in a group": (
        [item("X", "KSA", **UNREPAIRED), *units("AB", **GROUP), *units("C", None, **GROUP)],
        "",
    ),
    "limited by what is not repaired": ([item("X", "KSA"), *units("A", **PAIR, **UNREPAIRED), *units("B")], LIFE),
    "maintenance at two levels": (
        [
            item("X", "KSA", needs="all(A, any(B, C))", maintenance_time=2, maintenance_interval=300),
            *units("ABC", maintenance_time=4, maintenance_interval=900, quantity=2),
        ],
        "",
    ),
}
in_every_case = pytest.mark.parametrize(("case", "model"), [(case, model) for case in CASES for model in MODELS])


@cache
def around(case, model):
    return around_x(CASES[case][0], model)


def around_x(items, model="classical"):
    whole = document(*items) | {"format": 2}
    whole["project"]["model"] = model
    project = read_project(whole, complete=True)
    return Neighbourhoods(project, calculate(project)).of("X")


@in_every_case
def test_every_figure_has_its_formula(case, model):
    subject, workings = around(case, model).subject, item_workings(around(case, model))
    values = subject.figures.values
    in_words = {key for key, working in workings.items() if not working.is_derived and values[key] is not None}
    peaks = values.get("peak_unavailability", 0) > values["unavailability"]
    assert in_words == {*CASES[case][1].split(), *["peak_unavailability"] * peaks}
    assert checked_by_hand(workings, subject.figures)


@in_every_case
def test_a_second_formula_does_not_cover_for_a_wrong_first_one(case, model):
    subject, seen = around(case, model).subject, set()
    values = subject.figures.values
    for key, formula in candidate_formulas(around(case, model)):
        # The second formula of a mean life, 1/λ, holds only where the rate is constant.
        is_conditional = key == LIFE and (key in seen or key in CASES[case][1])
        if values.get(key) is not None and evaluate(formula).is_finite() and not is_conditional:
            assert float(evaluate(formula)) == close(values[key], rel=1e-6), key
        seen.add(key)


def factors(working):
    return {step.symbol.name: float(step.symbol.value) for step in working.steps if step.symbol.name[0] == "χ"}


@pytest.mark.parametrize(
    ("fields", "factor"),
    [(PAIR, 4 / 3), (PAIR | {"test_schedule": "staggered"}, 5 / 6), ({"quantity": 3, "required": 1}, 2)],
)
def test_the_factor_of_the_tests_is_the_textbook_one(fields, factor):
    items = element(failure_rate=1e-7, repair_time=0.01, test_interval=1000, **fields)
    working = item_workings(around_x(items, "detailed"))["unavailability"]
    assert factors(working) == close({"χU": factor}, rel=1e-3)
    assert float(working.steps[-3].symbol.value) == close(5e-5 ** fields["quantity"], rel=1e-3)


@pytest.mark.parametrize(("case", "key"), [("hot spares", "unavailability"), ("hidden failures", "mtbf")])
def test_a_factor_of_one_is_left_out(case, key):
    assert not factors(item_workings(around(case, "detailed"))[key])


def test_a_factor_does_not_hide_a_wrong_formula(monkeypatch):
    found = around("tested together", "detailed")
    assert factors(item_workings(found)["unavailability"])
    monkeypatch.setattr(UnitData, "hidden_share", lambda data: data.stated("bit_coverage", "η1"))
    assert not any(item_workings(found)[key].is_derived for key in ("unavailability", "availability", "mtbf"))


@pytest.mark.parametrize(
    ("case", "origins"),
    [
        ("inherited values", "R:repair_time R:bit_coverage R:common_cause R:switch_failure R:delay_time"),
        ("duty cycle", "X:duty_cycle X:dormant_factor"),
        ("Weibull, replaced", "X:weibull_shape X:weibull_scale X:replacement_interval"),
        ("switching", "X:switch_failure X:switch_time"),
        ("switching of copies", "X:switch_failure"),
        ("a member of a group", "A:failure_rate A:common_cause B:repair_time B:delay_time A:test_interval"),
        ("β in copies", "X:common_cause A:failure_rate B:failure_rate"),
        ("tested together", "X:test_offset"),
        ("replaced in its own time", "X:repair_time R:delay_time"),
    ],
)
def test_each_input_names_the_record_that_states_it(case, origins):
    inputs = item_workings(around(case, "detailed"))["unavailability"].inputs
    assert set(origins.split()) <= {f"{given.origin.code}:{given.origin.key}" for given in inputs}


@pytest.mark.parametrize(
    ("case", "told", "drawn"),
    [
        ("inherited values", "a common cause strikes all its units", "β = 0.1"),
        ("switching of copies", "does not take over", "q = 0.1"),
        ("a group in parallel", "the group G strikes: A, B", "group G"),
        ("β in copies", "in all the copies: A, B", "A in all copies"),
        ("tested in turn", "units are tested in turn", "tested in turn"),
        ("copies tested in turn", "copies are tested in turn", "tested in turn"),
        ("replaced whole", "it is then replaced", "replaced as a whole"),
    ],
)
def test_the_criterion_and_the_diagram_show_what_else_bears_on_an_item(case, told, drawn):
    found = around(case, "detailed")
    assert told in " ".join(map(str, failure_criterion(found)))
    assert drawn in block_diagram(blocks_of(found)).svg


def test_a_common_cause_that_does_not_act_is_not_shown():
    for found in (around("an inherited β with no spare", "detailed"), around("β in copies", "classical")):
        assert "common cause" not in " ".join(map(str, failure_criterion(found)))
        assert "β" not in block_diagram(blocks_of(found)).svg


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
