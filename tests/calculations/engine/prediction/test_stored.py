"""Predictions in a stored project."""

import json

from django.urls import reverse

from calculations.calculate import calculate
from calculations.runs.storage import stored_results
from calculations.schema.project_file import read_project
from components.models import Part, Project
from tests.support import document, finished_run, import_document, item


def test_an_unknown_style_is_not_stored(api):
    answer = api.post(reverse("api:part-list"), {"code": "B", "lines": [{"style": "fuse/al"}]}, format="json")
    assert (answer.status_code, Part.objects.count()) == (400, 0)
    assert "did you mean “fuse/all”" in json.dumps(answer.json(), ensure_ascii=False)


def test_a_run_gives_what_the_file_gives_and_its_pages_open(admin_client):
    written = document(
        item("RACK", "KSA", environment="GF", temperature=-5, repair_time=2),
        item("WHOLE", parent="RACK", part="A"),
        item("LACKING", parent="RACK", part="B", quantity=2, required=1),
        parts=[
            {"code": "A", "lines": [{"style": "resistor/RM"}]},
            {"code": "B", "lines": [{"part": "A"}, {"name": "U"}]},
        ],
        requirements=[{"code": "R", "subject": "RACK", "indicator": "mtbf", "min": 10}],
    ) | {"format": 2}
    import_document(written)
    project = Project.objects.get()
    run = finished_run(project)
    stored, direct = stored_results(run).to_json(), calculate(read_project(written, complete=True)).to_json()
    assert (stored["items"], stored["warnings"]) == (direct["items"], direct["warnings"])
    assert stored["requirements"][0]["verdict"] == "not_evaluated"
    for one in project.items.all():
        assert (
            admin_client.get(reverse("admin:latest_subject", args=[project.pk]), {"code": one.code}).status_code == 200
        )
