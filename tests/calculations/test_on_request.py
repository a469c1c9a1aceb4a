"""Studies that run only on request: left out, asked for, and kept while their inputs are the same."""

from copy import deepcopy

import pytest

from calculations.calculate import Calculation, calculate
from calculations.engine.studies import evaluation
from calculations.jobs.worker import work_once
from calculations.models import Run, Trial
from calculations.runs import kept_studies, study_digests
from calculations.runs.kept_studies import supplying_runs
from calculations.runs.requests import request_run
from calculations.runs.storage import stored_results
from calculations.runs.study_digests import StudyDigests
from calculations.runs.trials import try_changes
from calculations.schema.project_file import read_project
from components.models import Project
from reliability.operation.pruning import old_runs, prune
from tests.support import (
    SWEPT,
    close,
    document,
    finished_run,
    import_document,
    item,
    refusal_of,
    study,
    unit,
    with_slow_study,
)


def of_file(file, **options):
    return calculate(read_project(file, complete=True), **options).to_json()


def verdicts(results):
    return {rule["code"]: rule["verdict"] for rule in results["requirements"]}


def run_of(file, **asked):
    import_document(file, update_parts=True)
    return finished_run(Project.objects.get(), **asked)


def edited(file, section, which, **fields):
    changed = deepcopy(file)
    next(record for record in changed[section] if record["code"] == which).update(fields)
    return changed


@pytest.fixture
def calculated(monkeypatch):
    """The name of the method of each study that is calculated."""
    names, original = [], evaluation._evaluated

    def counted(method, *others):
        names.append(method.calculate.__module__.removeprefix("calculations.engine.methods."))
        return original(method, *others)

    monkeypatch.setattr(evaluation, "_evaluated", counted)
    return names


def test_a_study_on_request_is_left_out_with_those_that_need_it(calculated):
    results = of_file(with_slow_study())
    assert calculated == []
    assert verdicts(results) == {"R-CPU": "met", "R-SLOW": "not_evaluated", "R-TREE": "not_evaluated"}
    for code in ("SLOW", "TREE"):
        assert set(results["studies"][code].values()) == {None}
        assert {note["status"] for note in results["notes"][code].values()} == {"on_request"}
        assert results["details"][code].keys() == {"method"}
    assert "needs the study SLOW" in results["notes"]["TREE"]["probability"]["reason"]
    assert [warning for warning in results["warnings"] if warning["subject"] in ("SLOW", "TREE")] == []


@pytest.mark.parametrize("asked", ["SLOW", "TREE"])
def test_asked_for_it_gives_what_an_ordinary_study_gives(asked):
    results = of_file(with_slow_study(), studies=[asked])
    assert results == of_file(edited(with_slow_study(), "studies", "SLOW", on_request=False))
    assert results["studies"]["TREE"]["probability"] == close(results["studies"]["SLOW"]["p_dangerous"])


def test_a_left_out_study_is_not_swept():
    assert "sweep" not in of_file(document(studies=[SWEPT | {"on_request": True}]))["details"]["S"]


def test_a_code_that_no_study_has_is_refused_by_name(db):
    expected = "request: no study has the code “SLO”; did you mean “SLOW”?\nrequest: no study has the code “CPU”"
    assert str(refusal_of(of_file, with_slow_study(), studies=["SLO", "SLOW", "CPU"])) == expected
    assert str(refusal_of(run_of, with_slow_study(), studies=["SLO", "CPU"], all_studies=True)) == expected
    assert not Run.objects.exists()


def test_later_runs_keep_its_results_and_judge_todays_requirements(db, calculated):
    file = with_slow_study()
    assert stored_results(run_of(file)).to_json() == of_file(file)
    asked = run_of(file, studies=["SLOW"])
    assert (asked.requested_studies, asked.left_out_studies, asked.verdict) == (["SLOW"], [], "met")
    file = edited(edited(file, "requirements", "R-SLOW", max=1e-30), "items", "FAN", failure_rate=3e-4)
    file = edited(edited(file, "items", "CPU", name="Processor"), "studies", "SLOW", name="Renamed")
    expected = of_file(file, studies=["SLOW"])
    expected["details"]["SLOW"]["kept_from_run"] = asked.pk
    for _again in range(2):
        calculated.clear()
        later = run_of(file)
        assert "voted_channels" not in calculated
        assert (later.kept_studies, later.requested_studies) == ({"SLOW": asked.pk}, [])
        assert stored_results(later).to_json() == expected
    assert verdicts(expected) == {"R-CPU": "met", "R-SLOW": "unmet", "R-TREE": "met"}
    run_of(file, all_studies=True)
    assert "voted_channels" in calculated


