"""An upload that 0.1.0 stored, in each of its states, still opens or finishes."""

import base64
import gzip
import json
import sqlite3
import zipfile
from contextlib import closing

from tests.processes import wait_until
from tests.released.make import RELEASED, api_of

FOLDER = RELEASED / "0.1.0"
MOMENT = "2100-01-01 00:00:00"
PROBLEM = {"record": "file", "code": "old.yaml", "field": "", "message": "is empty", "place": ""}
# What it was stored as, and the status that it comes to.
STATES = [
    ({"status": "queued"}, "imported"),
    ({"status": "queued", "dry_run": True}, "previewed"),
    ({"status": "running", "attempts": 1, "heartbeat": MOMENT, "progress": 0.4}, "imported"),
    ({"status": "running", "attempts": 3, "heartbeat": MOMENT, "language": "ru"}, "refused"),
    ({"status": "previewed", "dry_run": True, "report": {"digest": "d"}, "progress": 1}, "previewed"),
    ({"status": "refused", "problems": [PROBLEM]}, "refused"),
    ({"status": "imported", "data": b"", "report": {"digest": "d"}, "progress": 1}, "imported"),
]


def rows():
    common = {"user_id": 2, "created_at": MOMENT, "name": "old.yaml", "language": "en", "project_code": ""}
    common |= {"corrections": {}, "update_parts": False, "dry_run": False, "previewed": "", "attempts": 0}
    common |= {"heartbeat": None, "progress": 0, "layout": [], "problems": [], "report": None}
    for number, (state, _end) in enumerate(STATES, start=1):
        yield common | {"id": number, "data": f"project: {{code: OLD{number}}}".encode()} | state


def check_uploads(installation):
    get = api_of(installation)

    def uploads():
        return [json.loads(get(f"imports/{row['id']}/")) for row in rows()]

    wait_until(lambda: not {upload["status"] for upload in uploads()} & {"queued", "running"})
    found = uploads()
    assert [upload["status"] for upload in found] == [end for _state, end in STATES]
    assert "обработчик" in found[3]["problems"][0]["message"]
    assert (found[4]["report"], found[5]["problems"]) == ({"digest": "d"}, [PROBLEM])
    assert {project["code"] for project in json.loads(get("projects/"))["results"]} == {"DEMO", "OLD1", "OLD3"}


def test_in_its_database(installation):
    path = installation.home / "relidb.sqlite3"
    path.write_bytes(gzip.decompress((FOLDER / "relidb.sqlite3.gz").read_bytes()))
    with closing(sqlite3.connect(path)) as database, database:
        for row in rows():
            values = [json.dumps(value) if isinstance(value, dict | list) else value for value in row.values()]
            database.execute(
                f"INSERT INTO reliability_upload ({','.join(row)}) VALUES ({','.join('?' * len(row))})", values
            )
    check_uploads(installation)


def test_in_its_backup_restored_to_postgresql(installation, empty_postgresql):
    with zipfile.ZipFile(FOLDER / "backup.zip") as backup:
        files = {name: backup.read(name) for name in backup.namelist()}
    manifest = json.loads(files["manifest.json"])
    table = manifest["tables"]["reliability_upload"]
    table |= {"rows": len(STATES), "last": len(STATES)}
    stored = [row | {"data": base64.b64encode(row["data"]).decode()} for row in rows()]
    lines = [json.dumps([row[name] for name in table["columns"]]).replace(MOMENT, MOMENT + "+00:00") for row in stored]
    files |= {"manifest.json": json.dumps(manifest), "reliability_upload.jsonl": "\n".join(lines)}
    with zipfile.ZipFile(installation.home / "backup.zip", "w") as backup:
        for name, data in files.items():
            backup.writestr(name, data)
    installation.environment["DATABASE_URL"] = empty_postgresql
    installation.output("restore", "backup.zip")
    check_uploads(installation)
