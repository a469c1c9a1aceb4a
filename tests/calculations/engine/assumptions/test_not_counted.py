"""What a figure leaves out is named, and nothing else is."""

import pytest

from calculations.engine.assumptions.not_counted import NotCounted
from calculations.engine.hierarchy.model.structure import Model
from calculations.engine.structure.limits import Limits
from calculations.schema.project_file import read_project
from tests.support import document, item, study, unit

PAIR = {"quantity": 2, "required": 1}
SERVICED = {"maintenance_time": 4, "maintenance_interval": 720}
WORN = {"weibull_shape": 3, "weibull_scale": 2e4, "replacement_interval": 1e4, "repair_time": 2}
NEVER_REPAIRED = {"classification": {"S4": "p42"}}


def entry(items, subject, indicator="unavailability", studies=(), detailed=True):
    project = read_project(document(*items, studies=list(studies)), complete=True)
    model = Model(project.hierarchy, Limits(), detailed=detailed)
    return NotCounted(model, {one.code: one.given for one in project.studies}).of(subject, indicator)


def named(*args, **kwargs):
    found = entry(*args, **kwargs)
    return set(found.items) if found else set()


def rack(**fields):
    return [item("K", "KSA", **fields), unit("A", "K"), unit("B", "K"), item("F", "FS", needs="any(A, B)")]


@pytest.mark.parametrize("subject", ["K", "A", "F"])
def test_a_shared_crew_bears_on_all_that_waits_for_it(subject):
    assert named(rack(repair_crews=1), subject) == {"K"}
    assert named(rack(repair_crews=2), subject) == set()


@pytest.mark.parametrize("indicator", ["unreliability_no_repair", "mttf_no_repair", "bit_coverage"])
def test_crews_do_not_bear_on_figures_without_repair(indicator):
    assert named(rack(repair_crews=1, needs="any(A, B)"), "K", indicator) == set()


def test_crews_bear_on_the_failure_rate_only_through_a_spare():
    assert named(rack(repair_crews=1), "K", "mtbf") == set()
    assert named(rack(repair_crews=1), "F", "mtbf") == {"K"}


@pytest.mark.parametrize(
    ("crews", "inside", "expected"), [(1, {}, set()), (1, PAIR, {"K"}), (2, PAIR, {"K"}), (6, PAIR, set())]
)
def test_the_queue_of_copies_is_counted_unless_they_have_spares_inside(crews, inside, expected):
    items = [item("K", "KSA", repair_crews=crews, **PAIR), unit("A", "K", **inside), unit("B", "K")]
    assert named(items, "K") == expected


@pytest.mark.parametrize("detailed", [False, True])
def test_the_maintenance_of_a_spare(detailed):
    items = [
        item("K", "KSA", needs="all(V, any(A, B))"),
        *(unit(code, "K", **SERVICED) for code in "VA"),
        unit("B", "K"),
        unit("PAIR", "K", **PAIR, **SERVICED),
    ]
    assert named(items, "K", detailed=detailed) == {"A", "PAIR"}
    assert named(items, "K", "utilization", detailed=detailed) == {"A", "PAIR"} | (set() if detailed else {"V"})
    assert named(items, "A", detailed=detailed) == set()
    assert named(items, "PAIR", detailed=detailed) == {"PAIR"}
    assert named(items, "PAIR", "utilization", detailed=detailed) == set()


def test_maintenance_that_the_share_does_not_reach_bears_on_utilization_alone():
    items = [item("K", "KSA", **SERVICED), unit("A", "K", **SERVICED), item("F", "FS", needs="K", **SERVICED)]
    assert named(items, "F", "utilization") == {"K", "A"}
    assert named(items, "F", "availability") == set()
    assert named(items, "K", "utilization") == set()
    assert named(items, "K", "utilization", detailed=False) == {"A"}


def test_redundant_units_that_are_replaced_together():
    items = [
        item("K", "KSA"),
        *(item(code, parent="K", **WORN) for code in "AB"),
        item("PAIR", **WORN, **PAIR),
        item("EITHER", "FS", needs="any(A, B)"),
        item("NO-WEAR", **WORN | {"weibull_shape": 1}, **PAIR),
    ]
    expected = {"K": set(), "PAIR": {"PAIR"}, "EITHER": {"A", "B"}, "NO-WEAR": set()}
    assert {code: named(items, code) for code in expected} == expected


@pytest.mark.parametrize("indicator", ["reliability", "operational_availability"])
def test_a_chance_of_no_failure_leaves_out_the_shape_of_a_life(indicator):
    young = {"weibull_shape": 0.5, "weibull_scale": 2e6, "repair_time": 2}
    items = [
        item("K", "KSA"),
        item("YOUNG", parent="K", **young),
        item("FLAT", parent="K", **young | {"weibull_shape": 1}),
        item("ONCE", **young, **NEVER_REPAIRED),
    ]
    expected = {"K": {"YOUNG"}, "YOUNG": {"YOUNG"}, "FLAT": set(), "ONCE": set()}
    assert {code: named(items, code, indicator) for code in expected} == expected
    assert named(items, "K", "mtbf") == set()