def test_what_its_verdicts_rest_on_is_kept_for_the_same_limits_and_left_open_for_others(db, calculated):
    def rests_on(run):
        return {row.subject: row.outcome().rests_on for row in run.requirements.exclude(subject="CPU")}

    file = edited(with_slow_study(), "items", "CPU", quantity=2, required=1, switch_failure=0)
    file["studies"][0]["parameters"]["failure_rate"] = {"item": "CPU", "indicator": "failure_rate"}
    limit = 10 * of_file(file, studies=["SLOW"])["studies"]["SLOW"]["p_dangerous"]
    for code in ("R-SLOW", "R-TREE"):
        file = edited(file, "requirements", code, max=limit)
    tried = rests_on(run_of(file, all_studies=True))
    assert [(entry.assumption, entry.turns_at > 0) for entry in tried["TREE"]] == [("no_common_cause", True)]
    calculated.clear()
    assert rests_on(run_of(file)) == tried
    looser = edited(edited(file, "requirements", "R-SLOW", max=0.9), "requirements", "R-TREE", max=0.9)
    for [entry] in rests_on(run_of(looser)).values():
        assert (entry.assumption, entry.items, entry.turns_at) == ("no_common_cause", ("CPU",), None)
        assert "run that study again" in str(entry.reason)
    prune(old_runs(days=0))
    assert rests_on(run_of(file)) == tried
    assert "voted_channels" not in calculated
    run_of(looser, all_studies=True)
    assert rests_on(run_of(looser)) == {"SLOW": (), "TREE": ()}


def test_its_sweep_and_its_warnings_are_kept_too(db):
    file = document(studies=[SWEPT | {"on_request": True}])
    asked = run_of(file, all_studies=True)
    expected = stored_results(asked).to_json()
    assert "sweep_incomplete" in [warning["id"] for warning in expected["warnings"]]
    expected["details"]["S"]["kept_from_run"] = asked.pk
    assert stored_results(run_of(file)).to_json() == expected


@pytest.mark.parametrize(
    "change",
    [
        lambda file: edited(file, "parts", "BOARD", failure_rate=2e-4),
        lambda file: edited(file, "items", "CPU", duty_cycle=0.5, dormant_factor=0),
        lambda file: edited(file, "items", "RACK", duty_cycle=0.5, dormant_factor=0),
        lambda file: edited(file, "studies", "SLOW", parameters=file["studies"][0]["parameters"] | {"time": 10}),
        lambda file: file | {"project": file["project"] | {"mission_time": 10}},
        lambda file: file | {"project": file["project"] | {"model": "detailed"}},
    ],
    ids=["part", "item", "parent", "parameter", "mission time", "model"],
)
def test_after_a_change_to_its_inputs_it_is_not_evaluated(db, change):
    run_of(with_slow_study(), all_studies=True)
    later = run_of(change(with_slow_study()))
    assert (later.left_out_studies, later.verdict) == (["SLOW", "TREE"], "not_evaluated")


def test_undoing_a_change_brings_its_results_back(db):
    asked = run_of(with_slow_study(), all_studies=True)
    run_of(edited(with_slow_study(), "parts", "BOARD", failure_rate=2e-4))
    assert run_of(with_slow_study()).kept_studies == {"SLOW": asked.pk}


def test_another_version_of_the_program_does_not_keep_them(db, monkeypatch):
    run_of(with_slow_study(), all_studies=True)
    for module in (study_digests, kept_studies):
        monkeypatch.setattr(module, "VERSION", "99")
    assert run_of(with_slow_study()).left_out_studies == ["SLOW", "TREE"]


@pytest.mark.parametrize(("rate", "is_kept"), [(1e-4, True), (2e-4, False)])
def test_setting_a_study_to_run_on_request_does_not_cost_its_results(db, rate, is_kept):
    ordinary = run_of(edited(with_slow_study(), "studies", "SLOW", on_request=False))
    later = run_of(edited(with_slow_study(), "parts", "BOARD", failure_rate=rate))
    assert later.kept_studies == ({"SLOW": ordinary.pk} if is_kept else {})


