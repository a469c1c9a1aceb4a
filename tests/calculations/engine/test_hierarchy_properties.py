"""Random hierarchies that share equipment, against brute force."""

import random

import pytest

from calculations.engine.hierarchy.indicators.ranking import SHORT_RANKING
from tests.calculations.engine.brute_force import BruteForce
from tests.support import close, item, results_of


def random_hierarchy(rng):
    items, nameable = [item("TOP", "IASU"), item("ASU", "ASU", "TOP")], []

    def rates():
        return {"failure_rate": 10 ** rng.uniform(-9, -2), "repair_time": 10 ** rng.uniform(-1, 2)}

    def expression(codes, depth=2):
        if depth == 0 or rng.random() < 0.3:
            return rng.choice(codes)
        inputs = [expression(codes, depth - 1) for _ in range(rng.randint(2, 3))]
        return rng.choice(["all(", "any(", f"atleast({rng.randint(1, len(inputs))}, "]) + ", ".join(inputs) + ")"

    def criterion():
        return rng.choice([{}, {}, {"failure_criterion": "partial"}, {"failure_criterion": "complete"}])

    for ksa in ("K1", "K2", "K3"):
        units = [item(f"{ksa}U{number}", "AKS", ksa, **rates()) for number in range(rng.randint(1, 3))]
        codes = [unit["code"] for unit in units]
        rule = rng.choice([{}, {}, {"needs": expression(codes + nameable)}, {"threshold": 0.1}])
        if "threshold" in rule:
            units[0]["weight"] = 0.2
            units[-1]["weight"] = 0.2
        items += [item(ksa, "KSA", rng.choice(["TOP", "ASU", None]), **rule, **criterion()), *units]
        nameable += [ksa, *codes]
    for contour in ("C1", "C2", "C3"):
        functions = [
            item(f"{contour}F{number}", "FS", contour, needs=expression(nameable), weight=rng.randint(1, 4) / 10)
            for number in range(rng.choice([2, 3, 4, 16]))
        ]
        if contour != "C3":
            functions[0] |= rates()
        total = round(10 * sum(function["weight"] for function in functions))
        rule = {"threshold": rng.randrange(total) / 10} if rng.random() < 0.8 else {}
        items += [
            item(contour, "FK", rng.choice(["TOP", "ASU"]) if contour != "C1" else "ASU", **rule, **criterion()),
            *functions,
        ]
    items[1] |= criterion()
    items[0] |= criterion() | {"partial_efficiency": 0.5}
    rng.shuffle(items)
    return items


@pytest.mark.parametrize("seed", range(60))
def test_every_item_agrees_with_brute_force(seed):
    items = random_hierarchy(random.Random(seed))
    results, truth = results_of(*items), BruteForce(items)
    chance = truth.long_run
    for code, got in results["items"].items():
        up = truth.up(code)
        flow = truth.flows(up).sum()
        assert got["unavailability"] == close(chance[~up].sum())
        assert got["mtbf"] == close(chance[up].sum() / flow)
        assert got["mttr"] == close(chance[~up].sum() / flow)
        assert got["unreliability_no_repair"] == close(truth.unreliability(up, 1000))
        if truth.rule(code) in (1, 3):
            operable, working = truth.table(code, "partial"), truth.table(code, "complete")
            assert got["p_operable"] == close(chance[operable].sum())
            assert got["p_partial"] == close(chance[working & ~operable].sum())
            assert got["p_failed"] == close(chance[~working].sum())
            assert got["mttr_partial"] == close(chance[~operable].sum() / truth.flows(operable).sum())
            assert got["mtbf_complete"] == close(chance[working].sum() / truth.flows(working).sum())
            assert got["mttf_no_repair"] == close(truth.mean_life(up), rel=1e-7)
        if truth.rule(code) == 1:
            found, weight = results["details"][code]["weight_distribution"]["exact"], truth.weight(code).astype(float)
            assert dict(zip(found["values"], found["probabilities"], strict=True)) == close(
                {value: chance[weight == value].sum() for value in set(weight)}
            )


@pytest.mark.parametrize("seed", range(20))
def test_rankings_agree_with_brute_force(seed):
    items = random_hierarchy(random.Random(seed))
    results, truth = results_of(*items), BruteForce(items)
    for code in (code for code, details in results["details"].items() if "ranking" in details):
        up = truth.up(code)
        whole, flows = truth.long_run[~up].sum(), truth.flows(up)
        ranking = {entry["code"]: entry for entry in results["details"][code]["ranking"]}
        for place, element in enumerate(truth.elements):
            if_perfect = truth.long_run[~up & truth.states[:, place]].sum() / (1 - truth.down[place])
            if element["code"] not in ranking and len(ranking) >= SHORT_RANKING:
                continue
            got = ranking.get(element["code"], {"unavailability_share": 0, "failure_share": 0})
            assert got["unavailability_share"] == pytest.approx(1 - if_perfect / whole, abs=1e-10)
            assert got["failure_share"] == pytest.approx(flows[place] / flows.sum(), abs=1e-10)
