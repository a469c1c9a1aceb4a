"""Axes and lines drawn by matplotlib, and written in this package's SVG. Import it late: matplotlib loads slowly."""

from collections.abc import Sequence
from typing import Any

from matplotlib.backend_bases import GraphicsContextBase, RendererBase
from matplotlib.colors import to_hex
from matplotlib.figure import Figure
from matplotlib.path import Path
from matplotlib.transforms import Affine2D, Transform

from calculations.presentation.drawings import svg
from calculations.presentation.drawings.lettering import LINE, MATPLOTLIB, SMALL, text_width, widest, wrapped
from calculations.presentation.drawings.scales import Scale
from calculations.presentation.drawings.svg import COLOURS, Picture, Point

_WIDTH, _HEIGHT = 624, 230
_DASHES = [(), (7, 3), (1.5, 2.5), (8, 2.5, 1.5, 2.5), (3.5, 3.5), (8, 2, 1.5, 2, 1.5, 2)]
_CLASSES = {colour: name for name, colour in COLOURS.items()}
_COMMANDS = {int(Path.MOVETO): "M", int(Path.LINETO): "L", int(Path.CURVE3): "Q", int(Path.CURVE4): "C"}
_THICKNESS = 1.8


class Chart:
    """Each way of drawing returns a sample for the legend."""

    def __init__(self, x: Scale, y: Scale) -> None:
        self._x, self._y = x, y
        self._left = widest(y.labels, SMALL) + 8
        self._width = _WIDTH - self._left - text_width(x.labels[-1], SMALL) / 2
        self._behind = ""
        with MATPLOTLIB:
            self._figure = Figure((self._width / 72, _HEIGHT / 72), dpi=72)
            self._axes = self._figure.add_axes((0, 0, 1, 1), xlim=(0, 1), ylim=(0, 1))
            self._axes.set_axis_off()
        for tick in x.ticks:
            self._plot([(x.place(tick), 0), (x.place(tick), 1)], color=COLOURS["grid"], linewidth=1)
        for tick in y.ticks:
            self._plot([(0, y.place(tick)), (1, y.place(tick))], color=COLOURS["grid"], linewidth=1)
        self._plot([(0, 1), (0, 0), (1, 0)], color="black", linewidth=1)

    def line(self, runs: Sequence[Sequence[Point]], style: int, *, is_marked: bool = False) -> str:
        """A line is broken between its runs."""
        name, dashes = f"line-{style + 1}", _DASHES[style]
        for run in runs:
            self._plot(
                [(self._x.place(x), self._y.place(y)) for x, y in run],
                color=COLOURS[name],
                linewidth=_THICKNESS,
                linestyle=(0, [dash / _THICKNESS for dash in dashes]) if dashes else "-",
                marker="o" if is_marked or len(run) == 1 else "",
                markersize=3,
            )
        return svg.stroke("M0,7.5H32", name, stroke_width=_THICKNESS, stroke_dasharray=_dash_text(dashes))

    def stems(self, points: Sequence[Point], *, is_crossed: bool) -> str:
        name = "line-2" if is_crossed else "line-1"
        for x, y in points:
            self._plot(
                [(self._x.place(x), 0), (self._x.place(x), self._y.place(y))],
                color=COLOURS[name],
                linewidth=1.5,
                marker="x" if is_crossed else "o",
                markersize=6 if is_crossed else 4,
                markeredgewidth=1.5,
                markevery=[1],
            )
        if is_crossed:
            return svg.stroke("M19,4.5l6,6m0,-6l-6,6", name, stroke_width=1.5)
        return svg.element("circle", cx=22, cy=7.5, r=3, fill=COLOURS[name], class_=f"{name} filled")

    def boundary(self, x: float) -> str:
        """A dashed upright, with what is to its left shaded."""
        place, tone = self._x.place(x), "tone-dangerous"
        self._behind += svg.band(0, 0, place * self._width, _HEIGHT, tone)
        self._plot([(place, 0), (place, 1)], color="black", linewidth=1, linestyle=(0, (4, 2)))
        return svg.band(12, 0, 20, LINE, tone) + svg.stroke("M32,0v15", stroke_dasharray="4 2")

    def picture(self, x_title: str, y_title: str, key: Sequence[tuple[str, object]], description: object) -> Picture:
        writer = _Writer()
        with MATPLOTLIB:
            for line in self._axes.lines:
                line.draw(writer)
        parts = [self._behind, *writer.parts]
        for tick, label in zip(self._y.ticks, self._y.labels, strict=True):
            parts.append(svg.text([label], -6, (1 - self._y.place(tick)) * _HEIGHT - LINE / 2, SMALL, "end"))
        free = -self._left - svg.MARGIN
        for tick, label in zip(self._x.ticks, self._x.labels, strict=True):
            x, half = self._x.place(tick) * self._width, text_width(label, SMALL) / 2
            if x - half >= free:
                parts.append(svg.text([label], x, _HEIGHT + 6, SMALL))
                free = x + half + 8
        x_lines, top = wrapped(x_title, self._width, 2), LINE + 12
        parts.append(svg.text(x_lines, self._width / 2, _HEIGHT + LINE + 9))
        entries, _width, bottom = svg.legend(key, top + _HEIGHT + LINE * (len(x_lines) + 2) + 2, _WIDTH)
        heading = svg.text(wrapped(y_title, _WIDTH), 0, 0, anchor="start")
        return svg.picture(heading + svg.moved("".join(parts), self._left, top) + entries, _WIDTH, bottom, description)

    def _plot(self, places: Sequence[Point], **style: Any) -> None:
        with MATPLOTLIB:
            self._axes.plot(*zip(*places, strict=True), scalex=False, scaley=False, **style)


class _Writer(RendererBase):
    """matplotlib's own SVG has ids, a style sheet and fixed colours, which a page with several plots cannot take."""

    def __init__(self) -> None:
        super().__init__()
        self.parts: list[str] = []

    def draw_path(self, gc: GraphicsContextBase, path: Path, transform: Transform, rgbFace: Any = None) -> None:  # noqa: N803
        downwards = transform + Affine2D().scale(1, -1).translate(0, _HEIGHT)
        outline = "".join(
            "Z" if code == Path.CLOSEPOLY else _COMMANDS[int(code)] + svg.pairs(points.reshape(-1, 2).tolist())
            for points, code in path.iter_segments(downwards)
        )
        name, thickness = _CLASSES.get(to_hex(gc.get_rgb()), ""), gc.get_linewidth()
        if rgbFace is None:
            dashes = _dash_text(gc.get_dashes()[1] or ())
            self.parts.append(svg.stroke(outline, name, stroke_width=thickness, stroke_dasharray=dashes))
        else:
            paint = COLOURS[name]
            self.parts.append(
                svg.element(
                    "path", d=outline, fill=paint, stroke=paint, stroke_width=thickness, class_=f"{name} filled"
                )
            )


def _dash_text(dashes: Any) -> str | None:
    return " ".join(f"{dash:.3g}" for dash in dashes) or None
