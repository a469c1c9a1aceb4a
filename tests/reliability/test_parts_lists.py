"""Parts lists as people keep them give the rate that is worked out by hand here, or a question. All are invented."""

import csv
import io
from pathlib import Path
from urllib.parse import urlencode

import openpyxl
import pytest
from django.http import QueryDict

from components.models import FieldRecord, Item, Part
from reliability.admin.corrections_form import CorrectionsForm
from reliability.exchange.files import parse_file
from reliability.exchange.importing import import_project
from reliability.models import Upload
from tests.reliability.test_sheet_doubts import remarks_of
from tests.reliability.test_sheets import as_xlsx, read
from tests.support import ACTOR, close, refusal_of

LISTS = Path(__file__).parent / "parts_lists"
IN_FIT = {
    "annual-failure-rate": (4 * 0.0044 + 2 * 0.012) / 8760 * 1e9,
    "asset-id": 1e9 / 2400 + 1e9 / 3850,
    "bulk-rows-without-designator": 150,
    "data-sheet-mtbf": 2000 + 1e3 / 1.2 + 400 + 1e6 / 70,
    "factor-and-total": 4000,
    "flattened-power": 54_000,
    "fmeda-row-per-mode": 110,
    "footer-rows": 70,
    "grouped-designators": 38,
    "level-column": 940,
    "long-designator-list": 140,
    "not-fitted": 28,
    "part-number-with-own-rate": 26,
    "quantity-ni": 3000,
    "quantity-qnty": 24,
    "quantity-zero": 24,
    "section-headings-ru": 100,
    "type-column": 3,
    "with-manufacturer": 22,
}


def fit_of(data, name="a.csv", **corrections):
    items = read(data, name, **corrections)[0].values()

    def flow(item):
        below = [other for other in items if other.parent == item.code]
        return (item.quantity or 1) * (sum(map(flow, below)) if below else item.stated_rate)

    (root,) = (item for item in items if not item.parent)
    return flow(root) * 1e9


def typed(cell):
    try:
        return cell if cell.startswith("06") else float(cell)
    except ValueError:
        return cell


def workbook(**sheets):
    book, file = openpyxl.Workbook(), io.BytesIO()
    book.remove(book.active)
    for name, text in sheets.items():
        sheet = book.create_sheet(name)
        for line in text.split("|"):
            sheet.append([typed(cell) if cell else None for cell in line.split(";")])
    book.save(file)
    return file.getvalue()


@pytest.mark.parametrize("name", IN_FIT)
def test_a_list_gives_its_rate_in_any_order_of_columns_and_as_a_workbook(name):
    text = (LISTS / f"{name}.csv").read_text("utf-8")
    rows = list(csv.reader(io.StringIO(text), delimiter=";" if ";" in text else ","))
    assert fit_of(text) == close(IN_FIT[name])
    for ordered in (rows, [row[::-1] for row in rows]):
        assert fit_of(as_xlsx([list(map(typed, row)) for row in ordered]), "a.xlsx") == close(IN_FIT[name])


