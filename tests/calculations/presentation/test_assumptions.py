"""The words for what a verdict rests on, and the list of the values that settle it."""

import pytest
from django.utils import translation

from calculations.engine.verdicts import Assumption, Judgement, RestsOn, Verdict
from calculations.presentation.assumptions import shared_doubts, turning_text, verdict_text, worded_outcome
from calculations.presentation.tables.claims import stated_claims
from calculations.results import Outcome
from calculations.schema.project_file import read_project
from components.messages import Message
from tests.support import document, item, unit

NAMES = {"S": "Servers", "F1": "Fan", "F2": "Fan"}


def entry(assumption, turns_at=None, items=("S",), count=None, reason=None):
    return RestsOn(Assumption(assumption), items, count or len(items), turns_at, reason and Message(reason))


def met(*entries, code="R1"):
    return Outcome(code, "S", "availability", 0.9, None, Judgement(Verdict.MET, 0.99), rests_on=entries, names=NAMES)


def plain(text):
    return str(text).replace("\xa0", " ")


@pytest.mark.parametrize(
    ("entries", "words"),
    [
        ([], "met"),
        (
            [entry("no_common_cause", 0.001348)],
            "met, unless more than 0.13 % of the failures of Servers have a common cause",
        ),
        (
            [entry("independent_software", 0.25, ("F1", "F2", "P", "S"), 40)],
            "met, unless more than 25 % of the failures of Fan (F1), Fan (F2), P and 37 more strike all copies at once",
        ),
        (
            [entry("perfect_switching", 0.005), entry("not_counted", reason="crews")],
            "met, unless switching to a spare of Servers fails in more than 0.5 % of cases; "
            "or what is not counted changes it: crews",
        ),
        (
            [entry("no_common_cause"), entry("instant_detection", items=("F1",)), entry("classical_model")],
            "met, unless these come together: common-cause failures of Servers; hidden failures of Fan; "
            "what the classical model simplifies",
        ),
        ([entry("classical_model", reason="it is 0.8")], "met, unless the classical model is too hopeful (it is 0.8)"),
        (
            [entry("instant_detection", reason="too hard to try")],
            "met, unless this changes it: hidden failures of Servers (too hard to try)",
        ),
    ],
)
def test_each_kind_of_doubt_has_its_words(entries, words):
    assert plain(verdict_text(met(*entries))) == words


def test_in_russian_the_conditions_are_those_under_which_it_holds():
    with translation.override("ru"):
        assert plain(verdict_text(met(entry("no_common_cause", 0.0013), entry("instant_detection", 720)))) == (
            "выполнено, если не более 0,13 % отказов (Servers) имеют общую причину, "
            "и если отказы (Servers) видны сразу или выявляются контролем с периодом не более 30 сут"
        )


@pytest.mark.parametrize(
    ("hours", "text"), [(0.25, "15 min"), (1.99, "1.9 h"), (47.9, "47 h"), (72, "3 days"), (8000, "330 days")]
)
def test_a_time_is_rounded_down_in_a_unit_that_suits_it(hours, text):
    assert plain(turning_text(entry("instant_detection", hours))) == text


def test_requirements_that_rest_on_the_same_thing_share_a_line():
    outcomes = [
        met(entry("no_common_cause", 0.02), entry("classical_model", reason="it is 0.8")),
        met(entry("no_common_cause", 0.01), entry("classical_model", reason="it is 70"), code="R2"),
        met(entry("no_common_cause", 0.03, ("F1",)), code="R3"),
        met(code="R4"),
    ]
    assert list(map(plain, shared_doubts(outcomes))) == [
        "R1, R2: met, unless more than 1 % of the failures of Servers have a common cause (R1: 2 %, R2: 1 %)",
        "R1, R2: met, unless the classical model is too hopeful (R1: it is 0.8, R2: it is 70)",
        "R3: met, unless more than 3 % of the failures of Fan have a common cause",
    ]


def test_assumptions_that_turn_it_together_share_a_message():
    first, second = worded_outcome(met(entry("no_common_cause"), entry("perfect_switching")))["rests_on"]
    assert (first["turns_at"], first["message"]) == (None, second["message"])
    assert "failed switching of Servers" in first["message"]


@pytest.mark.parametrize("detailed", [True, False])
def test_claims_are_the_values_that_act_by_where_they_are_stated(detailed):
    project = document(
        item("SITE", "KSA", common_cause=0.02, switch_failure=0, test_interval=720),
        unit("PAIR", "SITE", quantity=2, required=1),
        unit("ALONE", "SITE", self_evident=True),
        item("PSU", parent="SITE", part="SITE", quantity=2, required=1, bit_coverage=0.9),
        parts=[{"code": "SITE", "failure_rate": 1e-5, "repair_time": 1, "common_cause": 0}],
    )
    claims = stated_claims(read_project(project, complete=True).hierarchy, detailed=detailed)
    assert [(claim.code, claim.is_of_part, claim.field_name, claim.value, claim.items) for claim in claims] == [
        ("SITE", False, "switch_failure", 0, ["PAIR", "PSU"]),
        ("SITE", False, "common_cause", 0.02, ["PAIR"]),
        ("SITE", False, "test_interval", 720, ["PAIR", "PSU"] if detailed else ["PSU"]),
        ("ALONE", False, "self_evident", True, ["ALONE"]),
        ("SITE", True, "common_cause", 0, ["PSU"]),
    ]
