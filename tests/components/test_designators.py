import pytest

from components.schema.designators import designators_in


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("C1, C2;C5 C7", "C1 C2 C5 C7"),
        ("R8-R11", "R8 R9 R10 R11"),
        ("R1-3, R7*", "R1 R2 R3 R7"),
        ("DA1…DA3", "DA1 DA2 DA3"),
        ("VD1 ... VD2,\nVD4 – VD5", "VD1 VD2 VD4 VD5"),
        ("С1-C2", "С1 С2"),
        ("R09-R10", "R09 R10"),
        ("U$1 U2A A1.R5", "U$1 U2A A1.R5"),
    ],
)
def test_lists_and_ranges_are_written_out(text, expected):
    assert designators_in(text) == expected.split()


@pytest.mark.parametrize(
    "text", ["", "Power supply", "12", "R5-R1", "R1-C4", "R1-", "R1-R2-R3", "SRV-1", "R1, and so on"]
)
def test_other_text_is_no_list(text):
    assert designators_in(text) is None
