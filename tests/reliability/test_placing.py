"""Where an import puts items, what it removes, and what it may not overwrite."""

from pathlib import Path

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from calculations.calculate import calculate
from calculations.schema.project_file import read_project
from calculations.services.snapshots import stored_document
from components.models import Change, FieldRecord, Item, Project
from components.schema.problems import InputRefusedError
from reliability.exchange.files import parse_file, read_files
from reliability.exchange.importing import import_project
from tests.support import ACTOR, import_document

LISTS = Path(__file__).parent / "parts_lists"
HEADER = "Designator;Qty;Failure rate, FIT"
FIRST = f"{HEADER}\nC1, C2;2;10\nR1;1;3\n"
SECOND = f"{HEADER}\nC1, C2;2;100\nD1;1;7\n"


@pytest.fixture
def rack(db):
    boards = [{"code": code, "kind": "AKS", "parent": "RACK"} for code in ("A1", "A2")]
    top = [{"code": "PLANT", "kind": "ASU"}, {"code": "RACK", "kind": "KSA", "parent": "PLANT"}]
    import_document({"project": {"code": "P"}, "items": top + boards})
    return Project.objects.get()


def imported(text, **options):
    return import_project(ACTOR, parse_file("list.csv", text.encode()), code="P", **options)


def imported_files(*names, **options):
    return import_project(ACTOR, read_files([LISTS / name for name in names]), **options)


def calculated_rates(*codes):
    items = calculate(read_project(stored_document(Project.objects.get()), complete=True)).to_json()["items"]
    return pytest.approx([items[code]["failure_rate"] * 1e6 for code in codes])


def with_parent(text, parent):
    header, *rows = text.splitlines()
    return "\n".join([f"{header};Parent", *(f"{row};{parent}" for row in rows)])


def children(code):
    return set(Item.objects.filter(parent__code=code).values_list("code", flat=True))


def fit(report, code):
    rate = next(rate for rate in report.rates if rate["code"] == code)
    return [rate[side] and pytest.approx(rate[side] * 1e9) for side in ("before", "after")]


def remarks(report):
    return {remark.id: str(remark.message) for remark in report.remarks}


@pytest.mark.parametrize("by_column", [False, True])
def test_a_designator_stays_on_its_board(rack, by_column):
    def fill(text, board):
        return imported(with_parent(text, board)) if by_column else imported(text, under=board)

    fill(FIRST, "A1")
    report = fill(SECOND, "A2")
    assert (children("A1"), children("A2"), report.moves) == ({"C1, C2", "R1"}, {"A2/C1, C2", "D1"}, [])
    assert (fit(report, "A2"), fit(report, "RACK")) == ([None, 207], [None, 230])
    assert fill(SECOND, "A2").changes == fill(FIRST, "A1").changes == []


def test_a_board_that_only_its_rows_name_is_added(rack):
    for _again in range(2):
        report = imported(with_parent(FIRST, "A3"), under="RACK", replace=True)
        assert (children("RACK"), children("A3"), report.removals) == ({"A1", "A2", "A3"}, {"C1, C2", "R1"}, [])


def test_a_list_that_calls_its_board_otherwise_revises_it(rack):
    imported(FIRST, under="A1")
    report = imported(with_parent(FIRST.replace(";3", ";5"), "PSU"), under="A1")
    assert (fit(report, "A1"), "parent_replaced" in remarks(report)) == ([23, 25], True)


@pytest.mark.parametrize("text", ["No;Name;λ, 1/h\n1;Unit;\n1.1;Relay;1e-6\n", "Name;λ, 1/h\nRelay;1e-6\n"])
def test_numbers_and_names_stay_under_their_item_too(rack, text):
    reports = [imported(text, under=board) for board in ("A1", "A2", "A2")]
    assert (fit(reports[1], "RACK"), reports[1].moves, reports[2].changes) == ([None, 2000], [], [])


def test_under_wins_over_a_parent_that_stands_elsewhere(rack):
    assert "A2 is taken instead" in remarks(imported(with_parent(FIRST, "A1"), under="A2"))["parent_replaced"]
    assert (children("A1"), children("A2")) == (set(), {"C1, C2", "R1"})


def test_a_flat_list_under_a_system_keeps_its_root(rack):
    imported(FIRST, under="PLANT")
    assert (children("PLANT"), children("SYSTEM")) == ({"RACK", "SYSTEM"}, {"C1, C2", "R1"})


def test_a_flat_list_that_could_be_of_another_board_is_a_question(rack):
    imported(FIRST, under="A1")
    assert fit(imported(FIRST.replace(";3", ";5")), "A1") == [23, 25]
    with pytest.raises(InputRefusedError, match="“C1, C2” is under A1 already"):
        imported(SECOND)


def test_needs_follow_a_designator_to_its_own_board(rack):
    imported(FIRST, under="A1")
    imported(f"{HEADER};needs\nR1;1;5;\nD1;1;7;R1\n", under="A2")
    assert Item.objects.get(code="D1").needs.strip('"') == "A2/R1"


def test_an_unknown_target_is_refused(rack):
    with pytest.raises(InputRefusedError, match="cannot be put under A9"):
        imported(FIRST, under="A9")


