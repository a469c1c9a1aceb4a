"""Which model a project has, and which format it is written in, wherever data enter and leave."""

import json

import pytest
from django.urls import reverse
from django.utils import translation

from calculations.calculate import calculate
from calculations.runs.comparison import changed_inputs
from calculations.schema.format_1 import fits_format_1
from calculations.schema.project_file import read_project
from calculations.services.snapshots import stored_document
from components.models import Project
from reliability.exchange.files import file_bytes, parse_file, read_files
from reliability.exchange.importing import import_project
from tests.support import ACTOR, ROOT, close, document, finished_run, import_document, item, refusal_of, study, unit

# λT = 0.01. The classical 1-of-2 figure is (λT/2)², and the detailed one (λT)²/3.
PAIR = unit("PAIR", failure_rate=1e-5, repair_time=1e-3, quantity=2, required=1, test_interval=1000)
UNAVAILABILITY = {"classical": 1e-4 / 4, "detailed": 1e-4 / 3}
MODELS = pytest.mark.parametrize("model", UNAVAILABILITY)


def with_model(model, version=2):
    return document(PAIR) | {"format": version, "project": {"code": "P", "model": model}}


def exported(given):
    return read_project(given, complete=False).to_document()


def stored_model():
    return Project.objects.get().model


@pytest.mark.parametrize(
    ("version", "stated", "model"),
    [
        (1, None, "classical"),
        ("1.0", "", "classical"),
        (2, None, "detailed"),
        (None, None, "detailed"),
        (1, "detailed", "detailed"),
        (2, "classical", "classical"),
    ],
)
def test_a_file_gives_a_new_project_its_model(db, version, stated, model):
    import_document(with_model(stated, version))
    assert stored_model() == model
    written = stored_document(Project.objects.get())
    assert (written["format"], written["project"].get("model")) == ((1, None) if model == "classical" else (2, model))


@MODELS
@pytest.mark.parametrize("language", ["en", "ru"])
@pytest.mark.parametrize("name", ["p.json", "p.yaml", "p.xlsx", "p.csv"])
def test_every_export_reads_back_to_the_same_figures(name, language, model):
    with translation.override(language):
        source = parse_file(name, file_bytes(name, exported(with_model(model))))
    with source.reporting():
        project = read_project(source.whole(), complete=True)
    assert calculate(project).to_json()["items"]["PAIR"]["unavailability"] == close(UNAVAILABILITY[model], rel=0.02)
    assert not source.remarks


@MODELS
def test_an_import_switches_the_model_only_by_stating_it_and_says_so(db, model):
    import_document(with_model(model))
    sheet = parse_file("P.csv", b"code,quantity,calculation_model\nPAIR,3,\n")
    silent = [import_document(with_model(None, version)) for version in (1, 2, None)]
    silent += [import_project(ACTOR, sheet), import_document(with_model(model))]
    assert stored_model() == model
    assert not [remark for report in silent for remark in report.to_json()["remarks"] if "model" in remark["id"]]

    [other] = UNAVAILABILITY.keys() - {model}
    preview = import_document(with_model(other), dry_run=True)
    assert f"from {model} to {other}" in "\n".join(map(str, preview.lines()))
    assert stored_model() == model
    import_document(with_model(other))
    assert stored_model() == other


@pytest.mark.parametrize(("second", "cause"), [("detailed", "has one model"), ("exact", "must be one of")])
def test_rows_must_agree_on_a_known_model(second, cause):
    text = f"code,failure_rate,calculation_model\nA,1e-5,classical\nB,1e-5,{second}\n"
    [problem] = parse_file("p.csv", text.encode()).problems
    assert cause in str(problem)
    assert "row 3" in str(problem)


