import csv
import hashlib
import io
import json
import os
import re
import subprocess
import sys
from pathlib import Path

import docx
import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from lxml import etree

from calculations.models import Run
from components.admin.pages import link_to
from components.services.items import ItemStore
from reliability.models import DocumentTemplate
from tests.reliability.test_documents import template
from tests.support import ACTOR, DEMO, ROOT, close, finished_run, small_system

PROJECT = "/api/v1/projects/P/"
BASELINE = PROJECT + "baselines/Выпуск 1/"
FIGURE = "indicator/?subject=LAN&indicator=mttr"
MANUAL = "".join((ROOT / "docs" / page).read_text("utf-8") for page in ("api.md", "command-line.md"))


@pytest.fixture
def approved(api, project):
    run = finished_run(project)
    assert api.post(PROJECT + "baselines/", {"run": run.pk, "name": "Выпуск 1"}).status_code == 201
    return run


def slow_down_repair(project):
    ItemStore().update(ACTOR, project.items.get(code="LAN"), {"repair_time": 24}, partial=True)


def test_a_baseline_is_neither_changed_nor_deleted(api, admin_client, project, approved):
    assert not api.get(f"/api/v1/runs/{approved.pk}/").json()["stale"]
    assert [api.delete(address).status_code for address in (BASELINE, f"/api/v1/runs/{approved.pk}/", PROJECT)] == [
        405,
        409,
        409,
    ]
    assert api.patch(BASELINE, {"name": "Other"}).status_code == 405
    assert api.post(PROJECT + "baselines/", {"run": approved.pk, "name": "Other"}).status_code == 400
    assert (
        "has the baselines" in admin_client.post(link_to("components_project_delete", project.pk), {"post": "yes"}).text
    )
    other = finished_run(project)
    assert "already taken" in api.post(PROJECT + "baselines/", {"run": other.pk, "name": "Выпуск 1"}).json()["detail"]
    assert api.delete(f"/api/v1/runs/{other.pk}/").status_code == 204
    assert list(Run.objects.all()) == [approved]
    assert "Выпуск 1" in admin_client.get(link_to("project_history", project.pk)).text


def test_latest_follows_the_project_and_a_baseline_does_not(api, project, approved):
    finished_run(project)
    tags = {start: api.get(start + FIGURE)["ETag"] for start in (PROJECT + "latest/", BASELINE)}

    def statuses():
        return [api.get(start + FIGURE, headers={"If-None-Match": tag}).status_code for start, tag in tags.items()]

    assert statuses() == [304, 304]
    slow_down_repair(project)
    assert statuses() == [200, 304]
    assert api.get(f"{PROJECT}latest/{FIGURE}").json()["stale"]
    assert api.get(f"{PROJECT}latest/{FIGURE}&fresh=true").status_code == 409
    finished_run(project)
    assert [api.get(start + FIGURE).json()["value"] for start in tags] == close([24, 2])
    assert api.get(f"{BASELINE}{FIGURE}&format=text&lang=ru").text == "2\xa0ч"


def test_tables_and_diagrams(api, project):
    ItemStore().update(ACTOR, project.items.get(code="LAN"), {"name": "=a|<b>*"}, partial=True)
    run, tables = finished_run(project), PROJECT + "latest/tables/"
    stored = {code: values["mtbf"] for code, values in run.subjects.values_list("code", "values")}
    assert {row["code"]: row["mtbf"] for row in api.get(tables + "indicators/").json()["rows"]} == stored
    rows = list(
        csv.DictReader(io.StringIO(api.get(tables + "indicators/?format=csv", headers={"Accept": "text/csv"}).text))
    )
    assert ({row["code"]: float(row["mtbf"]) for row in rows}, rows[-1]["name"]) == (stored, "'=a|<b>*")
    assert r"| LAN | =a\|&lt;b&gt;\* |" in api.get(tables + "inputs/?format=md").text
    assert "| met, unless… |" in api.get(tables + "requirements/?format=md").text
    assert "weakest" in api.get(tables + "nothing/").json()["detail"]
    picture = etree.fromstring(api.get(PROJECT + "latest/diagram/?subject=POST").content)
    assert {"A", "B", "LAN", "=a|<b>*"} <= set(picture.itertext())


