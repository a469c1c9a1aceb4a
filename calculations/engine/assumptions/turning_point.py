"""The value at which a verdict turns, from as few trials as will do."""

from dataclasses import dataclass, field
from math import exp, log

# Trials this close to each other can be interpolated to well within 1 %; a figure that moves in steps needs closer.
_SMOOTH, _STEPPED = log(1.3), log(1.008)
_NEAR = 0.005
_LONGEST_STEP = log(1e4)
_SMALLEST = log(1e-30)
GRID = log(1.25)


@dataclass
class TurningPoint:
    """`used` is how much of the margin a value uses up: more than 1 where the verdict has turned.

    It grows nearly as a power of the value, so the search is by secants on the logarithms of both.
    """

    is_smooth: bool
    used: dict[float, float] = field(default_factory=dict)

    def next_value(self) -> tuple[float, bool]:
        """The value to try next; or the answer, and True. Some value must have turned the verdict already."""
        points = sorted((log(value), share) for value, share in self.used.items())
        high = next(place for place, share in points if share > 1)
        low = max((place for place, _share in points if place < high), default=None)
        if high < _SMALLEST:
            return 0.0, True
        floor = high - _LONGEST_STEP if low is None else low
        guess = self._secant(points, low, high) if self.is_smooth else None
        if guess is None or not floor < guess <= high:
            return exp((floor + high) / 2), high - floor <= _STEPPED
        is_near = min(abs(guess - place) for place, _share in points) <= _NEAR
        return exp(guess), is_near or (high - floor <= _SMOOTH and dict(points).get(floor, 0.0) > 0)

    def _secant(self, points: list[tuple[float, float]], low: float | None, high: float) -> float | None:
        usable = [(place, log(share)) for place, share in points if 0 < share < float("inf")]
        if low is not None and high - low <= _SMOOTH:
            usable = [point for point in usable if point[0] in (low, high)]
        nearest = sorted(usable, key=lambda point: abs(point[1]))[:2]
        if not nearest:
            return None
        (place, level), (other, other_level) = nearest[0], nearest[-1]
        slope = (level - other_level) / (place - other) if other != place else 1.0
        return place - level / slope if slope > 0 else None
