"""The detailed model against the simulation, on random systems at raised rates."""

from random import Random

import pytest

from tests.calculations.engine.methods.random_systems import (
    FEATURES,
    calculated,
    copies_with_few_crews,
    distances,
    mistaken,
    random_system,
    simulated,
)
from tests.support import item, unit

# In half-widths of the bounds at 95 %. Chance alone passes this less than once in 2,000 times.
FAR = 2
RUN = {"failures": 2000, "event_limit": 100_000}


def farthest(items, model="detailed", **parameters):
    return max(map(abs, distances(simulated(items, model, **RUN | parameters)).values()))


@pytest.mark.parametrize("seed", range(2))
@pytest.mark.parametrize("feature", FEATURES)
def test_each_feature_gives_the_simulated_figures_and_a_mistake_in_it_does_not(feature, seed):
    items = random_system(seed, [feature], telling=feature)
    figures = simulated(items, seed=seed, **RUN)
    assert max(map(abs, distances(figures).values())) < FAR
    assert max(map(abs, distances(figures, calculated(mistaken(items, feature))).values())) > FAR


@pytest.mark.parametrize("seed", range(20))
def test_features_together_give_the_simulated_figures(seed):
    assert farthest(random_system(seed, Random(seed).sample(list(FEATURES), 4)), seed=seed) < FAR


def test_a_common_cause_in_one_copy_is_not_found_by_the_tests_of_another():
    items = [
        item("TOP", "KSA", quantity=3, test_schedule="staggered"),
        item("PAIR", parent="TOP", quantity=2, required=1, test_schedule="staggered"),
        unit("A", "PAIR", failure_rate=2e-3, common_cause=0.5, test_interval=72),
    ]
    assert farthest(items) < FAR


@pytest.mark.parametrize("seed", range(8))
def test_copies_that_wait_for_a_crew_are_not_shown_better_than_they_are(seed):
    assert max(distances(simulated(copies_with_few_crews(seed), **RUN)).values()) < 1


@pytest.mark.parametrize(
    "features", [["tests", "spares"], ["staggering"], ["common_cause", "copies"], ["unrepaired"]], ids=" ".join
)
def test_the_classical_model_fails_these_checks(features):
    assert any(farthest(random_system(seed, features, features[0]), "classical") > 2 * FAR for seed in range(6))


def test_the_classical_model_flatters_copies_that_wait_for_a_crew():
    assert distances(simulated(copies_with_few_crews(4), "classical", **RUN))["unavailability"] > 2 * FAR


@pytest.mark.parametrize("waiting", [{"standby_factor": 0}, {"test_interval": 100}])
def test_a_figure_that_the_shape_of_a_life_upsets_is_marked_approximate(waiting):
    pair = item("TOP", weibull_shape=0.5, weibull_scale=100, repair_time=5, quantity=2, required=1, **waiting)
    figures = simulated([pair], **RUN)
    assert figures.values["calculated_unavailability"] < figures.values["unavailability_lower"]
    assert "its true shape matters" in str(figures.notes["calculated_unavailability"].reason)