def test_two_runs_are_compared(api, admin_client, project, approved):
    slow_down_repair(project)
    later = finished_run(project)
    found = api.get(f"/api/v1/runs/{later.pk}/comparison/?before={approved.pk}").json()
    fields = [{"field": "repair_time", "before": 2, "after": 24}]
    assert found["inputs"] == [{"record": "item", "code": "LAN", "action": "changed", "fields": fields}]
    assert found["verdicts"] == [{"code": "R1", "before": "met", "after": "unmet"}]
    assert {moved["subject"] for moved in found["indicators"]} == {"POST", "LAN"}
    page = admin_client.get(link_to("comparison", project.pk, before=approved.pk, after=later.pk)).text
    assert "<strong>24\xa0h</strong>" in page
    assert 'class="turned"' in page


def test_a_snapshot_is_calculated_again_to_the_same_figures(api, project, approved, installation):
    slow_down_repair(project)
    snapshot = api.get(BASELINE + "snapshot/").content
    assert hashlib.sha256(snapshot).hexdigest() == approved.input_hash
    (installation.home / "snapshot.json").write_bytes(snapshot)
    assert (
        json.loads(installation.output("calc", "snapshot.json", "--json"))
        == api.get(f"/api/v1/runs/{approved.pk}/results/").json()
    )


def test_approval_and_a_stored_template_in_the_admin(api, admin_client, project):
    run = finished_run(project)
    assert "web address" in admin_client.post(link_to("approval", project.pk, run.pk), {"name": "a/b"}).text
    admin_client.post(link_to("approval", project.pk, run.pk), {"name": "Выпуск 1"})
    for data in (b"text", template(["{{baseline}}"])):
        admin_client.post(
            link_to("reliability_documenttemplate_add"), {"name": "House", "file": SimpleUploadedFile("t.docx", data)}
        )
    address = link_to(
        "document", project.pk, run.pk, format="docx", lang="ru", template=DocumentTemplate.objects.get().pk
    )
    for answer in (admin_client.get(address), api.get(BASELINE + "report/?template=House&lang=ru")):
        assert [one.text for one in docx.Document(io.BytesIO(answer.content)).paragraphs[:2]] == [
            "Выпуск 1",
            "Содержание",
        ]


def test_the_command_and_the_script_of_the_manual(installation):
    home = installation.home
    (home / "system.json").write_text(json.dumps(small_system()))
    installation.output("import", "system.json")
    assert "run 1" in installation.output("approve", "P", "Issue 1")
    installation.output("report", "P", "-o", "report.html", "--baseline", "Issue 1", "--lang", "ru")
    assert "Базовый вариант «Issue 1»" in (home / "report.html").read_text("utf-8")
    word = docx.Document()
    word.add_table(1, 1).cell(0, 0).text = "Kг = [[POST availability]]"
    word.save(home / "in.docx")
    script = re.search(r"```python\n(.*?)```", MANUAL, re.DOTALL)[1]
    arguments = [
        installation.serve().address + PROJECT,
        installation.output("token", "admin").strip(),
        "in.docx",
        "out.docx",
    ]
    subprocess.run([sys.executable, "-c", script, *arguments], cwd=home, check=True)
    assert docx.Document(home / "out.docx").tables[0].cell(0, 0).text == "Kг = 0.999\u202f997\u202f96"


@pytest.mark.parametrize(
    ("text", "status"), [(json.dumps(small_system()), 0), (DEMO.read_text("utf-8"), 3)], ids=["met", "unmet"]
)
def test_the_build_of_the_manual_fails_on_an_unmet_requirement(tmp_path, text, status):
    (tmp_path / "system.yaml").write_text(text, "utf-8")
    script = re.search(r"```sh\n(set -e.*?)```", MANUAL, re.DOTALL)[1]
    environment = os.environ | {"PATH": f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"}
    done = subprocess.run(["sh", "-c", script], cwd=tmp_path, env=environment, capture_output=True, encoding="utf-8")
    assert (done.returncode, "All requirements are met" in done.stdout) == (status, not status)
