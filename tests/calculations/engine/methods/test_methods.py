"""Each method against its source's exact closed forms, and at its limits."""

import mpmath
import pytest

from calculations.engine.methods import method_keys
from calculations.schema.project_file import read_project
from tests.support import close, demo_document, document, figures_of, places, refusal_of, results_of, study

mpmath.mp.dps = 100
VOTED = {"channels": 3, "failure_rate": 1e-5, "repair_time": 1, "q1_detection": 1e-4, "q2_detection": 1e-3, "time": 1e5}
IEC = {"architecture": "1oo1", "dangerous_rate": 1e-6, "proof_test_interval": 8760, "repair_time": 8}
CHAIN = {
    "states": [{"name": "a", "class": "up"}, {"name": "b", "class": "safe"}],
    "transitions": [{"from": "a", "to": "b", "rate": 0.01}],
}


@pytest.mark.parametrize("rate", [1e-8, 1e-5, 1e-2])
@pytest.mark.parametrize(("i", "j"), [(2, 1), (3, 2), (4, 2)])
def test_voted_channels_by_the_roots_of_the_characteristic_equation(i, j, rate):
    got = figures_of("voted_channels", **VOTED | {"channels": i, "failure_rate": rate})
    rate, mu, q1, q2, time = map(mpmath.mpf, (rate, 1, 1e-4, 1e-3, 1e5))
    trace, determinant = (i + j) * rate + mu, i * j * rate**2 + i * q1 * rate * mu
    slow, fast = ((-trace + sign * mpmath.sqrt(trace**2 - 4 * determinant)) / 2 for sign in (1, -1))
    sound = ((slow + mu + j * rate) * mpmath.exp(slow * time) - (fast + mu + j * rate) * mpmath.exp(fast * time)) / (
        slow - fast
    )
    degraded = i * (1 - q1) * rate * (mpmath.exp(slow * time) - mpmath.exp(fast * time)) / (slow - fast)
    assert got["reliability"] == close(sound + degraded)
    assert got["dangerous_rate"] == close((i * q1 * sound + j * q2 * degraded) * rate / (sound + degraded))
    assert got["mttf"] == close((mu + j * rate + i * (1 - q1) * rate) / determinant)


def test_the_papers_approximation_is_told_to_mislead():
    results = results_of(studies=[study("voted_channels", **VOTED)])
    assert any("dangerous failure rate is 758 times too low" in warning["message"] for warning in results["warnings"])
    assert results["notes"]["S"]["approx_dangerous_rate"]["status"] == "approximate"
    assert results["details"]["S"]["comparison"][1]["dangerous_rate"] == close(
        results["studies"]["S"]["dangerous_rate"]
    )
    assert results["studies"]["S"]["sil"] == 4


def test_duplex_self_test_in_the_long_run():
    rate, u, mu = 1e-7, 3600, 0.25
    got = figures_of("duplex_self_test", failure_rate=rate, test_interval="1 s", repair_time=4)
    assert got["dangerous_unavailability"] == close(2 * rate**2 / (2 * rate * (rate + u + mu) + mu * (u + rate)))


@pytest.mark.parametrize("coverage", [0, 0.99, 1])
def test_bit_duplex_mean_life(coverage):
    rate, mu = 1e-6, 0.5
    got = figures_of("bit_duplex", failure_rate=rate, repair_time=2, bit_coverage=coverage)
    assert got["mttf"] == close((3 * rate + (3 - 2 * coverage) * mu) / (2 * rate * (rate + (1 - coverage) * mu)))


def test_a_figure_on_a_sil_boundary_is_not_under_it():
    assert figures_of("iec61508", **IEC, diagnostic_coverage=0.9)["sil_high_demand"] == 2


@pytest.mark.parametrize("change", [{"time": 0}, {"failure_rate": 0}])
def test_zero_rates_and_zero_time(change):
    got = figures_of("voted_channels", **VOTED | change)
    assert (got["reliability"], got["p_safe"], got["p_dangerous"], got["safe_rate"]) == (1, 0, 0, 0)
    assert got["dangerous_rate"] == close(3e-9 if "time" in change else 0)
    assert (got["mttf"] is None) == (got["sil"] is None) == ("failure_rate" in change)
    basic = {"failure_rate": 1e-4, "repair_time": 1} | change
    assert figures_of("duplex_self_test", test_interval=1, **basic)["dangerous_point_unavailability"] == 0
    assert figures_of("bit_duplex", bit_coverage=0.5, **basic)["unreliability"] == 0
    life = {"failure_rate": basic["failure_rate"]}
    ordered = figures_of("ordered_failures", first=life, second=life, test_interval=1, time=change.get("time"))
    assert (ordered["p_dangerous"], ordered["p_safe_operation"]) == (0, 1)


def test_a_chain_with_an_absorbing_state():
    results = results_of(studies=[study("markov", **CHAIN, time=100)])
    got = results["studies"]["S"]
    assert (got["unavailability"], got["failure_frequency"], got["dangerous_unreliability"]) == (1, 0, 0)
    assert got["mttf"] == close(100)
    assert results["notes"]["S"]["dangerous_mttf"]["status"] == "infinite"
    assert results["details"]["S"]["states"][0]["probability"] == close(mpmath.exp(-1))


@pytest.mark.parametrize(
    ("faulty", "field"),
    [
        (study("voted_channels", **VOTED | {"q1_detection": 1.5}), "parameters.q1_detection"),
        (study("voted_channels", **VOTED | {"q1_detection": 0.6, "q1_blocking": 0.6}), "parameters.q1_blocking"),
        (study("voted_channels", **VOTED | {"failure_rate": -1}), "parameters.failure_rate"),
        (study("voted_channels", **VOTED | {"channels": 5}), "parameters.channels"),
        (study("voted_channels", **VOTED | {"failure_rate": {"item": "GHOST"}}), "parameters.failure_rate.item"),
        (
            study("voted_channels", **VOTED | {"failure_rate": {"item": "X", "indicator": "mtbf"}}),
            "parameters.failure_rate",
        ),
        (study("voted_channels", **VOTED, sweep={"parameter": "q1_detection", "from": 0, "to": 2}), "sweep.to"),
        (study("voted_channels", **VOTED, sweep={"parameter": "rate", "from": 0, "to": 1}), "sweep.parameter"),
        (
            study("markov", **CHAIN | {"transitions": [{"from": "a", "to": "c", "rate": 1}]}),
            "parameters.transitions.1.to",
        ),
        (study("iec61508", **IEC | {"architecture": "1oo2"}), "parameters.beta"),
        (
            study("ordered_failures", first={"weibull_shape": 2}, second={"failure_rate": 1}, test_interval=1),
            "parameters.first",
        ),
        (study("marcov"), "method"),
    ],
)
def test_impossible_parameters_are_refused_by_name(faulty, field):
    assert places(refusal_of(read_project, document(studies=[faulty]), complete=True)) == {("S", field)}


def test_the_demo_has_a_study_of_each_method():
    assert {found["method"] for found in demo_document()["studies"]} == set(method_keys())
