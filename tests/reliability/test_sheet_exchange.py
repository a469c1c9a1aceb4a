"""Spreadsheets in and out of the database: round trips, the stages of an upload, and the template."""

import io

import openpyxl
import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.utils import translation

from calculations.jobs.worker import work_once
from calculations.services.snapshots import stored_document
from components.models import Change, Item, Project
from components.services.items import ItemStore
from components.services.projects import ProjectStore
from reliability.exchange import uploads
from reliability.exchange.files import file_bytes, parse_file
from reliability.exchange.importing import import_project
from tests.support import ACTOR, import_document, study, unit

AWKWARD = ["=1+1", "+7", "@me", "-", "'=x", "1.10", "Итого", 'a "b"; c,\nd', "007"]
SHEET = "Блок;Отказность;Тв, ч\nA;25;2\n"


@pytest.fixture
def awkward(demo):
    states = [{"name": f"state number {number}", "class": "up"} for number in range(1500)]
    items = [
        unit(
            text.replace("\n", ""),
            name=text,
            failure_rate=1e-4 / 3,
            repair_time=1.125,
            classification={"S3": ["p31", "p33"]},
        )
        for text in AWKWARD
    ]
    import_document({"project": {"code": "DEMO"}, "items": items, "studies": [study("markov", states=states)]})
    return demo


def imported(name, data, **options):
    return import_project(ACTOR, parse_file(name, data), **options)


@pytest.mark.parametrize("language", ["en", "ru"])
@pytest.mark.parametrize("name", ["DEMO.xlsx", "DEMO.csv"])
def test_an_export_imports_with_no_change(awkward, name, language):
    for section in (
        ("items", "parts", "studies", "requirements", "field_records") if name.endswith("csv") else ["items"]
    ):
        with translation.override(language):
            data = file_bytes(name, stored_document(awkward), section)
        report = imported(name, data)
        assert (report.changes, report.remarks) == ([], [])
        assert report.counts[section]["unchanged"] == len(stored_document(awkward)[section])


def test_a_workbook_holds_the_whole_project(awkward):
    before = stored_document(awkward)
    ProjectStore().delete(ACTOR, [awkward])
    imported("other.xlsx", file_bytes("a.xlsx", before))
    assert stored_document(Project.objects.get()) == before


def test_an_edit_changes_just_what_was_edited_and_text_stays_text(awkward):
    book = openpyxl.load_workbook(io.BytesIO(file_bytes("a.xlsx", stored_document(awkward))))
    sheet = book["items"]
    assert {cell.data_type for cell in sheet["B"]} == {"s"}
    sheet["F4"] = 3
    sheet.delete_cols(2)
    book.save(edited := io.BytesIO())
    changes = Change.objects.count()
    imported("a.xlsx", edited.getvalue())
    assert (Change.objects.count(), Change.objects.first().differences()) == (changes + 1, [("quantity", 2, 3)])
    assert b"\n'=1+1," in file_bytes("a.csv", stored_document(awkward))


def test_the_template_can_be_filled_in(api):
    book = openpyxl.load_workbook(io.BytesIO(api.get("/api/v1/template/").content))
    book["items"].append(["A", "Server", "AKS"])
    book.save(filled := io.BytesIO())
    assert book["items"]["C1"].comment
    assert imported("new.xlsx", filled.getvalue()).counts["items"]["created"] == 1


def test_the_stages_in_the_admin(admin_client):
    stage = admin_client.post(
        "/admin/reliability/upload/add/", {"file": SimpleUploadedFile("P.csv", SHEET.encode())}
    ).url

    def post(**changes):
        form = admin_client.get(stage).context["form"]
        return admin_client.post(stage, {field.name: field.value() or "" for field in form} | changes, follow=True).text

    assert "implausible per hour" in post(**{"section-0": "items", "field-0-A": "code", "field-0-B": "failure_rate"})
    assert "2.5·10⁻⁵" in post(**{"unit-0-B": "1e-6/h", "accept": "yes"})
    assert not Item.objects.exists()
    assert "The file is imported" in post(accept="yes")
    assert Item.objects.get(code="A").failure_rate == 2.5e-5


def test_a_large_file_goes_to_a_worker(api, monkeypatch):
    monkeypatch.setattr(uploads, "QUICK_BYTES", 0)
    query = "?column=Блок=code&column=B=failure_rate&unit=B=FIT"
    response = api.post(
        f"/api/v1/imports/{query}", {"file": SimpleUploadedFile("P.csv", SHEET.encode())}, format="multipart"
    )
    assert (response.status_code, Item.objects.count()) == (202, 0)
    assert work_once()
    assert api.get(response["Location"]).json()["status"] == "imported"
    assert Item.objects.get(code="A").failure_rate == 2.5e-8


def test_a_preview_that_no_longer_holds_is_not_imported(api, project):
    file = SimpleUploadedFile("P.csv", b"code,repair_time\nLAN,5\n")
    location = api.post("/api/v1/imports/?dry_run", {"file": file}, format="multipart")["Location"]
    ItemStore().update(ACTOR, Item.objects.get(code="LAN"), {"repair_time": 7}, partial=True)
    assert "changed since the preview" in api.post(location + "accept/").json()["problems"][0]["message"]
    assert Item.objects.get(code="LAN").repair_time == 7
