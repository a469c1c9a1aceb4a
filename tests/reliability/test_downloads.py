"""Files that are asked for with `Prefer: respond-async`, and what counts as small."""

import hashlib
from datetime import timedelta

from django.contrib.auth.models import User
from django.core.files.uploadedfile import SimpleUploadedFile
from django.utils import timezone
from rest_framework.test import APIClient

from calculations.jobs.worker import work_once
from calculations.models import Job
from components.admin.pages import link_to
from components.models import Project
from components.schema import limits
from components.services.members import remove_member, set_role
from reliability.accounts.models import Token
from reliability.exchange.downloads import is_small_project, is_small_run
from tests.support import ACTOR, document, finished_run, import_document, unit

LATER = {"Prefer": "wait=0, respond-async"}
EXPORT = "/api/v1/projects/P/export/?format=csv"


def test_a_job_gives_the_file_that_waiting_gives(api, project):
    run = finished_run(project).pk
    ends = ("report/?format=html&lang=ru", "tables/inputs/?format=md&lang=ru", "results/", f"comparison/?before={run}")
    for address in (EXPORT, *(f"/api/v1/runs/{run}/{end}" for end in ends)):
        asked = api.get(address, headers=LATER)
        assert (asked.status_code, asked.json()["status"], "ETag" in asked) == (202, "queued", False)
        assert work_once()
        job = api.get(asked["Location"]).json()
        assert (job["status"], job["progress"], job["problems"]) == ("succeeded", 1, [])
        file, waited_for = api.get(job["file"]), api.get(address)
        assert (file.content, file["Content-Type"]) == (waited_for.content, waited_for["Content-Type"])
        assert job["name"] in file["Content-Disposition"]
    assert api.get("/api/v1/jobs/").json()["count"] == 5


def test_a_job_that_ends_with_no_file_says_why(api, project):
    old, _latest = finished_run(project), finished_run(project)
    refused, orphan, cancelled = (
        api.get(address, headers=LATER).json()
        for address in ("/api/v1/projects/P/export/?format=xml", f"/api/v1/runs/{old.pk}/report/", EXPORT)
    )
    old.delete()
    assert api.post(f"/api/v1/jobs/{cancelled['id']}/cancel/").json()["status"] == "cancelled"
    assert [api.get(job["file"]).status_code for job in (refused, orphan, cancelled)] == [400, 404, 409]
    assert api.get(refused["file"]).json() == api.get("/api/v1/projects/P/export/?format=xml").json()
    assert "has been deleted" in api.get(f"/api/v1/jobs/{orphan['id']}/").json()["problems"][0]["message"]


def test_a_file_goes_with_the_role(project):
    reader = APIClient(headers={"Authorization": f"Bearer {Token(user=User.objects.create_user('reader')).issue()}"})
    set_role(ACTOR, project, "reader", "viewer")
    file = reader.get(EXPORT, headers=LATER).json()["file"]
    assert reader.get(file).status_code == 200
    remove_member(ACTOR, project, "reader")
    assert (reader.get(file).status_code, reader.get("/api/v1/jobs/").json()["count"]) == (404, 0)


def test_files_do_not_pile_up(api, project, monkeypatch):
    monkeypatch.setattr(limits, "DOWNLOADS", 2)
    first, second, third = (api.get(EXPORT, headers=LATER) for _ in range(3))
    assert (third.status_code, "you have 2 files being made" in third.text) == (400, True)
    assert work_once()
    assert work_once()
    third = api.get(EXPORT, headers=LATER)
    assert [api.get(asked["Location"]).status_code for asked in (first, second, third)] == [404, 200, 200]
    Job.objects.filter(pk=second.json()["id"]).update(finished_at=timezone.now() - timedelta(hours=25))
    assert work_once()
    assert [job.pk for job in Job.objects.all()] == [third.json()["id"]]


def test_a_cancelled_upload_can_be_previewed_again(admin_client, project, monkeypatch):
    monkeypatch.setattr("reliability.exchange.uploads.QUICK_BYTES", 0)
    sheet = SimpleUploadedFile("P.csv", b"code,repair_time\nLAN,5\n")
    stage = admin_client.post(link_to("reliability_upload_add"), {"file": sheet}).url
    assert admin_client.get(stage + "progress/").json() == {"open": True, "progress": 0, "status": "Queued"}
    assert "Cancelled. Nothing was imported." in admin_client.post(stage + "cancel/", follow=True).text
    assert not work_once()
    admin_client.post(stage, {"preview": "yes"})
    assert work_once()
    assert "Accept and import" in admin_client.get(stage).text


def test_long_text_makes_a_run_large_and_its_snapshot_is_streamed(api, project):
    assert (is_small_project(project), is_small_run(finished_run(project))) == (True, True)
    import_document(document(*(unit(f"N{number}", "POST", description="x" * 20_000) for number in range(60))))
    run = finished_run(Project.objects.get())
    answer = api.get(f"/api/v1/runs/{run.pk}/snapshot/")
    text = b"".join(answer.streaming_content)
    assert (hashlib.sha256(text).hexdigest(), len(text)) == (run.input_hash, int(answer["Content-Length"]))
    assert not is_small_run(run)
    import_document(document(*(unit(f"M{number}", "POST") for number in range(limits.SMALL_PROJECT_RECORDS))))
    assert not is_small_project(project)
