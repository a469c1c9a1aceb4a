"""Parts lists as boards. Every list here is invented."""

import re
from pathlib import Path

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse

from calculations.engine.prediction.handbook import styles
from calculations.schema.project_file import read_project
from components.models import Change, Part
from components.schema.problems import InputRefusedError
from components.services.editing import Actor
from reliability.cli.calculating import of_files
from reliability.exchange.boards import proposals
from reliability.exchange.files import parse_file, read_files
from reliability.exchange.importing import import_project
from reliability.exchange.sheets.corrections import Corrections
from reliability.models import Upload

SENSOR = re.search(r"```csv\n(.*?)```", (Path(__file__).parents[2] / "docs/boards.md").read_text("utf-8"), re.S)[1]


def read(text, stored=None, **told):
    source = parse_file("b.csv", text.encode(), Corrections(sections={"*": "lines"}, **told))
    with source.reporting():
        parts = source.records("parts", lambda _code: stored)
        project = read_project({"format": 2, "project": {"code": "P"}, "parts": parts}, complete=False)
    return project.parts[0], " ".join(str(remark.message) for remark in source.remarks)


def refusal(text, **told):
    with pytest.raises(InputRefusedError) as caught:
        read(text, **told)
    return str(caught.value)


def test_the_manuals_list_keeps_every_line():
    board, remarks = read(SENSOR, part="SENSOR")
    assert board.code == "SENSOR"
    assert [(line.units, line.fitted, line.style, line.style_proposed) for line in board.lines] == [
        (4, True, "capacitor/CDR", True),
        (2, True, "resistor/RM", True),
        (1, False, "resistor/RM", True),
        (1, True, "microprocessor_mos/32_bits", True),
        (1, False, None, False),
    ]
    assert (board.lines[0].capacitance, board.lines[3].pins) == (0.1, 32)
    assert "to count it: H1" in remarks


@pytest.mark.parametrize(
    ("text", "units"),
    [
        ('Comment,Description,Designator,LibRef,Quantity\n1k,Resistor,"R1, R7",RES,2\n', [2]),
        ('"Part";"Value";"Device";"Package";\n"R1";"1k";"R-EU";"R0603";\n"RX";"1k";"R-EU";"R0603";\n', [1, 1]),
        ('"Qty";"Value";"Device";"Parts";\n"3";"1k";"R0603";"R1, PULL_UP, R$2";\n', [3]),
        ("ID\tName\tDesignator\tFootprint\tQuantity\tPrice\n1\t1k\tR1,R2\tR0603\t2\t0.01\n", [2]),
    ],
)
def test_each_tools_list(text, units):
    assert [(line.units, line.style) for line in read(text)[0].lines] == [(n, "resistor/RM") for n in units]


def test_a_russian_list_with_headings_run_on_rows_and_a_title_block():
    board, remarks = read(
        "Плата АБВГ.000000.001 ПЭ3;;;\nПоз. обозначение;Наименование;Кол.;Примечание\n;Конденсаторы;;\n"
        "С1, С2,;К53-65-16 В-4,7 мкФ;;\nС5;АБВГ.000000.002 ТУ;3;\n;Микросхемы;;\nD1…D3;9999ХХ1;3;\n"
        "DA1;142ЕН8;1;не устанавливать\nVT1;КТ315;1;\nZQ1;РК1;1;\nXP1;СНП1;1;\n;Экран;;\n;Итого;11;\n"
        "Изм.;Лист;№ докум.;Подп.\n"
    )
    assert [(line.units, line.style, line.fitted) for line in board.lines] == [
        (3, "capacitor/CSR", True),
        (3, "logic_mos/60000_gates", True),
        (1, "linear/1000_transistors", False),
        (1, "transistor/bipolar", True),
        (1, "crystal/quartz", True),
        (1, "connector/rectangular", True),
        (1, None, True),
    ]
    assert board.lines[0].capacitance == 4.7
    assert "a style or a rate: Экран" in remarks


@pytest.mark.parametrize(
    ("designator", "words", "style"),
    [
        ("R4", "LED resistor", "resistor/RM"),
        ("C9", "crystal load 4p7", "capacitor/CDR"),
        ("C2", "Aluminium electrolytic", "capacitor/CE"),
        ("U3", "LED driver SOIC-8", "linear/10000_transistors"),
        ("U4", "BAV70 SOT23", "diode/general"),
        ("U5", "PC817 DIP-4", "opto/isolator"),
        ("Q2", "16MHz", "crystal/quartz"),
        ("J1", "Fan header, through hole", "connector/rectangular"),
        ("J2", "Jack with mounting hole", "connector/rectangular"),
        ("D7", "BZX84C5V1", "diode/zener_reference"),
        ("BT1", "Battery 3V", None),
        ("Z9", "Something", None),
    ],
)
def test_proposals(designator, words, style):
    (line,) = read(f'Ref,Description\n{designator},"{words}"\n')[0].lines
    assert (line.style, line.fitted) == (style, True)


def test_every_proposal_is_a_style_of_the_handbook():
    assert {style for signs in proposals._SIGNS.values() for style, _sign in signs} <= set(styles())


@pytest.mark.parametrize(
    ("value", "note", "fitted"),
    [
        ("NA(1k)", "", False),
        ("1k", "DNP", False),
        ("1k", "R2 DNP", True),
        ("1k", "DNP if slave", True),
        ("NAND", "", True),
    ],
)
def test_what_is_fitted(value, note, fitted):
    assert read(f'Ref,Value,Note\n"R1,R2",{value},{note}\n')[0].lines[0].fitted is fitted


