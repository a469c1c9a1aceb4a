"""The detailed model against closed forms, and against one Markov chain over the states of all the units."""

import itertools
import random
from math import exp, gamma, lcm

import mpmath
import numpy as np
import pytest
from scipy.linalg import expm

from calculations.engine.hierarchy.solve import schedules, timeline
from tests.calculations.engine.brute_force import evaluate
from tests.support import close, item, results_of, unit


def detailed(*items, **sections):
    return results_of(*items, format=2, **sections)


def hidden(code, parent=None, **fields):
    return unit(code, parent, **{"failure_rate": 1e-9, "repair_time": 1e-3, "test_interval": 1000, **fields})


def by_one_chain(units, works):
    """U, T0 and the peak of U. A unit is (λ, Tв, η, T, offset), and is sound (0), unseen (1) or in repair (2)."""
    states = list(itertools.product(range(3), repeat=len(units)))
    place, size = {state: number for number, state in enumerate(states)}, len(states)
    up = np.array([bool(works([one == 0 for one in state])) for state in states])
    rates, tests = np.zeros((size, size)), [np.zeros((size, size)) for _unit in units]
    for state, (which, (rate, repair, coverage, _interval, _offset)) in itertools.product(states, enumerate(units)):
        to = [place[(*state[:which], new, *state[which + 1 :])] for new in range(3)]
        for new, pace in {0: [(1, (1 - coverage) * rate), (2, coverage * rate)], 2: [(0, 1 / repair)]}.get(
            state[which], []
        ):
            rates[place[state], to[new]] += pace
        tests[which][place[state], to[2] if state[which] == 1 else place[state]] = 1
    failing = up * (rates @ ~up)
    # Two more columns gather the time down and the failures.
    whole = np.zeros((size + 2, size + 2))
    whole[:size] = np.column_stack([rates - np.diag(rates.sum(axis=1)), ~up, failing])
    period = lcm(*(interval for *_data, interval, _offset in units))
    due = sorted((time, which) for which, one in enumerate(units) for time in range(one[4] % one[3], period, one[3]))
    gaps = np.diff([time for time, _which in due], prepend=due[-1][0] - period)
    moves = {gap: expm(whole * gap) for gap in set(gaps)}
    chances = np.eye(size + 2)[0]
    for _cycle in range(40):
        chances[size:], peak = 0, 0
        for gap, (_time, which) in zip(gaps, due, strict=True):
            chances = chances @ moves[gap]
            peak = max(peak, chances[:size] @ ~up)
            chances[:size] = chances[:size] @ tests[which]
    down, flow = chances[size:] / period
    return {"unavailability": down, "mtbf": (1 - down) / flow}, peak


@pytest.mark.parametrize("seed", range(25))
def test_a_shared_structure_under_several_schedules_agrees_with_one_chain(seed):
    rng, codes = random.Random(seed), "ABCD"
    units = [
        (10 ** rng.uniform(-4, -2), 10 ** rng.uniform(-1, 1.3), rng.choice([0, 0.6, 0.95]), interval, offset)
        for interval, offset in ((rng.choice([24, 60, 168, 720]), rng.choice([0, 0, 7, 100])) for _code in codes)
    ]
    needs = rng.choice(["any(all(A, B), all(A, C), D)", "atleast(2, A, B, C, D)", "all(any(A, B), any(B, C), D)"])
    fields = ("failure_rate", "repair_time", "bit_coverage", "test_interval", "test_offset")
    elements = [
        item(code, parent="K", **dict(zip(fields, one, strict=True))) for code, one in zip(codes, units, strict=True)
    ]
    results = detailed(item("K", "KSA", needs=needs), *elements)
    want, peak = by_one_chain(units, lambda sound: evaluate(needs, dict(zip(codes, sound, strict=True)).get))
    assert {key: results["items"]["K"][key] for key in want} == close(want, rel=1e-6)
    assert peak * (1 - 1e-5) <= results["items"]["K"]["peak_unavailability"] <= 1.05 * peak
    assert "unavailability" not in results["notes"]["K"]


