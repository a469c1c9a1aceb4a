"""The simulation against closed forms, and what it says when it cannot give a figure."""

from math import exp, gamma, inf

import numpy as np
import pytest

from calculations.calculate import calculate
from calculations.engine.figures import Status
from calculations.engine.verdicts import Verdict
from calculations.schema.project_file import read_project
from components.admin.pages import link_to
from components.models import Project
from tests.calculations.engine.methods.random_systems import FIGURES, project_of, simulated
from tests.support import close, document, finished_run, import_document, item, places, refusal_of, study, unit

PAIR = unit("TOP", failure_rate=0.01, repair_time=10, quantity=2, required=1)
PUMPS = [
    item("TOP", "KSA", needs="any(A, B, C)", repair_crews=1),
    *(unit(code, "TOP", failure_rate=0.02, repair_time=24) for code in "ABC"),
]


def holds(figures, key, truth):
    return figures.values[f"{key}_lower"] <= truth <= (figures.values[f"{key}_upper"] or inf)


def warnings_of(figures):
    return {identifier for identifier, _message in figures.findings}


def test_different_items_wait_for_a_shared_crew():
    load, figures = 0.02 * 24, simulated(PUMPS, failures=1500)
    assert holds(figures, "unavailability", 6 * load**3 / (1 + 3 * load + 6 * load**2 + 6 * load**3))
    assert holds(figures, "mttr", 24)
    told = [str(message) for identifier, message in figures.findings if identifier == "simulation_disagrees"]
    assert len(told) == 3
    assert all("clearly better" in text for text in told)


def test_an_item_waits_behind_repairs_of_what_it_does_not_need():
    """Two like units and one crew: each is down for half of the mean number that are down."""
    items = [item("K", "KSA", repair_crews=1), *(unit(code, "K", failure_rate=0.1, repair_time=10) for code in "AB")]
    figures = simulated([*items, item("TOP", "FS", needs="A")], failures=4000)
    assert holds(figures, "unavailability", (2 + 2 * 2) / (1 + 2 + 2) / 2)
    assert figures.values["calculated_unavailability"] == close(0.5)


def test_crews_serve_in_the_order_of_failure():
    """Against the Markov chain whose state is the queue itself."""
    rates, times = {"A": 0.05, "B": 0.1, "TOP": 0.2}, {"A": 20, "B": 8, "TOP": 0.5}
    queues = [()]
    for queue in queues:
        queues += [(*queue, code) for code in rates if code not in queue]
    flows = np.zeros((len(queues), len(queues)))
    for row, queue in enumerate(queues):
        for code in rates.keys() - set(queue):
            flows[row, queues.index((*queue, code))] = rates[code]
        if queue:
            flows[row, queues.index(queue[1:])] = 1 / times[queue[0]]
    balance = np.vstack([(flows - np.diag(flows.sum(axis=1))).T, np.ones(len(queues))])
    chances = np.linalg.lstsq(balance, np.eye(len(queues) + 1)[-1], rcond=None)[0]
    units = [unit(code, "K", failure_rate=rates[code], repair_time=times[code]) for code in rates]
    figures = simulated([item("K", "KSA", repair_crews=1), *units], failures=4000)
    assert holds(figures, "unavailability", sum(chances[["TOP" in queue for queue in queues]]))


def test_a_hidden_failure_waits_for_its_test():
    figures = simulated([unit("TOP", failure_rate=0.01, repair_time=1e-6, test_interval=100)], failures=4000)
    assert holds(figures, "unavailability", exp(-1))
    assert figures.values["events"] < 3 * 4000


def test_a_life_that_wears_out_is_drawn_as_such():
    """Two that are not repaired last as long as the later of them, which is less than 1.5 mean lives."""
    fans = item("FAN", parent="TOP", weibull_shape=3, weibull_scale=100, quantity=2, required=1)
    figures = simulated([item("TOP", classification={"S4": "p42"}, repair_time=5), fans], failures=2000)
    assert holds(figures, "mtbf", 100 * gamma(4 / 3) * (2 - 2 ** (-1 / 3)))
    assert holds(figures, "mttr", 5)