def test_several_files_have_one_model(tmp_path):
    def model_of(*headings):
        paths = [tmp_path / f"{number}.json" for number in range(len(headings))]
        for path, (version, stated) in zip(paths, headings, strict=True):
            given = {"project": {"code": "P", "model": stated}, "items": [unit(path.stem)]}
            path.write_text(json.dumps(given | ({"format": version} if version else {})))
        return read_project(read_files(paths).whole(), complete=True).model

    assert model_of((None, None), (1, None)) == "classical"
    assert model_of((2, None), (1, None)) == "detailed"
    assert model_of((2, None), (2, "classical")) == "classical"
    assert model_of((1, None), (None, None), (2, "Detailed")) == "detailed"
    assert "1.json" in str(refusal_of(model_of, (2, "classical"), (2, "detailed")))


def test_the_api_makes_detailed_projects_and_switches_only_when_told(api):
    assert api.post(reverse("api:project-list"), {"code": "P"}, format="json").json()["model"] == "detailed"
    route = reverse("api:project-detail", args=["P"])
    assert api.patch(route, {"model": "classical"}, format="json").json()["model"] == "classical"
    assert api.put(route, {"code": "P", "name": "Renamed"}, format="json").json()["model"] == "classical"
    assert api.patch(route, {"model": None}, format="json").json()["model"] == "classical"


def test_what_0_1_0_exported_is_exported_byte_for_byte(db):
    released = (ROOT / "tests/released/0.1.0/project.json").read_bytes()
    import_document(json.loads(released))
    assert file_bytes("p.json", stored_document(Project.objects.get())) == released


def rack(element=(), **fields):
    return [item("RACK", **fields), item("FAN", parent="RACK", **{"failure_rate": 1e-5, **dict(element)})]


def duplex(**parameters):
    return [study("bit_duplex", **{"failure_rate": 1e-4, "repair_time": 2, "bit_coverage": 0.9, **parameters})]


def limit_on(indicator):
    return [{"code": "R", "subject": "FAN", "indicator": indicator, "max": 0.1}]


@pytest.mark.parametrize(
    ("given", "version"),
    [
        (document(*rack(test_interval=100)), 1),
        (document(*rack({"repair_time": 1}, repair_time=2)), 1),
        (document(*rack({"self_evident": False})), 1),
        (document(*rack(), requirements=limit_on("unavailability")), 1),
        (document(*rack(), studies=duplex(bit_coverage={"item": "FAN", "indicator": "availability"})), 1),
        (document(*rack(repair_time=2)), 2),
        (document(*rack(repair_rate=2)), 2),
        (document(*rack(self_evident=True)), 2),
        (document(*rack(bit_coverage=0)), 2),
        (document(*rack({"common_cause": 0.1}, common_cause=0.1)), 2),
        (document(*rack({"delay_time": 0})), 2),
        (document(*rack(), parts=[{"code": "X", "common_cause": 0.1}]), 2),
        (document(*rack(), requirements=limit_on("peak_unavailability")), 2),
        (document(*rack(), studies=duplex(bit_coverage={"item": "FAN", "indicator": "peak_unavailability"})), 2),
    ],
)
def test_a_classical_project_takes_format_2_only_for_what_is_new(given, version):
    written = exported(given)
    assert written["format"] == version
    assert read_project(written, complete=False).model == "classical"


@pytest.mark.parametrize(
    ("changes", "fits"),
    [
        ({}, True),
        ({"method": "later"}, False),
        ({"later": True}, False),
        ({"parameters": {"later": 1}}, False),
        ({"parameters": {"events": {"later": {"probability": 0.1}}}}, True),
        ({"parameters": {"events": {"E": {"item": "A", "later": 1}}}}, False),
        ({"parameters": {"common_cause": [{"later": 1}]}}, False),
    ],
)
def test_whatever_a_study_gains_later_is_new(changes, fits):
    sections = {"items": [], "parts": [], "requirements": [], "studies": [study("fault_tree", top="T") | changes]}
    assert fits_format_1({"code": "P"}, sections) is fits


def test_a_change_of_format_alone_is_no_change_to_the_project(db):
    import_document(document(PAIR))
    first = finished_run(Project.objects.get())
    import_document(document(PAIR | {"delay_time": 1}))
    assert [change.record for change in changed_inputs(first, finished_run(Project.objects.get()))] == ["item"]