@pytest.mark.parametrize("schedule", ["together", "staggered"])
@pytest.mark.parametrize("as_copies", [False, True])
def test_two_of_three_as_units_and_as_copies_agree_with_one_chain(schedule, as_copies):
    group = {"quantity": 3, "required": 2, "test_schedule": schedule, "test_interval": 720, "test_offset": 10}
    data = {"failure_rate": 3e-4, "repair_time": 9, "bit_coverage": 0.5}
    items = [item("G", "PTK", **group), item("H", parent="G", **data)] if as_copies else [item("G", **group, **data)]
    units = [(3e-4, 9, 0.5, 720, 10 + turn * 240 * (schedule == "staggered")) for turn in range(3)]
    want, _peak = by_one_chain(units, lambda sound: sum(sound) >= 2)
    assert {key: detailed(*items)["items"]["G"][key] for key in want} == close(want, rel=1e-6)


@pytest.mark.parametrize(
    ("fields", "times_classical"),
    [
        ({"quantity": 2}, 4 / 3),
        ({"quantity": 3}, 2),
        ({"quantity": 4}, 3.2),
        ({"quantity": 20}, 2**20 / 21),
        ({"quantity": 2, "test_schedule": "staggered"}, 5 / 6),
        ({"quantity": 2, "standby_factor": 0}, 4 / 3),
        ({"quantity": 6, "standby_factor": 0.3}, 2**6 / 7),
    ],
)
def test_the_timing_of_tests_gives_the_known_factors_however_rare_the_failures(fields, times_classical):
    group = hidden("G", required=1, **fields)
    ratio = detailed(group)["items"]["G"]["unavailability"] / results_of(group)["items"]["G"]["unavailability"]
    assert ratio == close(times_classical, rel=1e-4)


def test_a_vote_of_high_order_is_averaged_as_exactly():
    """The chance that 40 of 60 have failed grows as the 40th power of the time since the test."""
    codes = [f"U{number}" for number in range(60)]
    vote = item("K", "KSA", needs=f"atleast(21, {', '.join(codes)})")
    results = detailed(vote, *(hidden(code, "K", failure_rate=1e-4, repair_time=1e-7) for code in codes))
    want = mpmath.quad(
        lambda time: mpmath.betainc(40, 21, 0, 1 - mpmath.exp(-1e-4 * time), regularized=True) * 1e30,
        [0, 800, 900, 1000],
    )
    assert results["items"]["K"]["unavailability"] == close(want / 1e33, rel=1e-6)


@pytest.mark.parametrize("intervals", [(720, 168, 8760), (24, 730, 8760), (720, 720, 168)])
def test_a_sample_of_the_tests_is_within_one_per_cent_and_says_so(monkeypatch, intervals):
    items = [item("K", "KSA", needs="any(A, B, C)")]
    items += (
        hidden(code, "K", test_interval=hours, repair_time=4) for code, hours in zip("ABC", intervals, strict=True)
    )
    exact = detailed(*items)
    monkeypatch.setattr(schedules, "MOST_TESTS", 3)
    sampled = detailed(*items)
    for key in ("unavailability", "mtbf", "peak_unavailability"):
        assert sampled["items"]["K"][key] == close(exact["items"]["K"][key], rel=0.01)
        assert key not in exact["notes"]["K"]
        assert "within 1 %" in sampled["notes"]["K"][key]["reason"]
    assert "unavailability" not in sampled["notes"].get("A", {})


def test_intervals_with_no_common_period_in_reach_count_as_independent():
    pair = [hidden("A", "K", test_interval=1000), hidden("B", "K", test_interval=1000 * 2**0.5)]
    figures = detailed(item("K", "KSA", needs="any(A, B)"), *pair)["items"]
    product = figures["A"]["unavailability"] * figures["B"]["unavailability"]
    assert figures["K"]["unavailability"] == close(product, rel=0.01)


