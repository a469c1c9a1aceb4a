import pytest

from calculations.schema.project_file import read_project
from calculations.services.snapshots import stored_document
from components.models import Change, Item, Part, Project
from components.services.projects import ProjectStore
from reliability.exchange.files import file_bytes, parse_file
from tests.support import ACTOR, demo_document, document, import_document, item, places, refusal_of, small_system, unit

pytestmark = pytest.mark.django_db


@pytest.mark.parametrize("name", ["out.json", "out.yaml"])
def test_a_round_trip_loses_nothing(name):
    original = demo_document()
    original["parts"].append({"code": "UNUSED", "manufacturer": "null"})
    original["items"] += [
        unit(
            "NO", description="two\nlines: #1", classification={"S2": ["p21", "p23"]}, failure_rate=0.1 + 0.2, weight=0
        ),
        unit("1.10", name="1e5", repair_time=None, repair_rate=0.3),
    ]
    import_document(original)
    data = file_bytes(name, stored_document(Project.objects.get()))
    exported, imported = (read_project(found, complete=True) for found in (parse_file(name, data).whole(), original))
    assert (exported.items, exported.to_document()) == (imported.items, imported.to_document())
    ProjectStore().delete(ACTOR, [Project.objects.get()])
    import_document(parse_file(name, data).whole())
    assert file_bytes(name, stored_document(Project.objects.get())) == data


def test_importing_again_changes_only_what_differs(project):
    again = small_system()
    again["items"][3]["repair_time"] = 4
    again["items"].insert(0, unit("NEW", "POST"))
    ids = dict(Item.objects.values_list("code", "id"))
    report = import_document(again)
    assert report.counts["items"] == {"created": 1, "changed": 1, "unchanged": 3}
    assert ids.items() < dict(Item.objects.values_list("code", "id")).items()
    assert Change.objects.get(code="LAN", action="changed").channel == "import"


def test_a_file_may_add_to_what_is_stored(project):
    import_document({"project": {"code": "P"}, "items": [item("C", parent="POST", part="SRV")]})
    assert Item.objects.get(code="C").parent.code == "POST"
    assert Item.objects.count() == 5


def test_a_faulty_file_and_a_dry_run_write_nothing():
    faulty = small_system()
    faulty["items"].append(unit("Z", "GHOST"))
    assert places(refusal_of(import_document, faulty)) == {("Z", "parent")}
    assert import_document(small_system(), dry_run=True).counts["items"]["created"] == 4
    assert not any(model.objects.exists() for model in (Project, Part, Item, Change))


def test_a_part_that_another_project_uses_changes_only_on_request(project):
    other = document(
        item("X", part="SRV"), parts=[{"code": "SRV", "failure_rate": 5e-4, "repair_time": 2, "source": "Invented"}]
    )
    assert places(refusal_of(import_document, other, code="Q")) == {("SRV", "failure_rate")}
    import_document(other, code="Q", update_parts=True)
    assert Part.objects.get().failure_rate == 5e-4
    assert Project.objects.get(code="P").revision > project.revision
