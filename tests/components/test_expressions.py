import pytest

from components.schema.expressions import parse_expression
from components.schema.problems import BadValueError


def test_codes_are_any_text():
    text = """atleast(2, 1.10, КСА-1, "Rack (A), left", 'say ''hi''', all, ANY(2))"""
    assert parse_expression(text).codes == ["1.10", "КСА-1", "Rack (A), left", "say 'hi'", "all", "2"]


def test_renaming_touches_whole_codes_only():
    expression = parse_expression("atleast(2,  2, A2, any(2, B))")
    assert expression.renamed("2", 'new "one"') == 'atleast(2,  "new ""one""", A2, any("new ""one""", B))'


@pytest.mark.parametrize(
    "text",
    [
        "all(A, B",
        "all()",
        "all(A,)",
        "A B",
        "A, B",
        "not(A)",
        "atleast(A, B)",
        "atleast(3, A, B)",
        "atleast(0, A)",
        "atleast(1)",
        "A)",
        '"A',
    ],
)
def test_a_fault_is_placed(text):
    with pytest.raises(BadValueError, match=r"at character \d+"):
        parse_expression(text)


def test_nesting_needs_no_recursion():
    assert parse_expression("all(" * 5000 + "A" + ")" * 5000).codes == ["A"]
