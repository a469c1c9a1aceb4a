"""Trees over items: the two measures, the timing of tests, and the events that are not elements."""

import itertools
import math
import random

import pytest

from calculations.calculate import calculate
from calculations.engine.methods.fault_tree import over_tests
from calculations.engine.methods.fault_tree.tables import CUT_SET_TABLES
from calculations.presentation.tables.studies import detail_tables
from calculations.schema.project_file import read_project
from reliability.exchange.open_psa.writing import write_model
from tests.calculations.engine.methods.test_fault_tree import tree
from tests.support import close, document, item, places, refusal_of, results_of, unit

PAIR = {"quantity": 2, "required": 1}
NEVER_REPAIRED = {"classification": {"S4": "p42"}}
U, Q = 2e-4 / (1 + 2e-4), -math.expm1(-0.1)


def project_of(*items, **sections):
    return read_project(document(*items, **sections) | {"format": 2}, complete=True)


def detailed(*items, **sections):
    return calculate(project_of(*items, **sections)).to_json()


def over(top, measure=None, **more):
    """A tree in which each capital name that is no operator is the item of that code."""
    codes = [word for word in top.replace("(", " ").replace(")", " ").replace(",", " ").split() if word.isupper()]
    return tree(top, {code: {"item": code} | ({"measure": measure} if measure else {}) for code in codes}, **more)


def probability(results):
    return results["studies"]["S"]["probability"]


@pytest.mark.parametrize(
    ("run", "classed", "measure", "expected"),
    [
        (detailed, NEVER_REPAIRED, None, Q),
        (detailed, {"classification": {"S3": ["p33"]}}, None, Q),
        (detailed, NEVER_REPAIRED, "unavailability", U),
        (detailed, {}, None, U),
        (detailed, {}, "unreliability", Q),
        (results_of, NEVER_REPAIRED, None, U),
        (results_of, {}, "unreliability", Q),
    ],
)
def test_the_measure_of_an_item(run, classed, measure, expected):
    assert probability(run(unit("A", **classed), studies=[over("A", measure)])) == close(expected)


def test_a_life_is_taken_at_the_time_of_the_tree_and_needs_no_repair_time():
    fans = item("A", weibull_shape=3, weibull_scale=4000, **PAIR, **NEVER_REPAIRED)
    results = detailed(fans, studies=[over("A", time=2000)])
    [curve] = results["details"]["S"]["curves"]
    assert probability(results) == close(math.expm1(-1 / 8) ** 2)
    assert curve["series"]["probability"] == close([math.expm1(-((t / 4000) ** 3)) ** 2 for t in curve["values"]])


def test_a_measure_needs_an_item():
    lone = tree("A", {"A": {"probability": 0.1, "measure": "unreliability"}})
    assert places(refusal_of(project_of, studies=[lone])) == {("S", "parameters.events.A.item")}


SHARING = [unit("K", kind="KSA"), unit("F1", kind="FS", needs="K"), unit("F2", kind="FS", needs="K")]


def test_shared_equipment_stays_shared_without_repair():
    assert probability(results_of(*SHARING, studies=[over("all(F1, F2)", "unreliability")])) == close(
        Q + (1 - Q) * Q**2
    )


@pytest.mark.parametrize(
    ("top", "holds"),
    [("all(A, B)", lambda a, b: a and b), ("any(A, B)", lambda a, b: a or b), ("xor(A, B)", lambda a, b: a != b)],
)
def test_what_is_down_has_failed_by_both_measures(top, holds):
    events = {"A": {"item": "F1"}, "B": {"item": "F2", "measure": "unreliability"}}
    results = results_of(*SHARING, studies=[tree(top, events)])
    states = {"down": U, "restored": Q - U, "sound": 1 - Q}
    expected = sum(
        states[shared] * states[first] * states[second]
        for shared, first, second in itertools.product(states, repeat=3)
        if holds("down" in (shared, first), {shared, second} != {"sound"})
    )
    assert probability(results) == close(expected)
    assert "both_measures" in [warning["id"] for warning in results["warnings"]]


