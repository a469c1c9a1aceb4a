"""Random systems at raised rates, in which the detailed model is exact or nearly so, with chosen features."""

from random import Random

from calculations.calculate import Calculation, calculate
from calculations.schema.project_file import read_project
from tests.support import document, item, study

FIGURES = ("unavailability", "mtbf", "mttr")
# Each with the change to its fields that a model which got it wrong might amount to.
FEATURES = {
    "rules": {"failure_criterion": "complete"},
    "spares": {"standby_factor": None, "repair_crews": None},
    "tests": {"bit_coverage": None, "test_offset": None},
    "staggering": {"test_schedule": None},
    "common_cause": {"common_cause": None},
    "groups": {"common_cause_group": None},
    "copies": {"required": None},
    "switching": {"switch_failure": None},
    "delay_and_duty": {"delay_time": None, "duty_cycle": None},
    "weibull": {"replacement_interval": None},
    "joint": {"repair_model": None},
    "tasks": {"error_rate": 0},
    "unrepaired": {"classification": None},
}


def project_of(items, model="detailed", requirements=(), **parameters):
    whole = document(*items, studies=[study("simulation", **{"item": "TOP", **parameters})])
    whole["project"]["model"] = model
    return read_project(whole | {"format": 2, "requirements": list(requirements)}, complete=True)


def simulated(items, model="detailed", **parameters):
    """The study's figures, with the calculated ones among them."""
    return calculate(project_of(items, model, **parameters)).studies["S"]


def distances(figures, claimed=None):
    """How far each calculated figure lies from the simulated one, in half-widths of its bounds; over 0 if better."""
    found, values = {}, figures.values
    for key in FIGURES:
        value, claim = values[key], claimed[key] if claimed else values[f"calculated_{key}"]
        assert value is not None, str(figures.notes[key].reason)
        bound = values[f"{key}_upper" if claim > value else f"{key}_lower"]
        found[key] = (value - claim) / abs(bound - value) * (-1 if key == "mtbf" else 1)
    return found


def calculated(items):
    return Calculation(project_of(items)).hierarchy.figures["TOP"].values


def mistaken(items, feature):
    changed = ({name: FEATURES[feature].get(name, value) for name, value in each.items()} for each in items)
    return [{name: value for name, value in each.items() if value is not None} for each in changed]


def random_system(seed, features, telling=None):
    """One that is often down, so that a short run sees many outages. A mistake in `telling` would show in it."""
    for attempt in range(100):
        items = _System((seed, attempt), features, pace=2 ** (attempt % 3)).items
        right = calculated(items)["unavailability"]
        if 0.03 < right < 0.6 and not (
            telling and 0.85 < calculated(mistaken(items, telling))["unavailability"] / right < 1.18
        ):
            return items
    raise AssertionError(f"no system was found for {features}")


