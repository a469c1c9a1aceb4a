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


@pytest.mark.parametrize("expectation", sorted(CASES.glob("calm/*.expected.json")), ids=lambda path: path.name)
def test_no_verdict_is_calm_and_wrong(expectation):
    expected = json.loads(expectation.read_text("utf-8"))
    case = expectation.with_name(expectation.name.replace(".expected", ""))
    rules = calculate(read_project(read_files([case]).whole(), complete=True)).to_json()["requirements"]
    met = {
        rule["code"]: {entry["assumption"]: entry["turns_at"] for entry in rule["rests_on"]}
        for rule in rules
        if rule["verdict"] == "met"
    }
    assert {rule["code"] for rule in rules} >= {*expected.get("doubted", ()), *expected.get("firm", ())} != set()
    for code, assumptions in expected.get("doubted", {}).items():
        assert code not in met or met[code].keys() & assumptions
    for code in expected.get("firm", ()):
        assert met[code] == {}
    for code, values in expected.get("turns_at", {}).items():
        assert met[code] == close(values, rel=0.01)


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
