import pytest

from components.schema.problems import BadValueError
from components.schema.quantities import PLAIN, RATE, SHARE, TIME, parse_quantity


@pytest.mark.parametrize(
    ("text", "dimension", "value"),
    [
        ("30 min", TIME, 0.5),
        ("1,5 ч", TIME, 1.5),
        ("90с", TIME, 0.025),
        ("2 года", TIME, 17520),
        ("50 тыс. ч", TIME, 50_000),
        ("1\u00a0200\u00a0000,5", TIME, 1_200_000.5),
        ("1,200,000.5 h", TIME, 1_200_000.5),
        ("0,125", PLAIN, 0.125),
        ("0.999 999 97", SHARE, 0.99999997),
        ("99,9 %", SHARE, 0.999),
        ("120 FIT", RATE, 1.2e-7),
        ("2,5E-05", RATE, 2.5e-5),
        ("2,5Е-05", RATE, 2.5e-5),
        ("2,5·10⁻⁵ 1/ч", RATE, 2.5e-5),
        ("4*10^-6", RATE, 4e-6),
        ("10⁻⁶ ч⁻¹", RATE, 1e-6),
        ("5 1/h", RATE, 5),
        ("25 per million hours", RATE, 2.5e-5),
        ("25/10^6 h", RATE, 2.5e-5),
        ("8.76 в год", RATE, 1e-3),
    ],
)
def test_quantities_as_people_type_them(text, dimension, value):
    assert parse_quantity(text, dimension) == value


@pytest.mark.parametrize(
    ("text", "dimension"),
    [
        ("100,000", TIME),
        ("30 FIT", TIME),
        ("5 h", RATE),
        ("2 3", PLAIN),
        ("1.2.3", PLAIN),
        ("nan", RATE),
        ("1e999", TIME),
        ("1e-400", RATE),
        ("5 m", TIME),
        ("10-6", RATE),
    ],
)
def test_what_is_unclear_is_refused(text, dimension):
    with pytest.raises(BadValueError):
        parse_quantity(text, dimension)
