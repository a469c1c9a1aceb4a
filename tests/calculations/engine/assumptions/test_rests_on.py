"""What a verdict rests on. A turning point is checked by stating it in the project and calculating again."""

import random

import pytest

from calculations.engine.assumptions import unstated
from tests.support import close, item, results_of, study, unit

SETTLED = {"common_cause": 0, "switch_failure": 0, "self_evident": True}
FIELDS = {
    "no_common_cause": "common_cause",
    "independent_software": "common_cause",
    "perfect_switching": "switch_failure",
    "instant_detection": "test_interval",
}


def judged(items, subject="K", indicator="unavailability", model=2, studies=(), **limits):
    rule = {"code": "R", "subject": subject, "indicator": indicator, **limits}
    return results_of(*items, format=model, requirements=[rule], studies=list(studies))["requirements"][0]


def turns(rule):
    return {entry["assumption"]: entry["turns_at"] for entry in rule["rests_on"]}


def pair(code="K", parent=None, **fields):
    return unit(code, parent, quantity=2, required=1, **fields)


def random_system(rng):
    def data():
        return {"failure_rate": 10 ** rng.uniform(-6, -4), "repair_time": rng.uniform(1, 20)}

    def tests():
        return rng.choice(
            [{}, {"bit_coverage": 0.9}, {"test_interval": rng.choice([168, 720])}, {"self_evident": True}]
        )

    alike = data()
    return [
        item("K", "KSA", needs="any(A, B)", task_time=50),
        unit("A", "K", **alike, **tests()),
        unit("B", "K", **alike, **tests()),
        unit("G", "K", quantity=3, required=rng.randint(1, 2), standby_factor=rng.choice([0, 1]), **data(), **tests()),
        item("P", "PTK", "K", quantity=2, required=1),
        unit("H", "P", **data(), **tests()),
        unit("SW", "P", "PKS", **data()),
    ]


def stating(items, entry, value):
    def stated(one):
        group = {"common_cause_group": "AB"} if entry["assumption"] == "no_common_cause" and one["code"] in "AB" else {}
        return one | {FIELDS[entry["assumption"]]: value} | group

    return [stated(one) if one["code"] in entry["items"] else one for one in items]


@pytest.mark.parametrize("seed", range(24))
def test_stating_a_little_less_keeps_the_verdict_and_a_little_more_turns_it(seed):
    rng = random.Random(seed)
    items, key = random_system(rng), rng.choice(["unavailability", "availability", "mtbf", "operational_availability"])
    value, times = results_of(*items, format=2)["items"]["K"][key], rng.uniform(1.5, 4)
    limit = {"unavailability": {"max": value * times}, "mtbf": {"min": value / times}}.get(key) or {
        "min": 1 - (1 - value) * times
    }
    found = [entry for entry in judged(items, indicator=key, **limit)["rests_on"] if entry["turns_at"]]
    assert found
    for entry in found:
        verdicts = [
            judged(stating(items, entry, entry["turns_at"] * by), indicator=key, **limit) for by in (0.99, 1.01)
        ]
        assert [rule["verdict"] for rule in verdicts] == ["met", "unmet"], entry


@pytest.mark.parametrize("model", [1, 2])
def test_a_bare_pair_turns_where_the_closed_forms_say(model):
    """The common cause adds β·λTв, and failed switching q·λTв, to (λTв)²."""
    rule = judged([pair(failure_rate=1e-7, self_evident=True)], model=model, max=1e-10)
    assert turns(rule) == close({"no_common_cause": 5e-4, "perfect_switching": 5e-4}, rel=0.01)
    assert [entry["items"] for entry in rule["rests_on"]] == [["K"], ["K"]]


@pytest.mark.parametrize(
    "items",
    [
        [unit("K")],
        [pair(**SETTLED)],
        [item("K", "KSA", **SETTLED), pair("A", "K")],
        [item("K", "KSA", needs="any(A, B)", self_evident=True), unit("A", "K"), unit("B", "K", failure_rate=2e-4)],
        [item("K", "KSA", needs="any(A, B)", **SETTLED), unit("A", "K"), unit("B", "K")],
        [item("K", "PTK", quantity=2, required=1, switch_failure=0), unit("S", "K", "PKS", common_cause=0)],
        [unit("K"), pair("ELSEWHERE")],
    ],
)
@pytest.mark.parametrize("model", [1, 2])
def test_nothing_is_said_where_nothing_is_in_doubt(items, model):
    value = results_of(*items, format=model)["items"]["K"]["unavailability"]
    rule = judged(items, model=model, max=value * 1.001)
    assert (rule["verdict"], rule["rests_on"]) == ("met", [])


def test_a_wide_margin_and_an_unmet_requirement_rest_on_nothing():
    assert judged([pair()], max=0.5)["rests_on"] == judged([pair()], max=1e-12)["rests_on"] == []


def test_an_inherited_cause_does_not_settle_a_program():
    items = item("K", "PTK", quantity=2, required=1, switch_failure=0, common_cause=0.1), unit("S", "K", "PKS")
    assert turns(judged(items, max=1e-4)) == close({"independent_software": 0.5}, rel=0.01)


