"""Regular stackings: two kinds of layer, which nest in turn or lie straight on each other.

Lengths are in diameters here. So the span of the centres between flat walls, or across a round
one, is the number that is the wall's room in radii.
"""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from pess.core import Array

#: An exact fit counts, whichever way it was rounded.
TOLERANCE = 4e-15
#: More straight gaps than this never gain over nested ones, unless all are straight.
_MOST_STRAIGHT = 10


class Pattern(NamedTuple):
    """It is counted at once, and gives its centres on demand, n by 3 about the origin."""

    size: int
    points: Callable[[], Array]


EMPTY = Pattern(0, lambda: np.zeros((0, 3)))
#: Fills the given spans of a container's walls, as well as one kind of stacking can.
Design = Callable[[tuple[float, ...]], Pattern]


def steps_in(span: float, step: float) -> int:
    return math.floor(span / step * (1 + TOLERANCE))


def joined(*parts: Pattern) -> Pattern:
    return Pattern(sum(p.size for p in parts), lambda: np.concatenate([p.points() for p in parts]))


def stacked(lower: Pattern, upper: Pattern, offset_squared: float, span: float) -> Pattern:
    """Stack along z. The offset is the least distance in the plane between the two layers."""
    # Every second layer is alike, and must keep a diameter's distance too.
    rise = math.sqrt(max(1 - offset_squared, 0.25))
    most = steps_in(span, 1)
    best = lower.size * (most + 1), most, 0
    for straight in range(min(most, _MOST_STRAIGHT) if upper.size and rise < 1 else 0) or [0]:
        nested = math.floor((span * (1 + TOLERANCE) - straight) / rise)
        count = lower.size * (1 + straight + nested // 2) + upper.size * ((nested + 1) // 2)
        if count > best[0]:
            best = count, straight, nested
    count, straight, nested = best

    def points() -> Array:
        level = np.arange(1 + straight + nested)
        heights = np.minimum(level, straight) + rise * np.maximum(level - straight, 0)
        # What is left of the span is shared out between the layers.
        heights = heights * (span / heights[-1]) - span / 2 if len(level) > 1 else heights
        is_upper = (level > straight) & ((level - straight) % 2 == 1)
        parts = [
            (layer.points() + heights[chosen, None, None] * np.array([0, 0, 1.0])).reshape(-1, 3)
            for layer, chosen in ((lower, ~is_upper), (upper, is_upper))
            if chosen.any()
        ]
        return np.concatenate(parts)

    return Pattern(count, points)
