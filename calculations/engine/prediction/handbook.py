"""The handbook's constants, which are read only when a style is first asked for."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cache
from importlib.resources import files
from typing import Any

from components.schema.choices import ENVIRONMENTS


@dataclass(frozen=True, eq=False)
class Style:
    """`usual` holds the inputs that its model takes, each with the parts count's value."""

    name: str
    model: str
    constants: Mapping[str, float]
    usual: Mapping[str, Any]
    pi_e: Mapping[str, float | None]
    quality_levels: Mapping[str, float]

    @property
    def category(self) -> str:
        return self.name.partition("/")[0]

    @property
    def inputs(self) -> tuple[str, ...]:
        """The fields of a line that bear on its rate."""
        is_heated = self.model == "relay" or self.constants.get("ea") or "kelvins" in self.constants
        return ("quality", *(["temperature"] if is_heated else []), *self.usual)

    def quality_level(self, typed: str | None) -> str | None:
        """As the handbook spells it, or None if it has none such. “Commercial”, or nothing, means the worst."""
        if typed is None or typed.casefold() == "commercial":
            return max(self.quality_levels, key=self.quality_levels.__getitem__)
        return next((level for level in self.quality_levels if level.casefold() == typed.casefold()), None)


@cache
def tables() -> Mapping[str, Any]:
    import yaml

    text = files(__package__).joinpath("mil_hdbk_217f.yaml").read_text("utf-8")
    found: Mapping[str, Any] = yaml.load(text, getattr(yaml, "CSafeLoader", yaml.SafeLoader))
    return found


@cache
def styles() -> Mapping[str, Style]:
    """By name, as in resistor/RM."""
    found = {}
    for category, shared in tables()["categories"].items():
        for key, own in shared["styles"].items():
            name, row = f"{category}/{key}", shared | own
            found[name] = Style(
                name,
                row["model"],
                {symbol: value for symbol, value in row.items() if isinstance(value, int | float)},
                shared.get("usual", {}) | own.get("usual", {}),
                _by_environment(tables()["pi_e"][row["pi_e"]]),
                tables()["pi_q"][row["pi_q"]],
            )
    return found


@cache
def usual_temperatures(environment: str) -> tuple[float, float]:
    """The ambient and the junction temperature that the parts count assumes, in °C."""
    return _by_environment(tables()["ambient"])[environment], _by_environment(tables()["junction"])[environment]


def _by_environment(row: list[Any]) -> dict[str, Any]:
    return dict(zip(ENVIRONMENTS, row, strict=True))