def test_past_the_budget_of_work_the_figure_is_sampled_and_not_lost(monkeypatch):
    items = [item("K", "KSA", needs="any(A, B)"), hidden("A", "K"), hidden("B", "K", test_interval=300)]
    exact = detailed(*items)["items"]["K"]["unavailability"]
    monkeypatch.setattr(timeline, "WORK_BUDGET", 0)
    results = detailed(*items)
    assert results["items"]["K"]["unavailability"] == close(exact, rel=0.01)
    assert results["notes"]["K"]["unavailability"]["status"] == "approximate"


def test_the_curve_is_a_saw_that_reaches_the_peak():
    results = detailed(hidden("A", failure_rate=1e-6))
    curve = dict(zip(*results["details"]["A"]["unavailability_curve"].values(), strict=True))
    assert results["items"]["A"]["peak_unavailability"] == close(1 - exp(-1e-3), rel=1e-5)
    assert [curve[250], curve[1000], curve[1250]] == close(
        [1 - exp(-time * 1e-6) for time in (250, 1000, 250)], rel=1e-4
    )


@pytest.mark.parametrize(
    ("above", "own", "hidden_share"),
    [
        ({}, {}, 1),
        ({"bit_coverage": 0.75}, {}, 0.25),
        ({}, {"self_evident": True}, 0),
        ({"self_evident": True}, {}, 1),
        ({"bit_coverage": 0.75}, {"self_evident": True}, 0),
        ({}, {"self_evident": True, "bit_coverage": 0.5}, 0.5),
        ({"bit_coverage": 0.75}, {"kind": "PKS"}, 0),
        ({}, {"kind": "PKS", "bit_coverage": 0.5}, 0.5),
        ({}, {"kind": "PKS", "test_interval": 1000}, 1),
    ],
)
def test_what_waits_for_a_parents_test(above, own, hidden_share):
    items = item("K", "KSA", test_interval=1000, repair_time=2, delay_time=1, **above), item("A", parent="K") | own
    figures = detailed(items[0], items[1] | {"failure_rate": 1e-12})["items"]["A"]
    assert figures["mttr"] == close(3 + 500 * hidden_share, rel=1e-6)


def test_one_program_in_all_copies_fails_in_all_at_once():
    ptk = item("P", "PTK", quantity=2, required=1), unit("SW", "P", "PKS", common_cause=0.25)
    load, figures = 2e-4, detailed(*ptk)["items"]
    assert figures["P"]["availability"] == close((1 - (load / (1 + load)) ** 2) / (1 + load / 4))
    assert figures["P"]["unreliability_no_repair"] == close(1 - (1 - (1 - exp(-0.1)) ** 2) * exp(-0.025))
    assert figures["SW"]["unavailability"] == close(load / (1 + load))
    assert results_of(*ptk)["items"]["P"]["unavailability"] == close(load**2, rel=1e-3)
    assert detailed(*ptk)["details"]["P"]["single_point_causes"] == {"SW": "common_cause"}


@pytest.mark.parametrize("model", [1, 2])
def test_a_group_shares_the_smaller_rates_cause_with_the_longer_repair(model):
    members = [unit("A", "K", repair_time=3), unit("B", "K", failure_rate=4e-4, repair_time=1)]
    members = [member | {"common_cause_group": "G"} for member in members]
    results = results_of(item("K", "KSA", needs="any(A, B)", common_cause=0.1), *members, format=model)
    first, second, both = (load / (1 + load) for load in (0.9e-4 * 3, 3.9e-4, 1e-5 * 3))
    assert results["items"]["K"]["unavailability"] == close(both + (1 - both) * first * second)
    assert results["items"]["B"]["failure_rate"] == close(4e-4)
    assert sum(row["failure_share"] for row in results["details"]["K"]["ranking"]) == close(1)