def test_assumptions_that_turn_it_only_together_are_all_listed():
    """A tenth of λTв and a hundredth of it."""
    rule = judged([pair(failure_rate=1e-7, self_evident=True)], max=0.105 * 2e-7)
    assert turns(rule) == {"no_common_cause": None, "perfect_switching": None}


def test_the_classical_model_is_listed_only_where_the_detailed_figure_fails():
    items = [pair(failure_rate=1e-7, test_interval=1000, common_cause=0, switch_failure=0)]
    classical = results_of(*items)["items"]["K"]["unavailability"]
    assert turns(judged(items, model=1, max=classical * 1.32)) == {"classical_model": None}
    assert turns(judged(items, model=1, max=classical * 1.335)) == {}


def test_the_items_that_matter_most_come_first():
    pairs = [
        pair(code, "K", failure_rate=rate, repair_time=time) for code, rate, time in (("A", 1e-6, 1), ("B", 1e-7, 90))
    ]
    [entry] = judged([item("K", "KSA", switch_failure=0, self_evident=True), *pairs], max=1e-8)["rests_on"]
    assert entry["items"] == ["B", "A"]


def test_many_requirements_each_get_their_own_turning_point():
    limits = [1e-11 * 1.7**power for power in range(14)]
    rules = [
        {"code": f"R{n}", "subject": "K", "indicator": "unavailability", "max": most} for n, most in enumerate(limits)
    ]
    results = results_of(pair(failure_rate=1e-7, self_evident=True, switch_failure=0), format=2, requirements=rules)
    want = [(most - 4e-14) / 2e-7 for most in limits]
    assert [turns(rule)["no_common_cause"] for rule in results["requirements"]] == close(want, rel=0.01)


@pytest.mark.parametrize("most_entangled", [150, 1])
def test_alike_elements_of_different_items_are_tried_as_a_group(monkeypatch, most_entangled):
    monkeypatch.setattr(unstated, "_MOST_ENTANGLED", most_entangled)
    racks = [item(code, parent="K") for code in ("R1", "R2")]
    alike = [unit(f"{code}.PSU", code, failure_rate=1e-7) for code in ("R1", "R2")]
    unlike = [unit(f"{code}.CPU", code, failure_rate=rate) for code, rate in (("R1", 2e-7), ("R2", 3e-7))]
    [entry] = judged([item("K", "KSA", needs="any(R1, R2)", self_evident=True), *racks, *alike, *unlike], max=2e-9)[
        "rests_on"
    ]
    assert (sorted(entry["items"]), entry["turns_at"]) == (["R1.PSU", "R2.PSU"], close(0.01, rel=0.01))


def test_a_contours_criterion_and_a_life_without_repair_are_tried_too():
    functions = [item(code, "FS", "K", weight=1, needs="PAIR") for code in ("F1", "F2")]
    servers = pair("PAIR", kind="KSA", failure_rate=1e-7, self_evident=True, switch_failure=0)
    contour = [item("K", "FK", threshold=1, required_probability=1 - 2e-9), *functions, servers]
    assert turns(judged(contour, indicator="criterion_met", min=True)) == close({"no_common_cause": 0.01}, rel=0.01)
    assert turns(judged(contour, indicator="unreliability_no_repair", max=1.01e-6)) == close(
        {"no_common_cause": 0.01}, rel=0.01
    )


def test_a_study_rests_on_what_its_items_rest_on():
    tree = study(
        "fault_tree", top="T", gates={"T": "all(E, F)"}, events={"E": {"item": "K"}, "F": {"probability": 0.1}}
    )
    items = [pair(failure_rate=1e-7, self_evident=True, switch_failure=0)]
    rule = judged(items, "S", "probability", studies=[tree], max=2e-10)
    assert turns(rule) == close({"no_common_cause": 0.01}, rel=0.01)


def test_a_figure_that_moves_in_steps_has_a_turning_point():
    """One channel is of SIL 3 while λ·(T/2 + MRT) is under 1e-3, and the pair's λ is about β times a unit's."""
    rate = {"item": "K", "indicator": "failure_rate"}
    parameters = {
        "diagnostic_coverage": 0,
        "beta": 0,
        "beta_detected": 0,
        "proof_test_interval": 19_998,
        "repair_time": 1,
    }
    sil = study("iec61508", architecture="1oo1", dangerous_rate=rate, **parameters)
    items = [pair(failure_rate=1e-5, repair_time=0.01, self_evident=True, switch_failure=0)]
    rule = judged(items, "S", "sil_low_demand", studies=[sil], min=3)
    assert turns(rule) == close({"no_common_cause": 0.01}, rel=0.01)


def test_a_simulated_figure_rests_on_what_the_items_does():
    items, simulated = [pair(failure_rate=5e-3, self_evident=True, switch_failure=0)], study("simulation", item="K")
    calculated = turns(judged(items, max=4e-4))
    assert turns(judged(items, "S", studies=[simulated], max=4e-4)) == close(calculated, rel=0.1) != {}


def test_a_stated_cause_that_acts_on_nothing_is_tried_on_unlike_elements_too():
    rack = item("K", "KSA", needs="any(A, B)", self_evident=True, common_cause=0.05)
    items = [rack, unit("A", "K", failure_rate=1e-7), unit("B", "K", failure_rate=3e-7)]
    assert turns(judged(items, max=2e-9)) == close({"no_common_cause": 0.01}, rel=0.01)
