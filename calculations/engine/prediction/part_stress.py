"""The handbook's models. The parts count is the same models at their usual inputs.

Each gives the factors that are its own; λb, πQ and πE are common to all.
"""

from collections.abc import Callable, Iterator
from math import exp, inf, prod, sqrt
from typing import Any

from calculations.engine.prediction.handbook import Style, styles, tables, usual_temperatures
from calculations.engine.prediction.results import Finding, RateBasis, UnitRate
from components.messages import _
from components.schema.lines import LineSpec

BEYOND_RANGE = "beyond_handbook_range"
_BOLTZMANN = 8.617e-5
_PER_HOUR = 1e-6
_COLDEST = 0
_TOO_COMPLEX = Finding(
    BEYOND_RANGE,
    _(
        "it has more gates, transistors or bits than the handbook covers, and takes the rate of the largest class, "
        "which may be too low; state the maker's rate"
    ),
)

Factors = dict[str, float]


def arrhenius(activation_energy: float, temperature: float, reference: float = 25) -> float:
    """In eV and °C. The handbook adds 273, not 273.15."""
    return exp(activation_energy / _BOLTZMANN * (1 / (reference + 273) - 1 / (temperature + 273)))


class Inputs:
    """A line's inputs to one model. `used` keeps each that is read, with its value."""

    def __init__(self, line: LineSpec, style: Style, temperature: float) -> None:
        self.line, self.style, self.constants = line, style, style.constants
        self.used: dict[str, Any] = {}
        self.findings: list[Finding] = []
        self._usual = {**style.usual, "temperature": temperature, "quality": None}

    def __getitem__(self, name: str) -> Any:
        stated = getattr(self.line, name)
        self.used[name] = self._usual[name] if stated is None else stated
        return self.used[name]

    def heat(self, activation_energy: float | None = None, *, rise: float = 0, hottest: float | None = None) -> float:
        """πT, by the style's own constants unless others are given."""
        energy = activation_energy or self.constants.get("ea") or self.constants.get("kelvins", 0) * _BOLTZMANN
        if not energy:
            return 1.0
        temperature, hottest = self["temperature"] + rise, hottest or self.constants.get("hottest", inf)
        if temperature > hottest:
            cause = _("it is hotter than {limit} °C, where the handbook's model ends", limit=hottest)
            self.findings.append(Finding(BEYOND_RANGE, cause))
        elif temperature < _COLDEST:
            cause = _("it is colder than {limit} °C, where the handbook's model gives too low a rate", limit=_COLDEST)
            self.findings.append(Finding(BEYOND_RANGE, cause))
        return arrhenius(energy, temperature)

    def banded(self, name: str) -> float:
        return float(next(factor for limit, factor in tables()["bands"][name] if self[name] <= limit))


def handbook_rate(line: LineSpec, style: Style, environment: str, ambient: float | None) -> UnitRate:
    """The style must have a πE in the environment, and know the line's quality level."""
    usual_ambient, usual_junction = usual_temperatures(environment)
    rise = usual_junction - usual_ambient if style.model == "microcircuit" or "kelvins" in style.constants else 0
    given = Inputs(line, style, (usual_ambient if ambient is None else ambient) + rise)
    own, pi_e = _MODELS[style.model](given), style.pi_e[environment]
    assert pi_e is not None
    common = {"πQ": _quality(given), "πE": pi_e}
    if style.model == "microcircuit":
        factors = own | common
        formula = "(C1·πT + C2·πE + λcyc)·πQ·πL" if "λcyc" in own else "(C1·πT + C2·πE)·πQ·πL"
        rate = (own["C1"] * own["πT"] + own["C2"] * pi_e + own.get("λcyc", 0)) * common["πQ"] * own["πL"]
    else:
        factors = {"λb": style.constants["base"]} | own | common
        formula, rate = "·".join(factors), prod(factors.values())
    assumed = tuple(name for name in given.used if getattr(line, name) is None)
    basis = RateBasis.PART_STRESS if given.used.keys() - {*assumed, "quality"} else RateBasis.PARTS_COUNT
    return UnitRate(basis, rate * _PER_HOUR, formula, factors, given.used, assumed, tuple(given.findings), style.name)


def _quality(given: Inputs) -> float:
    if isinstance(stated := given["quality"], float):
        return stated
    level = given.used["quality"] = given.style.quality_level(stated)
    assert level
    return given.style.quality_levels[level]


def _microcircuit(given: Inputs) -> Factors:
    size, years, classes = given["complexity"], given["years_in_production"], list(_classes_of(given.style))
    fitting = next((style for style in classes if size <= style.usual["complexity"]), None)
    if not fitting:
        given.findings.append(_TOO_COMPLEX)
    scale, power = tables()["packages"][given["package"]]
    factors = {
        "C1": (fitting or classes[-1]).constants["base"],
        "πT": 0.1 * given.heat(),
        "C2": scale * given["pins"] ** power,
        "πL": 2 if years <= 0.1 else 1 if years >= 2 else 0.01 * exp(5.35 - 0.35 * years),
    }
    if "write_cycles" in given.style.usual:
        # A Flotox cell with no error correction: A1·B1.
        wear = sqrt(size / 16000) * arrhenius(0.15, given["temperature"], reference=60)
        factors["λcyc"] = 6.817e-6 * given["write_cycles"] * wear
    return factors