@pytest.mark.parametrize(
    ("rows", "fit"),
    [
        # Quantities and designators.
        ("Bezeichnung;Anzahl;FIT|Relais;4;10|Diode;2;1|Summe;6;42", 42),
        ("RefDes;FIT|DA1…DA3;10|R1-10;1|C1 C2 C5;2", 46),
        ("Поз.;Наименование;λ, FIT|R1–R4;С2-33;1|VD1, VD2;2Д213;5", 14),
        ("Component;FIT|R1-R10;1|U1;5", 15),
        ("ID;Name;Designator;Quantity;FIT|1;100n;C1,C2;2;2|2;10k;R1;1;1", 5),
        ("Value;Parts;Note;FIT|100;R1, R2, R3;;1|220;R4;;2", 5),
        ("Code;Name;Where;FIT|cap;100n;C1-C4;2|res;10k;R1;1", 9),
        ("code;FIT|PS1-2;10|PS1-3;10", 20),
        ("Ref;Qty;FIT|C1, C2,;4;2|C3, C4;;|U1;1;5", 13),
        ("Ref;Name;Qty;FIT|C1, C2,;К10-17;;|C3;ОЖ0.460;3;2|U1;ОУ;1;5", 11),
        ("Ref;FIT|" + ", ".join(f"C{number}" for number in range(1, 30_001)) + ";1", 30_000),
        ("Ref;Name;Qty;FIT|U1;CPU;1;20|;Solder joint;100;0.1|;Via;50;0.2", 40),
        # Not fitted.
        ("Ref;Populate;FIT|R1;Yes;1|R2;No;2|R3;;4", 5),
        ("Ref;DNP;FIT|R1;x;1|R2;no;2|R3;;4", 6),
        ("Ref;Value;Qty;FIT|R1;10k (DNP);1;1|R2;DNF;1;2|R3;1k;DNP;8|R4;1k;1;4", 4),
        ("Поз. обозначение;Кол.;λ, FIT;Примечание|R1;1;1;Не устанавливать|R2;1;2;", 2),
        ("Name;FIT|DNP3 gateway;7", 7),
        ("Level;Name;Qty;FIT|1;Option;0;|2;Chip;2;50|1;Supply;1;500", 500),
        # Factors and products.
        ("Name;Qty;FIT;πE;πQ|A;2;10;4;0.5|B;1;1;2;", 42),
        ("Name;MTBF;Correction factor|A;1000000;2", 2000),
        ("Наименование;Кол.;λ0, FIT;К;n·λ·К|A;10;2;2;40|B;20;1;1;20", 60),
        ("Наименование;Кол.;λ0, FIT;Кн;a;Результат|A;10;2;0,5;3;60|B;20;1;0,7;2;40", 100),
        ("Name;Qty;FIT;K|A;10;2;3|B;20;1;2|Total;;100;", 100),
        ("Name;Stk;FIT;Total FIT|A;10;2;20|B;3;1;3", 23),
        ("Name;Qty;Total FIT|A;10;20|B;3;3|Total;;23", 23),
        ("Наименование;Кол-во;λ0, FIT;Кэ;λэ, FIT|А;2;5;2;10|Б;1;1;3;3", 23),
        ("Name;Qty;FIT;FIT (total)|A;3;0.333;1.0|B;3;1;3|Total;6;;4.0", 3.999),
        ("Name;Qty;FIT;Price;Total;Mass, g;Pins|A;2;5;1.5;3;12;8|B;1;1;2;2;7;2", 11),
        # Headings, footers and levels.
        ("Name;Qty;FIT|Power;;|Fuse;2;1|Subtotal;;2|Logic;;|CPU;1;9|Subtotal;;9|Total;;11", 11),
        ("Name;FIT|Capacitors:;|Tantalum;2|Film;5|Total failure rate (FPMH);0.007|MTBF, h;142857143", 7),
        ("Наименование;λ, FIT|А;2|Б;5|Итого по плате;7|Наработка на отказ, лет;16308|P(t);0,99", 7),
        ("Ref;Qty;FIT|Board A;;|C1;1;2|Board B;;|C1;1;3", 5),
        ("Name;FIT|Total station;2|Sum amplifier;5", 7),
        ("Уровень;Обозначение;Кол-во;λ, FIT|1;A1;2;|2;C1;1;3|1;A2;1;|2;C1;1;5", 11),
        ("Lvl;Name;Qty;FIT|0;Rack;1;|.1;Board;2;|..2;Chip;3;1|Total;;;6", 6),
        ("Ref;Parent;FIT|K;;|A1;K;|A2;K;|C1, C2;A1;2|C1, C2;A2;3", 10),
        ("Name;Qty;FIT|A;2;20|B;1;50|Power supply total;;90|Checked by;;", 90),
        ("Name;FIT|Reliability, module;2|Monitor;3|Availability;0.999", 5),
        ("Тип элемента;Количество;λ, FIT|Резистор;10;1|Конденсатор;5;2", 20),
        # Failure modes.
        ("Component;FIT;Mode;Share|R1;10;open;70|R1;10;short;30", 10),
        ("Ref;FIT;Failure mode;α;β|K1;10;open;0.6;0.5|;;short;0.4;1|D1;1;open;1;1", 11),
        ("Элемент;λ, FIT;Вид отказа|Реле;7;обрыв|Реле;3;замыкание", 10),
        # Numbers.
        ("Name;λ|A;10-6|B;3 x 10−7", 1300),
        ("Name;MTBF|A;2·105|B;≥ 1 Mh|C;500k|D;не менее 250 000 ч", 12_000),
        ("Name;MTBF|A;500,000 hours", 2000),
        ("Name;AFR, %|A;0.876", 1000),
    ],
    ids=lambda value: str(value)[:50],
)
def test_what_is_read(rows, fit):
    assert fit_of(rows.replace("|", "\n")) == close(fit)


