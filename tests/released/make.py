"""Stores this version's database, backup and project file for every later version to open, and seals its wordings."""

import gzip
import json
import sqlite3
import subprocess
import sys
import tempfile
from contextlib import closing
from pathlib import Path
from urllib.request import Request, urlopen

from components.language import LANGUAGES
from components.version import VERSION
from tests.processes import Installation

RELEASED = Path(__file__).parent
EDIT = (
    "{project: {code: DEMO, signatories: 'Checked by: '}, parts: [{code: SPARE, name: Запасной модуль, mtbf: 1 year}]}"
)


def api_of(installation):
    """Serves the installation, and gives a function that reads a route."""
    address, token = installation.serve().address, installation.output("token", "engineer").strip()

    def get(path, language="en"):
        headers = {"Authorization": f"Bearer {token}", "Accept-Language": language}
        with urlopen(Request(f"{address}/api/v1/{path}", headers=headers)) as answer:
            return answer.read()

    return get


def messages_of(get):
    """The notes and warnings of the first run, in each language."""
    return {code: _sentences(json.loads(get("runs/1/results/", code))) for code in LANGUAGES}


def _sentences(run):
    return {
        "notes": {code: {key: notes[key]["reason"] for key in notes} for code, notes in run["notes"].items()},
        "requirements": {found["code"]: found["note"]["reason"] for found in run["requirements"] if found["note"]},
        "warnings": [warning["message"] for warning in run["warnings"]],
    }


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
    (folder / "messages.json.gz").write_bytes(gzip.compress(json.dumps(messages_of(api_of(installation))).encode()))


if __name__ == "__main__":
    (RELEASED / VERSION).mkdir()
    subprocess.run([sys.executable, "-m", "components.locale.update", "--release"], check=True)
    with tempfile.TemporaryDirectory() as home, closing(Installation(Path(home), LOGNAME="engineer")) as installation:
        make(RELEASED / VERSION, installation)
