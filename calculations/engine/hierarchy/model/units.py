"""A group of identical units, of which some must work."""

from itertools import count, islice
from typing import NamedTuple

import numpy as np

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

    def steady(self, rate: Array, load: Array) -> Array:
        """(UP, DOWN, FLOW, RATE) from one unit's λ and its load λ·Tв.

        With j units down the group fails at λ·(min(n − j, k) + α·max(n − j − k, 0)) and is repaired
        at min(j, crews)/Tв: a birth-and-death chain.
        """
        if self.is_independent and not self.spares:
            log_up = -self.units * np.log1p(load)
            up, down, at_edge = np.exp(log_up), -np.expm1(log_up), np.ones_like(load)
        else:
            batches = np.array_split(load.ravel(), 1 + load.size * self.units // _CELLS_AT_ONCE)
            up, down, at_edge = np.concatenate([self._chain(batch) for batch in batches], axis=1).reshape(
                3, *load.shape
            )
        group_rate = self.required * rate * at_edge
        return np.stack([up, down, up * group_rate, group_rate], axis=-1)

    def _chain(self, load: Array) -> Array:
        """P(up), P(down), and P(no spare is left | up)."""
        failed = np.arange(self.units)
        sound = self.units - failed
        exposed = np.minimum(sound, self.required) + self.standby_factor * np.maximum(sound - self.required, 0)
        ratios = load[:, None] * (exposed / np.minimum(failed + 1, self.crews))
        states = from_ratios(ratios)
        at_edge = from_ratios(ratios[:, : self.spares])[:, -1]
        up, down = states[:, : self.spares + 1].sum(axis=1), states[:, self.spares + 1 :].sum(axis=1)
        return np.stack([up, down, at_edge])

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


def _beta_tails(first: float, second: float, lasts: Array, fails: Array) -> tuple[Array, Array]:
    """1 − I and I, for I = I_fails(first, second), each to its own relative accuracy."""
    from scipy.special import betainc, betaincc

    failed = betainc(first, second, np.minimum(fails, 1))
    survived = 1 - failed
    early, late = (failed > 0.9) & (fails < 0.5), (failed > 0.9) & (fails >= 0.5)
    survived[early] = betaincc(first, second, fails[early])
    survived[late] = betainc(second, first, lasts[late])
    return survived, failed
