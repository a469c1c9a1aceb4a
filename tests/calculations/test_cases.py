"""Whole projects whose expected values were worked out separately, in high precision."""

import json

import pytest

from calculations.calculate import calculate
from calculations.schema.project_file import read_project
from reliability.exchange.files import read_files
from tests.support import CASES, DEMO, close


@pytest.mark.parametrize("expectation", sorted(CASES.glob("*.expected.json")), ids=lambda path: path.name)
def test_case(expectation):
    expected = json.loads(expectation.read_text("utf-8"))
    [case] = set(CASES.glob(expectation.name.replace("expected.json", "*"))) - {expectation}
    results = calculate(read_project(read_files([case]).whole(), complete=True)).to_json()
    for section in ("items", "studies"):
        for code, values in expected.get(section, {}).items():
            assert {key: results[section][code][key] for key in values} == close(values, expected["tolerance"]), code


def test_the_demo_fails_for_the_reason_that_it_gives():
    document = read_files([DEMO]).whole()
    results = calculate(read_project(document, complete=True))
    assert [outcome.code for outcome in results.requirements if outcome.judgement.verdict != "met"] == ["R-05", "R-09"]
    [(code, doubt)] = [(outcome.code, entry) for outcome in results.requirements for entry in outcome.rests_on]
    assert (code, doubt.assumption, doubt.items) == ("R-03", "independent_software", ("DC-DB-SW",))
    assert results.items["RCC"].details["ranking"][0]["code"] == "DC-STORE-DISK"
    assert not [warning for warning in results.warnings if warning.subject in results.items]
    next(item for item in document["items"] if item["code"] == "DC-STORE-DISK")["test_interval"] = "1 month"
    assert calculate(read_project(document, complete=True)).verdict == "met"
