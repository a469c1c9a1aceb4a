"""A group of identical units, of which some must work."""

from collections.abc import Iterable
from itertools import count, islice
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from calculations.engine.arrays import Array, from_ratios
from components.schema.items import ItemSpec

_CELLS_AT_ONCE = 1 << 22
# Up to this many spares, a short series is quicker than SciPy's functions, and than importing them.
_FEW_SPARES = 16
_NEARLY_ALL = 0.999
# A standby factor below this changes no digit of a result, and would overflow the beta function.
_AS_GOOD_AS_COLD = 1e-18


class UnitGroup(NamedTuple):
    units: int = 1
    required: int = 1
    standby_factor: float = 1.0
    crews: int = 1

    @classmethod
    def of(cls, item: ItemSpec) -> "UnitGroup":
        units, required = item.units, item.units_required
        standby_factor = item.standby_factor if required < units and item.standby_factor is not None else 1.0
        return cls(units, required, standby_factor, min(item.repair_crews or units, units))

    @property
    def spares(self) -> int:
        return self.units - self.required

    @property
    def is_hot(self) -> bool:
        return self.standby_factor == 1

    @property
    def is_independent(self) -> bool:
        """Hot, with a crew each: no unit's state bears on another's."""
        return self.is_hot and self.crews == self.units

    def exposed(self, failed: ArrayLike) -> Array:
        """With j units down the group fails at λ times this: min(n − j, k) + α·max(n − j − k, 0)."""
        sound = self.units - np.asarray(failed, dtype=float)
        idle: Array = np.maximum(sound - self.required, 0)
        return np.asarray(sound - idle + self.standby_factor * idle)

    def steady(self, rate: Array, load: Array, queued_load: Array | None = None) -> Array:
        """(UP, DOWN, FLOW, RATE) from one unit's λ and its load λ·Tв.

        With j units down the group is repaired at min(j, crews)/Tв: a birth-and-death chain. `queued_load` stands in
        for the load where a unit waits for a crew.
        """
        if self.is_independent and not self.spares:
            log_up = -self.units * np.log1p(load)
            up, down, at_edge = np.exp(log_up), -np.expm1(log_up), np.ones_like(load)
        else:
            loads = np.column_stack([load.ravel(), (load if queued_load is None else queued_load).ravel()])
            batches = np.array_split(loads, 1 + load.size * self.units // _CELLS_AT_ONCE)
            chances = np.concatenate([self._chain(batch) for batch in batches], axis=1)
            up, down, at_edge = chances.reshape(3, *load.shape)
        group_rate = self.required * rate * at_edge
        return np.stack([up, down, up * group_rate, group_rate], axis=-1)

    def _chain(self, loads: Array) -> Array:
        """P(up), P(down), and P(no spare is left | up)."""
        failed = np.arange(self.units)
        load = loads[:, (failed >= self.crews).astype(int)]
        ratios = load * (self.exposed(failed) / np.minimum(failed + 1, self.crews))
        states = from_ratios(ratios)
        at_edge = from_ratios(ratios[:, : self.spares])[:, -1]
        up, down = states[:, : self.spares + 1].sum(axis=1), states[:, self.spares + 1 :].sum(axis=1)
        return np.stack([up, down, at_edge])

    def of_unlike_units(self, units: Iterable[tuple[Array, Array, Array]]) -> Array:
        """(UP, DOWN, FLOW) of independent units, each with its own (UP, DOWN, FLOW)."""
        # By the number of failed units so far: its chance, and how often one more fails.
        chances, flows, down = np.ones(1), np.zeros(1), np.zeros(1)
        for number, unit in enumerate(units):
            sound, failed, flow = (np.asarray(figure)[..., None] for figure in unit)
            if not number:
                chances = np.eye(self.spares + 1)[0] * np.ones_like(sound)
            down = down + chances[..., -1] * failed[..., 0]
            flows = flows * sound + _one_more(flows * failed) + chances * flow
            chances = chances * sound + _one_more(chances * failed)
        return np.stack([chances.sum(axis=-1), down, flows[..., -1]], axis=-1)

    def lasting(self, exposure: Array) -> tuple[Array, Array]:
        """(R, Q) with nothing repaired, after an exposure of λ·t.

        The failure rates λ·(k + α·s), s = n − k … 0, make Q = I_x(n − k + 1, k/α) with
        x = 1 − exp(−αλt); as α → 0 this becomes the Erlang distribution.
        """
        if not self.spares:
            return np.exp(-self.units * exposure), -np.expm1(-self.units * exposure)
        is_cold, idle = self.standby_factor < _AS_GOOD_AS_COLD, self.standby_factor * exposure
        if self.spares <= _FEW_SPARES:
            wear = exposure if is_cold else -np.expm1(-idle) / self.standby_factor
            return self._by_failures(np.exp(-self.required * exposure), wear, self.standby_factor)
        if is_cold:
            from scipy.special import gammainc, gammaincc

            failures = self.required * exposure
            return gammaincc(self.spares + 1, failures), gammainc(self.spares + 1, failures)
        return _beta_tails(self.spares + 1, self.required / self.standby_factor, np.exp(-idle), -np.expm1(-idle))

    def of_hot_copies(self, lasts: Array, fails: Array) -> tuple[Array, Array]:
        """(R, Q) of the group from one copy's, by the binomial distribution."""
        if self.spares > _FEW_SPARES:
            return _beta_tails(self.spares + 1, self.required, lasts, fails)
        log_lasts = self.required * np.where(fails < 0.5, np.log1p(-fails), np.log(lasts))
        return (
            self._by_failures(np.exp(log_lasts), fails, 1) if self.spares else (np.exp(log_lasts), -np.expm1(log_lasts))
        )

    def _by_failures(self, first: Array, wear: Array, standby_factor: float) -> tuple[Array, Array]:
        """R = p₀ + … + pₛ for s spares, and Q the rest of the series pⱼ = pⱼ₋₁·(k + α·(j − 1))·w/j.

        p₀ = exp(−kλt) is `first`, and w = (1 − exp(−αλt))/α is `wear`.
        """
        factors = ((self.required + standby_factor * (failures - 1)) / failures for failures in count(1))
        term, lasts = first, first.copy()
        for factor in islice(factors, self.spares):
            term = term * wear * factor
            lasts += term
        fails, early = 1 - lasts, lasts > _NEARLY_ALL
        term, wear, rest = term[early], wear[early], 0.0 * term[early]
        for factor in factors:
            term *= wear * factor
            rest += term
            if not (term > 1e-17 * rest).any():
                break
        fails[early] = rest
        return np.minimum(lasts, 1), fails


def _one_more(by_count: Array) -> Array:
    return np.concatenate([np.zeros_like(by_count[..., :1]), by_count[..., :-1]], axis=-1)


def _beta_tails(first: float, second: float, lasts: Array, fails: Array) -> tuple[Array, Array]:
    """1 − I and I, for I = I_fails(first, second), each to its own relative accuracy."""
    from scipy.special import betainc, betaincc

    failed = betainc(first, second, np.minimum(fails, 1))
    survived = 1 - failed
    early, late = (failed > 0.9) & (fails < 0.5), (failed > 0.9) & (fails >= 0.5)
    survived[early] = betaincc(first, second, fails[early])
    survived[late] = betainc(second, first, lasts[late])
    return survived, failed
