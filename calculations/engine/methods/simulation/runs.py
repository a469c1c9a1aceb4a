"""The run of an item, and the trial runs that measure the rates which the project does not state."""

from collections.abc import Callable
from functools import cache, partial
from math import exp, inf, log
from random import Random

from calculations.engine.figures import NoResultError, Note, Status
from calculations.engine.methods.simulation.assembly import MOST_PARTS, Assembly, Failures, TooLargeError
from calculations.engine.methods.simulation.bounds import Estimates, Interval, estimates_from
from calculations.engine.methods.simulation.equipment import EVENT_STEPS, Equipment, Signal, Trial, Work
from calculations.engine.methods.simulation.layout import Layout
from components.messages import _, listed
from components.schema.choices import Kind
from components.schema.hierarchy import Hierarchy, Node

NEVER_FAILS = Estimates(Interval(0.0, 0.0, 0.0), Interval(inf, inf, inf), Interval(None, 0.0, inf), 0, 0.0, 0.0)

# In longest outages: how long a run tries to last, and how long it must last for its start not to flatter it.
_WANTED_SPAN, _LEAST_SPAN = 300, 30
# Where λптк·task_time is less than this, the chance that a task outlives the PTK is taken as 1.
_SHORT_TASK = 1e-4
_TASK_ROUNDS = 3
_LARGEST_EXPONENT = 700.0