def test_own_rates_factors_and_stresses():
    text = "Ref;FIT;К;Temperature, °C;Stress, %;Total\nR1-R4;2,5;3;;;30\nC1;;;-10;60;\n"
    assert "column C “К”" in refusal(text)
    assert "is 30, but" in refusal(text, columns={"К": "ignore"})
    first, second = read(text, columns={"К": "rate_factor"})[0].lines
    assert (first.failure_rate, first.factors, first.style) == (pytest.approx(2.5e-9), {"К": 3}, None)
    assert (second.failure_rate, second.temperature, second.stress) == (None, -10, 0.6)


@pytest.mark.parametrize(
    ("text", "told", "cause"),
    [
        ("Ref,Qty\nR1-R3,2\n", {}, "the designators number 3"),
        ("Ref,Qty,FIT\nR1,1,2\nTotal,1,5\n", {}, "is 5, but"),
        ("Ref,Qty\nR1,1\nTotal,4\n", {}, "the total is 4"),
        ("Ref,Value,DNP\nR1,1k,variant B\n", {}, "whether the part is fitted"),
        ("Ref,Value,Parent\nR1,1k,A\nR2,1k,B\n", {}, "divides the list"),
        ("Ref,Rate,Unit\nR1,0.00001,1/year\n", {}, "holds units"),
        ("Ref,Value\nR1,4,7k\n", {}, "more cells than the header"),
        ("Ref,Value\nR1,1k\n", {"styles": {"R2": "resistor/RM"}}, "no line “R2”"),
        ("Ref,Value\nR1,1k\n", {"styles": {"R1": "resistor/XX"}}, "no style “resistor/XX”"),
        ("Ref,Value\n", {}, "no rows"),
    ],
)
def test_doubts_are_refused(text, told, cause):
    assert cause in refusal(text, **told)


def test_a_revision_keeps_only_the_confirmed_styles_of_unchanged_components():
    chosen = {"R1": "resistor/RW", "R2": "resistor/RW"}
    stored = read("Ref,Value\nR1,1k\nR2,2k\nR3,3k\nR4,4k\n", styles=chosen)[0].to_document() | {"repair_time": 2}
    board, _remarks = read('Ref,Value\n"R1,R9",1k\nR2,5k\nR3,3k\n', stored)
    assert [(line.style, line.style_proposed) for line in board.lines] == [
        ("resistor/RW", False),
        ("resistor/RM", True),
        ("resistor/RM", True),
    ]
    assert board.repair_time == 2


def submitted(client, page, **changes):
    form = page.context["form"]
    values = {name: value for name in form.fields if (value := form[name].value()) not in (None, False)}
    return client.post(page.request["PATH_INFO"], values | changes, follow=True)


def uploaded(client, text):
    file = SimpleUploadedFile("sensor.csv", text.encode())
    return client.post(reverse("admin:reliability_upload_add"), {"file": file}, follow=True)


def test_the_preview_lets_styles_be_changed_and_confirmed(admin_client):
    page = uploaded(admin_client, SENSOR)
    assert "Styles of the lines" in page.text
    assert "Choose a style" in submitted(admin_client, page, style_0_3="resistor/XX").text
    page = submitted(admin_client, page, style_0_3="resistor/RW", part="S1", confirm_styles="on")
    assert not Part.objects.exists()
    submitted(admin_client, page, accept="1")
    lines = Part.objects.get(code="S1").to_document()["lines"]
    assert [line.get("style") for line in lines[:2]] == ["capacitor/CDR", "resistor/RW"]
    assert not any(line.get("style_proposed") for line in lines)


def test_a_list_with_rates_is_offered_as_a_board(admin_client):
    page = uploaded(admin_client, "Designator,Comment,FIT\nR1,1k,2\nC1,1n,3\n")
    page = submitted(admin_client, page, as_boards="1")
    submitted(admin_client, page, accept="1")
    assert Upload.objects.get().status == Upload.Status.IMPORTED
    assert len(Part.objects.get(code="sensor").to_document()["lines"]) == 2


def test_the_api_makes_a_board(admin_client):
    file = SimpleUploadedFile("sensor.csv", SENSOR.encode())
    address = reverse("api:import-list") + "?section=lines&part=S2&style=U1=linear/100_transistors"
    answer = admin_client.post(address, {"file": file}).json()
    assert (answer["status"], answer["layout"][0]["board"]) == ("imported", "S2")
    assert Part.objects.get(code="S2").to_document()["lines"][3]["style"] == "linear/100_transistors"


def test_calc_gives_a_lists_rate_in_an_environment(tmp_path):
    (tmp_path / "b.csv").write_text("Ref,Value\nR1-R10,1k\nF1,2A\n", "utf-8")
    _project, results = of_files(
        [tmp_path / "b.csv"], None, Corrections(), (), all_studies=False, all_details=False, environment="GF"
    )
    # The handbook's parts count in GF, per 10⁶ h: 0.016 for a chip resistor, times 10 if commercial; 0.02 for a fuse.
    assert results.items["b"].values["failure_rate"] == pytest.approx((10 * 0.016 * 10 + 0.02) * 1e-6, rel=0.06)


def test_several_files_of_boards_make_no_project(tmp_path, admin_user):
    for name in "ab":
        (tmp_path / f"{name}.csv").write_text(SENSOR, "utf-8")
    source = read_files(sorted(tmp_path.glob("*.csv")), None, Corrections(sections={"*": "lines"}))
    report = import_project(Actor.of(admin_user, Change.Channel.IMPORT), source)
    assert (report.project, sorted(Part.objects.values_list("code", flat=True))) == (None, ["a", "b"])
