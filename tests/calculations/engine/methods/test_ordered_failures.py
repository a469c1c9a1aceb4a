"""Ordered failures against a seeded simulation, and its two algorithms against each other."""

import numpy as np
import pytest

from tests.support import close, figures_of


def weibull(shape, scale):
    return {"weibull_shape": shape, "weibull_scale": scale}


def simulated(first, second, interval, stops, histories=200_000):
    """For each history the time of danger, infinite if it stops safely; and the time of any double failure."""
    rng = np.random.default_rng(7)
    danger, double, start = np.full(histories, np.inf), np.full(histories, np.inf), np.zeros(histories)
    going = np.arange(histories)
    while len(going):
        a, b = (life["weibull_scale"] * rng.weibull(life["weibull_shape"], len(going)) for life in (first, second))
        test = np.ceil(np.minimum(a, b) / interval) * interval
        both = np.maximum(a, b) <= test
        double[going] = np.minimum(double[going], np.where(both, start[going] + np.maximum(a, b), np.inf))
        danger[going] = np.where(both & (a < b), start[going] + b, np.inf)
        start[going] += test
        going = going[~(both & (stops | (a < b)))]
    return danger, double


@pytest.mark.parametrize("after", ["restore", "stop"])
@pytest.mark.parametrize(
    ("first", "second"), [(weibull(1, 900), weibull(1, 400)), (weibull(2.5, 700), weibull(0.6, 1100))]
)
def test_against_simulation(first, second, after):
    got = figures_of(
        "ordered_failures", first=first, second=second, test_interval=300, time=2000, after_safe_failure=after
    )
    danger, double = simulated(first, second, 300, after == "stop")
    assert got["p_dangerous"] == pytest.approx((danger <= 2000).mean(), abs=0.004)
    assert got["p_double_failure"] == pytest.approx((double <= 2000).mean(), abs=0.004)
    assert got["p_dangerous_ever"] == pytest.approx((danger < np.inf).mean(), abs=0.004)
    assert got["mttf_dangerous"] == (None if after == "stop" else close(danger.mean(), rel=0.01))


@pytest.mark.parametrize("after", ["restore", "stop"])
@pytest.mark.parametrize(
    ("scales", "interval", "time"),
    [((1e7, 1e5), 2, 30_001), ((50, 9), 40, 9010), ((1e9, 3), 5000, 7000), ((2, 1e8), 100, 30)],
)
def test_a_weibull_life_of_shape_nearly_one_is_a_constant_rate(scales, interval, time, after):
    constant, ageing = (
        figures_of(
            "ordered_failures",
            first=weibull(shape, scales[0]),
            second=weibull(1, scales[1]),
            test_interval=interval,
            time=time,
            after_safe_failure=after,
        )
        for shape in (1, 1 + 1e-12)
    )
    assert ageing == close(constant, rel=1e-7)


@pytest.mark.parametrize(
    ("first", "second", "target"),
    [
        ({"failure_rate": 1e-6}, {"failure_rate": 1e-3}, 0.005),
        ({"failure_rate": 1e-6}, {"failure_rate": 1e-3}, 1e-9),
        (weibull(2, 40_000), weibull(0.8, 9000), 0.002),
    ],
)
def test_the_longest_interval_is_the_first_crossing(first, second, target):
    def figures(interval, **more):
        return figures_of("ordered_failures", first=first, second=second, test_interval=interval, time=20_000, **more)

    longest = figures(100, max_p_dangerous=target)["max_test_interval"]
    assert target * (1 - 1e-6) < figures(longest)["p_dangerous"] <= target
    assert all(figures(longest * share)["p_dangerous"] < target for share in (0.3, 0.6, 0.9, 0.99))


def test_never_testing_may_look_best_but_is_not_the_answer():
    given = {
        "first": {"failure_rate": 1e-6},
        "second": {"failure_rate": 1e-3},
        "time": 20_000,
        "max_p_dangerous": 0.002,
    }
    got = figures_of("ordered_failures", **given, test_interval=20_000)
    assert got["p_dangerous"] < 0.002
    assert got["max_test_interval"] < 300