def test_an_unrepaired_item_that_shares_its_parts():
    items = rack(needs="any(A, B)", **NEVER_REPAIRED)
    assert named(items, "K") == {"K"}
    assert named(items, "K", "reliability") == set()
    assert named(items[:3], "K") == set()


def voting(code="S", source="A"):
    taken = {"failure_rate": {"item": source}, "repair_time": {"item": source}}
    return study("voted_channels", code, channels=3, q1_detection=0, q2_detection=1e-3, **taken)


@pytest.mark.parametrize(
    ("stated", "reason"),
    [
        ({"common_cause": 0.1}, "the common cause stated for A"),
        ({"switch_failure": 0.01}, "the failed switching stated for A"),
        ({"test_interval": 720}, "the wait for a test stated for A"),
        ({"common_cause": 0, "switch_failure": 0, "test_interval": 720, "bit_coverage": 1}, None),
    ],
)
def test_one_unit_leaves_these_behind(stated, reason):
    found = entry([unit("A", **PAIR, **stated)], "S", "dangerous_rate", [voting()])
    assert (found and str(found.reason)) == reason


def test_one_copy_leaves_out_the_cause_across_copies():
    items = [item("K", "KSA", **PAIR), unit("A", "K", common_cause=0.1, test_interval=720), unit("B", "K")]
    assert str(entry(items, "S", "dangerous_rate", [voting(source="K")]).reason) == "the common cause stated for A"


@pytest.mark.parametrize(
    ("own", "is_left_out"),
    [({}, False), ({"beta": 0.05}, True), ({"proof_test_interval": 100}, True), ({"diagnostic_coverage": 0.99}, True)],
)
def test_a_study_with_its_own_parameter_is_quiet_unless_the_item_is_worse(own, is_left_out):
    given = {"beta": 0.1, "beta_detected": 0.05, "proof_test_interval": 720, "diagnostic_coverage": {"item": "A"}}
    sil = study("iec61508", architecture="1oo2", dangerous_rate={"item": "A"}, repair_time=8, **given | own)
    items = [unit("A", **PAIR, common_cause=0.1, test_interval=720, bit_coverage=0.9)]
    assert bool(entry(items, "S", "pfd_avg", [sil])) == is_left_out


def tree(**events):
    return study("fault_tree", "T", top="TOP", gates={"TOP": f"all({', '.join(events)})"}, events=events)


def test_what_an_item_leaves_out_carries_over():
    items = [*rack(repair_crews=1), unit("C", **PAIR, common_cause=0.1)]
    whole = tree(X={"probability": {"item": "C", "indicator": "unavailability"}}, Y={"item": "C"})
    assert named(items, "T", "probability", [whole]) == set()
    assert named(items, "T", "probability", [tree(X={"item": "F"}, Y={"item": "C"})]) == {"K"}
    assert named(items, "T", "cut_set_count", [tree(X={"item": "F"}, Y={"item": "C"})]) == set()
    assert named(items, "T", "probability", [tree(X={"study": "S"}, Y={"house": True}), voting(source="C")]) == {"C"}


def test_equipment_that_a_study_shares_in_a_tree():
    items, studies = [*rack(), unit("C")], [voting("S1"), voting("S2"), voting("S3", "C")]

    def shared(other):
        return named(items, "T", "probability", [tree(X={"study": "S1"}, Y=other), *studies])

    assert shared({"study": "S2"}) == shared({"item": "F"}) == {"A"}
    assert shared({"study": "S3"}) == shared({"study": "S1"}) == shared({"item": "B"}) == set()


def test_a_long_list_is_cut_short_and_keeps_every_kind():
    items = [item("K", "KSA"), *(unit(f"U{n}", "K", **PAIR, **SERVICED) for n in range(150))]
    found = entry([*items, item("W", parent="K", **WORN, **PAIR)], "K")
    assert (len(found.items), found.item_count, found.turns_at) == (100, 151, None)
    assert "W" in found.items
    assert str(found.reason) == (
        "the loss of a spare during the maintenance of U0, U1, U2 and 147 more; "
        "the ageing of redundant units that are replaced at one time (W)"
    )


def test_a_tree_that_reaches_into_copies_misses_a_group_outside_them():
    group = {"common_cause": 0.1, "common_cause_group": "heat"}
    items = [item("K", "KSA", **PAIR), unit("A", "K", **group), unit("B", **group)]
    assert named(items, "T", "probability", [tree(X={"item": "A"}, Y={"item": "B"})]) == {"A"}
    assert named(items, "T", "probability", [tree(X={"item": "K"}, Y={"item": "B"})]) == set()
