"""Slow documents and imports show their progress and can be cancelled; quick files just arrive."""

import pytest
from playwright.sync_api import expect

from reliability.exchange.uploads import QUICK_BYTES
from tests.faults.holding import Hold
from tests.support import DEMO


@pytest.fixture
def holding_files(installation):
    installation.output("import", DEMO)
    installation.output("calc", "--project", "DEMO")
    return Hold(installation, "reliability.exchange.downloads:_made")


@pytest.fixture
def holding_imports(installation):
    return Hold(installation, "reliability.exchange.uploads:parse_file")


def test_a_document_is_followed_cancelled_and_saved(holding_files, visitor):
    page = visitor.page
    page.goto(f"{visitor.address}/admin/projects/1/document/")
    visitor.press("XLSX")
    visitor.sees(f"{visitor.words('Being made:')} DEMO-1.xlsx", ".downloads")
    visitor.press("Cancel")
    expect(page.locator(".downloads progress")).to_have_count(0)

    visitor.press("HTML")
    expect(page.locator(".downloads progress")).to_be_visible()
    with page.expect_download(timeout=90_000) as saved:
        holding_files.release()
    assert saved.value.suggested_filename == "DEMO-1.html"
    assert f'lang="{visitor.language}"' in saved.value.path().read_text("utf-8")
    jobs = page.request.get(f"{visitor.address}/api/v1/jobs/").json()["results"]
    assert [job["status"] for job in jobs] == ["succeeded", "cancelled"]

    visitor.follow("Settings and export")
    with page.expect_download() as saved:
        visitor.follow("YAML")
    assert "code: DEMO" in saved.value.path().read_text("utf-8")


def test_an_import_is_cancelled_and_then_previewed(holding_imports, visitor, tmp_path):
    (tmp_path / "large.yaml").write_text("project: {code: LARGE}\n#" + " " * QUICK_BYTES)
    visitor.page.goto(f"{visitor.address}/admin/reliability/upload/add/")
    visitor.page.locator("#id_file").set_input_files(tmp_path / "large.yaml")
    visitor.press("Preview")
    holding_imports.wait()
    visitor.press("Cancel")
    visitor.sees(visitor.words("Cancelled. Nothing was imported."))
    holding_imports.release()
    visitor.press("Preview again")
    visitor.press("Accept and import")
    visitor.sees(visitor.words("The file is imported."))