@pytest.mark.parametrize(
    ("rows", "words"),
    [
        ("Наименование;Кол-во;λ, FIT;К|А;10;2;2|Б;20;5;1", "column D “К”): holds numbers"),
        ("Name;N;FIT;k|A;10;2;2|B;20;5;1", "“k”): holds numbers"),
        ("Item;Qty;FIT;α;Beta|Relay;4;10;0.6;0.5", "“Beta”): holds numbers"),
        ("Name;Adet;FIT|A;10;2|B;3;1|Total;13;3", "“Adet”): holds numbers"),
        ("Name;Number;FIT|A;10;2|B;3;1", "“Number”): holds numbers"),
        ("N;Name;FIT;Duty|1;A;2;50%|2;B;1;10%|3;C;1;5%", "“Duty”): holds numbers"),
        ("Name;λэ, FIT;Кэ|A;10;2", "may hold already"),
        ("Part;Manufacturer;FIT;πE|A;Acme;10;2", "looks like a factor"),
        ("Name;FIT;πE|A;10;0", "above 0"),
        ("Name;Qty;FIT;Total FIT|A;10;2;20|B;3;1;30", "row 3, column D “Total FIT”): the row's product is 30"),
        ("Name;Qty;FIT|A;10;2|B;3;1|Total;;3", "the total is 3, but the rows, as they are read, give 23"),
        ("Name;Qty;FIT|A;10;2|B;3;1|Total;14;23", "the total is 14"),
        ("Name;FIT|A;50|B;20|MTBF (years);163", "the total is 163"),
        ("Name;Qty;FIT|A;1;2|B;1;1|Total;;3|Target;;100", "stands under the total"),
        ("Name;Qty;FIT|A;1;2|Fan;;|B;1;1", "must have a failure rate"),
        ("Ref;Qty;FIT|C1-C4;3;2", "names 4 units"),
        ("Ref;FIT|R1-R12;1|R11;2", "R11 is in row 2 too"),
        ("Ref;FIT|U1;1|R1 to R10;2", "how many units"),
        ("Ref;FIT|U1;1|;2", "is required"),
        ("Ref;Fitted;FIT|U1;variant B;1", "whether the part is fitted"),
        ("Level;Name;FIT|0;A;|2;B;1", "one more than"),
        ("Ref;FIT;Failure mode|R1;5;open|R1;5;short", "do not show what its rate is"),
        ("Name;Qty;Total FIT|A;10;20|B;3;3", "one unit or of all"),
        ("Name;;FIT|A;2;20|B;3;50", "holds numbers"),
        ("Name;Bedarf;FIT|A;2 Stk;20|B;3 Stk;50", "holds numbers"),
        ("Name;Temperature acceleration;FIT|A;2.5;20", "holds numbers"),
        ("Ref;Name;Qty;FIT|R1;A;2;20|R2;B;1;50|;По плате;3;90", "has the sum of the rows above"),
        ("Name;Qty;FIT|A;2;20|B;1;50|Result;;90", "has the sum of the rows above"),
        ("Name;MTBF|Flow meter total;5000|Pump;9000", "the total is 5000"),
        ("Name;AFR|Disk;0.44", "per cent or not"),
        ("Name;MTBF|A;<5000 h", "is not a number"),
        ("Name;Colour;FIT|A;red;soon", "not understood: B “Colour”"),
        ("Name;Qty;Ausfälle|A;2;many", "not understood: C “Ausfälle”"),
    ],
    ids=lambda value: value[:40],
)
def test_what_is_asked(rows, words):
    assert words in str(refusal_of(read, rows.replace("|", "\n")))


def test_a_question_takes_each_answer():
    data = (LISTS / "factor-k.csv").read_bytes()
    assert "“К”" in str(refusal_of(read, data))
    assert fit_of(data, columns={"К": "rate_factor"}) == close(5000)
    assert fit_of(data, columns={"D": "ignore"}) == close(3000)
    assert read(data, columns={"D": "required"})[0]["Микросхема"].required == 2
    assert "“α”" in str(refusal_of(read, (LISTS / "fmeca-beta.csv").read_bytes()))


def test_short_headers_are_read_beside_the_columns_that_explain_them():
    item = read("code;kind;parent;n;k;α;β;FIT\nK;KSA\nA;AKS;K;3;2;0.1;0.05;10\n")[0]["A"]
    assert (item.quantity, item.required, item.standby_factor, item.common_cause) == (3, 2, 0.1, 0.05)


def test_a_skipped_row_is_not_read_and_a_skipped_total_is_not_checked():
    data = "Name;Qty;FIT\nA;10;2\nB;3;1\nTotal;;3\n"
    assert fit_of(data, skipped_rows=[("", 4)]) == close(23)
    assert fit_of(data, skipped_rows=[("", 3)]) == close(20)
    assert "give 20" in remarks_of(data, skipped_rows=[("", 3)])["total_differs"]


def test_a_doubt_that_leaves_the_row_counted_is_told():
    assert "row 2" in remarks_of("Ref;FIT;Note\nR1-R4;1;R3 is not fitted in variant B\n")["maybe_not_fitted"]
    assert "10 units" in remarks_of("Component;FIT\nR1-R10;1\n")["name_counted"]
    assert "means 4" in remarks_of("code;kind;FIT\nR1-R4;AKS;1\n")["likely_range"]