@pytest.mark.parametrize("time", [1, 1e5])
def test_both_measures_of_a_tested_item_give_its_unavailability(time):
    events = {"A": {"item": "A"}, "B": {"item": "A", "measure": "unreliability"}}
    results = detailed(unit("A", test_interval=720), studies=[tree("all(A, B)", events, time=time)])
    assert probability(results) == close(results["items"]["A"]["unavailability"], rel=1e-6)


PROBE = [item("P", "KSA", needs="any(A, B)", details=True, **NEVER_REPAIRED), unit("A", "P"), unit("B", "P", **PAIR)]


def test_an_unrepaired_item_shares_its_inside():
    results = detailed(*PROBE, studies=[over("all(P, A)", details=True)])
    assert probability(results) == close(Q**3)
    for code in "SP":
        assert results["details"][code]["cut_sets"] == [{"events": ["A", "B"], "order": 3, "probability": close(Q**3)}]


def test_an_item_that_counts_as_replaced_cannot_be_mixed_with_its_inside():
    events = {"P": {"item": "P", "measure": "unavailability"}, "A": {"item": "A"}}
    results = detailed(*PROBE, studies=[tree("all(P, A)", events)])
    assert "P, which is replaced as a whole" in results["notes"]["S"]["probability"]["reason"]


@pytest.mark.parametrize(("offset", "factor"), [(0, 4 / 3), (500, 5 / 6)])
def test_two_items_that_wait_for_tests(offset, factor):
    rare = {"failure_rate": 1e-9, "repair_time": 1e-3, "test_interval": 1000}
    results = detailed(unit("A", **rare), unit("B", **rare, test_offset=offset), studies=[over("all(A, B)")])
    assert probability(results) == close(factor * 5e-7**2, rel=1e-4)


def random_items(rng):
    def element(code, parent=None, **more):
        tests = {"test_interval": rng.choice([168, 336, 720]), "test_offset": rng.choice([0, 0, 50])}
        spares = PAIR | {"common_cause": rng.choice([0, 0.1]), "test_schedule": rng.choice(["together", "staggered"])}
        return unit(
            code,
            parent,
            failure_rate=10 ** rng.uniform(-6, -3),
            repair_time=10 ** rng.uniform(-1, 1.5),
            bit_coverage=rng.choice([0, 0.9]),
            **(tests if rng.random() < 0.8 else {}),
            **more or (spares if rng.random() < 0.4 else {}),
        )

    group = {"common_cause": 0.2, "common_cause_group": "heat"}
    return [
        *(element(code) for code in "ABC"),
        item("K", "KSA", **PAIR, switch_failure=0.01, test_schedule=rng.choice(["together", "staggered"])),
        element("K1", "K", common_cause=0.05),
        element("K2", "K"),
        item("P", "KSA", **NEVER_REPAIRED),
        element("P1", "P", **group),
        element("P2", "P"),
        element("G", **group),
        *(item(code, "FS", needs="any(G, all({}, {}))".format(*rng.sample("ABCKP", 2))) for code in "XY"),
        item("Z", "FS", needs="atleast(2, {}, {}, {})".format(*rng.sample("ABCKPG", 3))),
    ]


@pytest.mark.parametrize("seed", range(8))
@pytest.mark.parametrize(("measure", "key"), [(None, "unavailability"), ("unreliability", "unreliability_no_repair")])
def test_a_tree_equals_the_item_that_is_its_dual(seed, measure, key):
    duals = {
        "X": "X",
        "all(X, Y)": "any(X, Y)",
        "atleast(2, X, Z, K)": "atleast(2, X, Z, K)",
        "all(A, B, C)": "any(A, B, C)",
    }
    items = [item(f"DUAL{n}", "FS", needs=needs) for n, needs in enumerate(duals.values())]
    studies = [over(top, measure, code=f"S{n}", details=True) for n, top in enumerate(duals)]
    results = detailed(*random_items(random.Random(seed)), *items, studies=studies)
    for n in range(len(duals)):
        assert results["studies"][f"S{n}"]["probability"] == close(results["items"][f"DUAL{n}"][key], rel=1e-6)


