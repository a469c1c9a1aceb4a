"""An item's curves against closed forms, with the fields of equipment in service."""

from math import exp, expm1

import pytest

from calculations.calculate import calculate
from calculations.presentation.drawings.item_curves import item_curves, unavailability_plot
from calculations.schema.project_file import read_project
from tests.calculations.presentation.formulas.neighbourhoods import Neighbourhoods
from tests.support import close, document, item, unit

PAIR = {"quantity": 2, "required": 1}


def calculated(*items):
    project = read_project(document(*items) | {"format": 2}, complete=True)
    return Neighbourhoods(project, calculate(project)).of("X")


def lines(*items):
    curves = item_curves(calculated(*items), detailed=True)
    return {key: (curve["values"], points) for curve in curves for key, points in curve["series"].items()}


def pair_fails(hazard):
    return expm1(-hazard) ** 2


@pytest.mark.parametrize(
    ("above", "element", "fails"),
    [
        ({"duty_cycle": 0.5, "dormant_factor": 0}, unit("X", "TOP", **PAIR), lambda t: pair_fails(5e-5 * t)),
        ({"common_cause": 0.1}, unit("X", "TOP", **PAIR), lambda t: 1 - exp(-1e-5 * t) * (1 - pair_fails(9e-5 * t))),
        ({"switch_failure": 0.1}, unit("X", "TOP", **PAIR), lambda t: 1 - exp(-1e-5 * t) * (1 - pair_fails(1e-4 * t))),
        (
            {"repair_time": 2},
            item("X", parent="TOP", weibull_shape=2, weibull_scale=3000),
            lambda t: -expm1(-((t / 3000) ** 2)),
        ),
        ({"common_cause": 0.1}, unit("X", "TOP", quantity=3), lambda t: -expm1(-3e-4 * t)),
    ],
)
def test_q_follows_the_values_in_force(above, element, fails):
    times, points = lines(item("TOP", "KSA", **above), element)["unreliability_no_repair"]
    assert points == close(list(map(fails, times)), rel=1e-6)


def test_what_is_not_repaired_has_no_curve_with_repair():
    assert "unreliability" in lines(unit("X", **PAIR))
    assert {"unreliability", "unreliability_no_repair"} & set(
        lines(unit("X", classification={"S4": "p42"}, **PAIR))
    ) == {"unreliability_no_repair"}


def test_nothing_is_restored_during_the_delay():
    times, points = lines(unit("X", delay_time=3))["repair_probability"]
    assert points == close([-expm1(-max(time - 3, 0) / 2) for time in times])


def test_a_wait_for_a_test_is_not_drawn_as_an_exponential_repair():
    assert "repair_probability" not in lines(unit("X", test_interval=720))


def test_only_what_waits_for_a_test_has_a_plot_of_u():
    assert unavailability_plot(calculated(unit("X")).subject.figures) is None
    # Just before a test it has been failing unseen for 100 h: 1 − exp(−0.01), less 2 h of repair at 1 %.
    assert "0.009" in unavailability_plot(calculated(unit("X", test_interval=100)).subject.figures).svg


def test_tests_too_frequent_to_draw_give_no_false_teeth():
    daily, yearly = unit("A", "X", test_interval=24), unit("B", "X", failure_rate=1e-12, test_interval=8000)
    figures = calculated(item("X", "KSA"), daily, yearly).subject.figures
    values = figures.details["unavailability_curve"]["values"]
    assert values == close([-expm1(-24e-4)] * len(values), rel=0.01)
    assert "too frequent to draw" in unavailability_plot(figures).svg
