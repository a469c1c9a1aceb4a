"""A switch of the model is seen before it is applied, and is never made by the way."""

import pytest
from django.urls import reverse

from calculations.jobs.worker import work_once
from calculations.models import Run
from components.admin.pages import link_to
from components.models import Change, Project
from components.services.items import ItemStore
from tests.support import ACTOR, close, document, form_values, import_document, item, unit


@pytest.fixture
def project(db):
    """λT = 0.01, so U is (λT/2)² = 2.5e-5 by the classical model and (λT)²/3 = 3.3e-5 by the detailed one."""
    pair = unit("PAIR", failure_rate=1e-5, repair_time=1e-3, quantity=2, required=1, test_interval=1000)
    limit = {"code": "R", "subject": "PAIR", "indicator": "unavailability", "max": 3e-5}
    import_document(document(pair, unit("UNTESTED"), requirements=[limit]))
    return Project.objects.get()


def work_off():
    while work_once():
        pass


def previewed(client, project):
    client.post(link_to("switch_model", project.pk), {"preview": ""})
    work_off()
    return client.get(link_to("switch_model", project.pk))


def stored_model():
    return Project.objects.get().model


def test_a_preview_shows_the_verdict_turn_and_applying_it_is_recorded(admin_client, project):
    page = previewed(admin_client, project)
    [(before, after, *_rest)] = page.context["requirement_pairs"]
    assert (before.verdict, after.verdict, stored_model()) == ("met", "unmet", "classical")
    admin_client.post(link_to("switch_model", project.pk), {"apply": page.context["after"].pk})
    work_off()
    assert [(run.model, run.verdict) for run in Run.with_trials.all()] == [("detailed", "unmet"), ("classical", "met")]
    change = Change.objects.first()
    assert (change.user, change.differences()) == ("admin", [("model", "classical", "detailed")])


def test_leaving_a_preview_keeps_the_model_and_the_users_what_if(admin_client, project):
    admin_client.post(link_to("try_item", project.pk, project.items.get(code="PAIR").pk), {"quantity": "3"})
    page = previewed(admin_client, project)
    assert page.context["after"].subjects.get(code="PAIR").values["unavailability"] == close(1e-4 / 3, rel=0.02)
    admin_client.post(link_to("switch_model", project.pk), {"drop": ""})
    assert (stored_model(), Run.with_trials.get(is_trial=True)) == ("classical", project.trials.get().after)
    assert admin_client.get(link_to("what_if", project.pk)).context["after"].model == "classical"


def test_a_preview_of_an_older_project_is_not_applied(admin_client, project):
    seen = previewed(admin_client, project).context["after"].pk
    ItemStore().update(ACTOR, project.items.get(code="PAIR"), {"quantity": 3}, partial=True)
    page = admin_client.post(link_to("switch_model", project.pk), {"apply": seen}, follow=True)
    assert "calculate the trial again" in page.text
    assert stored_model() == "classical"


def test_a_draft_is_switched_without_a_comparison(admin_client, db):
    import_document(document(item("EMPTY")))
    address = link_to("switch_model", Project.objects.get().pk)
    assert "without_preview" not in admin_client.get(address).text
    assert 'name="without_preview" value="detailed"' in admin_client.post(address, {"preview": ""}).text
    admin_client.post(address, {"without_preview": "detailed"})
    assert stored_model() == "detailed"


def test_the_form_chooses_a_new_projects_model_and_never_switches_it(admin_client, db):
    add = link_to("components_project_add")
    admin_client.post(add, form_values(admin_client.get(add)) | {"code": "P"})
    assert stored_model() == "detailed"
    change = link_to("components_project_change", Project.objects.get().pk)
    admin_client.post(change, form_values(admin_client.get(change)) | {"model": "classical", "name": "Saved"})
    admin_client.post(add, {"code": "Q", "model": "classical"})
    assert list(Project.objects.values_list("name", "model")) == [("Saved", "detailed"), ("", "classical")]


def test_the_api_previews_a_switch(api, project):
    address = reverse("api:model-preview", args=["P"])
    assert api.get(address).status_code == 404
    assert api.post(address, {"model": "detailed"}, format="json").status_code == 400
    queued = api.post(address)
    assert (queued.status_code, queued.json()["model"], queued.json()["status"]) == (202, "detailed", "queued")
    moves = queued.json()["comparison"]
    assert api.get(moves).status_code == 409
    work_off()
    assert api.get(address).json()["status"] == "succeeded"
    found = api.get(moves).json()
    assert [(row["before"], row["after"]) for row in found["verdicts"]] == [("met", "unmet")]
    assert "UNTESTED" not in {row["subject"] for row in found["indicators"]}
    [moved] = (row for row in found["indicators"] if row["indicator"] == "unavailability")
    assert [moved["before"], moved["after"]] == close([1e-4 / 4, 1e-4 / 3], rel=0.02)
    assert stored_model() == "classical"

    api.patch(reverse("api:project-detail", args=["P"]), {"model": "detailed"}, format="json")
    assert (api.get(address).json()["stale"], api.get(moves).status_code) == (True, 409)
    assert api.delete(address).status_code == 204
    assert not Run.with_trials.filter(is_trial=True).exists()