def test_per_cent_cells_of_an_annual_rate():
    def per_cent(sheet):
        sheet["B2"].number_format = "0.00%"

    for header in ("AFR", "AFR, %"):
        assert fit_of(as_xlsx([["Name", header], ["Disk", 0.00876]], per_cent), "a.xlsx") == close(1000)


def test_sheets_are_boards_in_series():
    data = (LISTS / "three-boards.xlsx").read_bytes()
    assert fit_of(data, "a.xlsx") == close(909 + 733 + 3600)
    items = read(data, "a.xlsx")[0]
    assert [items[f"{board}/C1, C2"].parent for board in ("Плата питания", "Плата процессора")] == [
        "Плата питания",
        "Плата процессора",
    ]


def test_a_summary_sheet_is_not_counted_twice():
    boards = {"PSU": "Name;FIT|Fuse;2|Diode;3", "CPU": "Level;Name;FIT|1;Module;|2;Fuse;2|2;Chip;20"}
    assert fit_of(workbook(**boards), "a.xlsx") == close(27)
    assert fit_of(workbook(Rack="Name;Qty;FIT|PSU;3;5|CPU;1;22|Fan;1;100", **boards), "a.xlsx") == close(137)
    unnamed = workbook(Rack="Name;FIT|Supply;5|Processor;22", **boards)
    assert "sum up the other sheets" in str(refusal_of(read, unnamed, "a.xlsx"))


def imported(rows, **options):
    return import_project(ACTOR, parse_file("a.csv", rows.replace("|", "\n").encode()), **options)


@pytest.mark.django_db
def test_a_part_number_links_only_to_a_part_that_exists():
    imported("Part;Manufacturer;MTTR|IC-1;Acme;2")
    imported("Ref;Part Number;FIT|U1;IC-1;20|C1;CAP-1;2", code="P")
    assert set(Item.objects.filter(parent__isnull=False).values_list("part__code", "name")) == {
        ("IC-1", ""),
        (None, "CAP-1"),
    }
    assert Part.objects.count() == 1


@pytest.mark.django_db
@pytest.mark.parametrize("rows", ["Name;FIT|Fuse;1|Relay;2", "№;Name;FIT|1;Fuse;1|2;Relay;2", "Code;FIT|R1;1|C1;2"])
def test_a_second_board_takes_nothing_from_the_first(rows):
    imported("code;kind;parent|K;KSA;|A1;AKS;K|A2;AKS;K", code="P")
    for board in ("A1", "A2", "A1", "A2"):
        imported(rows, code="P", under=board)
    assert [Item.objects.filter(parent__code=board).count() for board in ("A1", "A2")] == [2, 2]


@pytest.mark.django_db
def test_the_preview_takes_ignoring_as_an_answer():
    layout = parse_file("a.csv", (LISTS / "factor-k.csv").read_bytes()).layout
    upload = Upload(layout=layout, corrections={})
    shown = {field.name: field.value() or "" for field in CorrectionsForm(upload, None)}
    for answer, columns in (({}, {}), ({"field-0-D": "ignore"}, {"!D": "ignore"})):
        form = CorrectionsForm(upload, QueryDict(urlencode(shown | answer)))
        assert form.is_valid(), form.errors
        assert form.corrections().columns == columns
    assert fit_of((LISTS / "factor-k.csv").read_bytes(), columns=columns) == close(3000)


def evidence():
    return sorted(FieldRecord.objects.values_list("unit_hours", "failures"))


@pytest.mark.django_db
@pytest.mark.parametrize("header", ["Quarter", "Period", "ID"])
def test_field_records_that_differ_all_count_and_none_counts_twice(header):
    for _ in range(2):
        imported(f"Model;{header};Hours;Failures|D;Q1;1000;4")
        imported(f"Model;{header};Hours;Failures|D;Q2;1000;4|D;Q1;70;0|D;Q1;70;0")
    imported(f"Failures;Hours;{header};Model|4;1 000;Q1;D")
    assert evidence() == [(70, 0), (70, 0), (1000, 4), (1000, 4)]
    assert FieldRecord.objects.filter(code__contains="Q2").count() == 1


@pytest.mark.django_db
def test_a_record_that_the_first_release_imported_is_not_doubled():
    imported("code;Model;Hours;Failures|D;D;1000;4")
    for _ in range(2):
        imported("Model;Quarter;Hours;Failures|D;Q1;1000;4")
        imported("Model;Quarter;Hours;Failures|D;Q2;1200;0")
    assert evidence() == [(1000, 4), (1200, 0)]
