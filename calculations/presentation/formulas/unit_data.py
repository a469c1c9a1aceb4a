"""The rate and the down time of one unit of an element, from the values in force."""

from dataclasses import dataclass
from math import gamma

from calculations.presentation.formulas.item_symbols import of_other, stated
from calculations.presentation.formulas.neighbourhood import Neighbourhood, Subject
from calculations.presentation.formulas.origins import Origin, OriginKind
from calculations.presentation.formulas.terms import Constant, Exp, Symbol, Term, defined, evaluate, exact
from components.messages import Message, _
from components.schema.quantities import PLAIN, RATE, SHARE, TIME


@dataclass(frozen=True, slots=True)
class Hazard:
    """A flow of failures. With a Weibull life, `worn` takes the place of λ·t where nothing is repaired."""

    rate: Term
    time: Term
    worn: Term | None = None

    @property
    def exposure(self) -> Term:
        return self.worn or self.rate * self.time

    def part(self, name: str, share: Term, remark: Message, subscript: str = "") -> "Hazard":
        rate = defined(name, share * self.rate, RATE, subscript, remark)
        return Hazard(rate, self.time, self.worn and share * self.worn)

    def at_rate(self, rate: Term) -> "Hazard":
        return Hazard(rate, self.time, self.worn and rate / self.rate * self.worn)


@dataclass(frozen=True, slots=True)
class UnitData:
    """`subscript` names the element where it is not the item being explained."""

    subject: Subject
    ptk: Subject | None = None
    subscript: str = ""

    @classmethod
    def of(cls, around: Neighbourhood, code: str = "") -> "UnitData":
        is_own = code in ("", around.subject.code)
        subject = around.subject if is_own else around.others[code]
        return cls(subject, around.others.get(subject.ptk_code), "" if is_own else code)

    def stated(self, field: str, name: str, default: float | None = None) -> Symbol:
        return stated(self.subject, field, name, default, self.subscript)

    def rate(self) -> Term:
        """λ per calendar hour."""
        if self.subject.node.duty_cycle is None:
            return self._rate_at_work("λ1")
        rate = self._duty_factor() * self._rate_at_work("λр")
        return defined("λ1", rate, RATE, self.subscript, _("the rate per calendar hour"))

    def hazard(self, time: Term) -> Hazard:
        if not self.subject.node.weibull:
            return Hazard(self.rate(), time)
        worn = (self._duty_factor() * time / self.stated("weibull_scale", "θ")) ** self.stated("weibull_shape", "c")
        remark = _("the hazard of a Weibull life: one unit lasts the time with the chance exp(−H)")
        return Hazard(self.rate(), time, defined("H", worn, PLAIN, self.subscript, remark))

    def mean_life(self) -> Term:
        """Of a Weibull life that is not cut short by replacement, in calendar hours."""
        return self._life_at_work() / self._duty_factor()

    def repair_time(self) -> Term:
        if self.subject.in_force("repair_rate"):
            return defined("Tв1", 1 / self.stated("repair_rate", "μ"), TIME, self.subscript)
        return self.stated("repair_time", "Tв1")

    def delay(self) -> Term:
        return self.stated("delay_time", "tож") if self.subject.in_force("delay_time") else Constant(0)

    def hidden_share(self) -> Term:
        return 1 - self.stated("bit_coverage", "η1") if self.subject.in_force("bit_coverage") else Constant(1)

    def down_time(self) -> Term:
        is_tested = self.subject.node.test_interval and self.subject.takes("test_interval")
        wait = self.hidden_share() * self.stated("test_interval", "T") / 2 if is_tested else None
        return self.down_time_with(wait, self.subscript)

    def down_time_with(self, wait: Term | None, subscript: str) -> Term:
        """`wait` is the mean wait for a test."""
        outage = self.repair_time() + self.delay()
        if wait is None:
            return defined("Tп", outage, TIME, subscript, _("down time: the repair, and the delay before it"))
        remark = (
            _("down time: the repair, the delay before it, and the mean wait for the test that finds a hidden failure")
            if self.subject.in_force("delay_time")
            else _("down time: the repair, and the mean wait for the test that finds a hidden failure")
        )
        return defined("Tп", outage + wait, TIME, subscript, remark)

    def _duty_factor(self) -> Term:
        if self.subject.node.duty_cycle is None:
            return Constant(1)
        duty = self.stated("duty_cycle", "d")
        factor = duty + (1 - duty) * self.stated("dormant_factor", "κ", 1)
        return defined("f", factor, SHARE, self.subscript, _("its rate in calendar time, over its rate at work"))

    def _rate_at_work(self, name: str) -> Term:
        subject = self.subject
        if self.ptk:
            remark = _("λптк includes this rate, so the two are found together")
            return defined(name, self._rate_of_tasks(self.ptk), RATE, self.subscript, remark)
        if subject.node.weibull and subject.node.replacement_interval:
            remark = _("with planned replacement: the chance of failing before it, over the mean time in service")
            return defined(name, self._rate_with_replacement(*subject.node.weibull), RATE, self.subscript, remark)
        if subject.node.weibull:
            return defined(name, 1 / self._life_at_work(), RATE, self.subscript)
        if subject.in_force("mtbf"):
            return defined(name, 1 / self.stated("mtbf", "T1"), RATE, self.subscript)
        return self.stated("failure_rate", name)

    def _rate_of_tasks(self, ptk: Subject) -> Term:
        task_time, origin = self.stated("task_time", "τ"), Origin(OriginKind.ITEM, ptk.code)
        label = _("sum of the failure rates of the hardware that must work")
        hardware = Symbol("λтс", exact(self.subject.working_hardware_rate), RATE, self.subscript, label, origin)
        unharmed = Exp(-(of_other(ptk, "ptk_failure_rate") * task_time))
        return self.stated("task_rate", "ν") * task_time * (self.stated("error_rate", "λош") + unharmed * hardware)

    def _life_at_work(self) -> Term:
        argument = defined("x", 1 + 1 / self.stated("weibull_shape", "c"), PLAIN, self.subscript)
        value = exact(gamma(float(evaluate(argument))))
        function = Symbol("Γ(x)", value, PLAIN, self.subscript, remark=_("the gamma function"), taken_from=argument)
        life = self.stated("weibull_scale", "θ") * function
        return defined("T1", life, TIME, self.subscript, _("the mean of a Weibull life"))

    def _rate_with_replacement(self, shape: float, scale: float) -> Term:
        from scipy.special import gammainc

        age = self.stated("replacement_interval", "A")
        worn = (age / self.stated("weibull_scale", "θ")) ** self.stated("weibull_shape", "c")
        in_service = scale * gamma(1 + 1 / shape) * gammainc(1 / shape, float(evaluate(worn)))
        remark = _("the mean time in service: the integral of exp(−(t/θ)^c) from 0 to A")
        return (1 - Exp(-worn)) / Symbol("Tсл", exact(in_service), TIME, self.subscript, remark=remark)
