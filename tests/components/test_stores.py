from random import Random

import pytest
from django.db import IntegrityError

from calculations.schema.project_file import read_project
from calculations.services.requirements import RequirementStore
from components.models import Change, Item, Part, Project
from components.schema.problems import InputRefusedError
from components.services.items import ItemStore
from components.services.parts import PartStore
from components.services.projects import ProjectStore
from tests.support import ACTOR, document, import_document, item, places, refusal_of, unit

items = ItemStore()


def get(code):
    return Item.objects.get(code=code)


def test_a_change_is_recorded_with_who_and_before_and_after(project):
    items.update(ACTOR, get("LAN"), {"repair_time": "30 min"}, partial=True)
    change = Change.objects.first()
    assert (change.user, change.code, change.project) == ("engineer", "LAN", project)
    assert change.differences() == [("repair_time", 2, 0.5)]
    assert Project.objects.get().revision == project.revision + 1


def test_a_save_that_changes_nothing_leaves_no_trace(project):
    changes = Change.objects.count()
    items.update(ACTOR, get("LAN"), get("LAN").to_document())
    assert (Change.objects.count(), Project.objects.get().revision) == (changes, project.revision)


def test_renaming_updates_what_names_the_item(project):
    items.update(ACTOR, get("A"), {"code": "Main server"}, partial=True)
    items.update(ACTOR, get("POST"), {"code": "ПУ"}, partial=True)
    assert get("ПУ").needs == 'any("Main server", B)'
    assert project.requirements.get().subject == "ПУ"
    assert get("B").to_document()["parent"] == "ПУ"
    assert Change.objects.filter(code="R1", action="changed").exists()


def test_what_is_needed_cannot_be_deleted(project):
    assert "item POST" in str(refusal_of(items.delete, ACTOR, [get("A")]))
    assert "requirement R1" in str(refusal_of(items.delete, ACTOR, [get("POST")]))
    assert "P/A, P/B" in str(refusal_of(PartStore().delete, ACTOR, [Part.objects.get()]))
    assert Item.objects.count() == 4


def test_a_subtree_goes_whole_and_stays_in_the_history(project):
    RequirementStore().delete(ACTOR, [project.requirements.get()])
    items.delete(ACTOR, [get("POST")])
    assert not Item.objects.exists()
    assert Change.objects.get(code="LAN", action="deleted").before["failure_rate"] == 1e-6


def test_history_outlives_its_project(project):
    ProjectStore().delete(ACTOR, [project])
    assert set(Change.objects.filter(action="deleted").values_list("code", flat=True)) == {
        "P",
        "POST",
        "A",
        "B",
        "LAN",
        "R1",
    }


@pytest.mark.parametrize(
    ("code", "changes", "place"),
    [
        ("A", {"needs": "POST"}, ("POST", "needs")),
        ("A", {"parent": "A"}, ("A", "parent")),
        ("A", {"code": "B"}, ("B", "code")),
        ("A", {"part": "NONE"}, ("A", "part")),
        ("A", {"kind": "FK"}, ("A", "parent")),
        ("A", {"needs": "GHOST"}, ("A", "needs")),
    ],
)
def test_an_edit_that_breaks_the_outline_writes_nothing(project, code, changes, place):
    before = Item.documents(Item.objects.all())
    assert places(refusal_of(items.update, ACTOR, get(code), changes, partial=True)) == {place}
    assert Item.documents(Item.objects.all()) == before


def test_a_patch_displaces_the_alternative_and_merges_the_classification(project):
    items.create(ACTOR, unit("X", classification={"S3": ["p32", "p31"]}), project)
    items.update(ACTOR, get("X"), {"mtbf": 500, "classification": {"S4": "p42"}}, partial=True)
    assert get("X").to_document() == item(
        "X", mtbf=500, repair_time=2, classification={"S3": ["p31", "p32"], "S4": "p42"}
    )


@pytest.mark.parametrize(
    "columns",
    [
        {"failure_rate": -1},
        {"bit_coverage": 2},
        {"required": 2},
        {"mtbf": 5},
        {"kind": "X"},
        {"code": "A"},
        {"s4": "p51"},
        {"task_rate": 1},
        {"needs": "A", "threshold": 1},
    ],
)
def test_the_database_refuses_what_bypasses_the_schema(project, columns):
    with pytest.raises(IntegrityError):
        Item.objects.filter(code="LAN").update(**columns)


@pytest.mark.parametrize("seed", range(4))
def test_an_edit_is_refused_exactly_when_the_whole_file_would_be(db, seed):
    rng, codes = Random(seed), [f"N{number}" for number in range(8)]
    import_document(document(*(item(code, parent=rng.choice([None, *codes[:at]])) for at, code in enumerate(codes))))
    outcomes = set()
    for _edit in range(40):
        code, other = rng.sample(codes, 2)
        change = rng.choice(
            [{"parent": other}, {"needs": other}, {"needs": None}, {"kind": rng.choice(["AKS", "KSA"])}]
        )
        stored = Item.documents(Item.objects.all()).values()
        whole = document(*(one | change if one["code"] == code else one for one in stored))
        is_sound = accepts(read_project, whole, complete=False)
        assert accepts(ItemStore().update, ACTOR, Item.objects.get(code=code), change, partial=True) == is_sound
        outcomes.add(is_sound)
    assert outcomes == {True, False}


def accepts(action, *args, **kwargs):
    try:
        action(*args, **kwargs)
    except InputRefusedError:
        return False
    return True
