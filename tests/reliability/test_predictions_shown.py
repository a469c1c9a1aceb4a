"""A board's prediction on pages, in the API, in runs, in documents and in the terminal. The boards are invented."""

import json
from math import exp

import pytest
from django.urls import reverse
from django.utils import translation

from calculations.calculate import calculate
from calculations.presentation.predictions import prediction_curves
from calculations.runs.requests import project_of
from calculations.runs.storage import stored_results
from calculations.schema.project_file import read_project
from components.models import Part, Project
from components.schema.parts import PartSpec
from reliability.cli.tables import print_results
from reliability.reports.cells import as_json
from reliability.reports.making import report_of
from reliability.reports.model import DocumentTable
from reliability.reports.run_data import RunData
from reliability.reports.tables import TABLES
from tests.support import close, document, finished_run, import_document, item

# The handbook gives a fuse 0.010·πE per 10⁶ h, with πE = 1 in GB, 2 in GF and 8 in GM.
FUSES = {"designators": "F1-F5", "style": "fuse/all", "style_proposed": True}
MAKERS = {"designators": "D1, D2", "name": "<b>ADC</b>", "failure_rate": 1e-7, "factors": {"Kэ": 1.5}}
HEATED = {"designators": "D3", "failure_rate": 1e-7, "reference_temperature": 40, "activation_energy": 0.7}


def project_with(*lines, **of_part):
    return document(
        item("RACK", "KSA", environment="GF", temperature=40),
        item("A", parent="RACK", part="BOARD"),
        item("B", parent="RACK", part="BOARD"),
        item("C", parent="RACK", part="BOARD", environment="GM"),
        parts=[{"code": "BOARD", "repair_time": 1, "lines": list(lines or (FUSES, MAKERS, HEATED)), **of_part}],
    )


def board_address(name):
    return reverse(name, args=[Part.objects.get(code="BOARD").pk])


def test_the_details_and_the_terminal_give_the_heaviest_lines(capsys):
    project = read_project(project_with(), complete=True)
    results = calculate(project)
    found = results.to_json()["details"]["C"]["prediction"]
    assert (found["environment"], found["temperature"], found["predicted_rate"]) == ("GM", 40, close(8e-7))
    shares = [(line["label"], line["share"]) for line in found["heaviest"]]
    assert shares == [("F1-F5", close(4 / 8)), ("D1, D2", close(3 / 8)), ("D3", close(1 / 8))]
    print_results(project, results, details=True)
    printed = capsys.readouterr().out
    assert printed.count("Heaviest lines of BOARD") == 2
    assert "37.5" in printed
    assert "hard on commercial parts" in printed
    assert "not yet confirmed, 1 in all: F1-F5" in printed


def test_the_api_gives_the_rate_in_other_conditions(api):
    import_document(project_with())
    found = api.get(board_address("api:part-prediction"), {"environment": "GF", "temperature": "40"}).json()
    assert [line["rate"] for line in found["lines"]] == [close(1e-7), close(3e-7), close(1e-7)]
    assert found["by_environment"][0] == {"environment": "GB", "rate": close(4.5e-7)}
    heated = 1e-7 * exp(0.7 / 8.617e-5 * (1 / 313 - 1 / 358))
    assert found["by_temperature"][-1] == {"temperature": 85, "rate": close(4e-7 + heated)}
    assert api.get(board_address("api:part-prediction")).json()["predicted_rate"] is None


def test_the_curves_count_every_one_of_several_like_lines():
    lines = [FUSES, FUSES | {"designators": "F6"}, FUSES | {"fitted": False}, FUSES | {"factors": {"K": 2}}]
    curves = prediction_curves({"B": PartSpec.read({"code": "B", "lines": lines})}, "B", "GF", None)
    assert curves["by_environment"][0] == {"environment": "GB", "rate": close((5 + 1 + 2 * 5) * 1e-8)}


@pytest.mark.parametrize("query", [{"environment": "Moon"}, {"temperature": "300"}, {"temprature": "30"}])
def test_the_api_refuses_bad_conditions(api, query):
    import_document(project_with())
    answer = api.get(board_address("api:part-prediction"), query)
    assert answer.status_code == 400
    assert next(iter(query)) in answer.text


