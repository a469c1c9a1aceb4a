"""A board's predicted rate against the ambient temperature and the environment."""

from collections.abc import Iterator

from calculations.presentation.drawings.chart import AxisRange, Curve, Layer, Remark, Stems, chart
from calculations.presentation.drawings.plots import Plot
from calculations.presentation.numbers import number_text
from components.messages import _
from components.schema.spec import Document

_RATE = _("predicted rate λ, 1/h")


def prediction_plots(prediction: Document) -> list[Plot]:
    """A plot is left out if the rate does not depend on what it varies."""
    return [*_against_temperature(prediction), *_against_environment(prediction)]


def _against_temperature(prediction: Document) -> Iterator[Plot]:
    points = tuple((point["temperature"], point["rate"]) for point in prediction["by_temperature"] if point["rate"])
    if len({rate for _at, rate in points}) < 2:
        return
    title, environment = _("Rate against temperature"), prediction["environment"]
    x = AxisRange(str(_("ambient temperature, °C")), points[0][0], points[-1][0], is_tight=True)
    y = AxisRange(str(_RATE), 0, max(rate for _at, rate in points))
    label = _("environment {name}", name=environment) if environment else _("no environment stated")
    remark = Remark(str(_("A line that states its own temperature keeps it.")))
    yield title, chart(x, y, [Curve(str(label), (points,), 0, is_marked=True), remark], title)


def _against_environment(prediction: Document) -> Iterator[Plot]:
    names = tuple(point["environment"] for point in prediction["by_environment"])
    points = tuple((place, point["rate"]) for place, point in enumerate(prediction["by_environment"]) if point["rate"])
    rates = {rate for _place, rate in points}
    if len(rates) < 2:
        return
    title, temperature = _("Rate against environment"), prediction["temperature"]
    x = AxisRange(str(_("environment")), -0.5, len(names) - 0.5, names=names)
    y = AxisRange(str(_RATE), min(rates) / 1.3, max(rates), is_log=True)
    label = (
        _("each at the handbook's ambient temperature for it")
        if temperature is None
        else _("all at {degrees} °C", degrees=number_text(temperature))
    )
    layers: list[Layer] = [Stems(str(label), points, is_crossed=False)]
    if len(points) < len(names):
        layers.append(Remark(str(_("Where a point is missing, some line has no rate in that environment."))))
    yield title, chart(x, y, layers, title)
