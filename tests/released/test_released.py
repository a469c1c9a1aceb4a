"""What each released version stored still opens, whole."""

import gzip
import json

import pytest

from tests.released.make import RELEASED, api_of, messages_of
from tests.support import close

VERSIONS = pytest.mark.parametrize("folder", sorted(RELEASED.glob("[0-9]*")), ids=lambda folder: folder.name)


def figures_of(folder):
    return json.loads(gzip.decompress((folder / "figures.json.gz").read_bytes()))


def check_whole(installation, folder):
    get = api_of(installation)
    exported, stored = json.loads(get("projects/DEMO/export/")), figures_of(folder)
    assert exported == json.loads((folder / "project.json").read_bytes())
    results = json.loads(get("runs/1/results/"))
    assert {section: results[section] for section in stored} == stored
    assert messages_of(get) == json.loads(gzip.decompress((folder / "messages.json.gz").read_bytes()))
    assert json.loads(get("projects/DEMO/history/?record=item"))["count"] == len(exported["items"])
    assert "Baseline “Issue 1”" in get("projects/DEMO/baselines/Issue%201/report/?format=html&level=2").decode()


@VERSIONS
def test_its_database_opens(installation, folder):
    (installation.home / "relidb.sqlite3").write_bytes(gzip.decompress((folder / "relidb.sqlite3.gz").read_bytes()))
    check_whole(installation, folder)


@VERSIONS
def test_its_backup_is_restored(installation, folder):
    installation.output("restore", folder / "backup.zip")
    check_whole(installation, folder)


@VERSIONS
def test_its_project_file_gives_the_same_figures(installation, folder):
    results = json.loads(installation.output("calc", folder / "project.json", "--json"))
    for section, subjects in figures_of(folder).items():
        found = {code: {key: results[section][code][key] for key in values} for code, values in subjects.items()}
        assert found == close(subjects, rel=1e-6)
