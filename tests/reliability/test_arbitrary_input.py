"""Whatever is typed gives a sound value or a refusal, and never an exception of another kind."""

import csv
import io
import json
from contextlib import suppress
from math import inf, isfinite, nan

import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st
from xlsxwriter import Workbook

from calculations.schema.project_file import read_project
from components.schema.expressions import parse_expression
from components.schema.items import ItemSpec
from components.schema.problems import BadValueError, InputRefusedError
from components.schema.quantities import PLAIN, RATE, SHARE, TIME, parse_quantity
from components.schema.values import Number
from reliability.exchange.files import READABLE, parse_file
from tests.support import document, places, refusal_of, unit


def text_of(pieces):
    """Mostly the pieces that a parser knows, since wholly random text seldom gets past its first rule."""
    return st.lists(st.sampled_from(pieces.split("|")) | st.text(max_size=2), max_size=10).map("".join)


QUANTITIES = text_of("0|1|25|000|999|.|,| |e|E-|·10|^|⁻⁵|-|/|1/|%|h|ч|min|FIT|per |year|млн|nan|inf|(|)|٣|²")
EXPRESSIONS = text_of("all(|any(|atleast(|)|)|,|, |A|Б|2|0|²|99999999999999999999|\"|'| |\n|nan")
CELLS = QUANTITIES | EXPRESSIONS | st.floats() | st.sampled_from(["A", "B", "KSA", "AKS", "", "Итого", "#N/A"])
HEADERS = st.sampled_from([*ItemSpec.model_fields, "λ, 1e-6 1/ч", "MTBF, years", "Кол-во", "S4"]) | st.text(max_size=5)
TABLES = st.tuples(st.lists(HEADERS, max_size=5), st.lists(st.lists(CELLS, max_size=7), max_size=5))


@settings(max_examples=1000)
@given(QUANTITIES | st.text() | st.floats() | st.integers(), st.sampled_from([TIME, RATE, SHARE, PLAIN]))
@example(10**400, TIME)
def test_a_quantity_is_finite_and_in_range_or_refused(typed, dimension):
    with suppress(BadValueError):
        number = Number("", dimension).parse(typed)
        assert number == 0 or 1e-100 <= number <= (1 if dimension is SHARE else 1e100)


@given(st.floats(1e-100, 1e100), st.sampled_from([repr, "{:.17E}".format]), st.sampled_from(".,"))
def test_a_number_reads_back_exactly(number, written, decimal):
    text = written(number).replace(".", decimal)
    try:
        assert parse_quantity(text, TIME) == number
    except BadValueError:
        assert text[-4] == ","


@pytest.mark.parametrize("value", [nan, inf, -inf, "NaN", "inf", "-Infinity", "1e999"])
def test_no_field_takes_nan_or_infinity_as_a_number(value):
    for field, kind in ItemSpec.value_kinds().items():
        if kind.json_schema().get("type") != "string":
            text = json.dumps(document(unit("A") | {field: value})).encode()
            assert ("A", field) in places(refusal_of(read_project, parse_file("a.json", text).whole(), complete=True))


@settings(max_examples=1000)
@given(EXPRESSIONS | st.text())
def test_an_expression_reads_back_as_itself_or_is_refused(text):
    try:
        expression = parse_expression(text)
    except BadValueError:
        return
    assert parse_expression(expression.text).codes == expression.codes
    renamed = parse_expression(expression.renamed(expression.codes[0], 'new, "one"'))
    assert renamed.codes == ['new, "one"', *expression.codes[1:]]


def check_read_or_refused(name, data):
    try:
        source = parse_file(name, data)
        with source.reporting():
            project = read_project(source.whole(), complete=False)
    except InputRefusedError as refusal:
        causes = [str(problem.message) for problem in refusal.problems]
    else:
        numbers = [value for item in project.items for value in item.to_document().values() if isinstance(value, float)]
        assert all(isfinite(number) and number >= 0 for number in numbers)
        return
    assert causes
    assert all(causes)


@settings(max_examples=300)
@given(TABLES, st.sampled_from(";,\t"))
def test_any_csv(table, delimiter):
    text = io.StringIO()
    csv.writer(text, delimiter=delimiter, escapechar="\\").writerows([["code", "failure_rate", *table[0]], *table[1]])
    check_read_or_refused("a.csv", text.getvalue().encode())


@settings(max_examples=60)
@given(TABLES)
def test_any_workbook(table):
    data = io.BytesIO()
    with Workbook(data, {"in_memory": True, "nan_inf_to_errors": True}) as book:
        sheet = book.add_worksheet()
        for number, row in enumerate([["code", "failure_rate", *table[0]], *table[1]]):
            sheet.write_row(number, 0, row)
    check_read_or_refused("a.xlsx", data.getvalue())


@settings(max_examples=300)
@given(st.sampled_from(READABLE), st.sampled_from([b"", b"PK\x03\x04", b"\xd0\xcf\x11\xe0", b"\xff\xfe"]), st.binary())
def test_any_bytes(ending, start, data):
    check_read_or_refused("a" + ending, start + data)
