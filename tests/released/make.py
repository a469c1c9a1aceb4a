"""Stores this version's database, backup and project file, for every later version to open."""

import gzip
import json
import sqlite3
import tempfile
from contextlib import closing
from pathlib import Path

from components.version import VERSION
from tests.processes import Installation

RELEASED = Path(__file__).parent
EDIT = (
    "{project: {code: DEMO, signatories: 'Checked by: '}, parts: [{code: SPARE, name: Запасной модуль, mtbf: 1 year}]}"
)


def make(folder, installation):
    (installation.home / "edit.yaml").write_text(EDIT, "utf-8")
    installation.output("import", RELEASED.parents[1] / "reliability" / "demo.yaml")
    installation.output("import", "edit.yaml")
    installation.output("user", "engineer", "--catalogue")
    installation.output("member", "DEMO", "engineer", "approver")
    results = json.loads(installation.output("calc", "--project", "DEMO", "--json"))
    installation.output("approve", "DEMO", "Issue 1")
    installation.output("export", "DEMO", "-o", folder / "project.json")
    installation.output("backup", "-o", folder / "backup.zip")
    figures = {section: results[section] for section in ("items", "studies")}
    (folder / "figures.json.gz").write_bytes(gzip.compress(json.dumps(figures).encode()))
    with closing(sqlite3.connect(installation.home / "relidb.sqlite3")) as database:
        database.execute("VACUUM INTO ?", [str(installation.home / "compact.sqlite3")])
    (folder / "relidb.sqlite3.gz").write_bytes(gzip.compress((installation.home / "compact.sqlite3").read_bytes()))


if __name__ == "__main__":
    (RELEASED / VERSION).mkdir()
    with tempfile.TemporaryDirectory() as home:
        make(RELEASED / VERSION, Installation(Path(home), LOGNAME="engineer"))