def _classes_of(style: Style) -> Iterator[Style]:
    """From the smallest up."""
    return (styles()[f"{style.category}/{key}"] for key in tables()["categories"][style.category]["styles"])


def _heated(given: Inputs) -> Factors:
    return {"πT": given.heat()}


def _diode(given: Inputs) -> Factors:
    return _heated(given) | {"πS": 0.054 if given["stress"] <= 0.3 else given["stress"] ** 2.43}


def _bipolar(given: Inputs) -> Factors:
    return _heated(given) | {
        "πA": tables()["applications"][given["application"]],
        "πR": 0.43 if given["rated_power"] <= 0.1 else given["rated_power"] ** 0.37,
        "πS": 0.045 * exp(3.1 * given["stress"]),
    }


def _fet(given: Inputs) -> Factors:
    of_power = [factor for least, factor in tables()["power_fets"] if given["rated_power"] >= least]
    return _heated(given) | {"πA": of_power[-1] if of_power else tables()["applications"][given["application"]]}


def _thyristor(given: Inputs) -> Factors:
    stress = given["stress"]
    return _heated(given) | {"πR": given["rated_current"] ** 0.4, "πS": 0.1 if stress <= 0.3 else stress**1.9}


def _resistor(given: Inputs) -> Factors:
    """πP is of the power dissipated. With a rating, the power gives the stress, or the stress the power."""
    line, constants = given.line, given.constants
    if line.rated_power and line.power:
        stress = given.used["stress"] = max(given["power"] / given["rated_power"], line.stress or 0)
        power = line.power
    elif line.rated_power and line.stress != 0:
        stress = given["stress"]
        power = given.used["power"] = given["rated_power"] * stress
    else:
        stress, power = given["stress"], given["power"]
    if not constants["b"] and not line.rated_power:
        del given.used["stress"]
    return _heated(given) | {"πP": power**0.39, "πS": constants["a"] * exp(constants["b"] * stress)}


def _capacitor(given: Inputs) -> Factors:
    constants = given.constants
    factors = _heated(given) | {
        "πC": given["capacitance"] ** constants["x"],
        "πV": (given["stress"] / constants["s0"]) ** constants["n"] + 1,
    }
    return factors | {"πSR": given.banded("series_resistance")} if "series_resistance" in given.style.usual else factors


def _load(given: Inputs) -> Factors:
    return {"πL": exp((given["stress"] / tables()["loads"][given["load"]]) ** 2) if given["stress"] else 1.0}


def _relay(given: Inputs) -> Factors:
    rated, cycles, quality = given["rated_temperature"], given["cycles_per_hour"], given.line.quality
    if isinstance(quality, str) and given.style.quality_level(quality) != "commercial":
        cycling = max(cycles / 10, 0.1)
    else:
        cycling = max(cycles / 10, 1) if cycles <= 1000 else (cycles / 100) ** 2
    return {
        "πT": given.heat(0.17 if rated >= 125 else 0.19, hottest=min(rated, 125)),
        **_load(given),
        "πC": tables()["contact_forms"][given["contact_form"]],
        "πCYC": cycling,
        "πF": given.constants["pi_f"],
    }


def _switch(given: Inputs) -> Factors:
    return _load(given) | ({"πC": given["contacts"] ** 0.33} if "contacts" in given.style.usual else {})


def _connector(given: Inputs) -> Factors:
    rise = given["current"] and tables()["gauges"][given["gauge"]] * given["current"] ** 1.85
    return {"πT": given.heat(rise=rise), "πK": given.banded("matings")}


def _printed_board(given: Inputs) -> Factors:
    layers = 0.65 * max(given["layers"], 2) ** 0.63
    return {"(N1·πC + N2·(πC + 13))": given["holes"] * layers + given["hand_soldered_holes"] * (layers + 13)}


_MODELS: dict[str, Callable[[Inputs], Factors]] = {
    "microcircuit": _microcircuit,
    "semiconductor": _heated,
    "diode": _diode,
    "bipolar": _bipolar,
    "fet": _fet,
    "thyristor": _thyristor,
    "resistor": _resistor,
    "capacitor": _capacitor,
    "inductive": _heated,
    "relay": _relay,
    "switch": _switch,
    "breaker": lambda given: {"πC": given["contacts"]},
    "connector": _connector,
    "socket": lambda given: {"πP": exp(((given["pins"] - 1) / 10) ** 0.39)},
    "board": _printed_board,
    "crystal": lambda given: {"πF": given["frequency"] ** 0.23},
    "constant": lambda _given: {},
}
