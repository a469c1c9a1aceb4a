"""Identical units and copies, against chains solved in high precision."""

import mpmath
import pytest

from tests.support import close, item, results_of, unit

mpmath.mp.dps = 120
GROUPS = [(1, 1, 1, 1), (4, 4, 1, 1), (2, 1, 0, 1), (3, 2, 1, 3), (5, 2, 0.3, 2), (6, 1, 1e-9, 6), (12, 7, 1, 1)]
# On both sides of the number of spares at which a series gives way to SciPy.
GROUPS += [(17, 1, 1, 17), (19, 3, 0.5, 1), (18, 1, 0, 1), (19, 2, 0.5, 19)]


def failure_rates(rate, units, required, standby):
    return [
        mpmath.mpf(rate) * (min(units - j, required) + mpmath.mpf(standby) * max(units - j - required, 0))
        for j in range(units)
    ]


def long_run(rate, repair_time, units, required, standby, crews):
    rates, weights = failure_rates(rate, units, required, standby), [mpmath.mpf(1)]
    for failed, onward in enumerate(rates):
        weights.append(weights[-1] * onward * repair_time / min(failed + 1, crews))
    edge = units - required
    return sum(weights[edge + 1 :]) / sum(weights), weights[edge] * rates[edge] / sum(weights)


@pytest.mark.parametrize("rate", [1e-9, 1e-4, 0.02])
@pytest.mark.parametrize(("units", "required", "standby", "crews"), GROUPS)
def test_a_group_of_units(rate, units, required, standby, crews):
    fields = {"quantity": units, "required": required, "standby_factor": standby, "repair_crews": crews}
    got = results_of(unit("U", failure_rate=rate, repair_time=30, **fields))["items"]["U"]
    down, flow = long_run(rate, 30, units, required, standby, crews)
    assert got["unavailability"] == close(down)
    assert got["mtbf"] == close((1 - down) / flow)
    stages = failure_rates(rate, units, required, standby)[: units - required + 1]
    generator = mpmath.zeros(len(stages) + 1)
    for state, onward in enumerate(stages):
        generator[state, state], generator[state, state + 1] = -onward, onward
    assert got["unreliability_no_repair"] == close(mpmath.expm(generator * 1000)[0, len(stages)])
    assert got["mttf_no_repair"] == close(sum(1 / onward for onward in stages), rel=1e-8)


def test_a_large_group_keeps_its_accuracy():
    got = results_of(unit("U", failure_rate=1e-3, repair_time=10, quantity=20_000, required=19_700))["items"]["U"]
    assert got["unavailability"] == close(long_run(1e-3, 10, 20_000, 19_700, 1, 20_000)[0])
    assert got["mttf_no_repair"] == close(sum(1 / (1e-3 * left) for left in range(19_700, 20_001)), rel=1e-7)


def test_common_cause_stands_in_series_with_the_group():
    got = results_of(unit("U", quantity=2, required=1, common_cause=0.1))["items"]["U"]
    own, common = 0.9e-4, 0.1e-4
    assert got["availability"] == close((1 - (2 * own / (1 + 2 * own)) ** 2) / (1 + 2 * common))
    assert got["mttf_no_repair"] == close(2 / (own + common) - 1 / (2 * own + common), rel=1e-8)


def desk(code, parent):
    return [
        item(code, "AKS", parent, threshold=1),
        *(
            unit(f"{code}{number}", code, failure_rate=number * 2e-3, repair_time=9 / number, weight=1)
            for number in (1, 2, 3)
        ),
    ]


def test_hot_copies_equal_the_same_items_written_out_in_all_three_states():
    head, *parts = desk("D", "K")
    copied = results_of(item("K", "KSA"), head | {"quantity": 3, "required": 2}, *parts)
    written = results_of(
        item("K", "KSA", needs="atleast(2, A, B, C)"), *(found for code in "ABC" for found in desk(code, "K"))
    )
    expected = {key: value for key, value in written["items"]["K"].items() if value}
    assert {key: copied["items"]["K"][key] for key in expected} == close(expected, rel=1e-8)
    assert "availability" not in copied["notes"]["K"]
    shares = {entry["code"]: entry["failure_share"] for entry in copied["details"]["K"]["ranking"]}
    assert shares["D1"] == close(
        3 * next(e for e in written["details"]["K"]["ranking"] if e["code"] == "A1")["failure_share"]
    )


def test_cold_copies_are_marked_approximate():
    notes = results_of(item("K", "KSA", quantity=2, required=1, standby_factor=0), unit("U", "K"))["notes"]["K"]
    assert {notes[key]["status"] for key in ("availability", "unreliability_no_repair")} == {"approximate"}
