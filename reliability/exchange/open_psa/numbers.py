"""Open-PSA's numerical expressions, evaluated at the mission time with each deviate at its mean."""

import math
import operator
from collections.abc import Callable
from functools import reduce
from itertools import pairwise
from statistics import fmean

from components.messages import _, excerpt, listed
from components.schema.ordering import dependency_groups
from components.schema.problems import InputRefusedError
from reliability.exchange.open_psa.definitions import Definitions
from reliability.exchange.open_psa.elements import Element

# Open-PSA gives no rule for converting other units, and tools differ, so they are refused.
_PLAIN_UNITS = (None, "bool", "int", "float", "hours", "hours-1", "demands")


def _glm(on_demand: float, rate: float, repair_rate: float, time: float) -> float:
    total = rate + repair_rate
    return on_demand * math.exp(-total * time) - (rate / total * math.expm1(-total * time) if total else 0)


def _periodic_test(rate: float, period: float, first_test: float, time: float) -> float:
    """Tests and repairs take no time; at the moment of a test it has not yet been made."""
    age = time if time <= first_test else (time - first_test) % period or period
    return -math.expm1(-rate * age)


def _folded(function: Callable[[float, float], float]) -> Callable[..., float]:
    return lambda *values: reduce(function, values)


# By tag and number of arguments; None stands for any number from one up.
_FUNCTIONS: dict[tuple[str, int | None], Callable[..., float]] = {
    **{(name, None): _folded(getattr(operator, name)) for name in ("add", "sub", "mul")},
    **{
        (name, 1): getattr(math, name) for name in ("exp", "log", "log10", "sqrt", "ceil", "floor", "sin", "cos", "tan")
    },
    ("div", None): _folded(operator.truediv),
    ("min", None): _folded(min),
    ("max", None): _folded(max),
    ("mean", None): lambda *values: fmean(values),
    ("neg", 1): operator.neg,
    ("abs", 1): abs,
    ("pow", 2): math.pow,
    ("mod", 2): math.fmod,
    ("pi", 0): lambda: math.pi,
    ("exponential", 2): lambda rate, time: -math.expm1(-rate * time),
    ("Weibull", 4): lambda scale, shape, start, time: -math.expm1(-math.pow(max(time - start, 0) / scale, shape)),
    ("GLM", 4): _glm,
    ("periodic-test", 4): _periodic_test,
    ("uniform-deviate", 2): lambda low, high: (low + high) / 2,
    ("normal-deviate", 2): lambda mean, _deviation: mean,
    ("lognormal-deviate", 3): lambda mean, _error_factor, _level: mean,
    ("lognormal-deviate", 2): lambda mu, sigma: math.exp(mu + sigma**2 / 2),
    ("gamma-deviate", 2): lambda shape, scale: shape * scale,
    ("beta-deviate", 2): lambda alpha, beta: alpha / (alpha + beta),
}
_LAWS = ("exponential", "Weibull", "GLM", "periodic-test")


class Numbers:
    """The XML parser bounds how deeply expressions nest; chains of parameters are taken in order."""

    def __init__(self, definitions: Definitions, mission_time: float) -> None:
        self.mission_time = mission_time
        self._definitions = definitions
        self._values: dict[str, float] = {}
        self._timed: set[str] = set()
        needs: dict[str, list[str]] = {}
        for name, element in definitions.parameters.items():
            with definitions.collecting():
                needs[name] = self._parameters_in(element)
        for group in dependency_groups(needs):
            element = definitions.parameters[group[0]]
            with definitions.collecting():
                if len(group) > 1 or group[0] in needs[group[0]]:
                    raise element.refused(_("there is a cycle: each of {codes} depends on itself", codes=listed(group)))
                self._values[group[0]] = self.value(_in_plain_units(element).only_child())
                if self.depends_on_time(element):
                    self._timed.add(group[0])

    def depends_on_time(self, element: Element) -> bool:
        is_timed = next(element.node.iter("system-mission-time"), None) is not None
        return is_timed or not self._timed.isdisjoint(self._parameters_in(element))

    def value(self, element: Element) -> float:
        try:
            value = float(self._evaluated(_in_plain_units(element)))
        except (ArithmeticError, ValueError, IndexError):
            value = math.nan
        if not math.isfinite(value):
            given = excerpt(element.node.get("value") or element.tag)
            raise element.refused(_("“{value}” gives no number", value=given))
        return value

    def _evaluated(self, element: Element) -> float:
        if element.tag in ("float", "int"):
            return float(element.attribute("value"))
        if element.tag == "system-mission-time":
            return self.mission_time
        if element.tag == "parameter":
            name = self._definitions.name_of(element)
            if name not in self._values:
                # The parameter's own fault is reported where it is defined.
                raise InputRefusedError([])
            return self._values[name]
        if element.tag == "histogram":
            return self._histogram_mean(element)
        arguments = element.children()
        function = _FUNCTIONS.get((element.tag, len(arguments))) or (arguments and _FUNCTIONS.get((element.tag, None)))
        if not function:
            is_known = any(tag == element.tag for tag, _count in _FUNCTIONS)
            raise element.unsupported(f"({len(arguments)})" if is_known else "")
        values = [self.value(argument) for argument in arguments]
        if element.tag in _LAWS and min(values) < 0:
            raise element.refused(_("must be 0 or more, not {value}", value=min(values)))
        return function(*values)

    def _histogram_mean(self, element: Element) -> float:
        start, *bins = element.children()
        rows = [[self.value(part) for part in found.children()] for found in bins]
        middles = [(low + high) / 2 for low, high in pairwise([self.value(start), *(row[0] for row in rows)])]
        return fmean(middles, [row[1] for row in rows])

    def _parameters_in(self, element: Element) -> list[str]:
        return [
            self._definitions.name_of(Element(node, element.file, element.scope))
            for node in element.node.iter("parameter")
        ]


def _in_plain_units(element: Element) -> Element:
    if (unit := element.node.get("unit")) not in _PLAIN_UNITS:
        raise element.unsupported(f'unit="{unit}"')
    return element
