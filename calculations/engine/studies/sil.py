"""SIL bands: the numerical targets alone, which are far from all that a safety case needs."""

from components.messages import _

LOW_DEMAND = (1e-1, 1e-2, 1e-3, 1e-4)
HIGH_DEMAND = (1e-5, 1e-6, 1e-7, 1e-8)
BANDS_IN_WORDS = _(
    "Bands 1 to 4 ask for a dangerous rate under 10⁻⁵, 10⁻⁶, 10⁻⁷ and 10⁻⁸ per hour, or at low demand for a PFD "
    "under 10⁻¹, 10⁻², 10⁻³ and 10⁻⁴."
)


def sil_band(figure: float, targets: tuple[float, ...]) -> float:
    # A figure that equals a target but for rounding is not under it.
    return float(sum(figure < target * (1 - 1e-12) for target in targets))
