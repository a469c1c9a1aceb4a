"""Edits that are killed half-way, or meet each other, leave sound data."""

import json
from concurrent.futures import ThreadPoolExecutor, wait
from urllib.error import HTTPError
from urllib.request import Request, urlopen

import psycopg
import pytest

from calculations.services.snapshots import stored_document
from components.models import Change, Item, Part, Project
from components.services.items import ItemStore
from reliability.exchange.uploads import QUICK_BYTES
from reliability.models import Upload
from tests.faults.holding import CHECKING, WRITING, Hold
from tests.processes import wait_until
from tests.support import ACTOR, document, item, unit

# Long enough for a request that nothing blocks to be answered.
UNHINDERED_SECONDS = 1.5


def everything():
    project = Project.objects.get()
    return stored_document(project), project.revision, Change.objects.count(), Part.objects.count()


def update(count):
    items = [unit(f"N{number}", "POST") for number in range(count)]
    return document(unit("LAN", "POST"), *items, parts=[{"code": "NEW"}, {"code": "SRV", "mtbf": 5}])


def test_a_killed_import_changes_nothing(same_database, project):
    hold, before = Hold(same_database, WRITING), everything()
    (same_database.home / "update.json").write_text(json.dumps(update(100)))
    importer = same_database.start("import", "update.json")
    hold.wait()
    same_database.kill(importer)
    assert everything() == before
    hold.release()
    same_database.output("import", "update.json")
    assert project.items.count() == 104


def test_an_upload_whose_worker_is_killed_is_imported_once_by_the_next(same_database, project, call):
    same_database.environment["RELIDB_WORKER_LOST_SECONDS"] = "2"
    hold, before, count = Hold(same_database, WRITING), everything(), QUICK_BYTES // 80
    server = same_database.serve()
    assert call(server, "POST", "imports/", update(count))[0] == 202
    hold.wait()
    same_database.kill(server)
    assert everything() == before
    hold.release()
    same_database.serve()
    wait_until(Upload.objects.filter(status="imported").exists)
    assert project.items.count() == project.changes.filter(record="item", action="created").count() == count + 4


def meeting(site, call, first, second):
    """The statuses of two requests to two servers. The second is sent when the first is checked but not written."""
    other = site.serve()
    hold = Hold(site, CHECKING)
    server = site.serve()
    with ThreadPoolExecutor() as pool:
        answers = [pool.submit(call, server, "PATCH", *first[:2], **first[2])]
        hold.wait()
        answers.append(pool.submit(call, other, "PATCH", *second[:2], **second[2]))
        wait(answers[1:], UNHINDERED_SECONDS)
        hold.release()
        return [answer.result()[0] for answer in answers]


def path_of(code):
    return f"projects/P/items/{Item.objects.get(code=code).pk}/"


def test_of_two_edits_of_one_version_the_second_is_refused(same_database, project, call, api):
    seen = {"If-Match": api.get("/api/v1/" + path_of("LAN"))["ETag"]}
    edits = [(path_of("LAN"), {"quantity": count}, seen) for count in (2, 3)]
    assert meeting(same_database, call, *edits) == [200, 412]
    assert Item.objects.get(code="LAN").quantity == 2


def test_two_edits_of_different_fields_both_stay(same_database, project, call):
    edits = [(path_of("LAN"), fields, {}) for fields in ({"quantity": 2}, {"name": "Switch"})]
    assert meeting(same_database, call, *edits) == [200, 200]
    assert Item.objects.values_list("quantity", "name").get(code="LAN") == (2, "Switch")


def test_two_moves_make_no_cycle(same_database, project, call):
    for code in "XY":
        ItemStore().create(ACTOR, item(code, parent="POST"), project)
    moves = [(path_of(code), {"parent": parent}, {}) for code, parent in ("XY", "YX")]
    assert meeting(same_database, call, *moves) == [200, 400]
    assert dict(Item.objects.filter(code__in="XY").values_list("code", "parent__code")) == {"X": "Y", "Y": "POST"}


def test_editors_who_retry_lose_no_update(same_database, project, call):
    servers, path = [same_database.serve(), same_database.serve()], path_of("LAN")

    def add_one(number):
        for _attempt in range(200):
            _status, found, tag = call(servers[number % 2], "GET", path)
            change = {"quantity": (found.get("quantity") or 1) + 1}
            if (status := call(servers[number % 2], "PATCH", path, change, **{"If-Match": tag})[0]) != 412:
                return status
        return None

    with ThreadPoolExecutor(4) as pool:
        assert set(pool.map(add_one, range(20))) == {200}
    assert Item.objects.get(code="LAN").quantity == 21


def test_a_lost_database_is_told_plainly(installation, empty_postgresql):
    installation.environment["DATABASE_URL"] = empty_postgresql
    token, server = installation.output("token", "admin").strip(), installation.serve()
    name = empty_postgresql.rpartition("/")[2]
    with psycopg.connect(empty_postgresql, dbname="postgres", autocommit=True) as other:
        other.execute(f"ALTER DATABASE {name} ALLOW_CONNECTIONS false")
        other.execute("SELECT pg_terminate_backend(pid) FROM pg_stat_activity WHERE datname = %s", [name])
        with pytest.raises(HTTPError) as raised:
            urlopen(Request(f"{server.address}/api/v1/parts/", headers={"Authorization": f"Bearer {token}"}))
        assert (raised.value.status, "cannot be reached" in json.load(raised.value)["detail"]) == (503, True)
        other.execute(f"ALTER DATABASE {name} ALLOW_CONNECTIONS true")
    assert json.load(urlopen(f"{server.address}/health/"))["status"] == "ok"
