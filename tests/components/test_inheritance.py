"""An item takes its own value, else its part's, else its nearest ancestor's."""

import pytest
from django.urls import reverse

from calculations.schema.project_file import read_project
from components.models import Item
from components.schema.inheritance import OWN, PARENT, PART, value_in_force
from reliability.reports.cells import text_of
from reliability.reports.run_data import RunData
from reliability.reports.tables import inputs
from tests.support import document, finished_run, import_document, item, unit

PROJECT = document(
    item("TOP", "ASU", test_interval=720),
    item("POST", "KSA", "TOP", repair_time=9),
    item("PLAIN", parent="POST", part="P"),
    item("OWN", parent="POST", part="P", mtbf=500, repair_time=3, bit_coverage=0, source="Own"),
    item("PC", "PTK", "POST", test_interval=0),
    unit("BOARD", "PC"),
    item("TASKS", "PKS", "PC", part="P", task_rate=1, task_time=0.01, error_rate=1e-4),
    item("BARE", parent="POST", failure_rate=1e-5),
    parts=[{"code": "P", "failure_rate": 1e-4, "repair_rate": 0.25, "bit_coverage": 0.9, "source": "Maker"}],
)
NODES = read_project(PROJECT, complete=True).hierarchy.nodes


@pytest.mark.parametrize(
    ("code", "field", "expected"),
    [
        ("PLAIN", "failure_rate", (1e-4, "P", PART)),
        ("PLAIN", "source", ("Maker", "P", PART)),
        ("PLAIN", "repair_rate", (0.25, "P", PART)),
        ("PLAIN", "repair_time", None),
        ("PLAIN", "code", ("PLAIN", "PLAIN", OWN)),
        ("PLAIN", "test_interval", (720, "TOP", PARENT + 1)),
        ("OWN", "failure_rate", None),
        ("OWN", "repair_rate", None),
        ("OWN", "source", ("Own", "OWN", OWN)),
        ("OWN", "bit_coverage", (0, "OWN", OWN)),
        ("BOARD", "test_interval", (0, "PC", PARENT)),
        ("TASKS", "failure_rate", None),
        ("TASKS", "source", None),
        ("BARE", "repair_time", (9, "POST", PARENT)),
    ],
)
def test_a_value_comes_with_its_origin(code, field, expected):
    node = NODES[code]
    found = value_in_force(field, node.item, node.part, node.above)
    assert (found and (found.stated, found.code, found.distance)) == expected


def test_a_node_has_rates_and_times_whichever_way_they_were_stated():
    found = [(NODES[code].failure_rate, NODES[code].repair_time) for code in ("PLAIN", "OWN", "TASKS")]
    assert found == [(1e-4, 4), (0.002, 3), (None, 4)]


def test_forms_what_if_and_the_document_give_what_the_engine_takes(admin_client):
    import_document(PROJECT)
    stored = {found.code: found for found in Item.objects.all()}
    assert {code: found.node().in_force() for code, found in stored.items()} == {
        code: node.in_force() for code, node in NODES.items()
    }
    plain = stored["PLAIN"]
    fields = admin_client.get(f"/admin/components/item/{plain.pk}/change/").context["adminform"].form.fields
    assert fields["bit_coverage"].widget.attrs["placeholder"] == "0.9"
    assert fields["test_interval"].widget.attrs["placeholder"] == "720"
    tried = admin_client.get(reverse("admin:try_item", args=[plain.project_id, plain.pk])).text
    assert "720\xa0h, from TOP" in tried
    assert "0.9, from the part P" in tried
    rows = {row["code"]: row for row in inputs(RunData(finished_run(plain.project))).rows}
    assert [text_of(rows[code]["test_interval"]) for code in ("PLAIN", "BARE")] == ["720\xa0h, from TOP", ""]
