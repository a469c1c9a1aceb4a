"""A run that 0.1.0 had not finished is finished after the upgrade."""

import gzip
import json
import sqlite3
import zipfile
from contextlib import closing
from urllib.request import Request, urlopen

import pytest

from tests.processes import wait_until
from tests.released.make import RELEASED
from tests.released.test_released import figures_of
from tests.support import close

FOLDER = RELEASED / "0.1.0"
RESULT_TABLES = ("calculations_subjectresult", "calculations_requirementresult", "calculations_runwarning")
REOPENED = {"status": "running", "verdict": "", "finished_at": None}


def open_jobs():
    """The items were being calculated when the server stopped, and the studies were waiting."""
    studies, common = list(figures_of(FOLDER)["studies"]), {"run_id": 1, "progress": 0}
    running = {"status": "running", "attempts": 1, "heartbeat": "2020-01-01 00:00:00+00:00"}
    return [
        common | {"id": 101, "with_items": True, "studies": [], **running},
        common | {"id": 102, "with_items": False, "studies": studies, "status": "queued", "attempts": 0},
    ]


def check_finished(installation):
    address, token = installation.serve().address, installation.output("token", "engineer").strip()

    def get(path):
        with urlopen(Request(f"{address}/api/v1/{path}", headers={"Authorization": f"Bearer {token}"})) as answer:
            return json.load(answer)

    wait_until(lambda: get("runs/1/")["finished_at"])
    results = get("runs/1/results/")
    for section, subjects in figures_of(FOLDER).items():
        found = {code: {key: results[section][code][key] for key in values} for code, values in subjects.items()}
        assert found == close(subjects, rel=1e-6)


def test_in_its_database(installation):
    file = installation.home / "relidb.sqlite3"
    file.write_bytes(gzip.decompress((FOLDER / "relidb.sqlite3.gz").read_bytes()))
    with closing(sqlite3.connect(file)) as database, database:
        for table in RESULT_TABLES:
            database.execute(f"DELETE FROM {table}")
        database.execute("UPDATE calculations_run SET status = :status, verdict = '', finished_at = NULL", REOPENED)
        for job in open_jobs():
            row = job | {"studies": json.dumps(job["studies"])}
            database.execute(f"INSERT INTO calculations_job ({', '.join(row)}) VALUES (:{', :'.join(row)})", row)
    check_finished(installation)


@pytest.mark.parametrize("database", ["sqlite", pytest.param("postgresql", marks=pytest.mark.database)])
def test_in_its_backup(installation, request, database):
    if database == "postgresql":
        installation.environment["DATABASE_URL"] = request.getfixturevalue("empty_postgresql")
    file = installation.home / "backup.zip"
    with zipfile.ZipFile(FOLDER / "backup.zip") as old, zipfile.ZipFile(file, "w") as new:
        manifest = json.loads(old.read("manifest.json"))
        run = zip(
            manifest["tables"]["calculations_run"]["columns"],
            json.loads(old.read("calculations_run.jsonl")),
            strict=True,
        )
        changed = {"calculations_run": [dict(run) | REOPENED], "calculations_job": open_jobs()}
        changed |= {table: [] for table in RESULT_TABLES}
        for name, table in manifest["tables"].items():
            if name in changed:
                lines = [json.dumps(list(map(row.get, table["columns"]))) + "\n" for row in changed[name]]
                table["rows"] = len(lines)
            new.writestr(f"{name}.jsonl", "".join(lines) if name in changed else old.read(f"{name}.jsonl"))
        new.writestr("manifest.json", json.dumps(manifest))
    installation.output("restore", file)
    check_finished(installation)
