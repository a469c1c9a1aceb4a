"""A stiff Markov chain, beside Storm and an exact reference."""

from collections.abc import Iterator

import mpmath

from benchmarks.measuring import Bench, Row, check_agreement
from benchmarks.workloads import chain_project, one_crew_moves

FAILURE_RATE, REPAIR_RATE, TIME = 1e-6, 1.0, 1e5
_TARGET = 20


def compare(bench: Bench, units: int = 14) -> Iterator[Row]:
    size, moves = 1 << units, list(one_crew_moves(units, FAILURE_RATE, REPAIR_RATE))
    file = bench.write("chain.json", chain_project(size, moves, TIME))
    work, exact = bench.write("moves.json", {"size": size, "moves": moves, "time": TIME}), lumped(units)
    ours, theirs = bench.side_by_side(file, "stormpy_chain", work)
    error = check_agreement("the lumped chain", ours.output["studies"]["M"], exact, 1e-9)
    their_error = check_agreement("stormpy", exact, theirs.output, 1e-5)
    ratio = theirs.seconds / ours.seconds
    yield Row(
        f"a chain of {size:,} states",
        f"{ours}, error {error:.0e}",
        f"stormpy: {theirs}, error {their_error:.0e}",
        f"{ratio:.3g} times as fast",
        f"≥ {_TARGET}",
        ratio >= _TARGET,
    )


def lumped(units: int) -> dict[str, float]:
    """From the chain whose state is the number of failed units, in 200 digits."""
    with mpmath.workdps(200):
        rates, weights = mpmath.zeros(units + 1), [mpmath.mpf(1)]
        for failed in range(units):
            rates[failed, failed + 1] = (units - failed) * mpmath.mpf(FAILURE_RATE)
            if failed:
                rates[failed, failed - 1] = REPAIR_RATE
            rates[failed, failed] = -mpmath.fsum(rates[failed, :])
            weights.append(weights[-1] * rates[failed, failed + 1] / REPAIR_RATE)
        return {
            "unreliability": float(mpmath.expm(rates * TIME)[0, units]),
            "mttf": float(mpmath.lu_solve(-rates[:units, :units], mpmath.ones(units, 1))[0]),
            "unavailability": float(weights[-1] / mpmath.fsum(weights)),
        }
