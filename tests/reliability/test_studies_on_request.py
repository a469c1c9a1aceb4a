"""Asking for a study from a page, the API and the command, and what each says of one that is left out."""

import json

import pytest
from django.contrib.auth.models import User
from rest_framework.test import APIClient

from calculations.jobs.worker import work_once
from calculations.models import Run
from components.admin.pages import link_to
from components.models import Project
from components.services.members import set_role
from reliability.accounts.models import Token
from reliability.reports.making import report_bytes
from tests.support import ACTOR, finished_run, import_document, with_slow_study

RUNS = "/api/v1/projects/P/runs/"
LEFT_OUT = "need a study that does: SLOW, TREE. Requirements on them are not evaluated."


@pytest.fixture
def project(db):
    import_document(with_slow_study())
    return Project.objects.get()


@pytest.mark.parametrize(
    ("query", "requested", "left_out"),
    [("", [], ["SLOW", "TREE"]), ("?study=TREE&study=SLOW", ["SLOW"], []), ("?all_studies", ["SLOW"], [])],
)
def test_the_api_asks_for_studies(api, project, query, requested, left_out):
    run = api.post(RUNS + query).json()
    assert (run["requested_studies"], run["left_out_studies"], run["kept_studies"]) == (requested, left_out, {})
    assert work_once()
    assert api.post(RUNS).json()["kept_studies"] == dict.fromkeys(requested, run["id"])
    approved = api.post("/api/v1/projects/P/baselines/", {"run": run["id"], "name": "B1"}).json()
    assert approved["left_out_studies"] == left_out


def test_an_unknown_study_is_refused_by_name(api, admin_client, project):
    refused = api.post(RUNS + "?study=SLOW&study=<b>")
    assert (refused.status_code, "“<b>”" in refused.json()["detail"]) == (400, True)
    page = admin_client.post(link_to("calculate", project.pk), {"study": "<b>"}, follow=True)
    assert "No study has the code “&lt;b&gt;”" in page.text
    assert not Run.objects.exists()


@pytest.mark.parametrize(("role", "may"), [("viewer", False), ("engineer", True)])
def test_only_those_who_may_calculate_may_ask(client, project, role, may):
    user = User.objects.create_user("member")
    set_role(ACTOR, project, "member", role)
    finished_run(project)
    client.force_login(user)
    for address in (link_to("studies", project.pk), link_to("latest_subject", project.pk, code="SLOW")):
        assert ("Run this study" in client.get(address).text) is may
    api = APIClient(headers={"Authorization": f"Bearer {Token(user=user).issue()}"})
    answers = client.post(link_to("calculate", project.pk), {"study": "SLOW"}), api.post(RUNS + "?all_studies")
    assert [answer.status_code for answer in answers] == ([302, 202] if may else [403, 403])
    assert sum(run.requested_studies == ["SLOW"] for run in Run.objects.all()) == 2 * may


def test_pages_and_the_document_say_what_is_left_out_and_what_is_kept(admin_client, project):
    def shown(name, *ids, **query):
        return admin_client.get(link_to(name, project.pk, *ids, **query)).text

    first = finished_run(project)
    assert "has not run on the present inputs" in shown("latest_subject", code="SLOW")
    assert "over time" not in shown("latest_subject", code="SLOW")
    assert "studies left out: 2" in shown("runs")
    assert LEFT_OUT in shown("run_page", first.pk)
    assert LEFT_OUT in shown("approval", first.pk)
    assert LEFT_OUT in report_bytes(first, "html", None, None).decode()

    admin_client.post(link_to("calculate", project.pk), {"all_studies": ""})
    assert ">Calculate<" in shown("studies")
    assert work_once()
    asked, last = Run.objects.first(), finished_run(project)
    kept = f"The results of SLOW are kept from run {asked.pk}"
    assert f"Kept from run {asked.pk}" in shown("studies")
    assert kept in shown("latest_subject", code="SLOW")
    assert "over time" in shown("latest_subject", code="SLOW")
    assert kept in shown("approval", last.pk)
    assert kept in report_bytes(last, "html", None, None).decode()
    assert LEFT_OUT in shown("comparison", before=first.pk, after=last.pk)


def test_the_command_asks_for_studies(installation):
    (installation.home / "p.json").write_text(json.dumps(with_slow_study()))
    ordinary = installation.run("calc", "p.json", "--check")
    assert (ordinary.returncode, "add --study SLOW or --all-studies" in ordinary.stdout) == (3, True)
    assert installation.run("calc", "p.json", "--check", "--all-studies").returncode == 0
    refused = installation.run("calc", "p.json", "--study", "SLOW", "--study", "NONE")
    assert (refused.returncode, refused.stderr) == (2, "request: no study has the code “NONE”\n")
    installation.output("import", "p.json")
    assert LEFT_OUT in installation.run("approve", "P", "B1").stderr
    assert installation.run("calc", "--project", "P", "--check", "--study", "SLOW").returncode == 0
    assert "kept from run 2" in installation.output("calc", "--project", "P", "--check")
