"""The benchmarks' workloads are what they claim to be, and their check of answers can fail. Nothing is timed."""

from math import nan, prod

import pytest

from benchmarks import chain, workloads
from benchmarks.measuring import DisagreementError, check_agreement
from calculations.calculate import calculate
from calculations.schema.project_file import read_project
from tests.support import close


def results(document):
    return calculate(read_project(document, complete=True)).to_json()


def test_a_stiff_chain_agrees_with_its_lumped_form():
    moves = list(workloads.one_crew_moves(10, chain.FAILURE_RATE, chain.REPAIR_RATE))
    found, exact = results(workloads.chain_project(1 << 10, moves, chain.TIME))["studies"]["M"], chain.lumped(10)
    assert {key: found[key] for key in exact} == close(exact)


def test_blocks_agree_with_the_closed_form():
    def availability(group):
        ups = [1 / (1 + rate * time) for rate, time in zip(group["rates"], group["repair_times"], strict=True)]
        return prod(ups) * (1 + (sum(1 / up - 1 for up in ups) if len(ups) > 1 else 0))

    groups = workloads.block_groups(100)
    found = results(workloads.block_project(groups))["items"]["S"]
    assert sum(len(group["rates"]) for group in groups) == 100
    assert found["unavailability"] == close(1 - prod(map(availability, groups)), rel=1e-8)


def test_the_enterprise_has_its_size_and_every_figure():
    found = results(workloads.enterprise(1000))["items"]
    assert len(found) in (999, 1000)
    assert None not in found["ASU"].values()


@pytest.mark.parametrize("ours", [1.001, nan])
def test_answers_that_differ_stop_a_benchmark(ours):
    with pytest.raises(DisagreementError, match="b is"):
        check_agreement("a peer", {"b": ours, "a": 1}, {"b": 1, "a": 1}, 1e-4)
