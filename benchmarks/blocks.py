"""A block diagram of 10,000 elements, beside RePyability and relibmss."""

from collections.abc import Iterator

from benchmarks.measuring import Bench, Row, check_agreement, relidb_on
from benchmarks.workloads import MISSION_TIME, block_groups, block_project

_TARGETS = {"repyability": 10, "relibmss": None}


def compare(bench: Bench, elements: int = 10_000) -> Iterator[Row]:
    groups = block_groups(elements)
    project, work = block_project(groups), bench.write("groups.json", {"groups": groups, "time": MISSION_TIME})
    file = bench.write("blocks.json", project)
    ours = bench.median(lambda: relidb_on(file))
    figures = ours.output["items"]
    # relidb gives importance as a share of U, which is Birnbaum's times Uᵢ/U.
    birnbaum = {
        row["code"]: row["unavailability_share"]
        * figures["S"]["unavailability"]
        / figures[row["code"]]["unavailability"]
        for row in ours.output["details"]["S"]["ranking"]
    }
    for peer, target in _TARGETS.items():
        theirs = bench.peer(f"{peer}_blocks", work)
        importance = theirs.output.pop("birnbaum")
        check_agreement(peer, figures["S"], theirs.output, 1e-8)
        check_agreement(peer, birnbaum, {code: importance[code] for code in birnbaum}, 1e-8)
        ratio = theirs.seconds / ours.seconds
        verdict = (f"≥ {target}", ratio >= target) if target else ("", None)
        yield Row(f"{elements:,} elements", str(ours), f"{peer}: {theirs}", f"{ratio:.3g} times as fast", *verdict)