class _System:
    def __init__(self, seed, features, pace):
        self.pace = pace
        self.rng, self.features, self.items = Random(f"{seed} {sorted(features)}"), set(features), []
        self.group_beta = self.rng.choice([0.1, 0.3])
        if "staggering" in self.features:
            self.features.add("tests")
        if "rules" in self.features:
            self._contours()
        else:
            self._rack("TOP", None, "KSA", depth=1)

    def _has(self, feature, chance=0.6):
        return feature in self.features and self.rng.random() < chance

    def _add(self, kind, parent, code=None, **fields):
        self.items.append(item(code or f"{kind}{len(self.items)}", kind, parent, **fields))
        return self.items[-1]

    def _expression(self, codes):
        codes = self.rng.sample(codes, self.rng.randint(min(2, len(codes)), len(codes)))
        if len(codes) > 2 and self.rng.random() < 0.4:
            return f"any(all({codes[0]}, {codes[1]}), all({self.rng.choice(codes[:2])}, {', '.join(codes[2:])}))"
        return f"atleast({self.rng.randint(1, max(1, len(codes) - 1))}, {', '.join(codes)})"

    def _contours(self):
        rng = self.rng
        self._add("ASU", None, "TOP", failure_criterion=rng.choice(["partial", "complete"]))
        shared = []
        for number in range(2):
            start = len(self.items)
            rack = self._rack(f"KSA-{number}", "TOP", "KSA", depth=0)
            is_open = not {"quantity", "classification"} & rack.keys()
            shared += [each["code"] for each in self.items[start:] if is_open and each["parent"] == rack["code"]]
            shared.append(rack["code"])
        for _contour in range(2):
            weights = [rng.choice([0.1, 0.2, 0.3]) for _function in range(rng.randint(2, 3))]
            threshold = round(rng.choice([0.1, sum(weights[1:]), sum(weights) / 2]), 2)
            criterion = rng.choice(["partial", "complete", "complete"])
            contour = self._add("FK", "TOP", threshold=threshold, failure_criterion=criterion)
            for weight in weights:
                own = {"failure_rate": 2e-3, "repair_time": 3} if rng.random() < 0.3 else {}
                needs = self._expression(rng.sample(shared, rng.randint(1, 2)))
                self._add("FS", contour["code"], weight=weight, needs=needs, **own)

    def _rack(self, code, parent, kind, depth, *, unrepaired=False):
        rng, rack = self.rng, self._add(kind, parent, code)
        if (self._has("tests", 0.5) or self._has("staggering", 1)) and not unrepaired:
            rack |= {"test_interval": rng.choice([24, 48, 72])}
        if self._has("common_cause", 0.2):
            rack["common_cause"] = 0.1
        if self._has("delay_and_duty", 0.3):
            rack["delay_time"] = 3
        if self._has("copies", 0.5):
            rack |= {"quantity": (copies := rng.randint(2, 3)), "required": rng.randint(1, copies)}
            if self._has("staggering"):
                rack["test_schedule"] = "staggered"
            if rack["required"] < copies and self._has("switching"):
                rack |= {"switch_failure": 0.1} | ({"switch_time": 2} if rng.random() < 0.5 else {})
        if self._has("unrepaired", 0.5) and parent:
            rack |= {"classification": {"S4": "p42"}} | ({"repair_time": 12} if rng.random() < 0.5 else {})
            unrepaired = True
        children = [self._child(rack, depth, unrepaired=unrepaired)["code"] for _child in range(rng.randint(2, 3))]
        if rng.random() < 0.6:
            rack["needs"] = self._expression(children)
        return rack

    def _child(self, rack, depth, *, unrepaired):
        if rack["kind"] == "KSA" and (self._has("joint") or self._has("tasks")):
            return self._ptk(rack["code"])
        if depth and self.rng.random() < 0.5:
            return self._rack(None, rack["code"], "AKS", depth - 1, unrepaired=unrepaired)
        return self._element(rack["code"], unrepaired=unrepaired)

    def _ptk(self, parent):
        ptk = self._add("PTK", parent, **({"repair_model": "joint"} if self._has("joint", 0.8) else {}))
        for _part in range(self.rng.randint(1, 2)):
            self._element(ptk["code"])
        tasks = {"task_rate": 0.05, "task_time": self.rng.choice([4, 15]), "error_rate": 0.02}
        self._add("PKS", ptk["code"], repair_time=2, **(tasks if self._has("tasks", 0.8) else {"failure_rate": 5e-3}))
        return ptk

    def _element(self, parent, *, unrepaired=False):
        rng = self.rng
        fields = {"failure_rate": self.pace * rng.uniform(3e-3, 1e-2), "repair_time": rng.choice([2, 5, 12])}
        if self.features & {"spares", "staggering", "common_cause", "switching"} and rng.random() < 0.6:
            fields |= self._units()
        if self._has("tests", 0.5) and not unrepaired:
            fields |= rng.choice(
                [{"test_interval": 36}, {"test_interval": 48, "test_offset": 10}, {"self_evident": True}]
            )
        if self._has("tests", 0.4) and "self_evident" not in fields:
            fields["bit_coverage"] = rng.choice([0.3, 0.8])
        if self._has("common_cause"):
            fields["common_cause"] = rng.choice([0.05, 0.2])
        if self._has("groups"):
            fields |= {"common_cause": self.group_beta, "common_cause_group": "G"}
        if self._has("delay_and_duty"):
            fields |= rng.choice([{"delay_time": 6}, {"duty_cycle": 0.4, "dormant_factor": 0.2}])
        # A life that is not exponential keeps its mean figures only while nothing makes it wait or rest.
        if (
            self._has("weibull")
            and "tests" not in self.features
            and not {"standby_factor", "repair_crews"} & set(fields)
        ):
            fields |= {"weibull_scale": 1 / fields.pop("failure_rate"), "weibull_shape": rng.choice([0.8, 1.5, 3])}
            fields |= {"replacement_interval": 90 / self.pace} if rng.random() < 0.5 else {}
        return self._add("AKS", parent, **fields)

    def _units(self):
        rng, units = self.rng, self.rng.randint(2, 3)
        fields = {"quantity": units, "required": rng.randint(1, units - 1)}
        if self._has("staggering", 0.8):
            fields["test_schedule"] = "staggered"
        elif self._has("spares", 0.8):
            fields |= rng.choice([{"standby_factor": 0}, {"standby_factor": 0.4}, {}])
            fields |= rng.choice([{"repair_crews": 1}, {}])
        if self._has("switching"):
            fields |= {"switch_failure": 0.1} | ({"switch_time": 1} if rng.random() < 0.5 else {})
        return fields


def copies_with_few_crews(seed):
    """Quick and slow repairs are mixed in each copy, and the copies outnumber the crews."""
    rng = Random(seed)
    units, load = rng.randint(2, 4), rng.choice([0.05, 0.1, 0.2])
    copies = {"quantity": units, "required": rng.randint(1, units - 1), "repair_crews": rng.randint(1, units - 1)}
    slow = {"failure_rate": load / 8, "repair_time": 8}
    quick = {"failure_rate": rng.choice([1, 4, 12]) * load / 8, "repair_time": rng.choice([0.1, 1, 8])}
    return [
        item("TOP", "KSA", **copies, standby_factor=rng.choice([1, 1, 0.3, 0])),
        item("SLOW", parent="TOP", **slow),
        item("QUICK", parent="TOP", **quick),
    ]