def test_a_failure_is_not_kept(db, monkeypatch):
    with monkeypatch.context() as patch:
        patch.setattr(evaluation, "_evaluated", lambda *_given: bytes(2**60))
        assert run_of(with_slow_study(), all_studies=True).warnings.filter(identifier="study_failed").exists()
    assert run_of(with_slow_study()).left_out_studies == ["SLOW", "TREE"]


def test_kept_results_outlive_the_run_that_calculated_them(db):
    first = run_of(with_slow_study(), all_studies=True).pk
    run_of(with_slow_study())
    assert prune(old_runs(days=0)) == 1
    queued = request_run(Project.objects.get(), "engineer")
    Run.objects.exclude(pk=queued.pk).delete()
    assert work_once()
    queued.refresh_from_db()
    assert (queued.verdict, queued.kept_studies) == ("met", {"SLOW": first})


@pytest.mark.parametrize(("code", "verdict"), [("FAN", "met"), ("CPU", "not_evaluated")])
def test_a_trial_never_calculates_it(admin_user, calculated, code, verdict):
    project = run_of(with_slow_study(), all_studies=True).project
    calculated.clear()
    try_changes(project, admin_user, {str(project.items.get(code=code).pk): {"failure_rate": 2e-4}})
    assert work_once()
    assert "voted_channels" not in calculated
    assert Trial.objects.get().after.requirements.get(code="R-SLOW").verdict == verdict


def test_everyday_runs_and_trials_do_not_wait_for_it(admin_user):
    import_document(with_slow_study())
    project = Project.objects.get()
    slow = request_run(project, "engineer", all_studies=True)
    assert slow.jobs.get().is_long
    try_changes(project, admin_user, {str(project.items.get(code="FAN").pk): {"failure_rate": 2e-4}})
    assert Trial.objects.get().before != slow
    everyday = finished_run(project)
    assert supplying_runs(everyday) == {"SLOW": slow}
    assert work_once(slow.jobs.all())
    assert finished_run(project).kept_studies == {"SLOW": slow.pk}


def entangled():
    """Every way in which one item bears on another."""
    items = [
        item("SYS", "ASU", test_interval=100),
        item("F", "FS", "SYS", needs="any(A, B)"),
        item("G", "FS", "SYS", needs="all(LONE)"),
        item("RACK", "KSA", "SYS", repair_time=3),
        item("A", parent="RACK", part="BOARD"),
        unit("B", "RACK", common_cause=0.1, common_cause_group="X", quantity=2, required=1),
        item("SHED", "KSA", "SYS", quantity=2, required=1),
        unit("C", "SHED", common_cause=0.1, common_cause_group="X", failure_rate=5e-5),
        item("PTK", "PTK", "RACK"),
        unit("HW", "PTK"),
        item("SW", "PKS", "PTK", task_rate=10, task_time=0.01, error_rate=1e-3, repair_time=1),
        item("PROBE", "KSA", "SYS", classification={"S4": "p42"}, needs="any(P1, P2)"),
        unit("P1", "PROBE"),
        unit("P2", "PROBE"),
        unit("LONE", "RACK"),
    ]
    trees = [
        study("fault_tree", f"OF-{one['code']}", top="G", gates={"G": "any(E)"}, events={"E": {"item": one["code"]}})
        for one in items
    ]
    parts = [{"code": "BOARD", "failure_rate": 1e-4}]
    return document(*items, parts=parts, studies=trees) | {"format": 2}


def test_while_the_digest_stays_so_do_the_figures_of_the_items_that_it_reaches():
    def state(file):
        project = read_project(file, complete=True)
        digests, figures = StudyDigests(project), Calculation(project).hierarchy.figures
        return {code: (digests.of(f"OF-{code}"), found.values) for code, found in figures.items()}

    file = entangled()
    edits = [
        edited(file, "parts", "BOARD", failure_rate=3e-4),
        edited(file, "items", "G", needs="all(LONE, P1)"),
        edited(file, "items", "SHED", quantity=3),
    ]
    for one in file["items"]:
        fields = {"failure_rate": 2e-5} if "failure_rate" in one else {"delay_time": 5, "test_interval": 7}
        edits += (edited(file, "items", one["code"], **{name: value}) for name, value in fields.items())
    before, spared = state(file), 0
    for changed in edits:
        for code, (digest, values) in state(changed).items():
            if digest == before[code][0]:
                spared += 1
                assert values == close(before[code][1]), code
    assert spared > len(edits) * len(before) / 2
