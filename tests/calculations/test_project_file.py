import pytest

from calculations.schema.project_file import read_project
from tests.support import document, item, places, refusal_of, unit


def refused(*items, complete=True, **sections):
    return refusal_of(read_project, document(*items, **sections), complete=complete)


def test_all_faults_are_reported_at_once_and_none_twice():
    refusal = refused(
        item("K", "KSA", needs="any(A, GHOST)"),
        unit("A", "K", failure_rate=-1, repair_tim=2),
        unit("B", "K", quantity=2, required=3),
        item("C", parent="K"),
        item("D", "SERVER", "K"),
        item("E", "ASU", "K", needs="A"),
        item("F", parent="K", part="NONE"),
        requirements=[{"code": "R", "subject": "K", "indicator": "availabilty", "min": 0.9}],
    )
    assert places(refusal) == {
        ("K", "needs"),
        ("A", "failure_rate"),
        ("A", "repair_tim"),
        ("B", "required"),
        ("C", "failure_rate"),
        ("D", "kind"),
        ("E", "parent"),
        ("F", "part"),
        ("R", "indicator"),
    }
    assert len(refusal.problems) == 9
    assert "did you mean “repair_time”" in str(refusal)
    assert "did you mean “availability”" in str(refusal)


@pytest.mark.parametrize(
    ("items", "place"),
    [
        ([unit("A", needs="B"), unit("B", needs="A")], ("A", "needs")),
        ([item("A", parent="B"), item("B", parent="A")], ("A", "parent")),
        ([item("K", "KSA"), unit("A", "K", needs="K")], ("A", "needs")),
        ([unit("A"), unit("A")], ("A", "code")),
        ([unit("A"), item("K", "KSA", needs="A", threshold=1)], ("K", "needs")),
        ([unit("A", prt=None)], ("A", "prt")),
        ([unit("A", mtbf=100)], ("A", "mtbf")),
        ([unit("A", maintenance_time=1)], ("A", "maintenance_interval")),
        ([unit("A", repair_model="joint")], ("A", "repair_model")),
        ([unit("A", failure_rate=float("nan"))], ("A", "failure_rate")),
        ([unit("A", failure_rate=True)], ("A", "failure_rate")),
        ([unit("A", bit_coverage=95)], ("A", "bit_coverage")),
        ([unit("A", quantity=1.5)], ("A", "quantity")),
        ([unit("A", name="x\0")], ("A", "name")),
        ([unit("A", classification={"S4": "p51"})], ("A", "classification.S4")),
        ([unit(1.1)], ("1.1", "code")),
        ([{"kind": "AKS"}], ("#1", "code")),
        (["A"], ("#1", "")),
    ],
)
def test_faults_that_even_a_draft_may_not_have(items, place):
    assert places(refused(*items, complete=False)) == {place}


@pytest.mark.parametrize(
    ("items", "place"),
    [
        ([item("K", "KSA")], ("K", "failure_rate")),
        ([item("K", "KSA", failure_rate=1e-4), unit("A", "K")], ("K", "failure_rate")),
        (
            [item("C", "FK", threshold=0.3), unit("A", "C", "FS", weight=0.1), unit("B", "C", "FS", weight=0.2)],
            ("C", "threshold"),
        ),
        ([item("C", "FK", threshold=0), unit("A", "C", "FS", weight=1), unit("B", "C", "FS")], ("B", "weight")),
        ([item("K", "KSA", quantity=2), unit("A", "K"), item("F", "FS", needs="A")], ("F", "needs")),
        ([item("K", "PTK", repair_model="joint"), unit("A", "K", needs="B"), unit("B")], ("A", "needs")),
        ([item("S", "PKS", task_rate=1, task_time=0.1, error_rate=1e-4)], ("S", "task_rate")),
    ],
)
def test_what_a_draft_may_lack_but_a_calculation_may_not(items, place):
    assert len(read_project(document(*items), complete=False).items) == len(items)
    assert places(refused(*items)) == {place}


@pytest.mark.parametrize("limit", [{"min": 99.9}, {"min": "2 h"}, {"min": 0.9, "max": 0.8}, {}])
def test_a_requirement_must_fit_its_indicator(limit):
    rule = {"code": "R", "subject": "A", "indicator": "availability", **limit}
    assert places(refused(unit("A"), requirements=[rule])) == {("R", "min")}


def test_a_newer_format_is_refused():
    assert places(refusal_of(read_project, document(unit("A")) | {"format": 3}, complete=True)) == {("", "format")}


@pytest.mark.parametrize("version", [1, 1.0, "1", "1.0"])
def test_the_format_may_be_written_with_a_point(version):
    assert read_project(document(unit("A")) | {"format": version}, complete=True).items[0].code == "A"


@pytest.mark.parametrize("version", [0, 1.1, 10, True])
def test_a_number_near_the_format_is_refused(version):
    refusal = refusal_of(read_project, document(unit("A")) | {"format": version}, complete=True)
    assert places(refusal) == {("", "format")}
