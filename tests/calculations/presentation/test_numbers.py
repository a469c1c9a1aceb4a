import pytest

from calculations.presentation.numbers import input_text, number_text, probability_text


@pytest.mark.parametrize(
    ("value", "complement", "text"),
    [
        (0.99999997, None, "0.999 999 97"),
        (0.9999999999996, 4e-13, "0.999 999 999 999 6"),
        (1.0, 2.5e-20, "1 − 2.5·10⁻²⁰"),
        (1.0, None, "1"),
        (0.5, None, "0.5"),
    ],
)
def test_nothing_short_of_one_reads_as_one(value, complement, text):
    assert probability_text(value, complement).replace("\u202f", " ") == text


@pytest.mark.parametrize(
    ("value", "text"), [(2.5e-5, "2.5·10⁻⁵"), (505000.2, "505 000"), (16.685185, "16.69"), (100, "100"), (0, "0")]
)
def test_numbers(value, text):
    assert number_text(value).replace("\u202f", " ") == text


def test_an_input_keeps_its_authors_digits_and_an_inverse_is_cut_short():
    assert [input_text(value).replace("\u202f", "") for value in (1.2345678e-6, 1 / 3)] == [
        "1.2345678·10⁻⁶",
        "0.333333",
    ]