class Simulation:
    """Trials take at most half of `event_limit`, and the item's own run has what they leave."""

    def __init__(self, hierarchy: Hierarchy, item: Node, failures: int, seed: int, event_limit: int) -> None:
        self.layout = Layout(hierarchy)
        self.built: dict[Node, None] = {}
        self._item = item
        self._failures = failures
        self._random = Random(seed)
        self._work = Work()
        self._last_step = event_limit * EVENT_STEPS
        self._trial_steps = self._last_step // 2 // max(1, self._count_trials())
        self._ptk_rates: dict[Node, tuple[float, float]] = {}
        self._of_element = cache(self._element)
        self._of_one_copy = cache(self._one_copy)
        self._of_joint_repair = cache(self._joint_repair)
        self._of_replaced_whole = cache(self._replaced_whole)

    @property
    def events(self) -> int:
        return self._work.steps // EVENT_STEPS

    def run(self) -> Estimates:
        try:
            equipment = self._assemble(lambda assembly: assembly.items([self._item]))
        except TooLargeError:
            reason = _("with every copy laid out it has more than {limit} units and gates", limit=MOST_PARTS)
            raise NoResultError(Note(Status.LIMIT, reason)) from None
        return self._follow(equipment, self._failures, self._last_step)

    def of_element(self, node: Node, *, repaired: bool) -> Failures:
        if node.failure_rate is None:
            return self._from_tasks(node)
        return self._of_element(node, repaired)

    def of_one_copy(self, node: Node, *, repaired: bool) -> tuple[Failures, float]:
        return self._of_one_copy(node, repaired)

    def of_joint_repair(self, node: Node) -> tuple[Failures, float]:
        return self._of_joint_repair(node)

    def of_replaced_whole(self, node: Node) -> Failures:
        return self._of_replaced_whole(node)

    def _assemble(self, top: Callable[[Assembly], Signal], *, repaired: bool = True) -> Equipment:
        assembly = Assembly(Equipment(self._random, self._work), self.layout, self, repaired=repaired)
        assembly.equipment.top = assembly.equipment.wire(top(assembly))
        self.built |= assembly.built
        if lacking := assembly.lacking_repair_time:
            reason = _("these have no repair time: {codes}", codes=listed(sorted(lacking)))
            raise NoResultError(Note(Status.MISSING_INPUT, reason))
        return assembly.equipment

    def _follow(self, equipment: Equipment, outages: int, last_step: int) -> Estimates:
        span = equipment.longest_outage()
        record = equipment.run(outages, _WANTED_SPAN * span, last_step)
        if record.is_final and not record.downs:
            return NEVER_FAILS
        if sum(record.ups) + sum(record.downs) <= _LEAST_SPAN * span:
            reason = _("the limit on events ends the run before the slowest repairs and tests have had their effect")
            raise NoResultError(Note(Status.LIMIT, reason))
        return estimates_from(record, equipment.longest_outage())

    def _trial(self, top: Callable[[Assembly], Signal], outages: int | None = None) -> Estimates:
        equipment = self._assemble(top)
        return self._follow(equipment, outages or 2 * self._failures, self._work.steps + self._trial_steps)

    def _count_trials(self) -> int:
        seen, waiting = {self._item}, [self._item]
        while waiting:
            node = waiting.pop()
            waiting += (more := {*node.children, *node.named} - seen)
            seen |= more
        return (
            sum(bool(node.children and node.has_spares and node.switch_failure) for node in seen)
            + 3 * sum(node.item.repair_model == "joint" for node in seen)
            + _TASK_ROUNDS * len({node.ptk for node in seen if node.item.task_rate})
        )

    def _element(self, node: Node, repaired: bool) -> Failures:
        rate = node.failure_rate or 0.0
        if not node.weibull:
            return Failures(rate)
        shape, scale = node.weibull
        age = node.replacement_interval if repaired else None

        def life(share: float) -> Callable[[], float]:
            # A share of the rate stretches the life; without repair it is a share of the hazard.
            stretch = 1 / (share if repaired else share ** (1 / shape)) / node.duty_factor
            return partial(_weibull_life, self._random, shape, scale * stretch, age and age * stretch)

        return Failures(rate, life)

    def _one_copy(self, node: Node, repaired: bool) -> tuple[Failures, float]:
        if not repaired:
            return self._mean_life(node), 0.0
        found = self._trial(lambda assembly: assembly.one_copy(node))
        (rate, of_rate), (down_time, of_time) = _rate_from(found, node), _down_time_from(found, node)
        return Failures(rate, trials=(of_rate, of_time) if node.switch_time is None else (of_rate,)), down_time

    def _mean_life(self, node: Node) -> Failures:
        equipment = self._assemble(lambda assembly: assembly.one_copy(node), repaired=False)
        last_step, lives = self._work.steps + self._trial_steps, [equipment.life()]
        while len(lives) < 2 * self._failures and self._work.steps < last_step and lives[0] < inf:
            lives.append(equipment.life())
        return Failures(len(lives) / sum(lives), trials=(Trial(node.code, 2 / len(lives) ** 0.5),))

    def _joint_repair(self, node: Node) -> tuple[Failures, float]:
        """After any failure both the hardware and the software are restored, and it waits for the later of the two."""
        rate, of_rate = _rate_from(self._trial(lambda assembly: assembly.inside(node)), node)
        trials, times = [of_rate], []
        for kind in (Kind.AKS, Kind.PKS):
            if children := [child for child in node.children if child.kind is kind]:
                time, trial = _down_time_from(self._trial(partial(Assembly.items, nodes=children)), node)
                times.append(time)
                trials.append(trial)
        first, second = (*times, 0.0)[:2]
        later = first + second - first * second / (first + second or 1)
        return Failures(rate, trials=tuple(trials)), later

    def _replaced_whole(self, node: Node) -> Failures:
        equipment = self._assemble(lambda assembly: assembly.all_copies(node), repaired=False)
        trials = tuple(dict.fromkeys(trial for unit in equipment.units for trial in unit.trials))
        # Every life is drawn, so the rate only has to say that it can fail.
        return Failures(float(equipment.life() < inf), lambda _share: equipment.life, trials)

    def _from_tasks(self, node: Node) -> Failures:
        """λпк = task_rate·task_time·(error_rate + exp(−λптк·task_time)·λтс)."""
        item, ptk = node.item, node.ptk
        assert ptk is not None
        time, flow = item.task_time or 0.0, self._flow(ptk)
        if ptk not in self._ptk_rates:
            self._settle_ptk_rate(ptk)
        ptk_rate, doubt = self._ptk_rates[ptk]
        rate = (item.task_rate or 0.0) * time * ((item.error_rate or 0.0) + exp(-ptk_rate * time) * flow)
        return Failures(rate * node.duty_factor, trials=(Trial(ptk.code, min(doubt * time, 10.0)),) if doubt else ())

    def _flow(self, ptk: Node) -> float:
        """λтс, of the hardware at work."""
        flow, waiting = 0.0, [(child, 1.0) for child in ptk.children if child.kind is Kind.AKS]
        while waiting:
            node, at_work = waiting.pop()
            at_work *= node.item.units_required
            flow += at_work * (node.failure_rate or 0.0) if node.is_element else 0.0
            waiting += ((child, at_work) for child in node.children)
        return flow

    def _settle_ptk_rate(self, ptk: Node) -> None:
        """λптк depends on the software's rate in turn, so each trial starts from what the last has found."""
        self._ptk_rates[ptk] = 0.0, 0.0
        elements = self.layout.elements(ptk)
        software = sum(
            self.of_element(each, repaired=True).rate * each.units for each in elements if each.kind is Kind.PKS
        )
        longest_task = max(each.item.task_time or 0.0 for each in elements if each.item.task_rate is not None)
        if (self._flow(ptk) + software) * longest_task < _SHORT_TASK:
            return
        for _round in range(_TASK_ROUNDS):
            found = self._trial(lambda assembly: assembly.items(ptk.children), self._failures // _TASK_ROUNDS + 1)
            least, most = 1 / found.mtbf.upper, 1 / found.mtbf.lower
            self._ptk_rates[ptk] = (least + most) / 2, (most - least) / 2


def _rate_from(found: Estimates, node: Node) -> tuple[float, Trial]:
    if found.mtbf.value is None:
        return 1 / found.mtbf.lower, Trial(node.code, 1.0, is_bound=True)
    return 1 / found.mtbf.value, Trial(node.code, 0.0 if found is NEVER_FAILS else found.mtbf.error)


def _down_time_from(found: Estimates, node: Node) -> tuple[float, Trial]:
    if found is NEVER_FAILS:
        return 0.0, Trial(node.code, 0.0)
    if found.mttr.value is None:
        return min(found.mttr.upper, found.longest_outage), Trial(node.code, 1.0, is_bound=True)
    return found.mttr.value, Trial(node.code, found.mttr.error if found.mttr.lower else 0.0)


def _weibull_life(random: Random, shape: float, scale: float, replaced_at: float | None) -> float:
    """Until a failure. Planned replacements cost no events: each uses up the same amount of hazard."""
    hazard, served = -log(1 - random.random()), 0.0
    if replaced_at:
        each = exp(min(shape * log(replaced_at / scale), _LARGEST_EXPONENT))
        if not each:
            return inf
        replacements, hazard = divmod(hazard, each)
        served = replacements * replaced_at
    return float(served + scale * hazard ** (1 / shape))