def test_what_is_left_out_is_told_or_removed(rack):
    imported(FIRST, under="A1")
    imported(SECOND, under="A2")
    revised = f"{HEADER}\nC1, C2;2;20\n"
    kept = imported(revised, under="A1", dry_run=True)
    assert "still counted: R1." in remarks(kept)["left_out"]
    assert fit(kept, "A1") == [23, 43]
    report = imported(revised, under="A1", replace=True)
    assert (fit(report, "A1"), fit(report, "RACK")) == ([23, 40], [230, 247])
    assert "Removed: R1, from A1" in map(str, report.lines())
    assert (children("A1"), len(children("A2"))) == ({"C1, C2"}, 2)
    assert Change.objects.get(code="R1", after__isnull=True).before["failure_rate"] == pytest.approx(3e-9)


def test_a_branch_goes_whole_but_for_what_the_file_moves_out(rack):
    imported(FIRST, under="A1")
    items = [{"code": "A2", "kind": "AKS"}, {"code": "R1", "kind": "AKS", "parent": "A2", "failure_rate": 1e-6}]
    report = import_document({"project": {"code": "P"}, "items": items}, under="RACK", replace=True)
    assert report.moves == [{"code": "R1", "old": "A1", "new": "A2"}]
    assert set(Item.objects.values_list("code", flat=True)) == {"PLANT", "RACK", "A2", "R1"}


@pytest.mark.parametrize(
    ("records", "name"),
    [
        ({"items": [{"code": "F", "kind": "FS", "parent": "PLANT", "needs": "R1"}]}, "item F"),
        ({"requirements": [{"code": "T", "subject": "R1", "indicator": "mtbf", "min": 1}]}, "requirement T"),
    ],
)
def test_a_removal_that_is_still_needed_writes_nothing(rack, records, name):
    imported(FIRST, under="A1")
    import_document({"project": {"code": "P"}} | records)
    before = stored_document(rack)
    with pytest.raises(InputRefusedError, match=rf"item R1: .* needed by {name}"):
        imported(SECOND, under="A1", replace=True)
    assert stored_document(rack) == before


def test_an_item_added_since_the_preview_is_not_removed_unseen(rack, api):
    imported(FIRST, under="A1")
    file = SimpleUploadedFile("a.csv", FIRST.encode())
    query = "project=P&under=A1&replace&dry_run&skip_row=3"
    preview = api.post(f"/api/v1/imports/?{query}", {"file": file}, format="multipart")
    assert preview.json()["report"]["removals"] == [{"code": "R1", "name": "", "parent": "A1"}]
    imported(f"{HEADER}\nD1;1;7\n", under="A1")
    assert "changed since the preview" in api.post(preview["Location"] + "accept/").text
    assert children("A1") == {"C1, C2", "R1", "D1"}


def test_a_ticked_row_is_previewed_again_and_then_skipped(rack, admin_client):
    sent = {"file": SimpleUploadedFile("a.csv", FIRST.encode()), "project": "P", "under": "A1"}
    stage = admin_client.post("/admin/reliability/upload/add/", sent).url

    def accept(**changes):
        values = {field.name: field.value() or "" for field in admin_client.get(stage).context["form"]}
        return admin_client.post(stage, values | changes | {"accept": "yes"}, follow=True).text

    page = accept(skip="!3")
    assert page.index("2·10⁻⁸") < page.index("Accept and import")
    assert children("A1") == set()
    accept()
    assert children("A1") == {"C1, C2"}


def test_evidence_is_overwritten_only_when_asked(db):
    def record(failures, **options):
        found = {"code": "D-1", "part": "D", "unit_hours": 500, "failures": failures}
        import_document({"project": {"code": "P"}, "parts": [{"code": "D"}], "field_records": [found]}, **options)
        return FieldRecord.objects.get().failures

    assert record(4) == record(4) == 4
    with pytest.raises(InputRefusedError, match=r"overwrite a stored field record \(operating time 500 h, failures: 4"):
        record(0, replace=True)
    assert record(0, update_parts=True) == 0


@pytest.mark.parametrize("is_stored", [False, True])
def test_each_board_is_left_at_its_sheets_total(db, request, is_stored):
    if is_stored:
        request.getfixturevalue("rack")
    imported_files("board-a1.xlsx", code="P")
    imported_files("board-a2.xlsx", code="P")
    assert calculated_rates("A1", "A2") == [0.909, 0.733]
    report = imported_files("board-a1-revised.xlsx", code="P", replace=True)
    assert [removal["code"] for removal in report.removals] == ["R1-R10", "R11"]
    assert calculated_rates("A1", "A2") == [1.2636, 0.733]


def test_lists_that_are_read_together_leave_their_stored_boards_in_place(rack):
    assert imported_files("board-a1.xlsx", "board-a2.xlsx", code="P").moves == []
    assert calculated_rates("A1", "A2", "RACK") == [0.909, 0.733, 1.642]


def test_a_list_finds_its_board_in_a_later_file(tmp_path):
    (tmp_path / "rack.csv").write_text("code,kind,parent\nRACK,KSA,\nA1,AKS,RACK\n")
    source = read_files([LISTS / "board-a1.xlsx", tmp_path / "rack.csv", LISTS / "board-a2.xlsx"])
    nodes = read_project(source.whole(), complete=True).hierarchy.nodes
    assert (nodes["A1"].parent.code, len(nodes["A1"].children), len(nodes["A2"].children)) == ("RACK", 7, 5)


def test_both_quarters_count_once(db):
    for quarter in (1, 2, 1):
        imported_files(f"field-quarter-{quarter}.csv")
    assert sorted(FieldRecord.objects.values_list("unit_hours", "failures")) == [(100_000, 4), (120_000, 0)]
