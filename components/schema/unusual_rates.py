"""A failure rate so high that its unit was probably left out. Each function gives the doubt, if there is one."""

from components.messages import Message, _
from components.schema.weibull import weibull_rate

UNUSUAL_RATE = "unusual_rate"
LEAST_UNUSUAL = 0.01


def doubt_about_rate(rate: float | None) -> Message | None:
    if rate is None or not rate >= LEAST_UNUSUAL:
        return None
    return _(
        "a rate of {rate} 1/h is unusual: it means a failure every {hours} h. A number with no unit is read as per "
        "hour; if another was meant, write “{rate} per million hours”, “{rate} FIT” or “{rate} per year”",
        rate=rate,
        hours=_rounded(1 / rate),
    )


def doubt_about_life(hours: float | None, weibull_shape: float | None = None) -> Message | None:
    """`hours` is a mean time between failures, or the scale of a Weibull life."""
    if not hours or not (rate := weibull_rate(weibull_shape, hours) if weibull_shape else 1 / hours) >= LEAST_UNUSUAL:
        return None
    return _(
        "{hours} h gives a rate of {rate} 1/h, which is unusual. A number with no unit is read as hours; "
        "if another was meant, write “{hours} years” or “{hours} thousand hours”",
        hours=hours,
        rate=_rounded(rate),
    )


def _rounded(number: float) -> float:
    return float(f"{number:.3g}")