def test_a_group_that_reaches_out_of_copies_takes_them_down_as_a_whole():
    group = {"common_cause": 0.1, "common_cause_group": "G"}
    items = [item("K", "KSA", needs="any(P, B)"), item("P", "PTK", "K", quantity=2, required=1)]
    results = results_of(*items, unit("A", "P", **group), unit("B", "K", **group))
    assert results["items"]["K"]["unavailability"] == close(2e-5, rel=1e-4)


@pytest.mark.parametrize("as_copies", [False, True])
def test_failed_switching_is_one_more_event_in_series(as_copies):
    group = {"quantity": 3, "required": 2, "duty_cycle": 0.5, "dormant_factor": 0.2}

    def figures(**more):
        items = [item("G", "PTK", **group, **more), unit("H", "G")] if as_copies else [unit("G", **group, **more)]
        return detailed(*items)["items"]["G"]

    perfect, failing, rate = figures(), figures(switch_failure=0.01, switch_time=5), 0.01 * 2 * 0.6e-4
    assert failing["availability"] == close(perfect["availability"] / (1 + 5 * rate))
    assert failing["failure_rate"] == close(perfect["failure_rate"] + rate)
    assert 1 - failing["unreliability_no_repair"] == close((1 - perfect["unreliability_no_repair"]) * exp(-1000 * rate))


@pytest.mark.parametrize("shape", [0.3, 1, 2.5, 40])
@pytest.mark.parametrize("age", [None, 30, 4000, 1e6])
def test_a_weibull_life_with_and_without_planned_replacement(shape, age):
    fan = item("F", weibull_shape=shape, weibull_scale=5000, replacement_interval=age, repair_time=1)
    figures, mean = detailed(fan)["items"]["F"], 5000 * gamma(1 + 1 / shape)
    hazard = (mpmath.mpf(age or "inf") / 5000) ** shape
    served = 5000 / shape * mpmath.gammainc(1 / shape, 0, hazard)
    assert figures["failure_rate"] == close(-mpmath.expm1(-hazard) / served)
    assert figures["mttf_no_repair"] == close(mean, rel=1e-6)
    assert figures["unreliability_no_repair"] == close(-mpmath.expm1(-(mpmath.mpf(0.2) ** shape)))


def test_what_is_not_repaired_limits_all_that_cannot_work_without_it():
    probe = item("PROBE", "KSA", "S", classification={"S4": "p42"})
    radio = unit("RADIO", "PROBE", quantity=2, required=1, repair_time=7)
    either = item("F", "FS", "S", needs="any(PROBE, SPARE)"), unit("SPARE", kind="KSA")
    figures = detailed(item("S", "ASU", needs="PROBE"), probe, radio, *either, mission_time=20_000)["items"]
    lasts = 1 - (1 - exp(-2)) ** 2
    assert [figures[code]["reliability"] for code in ("PROBE", "RADIO")] == close([lasts] * 2)
    assert figures["S"]["reliability"] <= lasts * (1 + 1e-12) < figures["F"]["reliability"]
    assert [figures["PROBE"]["mtbf"], figures["PROBE"]["mttr"]] == close([15_000, 7], rel=1e-6)


def test_a_branch_that_is_not_repaired_says_so_when_it_shares_its_inside():
    items = item("K", "KSA", classification={"S4": "p42"}), unit("A", "K", quantity=2, required=1), unit("B", "K")
    results = detailed(*items, item("F", "FS", needs="A"))
    assert "counted as repaired" in results["notes"]["K"]["mtbf"]["reason"]
    assert results["items"]["K"]["reliability"] == close((1 - (1 - exp(-0.1)) ** 2) * exp(-0.1))


def test_maintenance_adds_up_over_all_that_is_vital():
    def hours(count):
        return {"maintenance_time": count, "maintenance_interval": 1000}

    figures = detailed(
        item("K", "KSA", needs="any(all(SHARED, A), all(SHARED, B))", **hours(1)),
        *(unit(code, "K", **hours(count)) for code, count in (("SHARED", 2), ("A", 100), ("B", 100))),
        item("RACK", parent="K", quantity=2),
        unit("FAN", "RACK", quantity=3, **hours(4)),
        unit("PAIR", "RACK", quantity=2, required=1, **hours(100)),
    )["items"]["K"]
    assert figures["utilization"] == close(figures["availability"] * (1 - (1 + 2 + 2 * 3 * 4) / 1000))