def test_a_short_repair_keeps_its_digits_between_very_rare_failures():
    figures = simulated([unit("TOP", failure_rate=1e-16, repair_time=0.01)], failures=2000)
    assert holds(figures, "mttr", 0.01)
    assert holds(figures, "mtbf", 1e16)


def covered(items, runs, **parameters):
    """For each figure, the share of the runs whose bounds hold the exact one."""
    studies = [study("simulation", f"S{seed}", item="TOP", seed=seed, **parameters) for seed in range(runs)]
    found = calculate(read_project(document(*items, studies=studies), complete=True)).studies.values()
    return np.mean([[holds(each, key, each.values[f"calculated_{key}"]) for key in FIGURES] for each in found], axis=0)


# While the slow one is down, the quick one fails some ten times.
CLUSTERED = [
    item("TOP", "KSA", needs="any(SLOW, QUICK)"),
    unit("SLOW", "TOP", failure_rate=0.01, repair_time=100),
    unit("QUICK", "TOP", failure_rate=0.1, repair_time=1),
]


def test_the_bounds_hold_the_truth_95_times_in_100():
    shares = covered([unit("TOP", failure_rate=0.01, repair_time=10)], 200, failures=300)
    assert shares.min() > 0.92
    assert shares.max() < 0.985


def test_the_bounds_hold_when_outages_come_in_clusters():
    assert covered(CLUSTERED, 40, failures=100).min() > 0.89


def test_the_bounds_hold_when_few_outages_are_seen():
    assert covered([PAIR | {"repair_time": 1}], 60, event_limit=1500).min() > 0.92


def test_the_upper_bound_allows_for_a_long_outage_that_the_run_missed():
    items = [item("TOP", "KSA"), unit("A", "TOP", failure_rate=1e-3, repair_time=0.01)]
    figures = simulated([*items, unit("B", "TOP", failure_rate=1e-7, repair_time=1000)], failures=1000)
    assert figures.values["unavailability"] < figures.values["calculated_unavailability"] / 5
    assert holds(figures, "unavailability", figures.values["calculated_unavailability"])


def test_the_same_seed_gives_the_same_result():
    first, again, other = (simulated(PUMPS, failures=200, seed=seed).values for seed in (7, 7, 8))
    assert first == again
    assert first["mtbf"] != other["mtbf"]


def verdicts(items, key, side, limits, **parameters):
    rules = [{"code": f"R{n}", "subject": "S", "indicator": key, side: limit} for n, limit in enumerate(limits)]
    results = calculate(project_of(items, requirements=rules, **parameters))
    return [outcome.judgement.verdict for outcome in results.requirements]


def test_a_limit_within_the_bounds_is_not_decided():
    values = simulated([PAIR], failures=300).values
    lower, value, upper = values["mtbf_lower"], values["mtbf"], values["mtbf_upper"]
    limits = [lower * 0.999, (lower + value) / 2, (value + upper) / 2, upper * 1.001]
    expected = [Verdict.MET, Verdict.NOT_EVALUATED, Verdict.NOT_EVALUATED, Verdict.UNMET]
    assert verdicts([PAIR], "mtbf", "min", limits, failures=300) == expected
    assert verdicts([PAIR], "mtbf", "max", limits, failures=300) == expected[::-1]


def test_too_few_outages_give_bounds_alone():
    items = [PAIR | {"failure_rate": 1e-9}]
    figures = simulated(items, event_limit=2000)
    assert [figures.values[key] for key in (*FIGURES, "outages", "mtbf_upper")] == [None, None, None, 0, None]
    assert figures.notes["mtbf"].status is Status.BOUNDED
    assert figures.values["mtbf_lower"] == close(figures.values["simulated_time"] / -np.log(0.025))
    assert warnings_of(figures) == {"simulation_cut_short"}
    assert 2000 <= figures.values["events"] < 2010
    assert verdicts(items, "mtbf", "min", [1e9, 1e15], event_limit=2000) == [Verdict.MET, Verdict.NOT_EVALUATED]
    assert verdicts(items, "mttr", "max", [1e9], event_limit=2000) == [Verdict.NOT_EVALUATED]