def test_the_page_calls_out_what_is_doubtful(admin_client):
    whole = project_with(FUSES, MAKERS, {"part": "INNER"}, failure_rate=2e-6)
    whole["parts"].append({"code": "INNER", "lines": [{"designators": "X1"}]})
    import_document(whole)
    text = admin_client.get(board_address("admin:part_prediction")).text
    for expected in ("BOARD has no predicted rate", "which is used instead", "INNER: X1", "style not confirmed"):
        assert expected in text
    assert "<b>ADC" not in text
    assert "must lie between" in admin_client.get(board_address("admin:part_prediction"), {"temperature": 999}).text


def test_a_large_board_is_paged_and_short_in_the_document(admin_client):
    import_document(project_with(*({"designators": f"R{n}", "failure_rate": n * 1e-9} for n in range(1, 701))))
    last = admin_client.get(board_address("admin:part_prediction"), {"lines": 7})
    assert [line["label"] for line in last.context["rows"]] == [f"R{n}" for n in range(601, 701)]
    run = finished_run(Project.objects.get())
    tables = [block for block in report_of(run).blocks if isinstance(block, DocumentTable)]
    shown = next(table for table in tables if table.caption.text == "Lines of BOARD")
    assert [row[0] for row in shown.rows] == [f"R{n}" for n in range(700, 680, -1)]
    assert len(list(TABLES["lines"](RunData(run)).rows)) == 2 * 700


def test_a_run_keeps_each_prediction_once_whatever_becomes_of_the_board(api, admin_client):
    import_document(project_with())
    project = Project.objects.get()
    run = finished_run(project)
    assert api.patch(board_address("api:part-detail"), {"lines": [MAKERS]}, format="json").status_code == 200
    assert list(run.predictions.values_list("environment", "temperature")) == [("GF", 40), ("GM", 40)]
    assert stored_results(run).to_json()["details"] == calculate(project_of(run.snapshot)).to_json()["details"]
    assert "boards" not in run.subjects.get(code="A").details["prediction"]
    assert "lines" not in run.subjects.get(code="C").inputs["part"]

    results = admin_client.get(reverse("admin:subject", args=[project.pk, run.pk]), {"code": "C"})
    rate = next(one for one in results.context["explained"] if one.indicator.key == "failure_rate")
    assert rate.working.is_derived
    sources = [given.origin.source for given, _link in rate.inputs]
    assert "predicted for BOARD (environment GM: ground, mobile; ambient 40\N{NO-BREAK SPACE}°C)" in sources
    kept = admin_client.get(reverse("admin:run_prediction", args=[project.pk, run.pk]), {"code": "C"})
    assert [line["label"] for line in kept.context["rows"]] == ["F1-F5", "D1, D2", "D3"]

    inputs = {row["code"]: row for row in json.loads(as_json(TABLES["inputs"](RunData(run))))["rows"]}
    assert (inputs["A"]["failure_rate"], inputs["C"]["failure_rate"]) == (close(5e-7), close(8e-7))
    assert "predicted for BOARD" in inputs["C"]["source"]
    with translation.override("ru"):
        assert "MIL-HDBK-217F Notice 2 выпущен" in str(report_of(run).blocks)


def test_a_run_shows_a_board_with_a_line_that_has_no_rate(admin_client):
    import_document(project_with(MAKERS, {"designators": "X1"}))
    project = Project.objects.get()
    run = finished_run(project)
    page = reverse("admin:subject", args=[project.pk, run.pk])
    assert "Lines with no rate, 1 in all: X1." in admin_client.get(page, {"code": "A"}).text
    assert "have no rate: X1" in admin_client.get(page, {"code": "RACK"}).text
    assert "BOARD has no predicted rate" in str(report_of(run).blocks)
    assert [row.get("predicted_rate") for row in TABLES["predictions"](RunData(run)).rows] == [None, None]


def test_forms_say_that_the_rate_in_force_is_predicted(admin_client):
    import_document(project_with())
    project = Project.objects.get()
    used = project.items.get(code="A")
    for address in (reverse("admin:components_part_changelist"), board_address("admin:components_part_change")):
        assert board_address("admin:part_prediction") in admin_client.get(address).text
    for address in (
        reverse("admin:components_item_change", args=[used.pk]),
        reverse("admin:try_item", args=[project.pk, used.pk]),
    ):
        assert "predicted for the part BOARD" in admin_client.get(address).text
