from datetime import timedelta

import pytest
from django.core.management import call_command
from django.utils import timezone
from rest_framework.test import APIClient

from calculations.jobs.worker import work_once
from reliability.accounts.models import Token
from tests.support import close, finished_run, small_system, unit

ITEMS = "/api/v1/projects/P/items/"


def test_from_nothing_to_a_verdict(api):
    base = "/api/v1/projects/АСУ-1.0/"
    assert api.post("/api/v1/projects/", {"code": "АСУ-1.0"}).status_code == 201
    assert (
        api.post("/api/v1/parts/", {"code": "S/1", "failure_rate": "100000 FIT", "repair_time": "120 min"}).status_code
        == 201
    )
    assert api.post(base + "items/", {"code": "K", "kind": "KSA"}).status_code == 201
    assert api.post(base + "runs/").json()["problems"][0]["code"] == "K"
    api.post(base + "items/", {"code": "U", "kind": "AKS", "parent": "K", "part": "S/1"})
    api.post(base + "requirements/", {"code": "R", "subject": "K", "indicator": "mtbf", "min": "2 years"})
    accepted = api.post(base + "runs/")
    run = f"/api/v1/runs/{accepted.json()['id']}/"
    assert (accepted.status_code, api.get(run).json()["status"], api.get(run + "results/").status_code) == (
        202,
        "queued",
        409,
    )
    work_once()
    results = api.get(run + "results/").json()
    assert results["items"]["K"]["availability"] == close(1 / 1.0002)
    assert results["requirements"][0]["margin"] == close(10_000 - 17_520)
    assert api.get(run + "results/items/?code=U").json()["results"][0]["values"] == results["items"]["U"]
    assert api.get(run + "results/requirements/?verdict=unmet").json()["results"] == results["requirements"]
    assert api.get(run).json()["stale"] is False
    api.patch(base, {"mission_time": 5})
    assert api.get(run).json()["stale"] is True


def test_what_was_read_can_be_sent_back_and_ids_survive_a_rename(api, project):
    [found] = api.get(ITEMS, {"code": "A"}).json()["results"]
    assert api.put(f"{ITEMS}{found['id']}/", found | {"code": "Z"}).json() == found | {"code": "Z"}


def test_filters_and_pages(api, project):
    page = api.get(ITEMS, {"parent": "POST", "page_size": 2}).json()
    assert (page["count"], len(page["results"]), page["previous"]) == (3, 2, None)
    assert [found["code"] for found in api.get(page["next"]).json()["results"]] == ["LAN"]
    assert api.get(ITEMS, {"search": "ПОСТ упр"}).json()["count"] == 1
    assert api.get("/api/v1/projects/NONE/items/").status_code == 404


def test_a_refusal_lists_every_fault(api, project):
    response = api.post(ITEMS, unit("X", "GHOST", failure_rate=-1, colour="red"))
    assert response.status_code == 400
    assert {problem["field"] for problem in response.json()["problems"]} == {"failure_rate", "colour", "parent"}


def test_deleting_what_is_needed_or_has_children(api, project):
    ids = {found["code"]: found["id"] for found in api.get(ITEMS).json()["results"]}
    refused = api.delete(f"{ITEMS}{ids['A']}/")
    assert refused.status_code == 409
    assert "POST" in refused.json()["detail"]
    api.post(ITEMS, unit("PORT", "LAN"))
    assert api.delete(f"{ITEMS}{ids['LAN']}/").status_code == 409
    assert api.delete(f"{ITEMS}{ids['LAN']}/?with_children=true").status_code == 204
    assert api.get("/api/v1/projects/P/history/?action=deleted").json()["count"] == 2


def test_a_mistyped_request_is_never_half_obeyed(api, project):
    new = {"project": {"code": "NEW"}}
    assert api.post("/api/v1/imports/?dry_run", new).json()["status"] == "previewed"
    assert api.post("/api/v1/imports/?dryrun=true", new).json()["problems"][0]["field"] == "dryrun"
    assert api.get(ITEMS, {"knd": "AKS"}).status_code == 400
    assert api.get(ITEMS, {"kind": "кса"}).json()["count"] == 1
    assert api.post("/api/v1/projects/P/runs/", {"mission_time": 5}).status_code == 400
    assert api.post("/api/v1/projects/P/runs").status_code == 404
    assert api.get("/api/v1/projects/").json()["count"] == 1


def test_import_and_export(api):
    assert api.post("/api/v1/imports/?project=Q", small_system()).json()["report"]["counts"]["items"]["created"] == 4
    assert api.get("/api/v1/projects/Q/export/").json()["items"] == small_system()["items"]


@pytest.mark.parametrize(
    ("options", "statuses"),
    [({"read_only": True}, (200, 403)), ({"expires_at": timezone.now() - timedelta(days=1)}, (401, 401))],
)
def test_limited_tokens(admin_user, options, statuses):
    client = APIClient(headers={"Authorization": f"Bearer {Token(user=admin_user, **options).issue()}"})
    assert (
        client.get("/api/v1/parts/").status_code,
        client.post("/api/v1/parts/", {"code": "X"}).status_code,
    ) == statuses


@pytest.mark.parametrize(
    "path", ["/", "/admin/", "/api/v1/projects/", "/api/v1/schema/", "/api/v1/docs/", "/api/v1/projects/P/export/"]
)
def test_nothing_is_readable_without_logging_in(client, project, path):
    response = client.get(path)
    assert response.status_code == 401 or response.url.startswith("/admin/login/")


def test_the_schema_is_valid_and_its_page_is_offline(admin_client, tmp_path):
    call_command("spectacular", "--validate", "--fail-on-warn", file=str(tmp_path / "schema.yaml"))
    page = admin_client.get("/api/v1/docs/").text
    assert "/static/drf_spectacular_sidecar/" in page
    assert 'src="http' not in page


def test_the_schema_has_the_warnings_of_a_save_as_an_optional_key(api):
    schemas = api.get("/api/v1/schema/", HTTP_ACCEPT="application/json").json()["components"]["schemas"]
    for name in ("Item", "Part", "Study"):
        assert schemas[name]["properties"]["warnings"]["items"]["required"] == ["id", "subject", "message"]
        assert "warnings" not in schemas[name]["required"]
    assert "warnings" not in schemas["Requirement"]["properties"]


def test_pages_of_results_hold_every_item_once_and_no_study(api, demo):
    run = finished_run(demo)
    page, codes = {"next": f"/api/v1/runs/{run.pk}/results/items/?page_size=25"}, []
    while page["next"]:
        page = api.get(page["next"]).json()
        codes += [found["code"] for found in page["results"]]
    assert codes == list(api.get(f"/api/v1/runs/{run.pk}/results/").json()["items"])
    assert page["count"] == demo.items.count()