def test_a_rack_in_maintenance_stops_the_function_that_needs_one_of_its_servers():
    rack = item("RACK", "KSA", "S", maintenance_time=5, maintenance_interval=1000), unit("SERVER", "RACK")
    figures = detailed(item("S", "ASU", needs="F"), item("F", "FS", "S", needs="SERVER"), *rack)["items"]["S"]
    assert figures["utilization"] == close(figures["availability"] * 0.995)


def test_the_chance_of_restoring_in_time_follows_each_element_with_its_delay_and_its_wait():
    items = [unit("A", "K", failure_rate=3e-9, delay_time=1), hidden("B", "K", repair_time=2, test_interval=10)]
    got = detailed(item("K", "KSA", repair_time_limit=4), *items)["items"]["K"]["repair_probability"]
    waited = mpmath.quad(lambda wait: 1 - mpmath.exp((wait - 4) / 2), [0, 4]) / 10
    assert got == close(0.75 * (1 - exp(-1.5)) + 0.25 * waited, rel=1e-6)


def test_copies_with_one_crew_are_no_better_than_the_queue_of_their_mixed_repairs():
    """Two machines and one repairman, M/G/1: with g the Laplace transform of a repair at λ, a cycle has 1/g repairs."""
    parts = unit("H", "P", repair_time=8), unit("SW", "P", "PKS", failure_rate=1e-3, repair_time=0.1)
    figures = detailed(item("P", "PTK", quantity=2, required=1, repair_crews=1), *parts)["items"]["P"]
    rate, mean = 1.1e-3, (8e-4 + 1e-4) / 1.1e-3
    transform = (1e-4 / (1 + 8 * rate) + 1e-3 / (1 + 0.1 * rate)) / rate
    cycle = mean + transform / (2 * rate)
    down, flow = (mean - (1 - transform) / rate) / cycle, (1 - transform) / cycle
    assert down < figures["unavailability"] < 1.1 * down
    assert flow < figures["failure_rate"] < 1.1 * flow


def test_the_shares_of_a_series_stay_whole_however_its_parts_are_written():
    pair = item("ANY", parent="K", needs="any(A, B)"), hidden("A", "ANY"), hidden("B", "ANY")
    ranking = detailed(item("K", "KSA"), *pair, hidden("PAIR", "K", quantity=2, required=1))["details"]["K"]["ranking"]
    assert {row["code"]: row["unavailability_share"] for row in ranking} == close(
        dict.fromkeys(["A", "B", "PAIR"], 0.5), rel=1e-6
    )


def test_a_requirement_on_the_peak_says_that_it_needs_the_detailed_model():
    rules = [{"code": "R", "subject": "A", "indicator": "peak_unavailability", "max": 0.1}]
    assert detailed(hidden("A"), requirements=rules)["requirements"][0]["verdict"] == "met"
    [rule] = results_of(hidden("A"), requirements=rules)["requirements"]
    assert (rule["verdict"], rule["note"]["reason"]) == ("not_evaluated", "only the detailed model gives this figure")


@pytest.mark.parametrize(("inside", "is_noted"), [({}, False), ({"quantity": 2, "required": 1}, True)])
def test_switching_to_a_copy_with_spares_of_its_own_is_approximate_without_repair(inside, is_noted):
    copies = item("P", "PTK", quantity=2, required=1, switch_failure=0.1, classification={"S4": "p42"})
    notes = detailed(copies, unit("A", "P", **inside))["notes"].get("P", {})
    assert ["unreliability_no_repair" in notes, "mtbf" in notes] == [is_noted] * 2