def test_too_many_tests_are_sampled_with_a_note(monkeypatch):
    items = [unit("A", test_interval=24), unit("B", test_interval=8760)]
    exact = detailed(*items, studies=[over("all(A, B)")])
    monkeypatch.setattr(over_tests, "_MOST_KEPT", 4000)
    sampled = detailed(*items, studies=[over("all(A, B)")])
    assert probability(sampled) == close(probability(exact), rel=0.01)
    assert "sample" in sampled["notes"]["S"]["probability"]["reason"]
    assert "probability" not in exact["notes"].get("S", {})


def test_the_curve_over_time_follows_the_tests_too():
    items = [unit("A", test_interval=24), unit("B", test_interval=8760), unit("C", test_interval=8760)]
    events = {code: {"item": code} for code in "ABC"} | {"L": {"failure_rate": 1e-4}}
    results = detailed(*items, item("D", "FS", needs="any(A, B, C)"), studies=[tree("all(A, B, C, L)", events)])
    [curve], down = results["details"]["S"]["curves"], results["items"]["D"]["unavailability"]
    assert curve["series"]["probability"] == close([-down * math.expm1(-1e-4 * t) for t in curve["values"]], rel=0.02)


def test_cut_sets_say_what_each_event_is():
    group = {"common_cause": 0.1, "common_cause_group": "heat", "test_interval": 720}
    project = project_of(
        item("TOP", "ASU", details=True),
        item("K", "KSA", "TOP", **PAIR, switch_failure=0.01),
        unit("SW", "K", "PKS", common_cause=0.5),
        item("R", "KSA", "TOP", needs="any(G1, G2)"),
        *(unit(code, "R", **group) for code in ("G1", "G2")),
        item("H", "KSA", "TOP", common_cause=0.1),
        unit("INHERITS", "H", **PAIR),
        unit("SWITCHED", "H", **PAIR, common_cause=0, switch_failure=0.01),
        item("P", "KSA", "TOP", needs="any(P1, P2)", **NEVER_REPAIRED),
        unit("P1", "P", **PAIR),
        unit("P2", "P"),
    )
    cut_sets, importance = detail_tables(CUT_SET_TABLES, calculate(project).items["TOP"])
    assert {row[0]: row[1] for row in cut_sets.rows} == {
        "K": "2",
        "K (failed switching)": "1",
        "[common cause of SW in all copies]": "1",
        "G1, G2": "2",
        "[common cause of the group heat]": "1",
        "INHERITS": "1",
        "SWITCHED": "1",
        "P (replaced as a whole)": "3",
    }
    assert "K (failed switching)" in [row[0] for row in importance.rows]
    assert all("average over time" in str(table.remarks[-1]) for table in (cut_sets, importance))


def test_an_export_holds_the_measure_and_owns_up_to_averaging():
    items = [unit(code, test_interval=720) for code in "AB"]
    without_repair = write_model(project_of(*items, studies=[over("all(A, B)", "unreliability")])).decode()
    assert f"{Q:.12f}"[:-1] in without_repair
    assert "average" not in without_repair
    assert "average" in write_model(project_of(*items, studies=[over("all(A, B)")])).decode()


@pytest.mark.parametrize(
    ("measure", "key", "chance"),
    [
        ("unavailability", "unavailability", lambda rate: 2 * rate / (1 + 2 * rate)),
        ("unreliability", "unreliability_no_repair", lambda rate: -math.expm1(-1000 * rate)),
    ],
)
def test_a_common_cause_reaches_into_an_unrepaired_item(measure, key, chance):
    group = {"common_cause": 0.1, "common_cause_group": "heat"}
    items = [item("P", "KSA", **NEVER_REPAIRED), unit("A", "P", **group), unit("B", **group)]
    results = detailed(*items, item("EITHER", "FS", needs="any(P, B)"), studies=[over("all(P, B)", measure)])
    expected = chance(1e-5) + (1 - chance(1e-5)) * chance(1e-4) * chance(9e-5)
    assert [probability(results), results["items"]["EITHER"][key]] == close([expected] * 2, rel=1e-6)