def test_a_trial_that_sees_too_little_leaves_only_cautious_bounds():
    hardware = unit("HW", "TOP", failure_rate=1e-6, quantity=2, required=1)
    items = [item("TOP", "PTK", repair_model="joint"), hardware, unit("SW", "TOP", "PKS", repair_time=0.1)]
    values = simulated(items, failures=300, event_limit=20_000).values
    assert [values[key] for key in (*FIGURES, "mtbf_upper", "unavailability_lower")] == [None, None, None, None, 0]
    assert values["calculated_unavailability"] < values["unavailability_upper"] < 1e-3
    assert values["mtbf_lower"] < values["calculated_mtbf"]


@pytest.mark.parametrize(
    ("items", "status", "words"),
    [
        ([item("TOP"), *(item(code, parent="TOP", failure_rate=1) for code in "AB")], Status.MISSING_INPUT, "A, B"),
        ([item("TOP", quantity=2000), unit("A", "TOP", quantity=2000)], Status.LIMIT, "units and gates"),
        (
            [item("TOP"), unit("A", "TOP", failure_rate=1), unit("B", "TOP", test_interval=8760)],
            Status.LIMIT,
            "slowest repairs and tests",
        ),
        ([unit("TOP", failure_rate=0)], Status.INFINITE, "never fails"),
    ],
)
def test_a_figure_that_cannot_be_simulated_says_why(items, status, words):
    figures = simulated(items, event_limit=2000)
    assert (figures.values["mtbf"], figures.notes["mtbf"].status) == (None, status)
    assert words in str(figures.notes["mtbf"].reason)


def test_a_classical_project_is_told_that_the_simulation_is_detailed():
    items = [unit("TOP", failure_rate=1e-3, quantity=3, required=1, test_interval=200)]
    classical, detailed = (simulated(items, model, failures=300) for model in ("classical", "detailed"))
    assert classical.values["unavailability"] == detailed.values["unavailability"]
    assert warnings_of(classical) == {"simulation_is_detailed", "simulation_disagrees"}
    assert warnings_of(detailed) == set()


def test_a_branch_that_a_needs_reaches_into_is_repaired_with_a_warning():
    items = [item("K", "KSA", classification={"S4": "p42"}), unit("A", "K"), item("TOP", "FS", needs="all(K, A)")]
    assert warnings_of(simulated(items, failures=100)) == {"simulated_with_repair"}


def test_a_deep_hierarchy_needs_no_recursion():
    levels = [item("TOP"), *(item(f"L{n}", parent=f"L{n - 1}" if n else "TOP") for n in range(1100))]
    assert holds(simulated([*levels, unit("A", "L1099")], failures=300), "mtbf", 1e4)


def test_the_item_is_a_link_like_any_other():
    spec = project_of([PAIR]).studies[0]
    assert spec.references() == ["TOP"]
    assert spec.with_reference_renamed("TOP", "NEW").parameters == {"item": "NEW"}
    assert places(refusal_of(project_of, [PAIR], item="NONE")) == {("S", "parameters.item")}


def test_a_study_goes_from_the_form_to_the_page_and_the_api(db, admin_client):
    import_document(document(PAIR))
    project = Project.objects.get()
    address = f"/admin/calculations/study/add/?project={project.pk}&method=simulation"
    assert "sweep." not in admin_client.get(address).text
    entered = {"code": "S", "parameters.item": "TOP", "parameters.failures": "300"}
    assert admin_client.post(address, entered).status_code == 302
    expected = simulated([PAIR], failures=300).values
    rule = {"code": "R", "subject": "S", "indicator": "mtbf", "min": expected["mtbf"] * 0.999}
    import_document(document(requirements=[rule]))
    run = finished_run(project)
    page = admin_client.get(link_to("subject", project.pk, run.pk, code="S")).text
    assert '<div class="quiet">the limit lies within' in page
    answer = admin_client.get(f"/api/v1/runs/{run.pk}/results/").json()
    assert answer["studies"]["S"]["mtbf_upper"] == expected["mtbf_upper"]
