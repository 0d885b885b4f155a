"""Stackings within a round wall: cuts from lattices, rings, and helices.

The spans are that across the wall and, for a cylinder, that along z.
"""

import math
from collections.abc import Iterator
from functools import lru_cache, partial

import numpy as np

from pess.core import Array
from pess.core.elementary import sine
from pess.search.starts.layers import (
    EMPTY,
    TOLERANCE,
    Design,
    Pattern,
    joined,
    stacked,
    steps_in,
)

#: A lattice's distance between rows, its stagger, and the offset of a hollow.
Lattice = tuple[float, float, tuple[float, float]]
_TRIANGULAR: Lattice = (math.sqrt(0.75), 0.5, (0.5, math.sqrt(1 / 12)))
_SQUARE: Lattice = (1.0, 0.0, (0.5, 0.5))
#: Past this radius the rows are too many to count one by one.
_WIDEST_COUNTED = 20_000
#: Past this radius, layers hold more than helices.
_WIDEST_HELIX = 1.6
_MOST_STRANDS, _LEVELS_IN_REACH = 6, 16


def _cut(lattice: Lattice, center: tuple[float, float], radius: float) -> Pattern:
    pitch, stagger, _ = lattice
    if radius < 0:
        return EMPTY
    if radius > _WIDEST_COUNTED:
        # The mean count over all centres, which some centre must reach. It has no coordinates.
        return Pattern(math.floor(3.14159265358979 * radius * radius / pitch), EMPTY.points)
    rows = np.arange(-math.ceil(radius / pitch) - 2, math.ceil(radius / pitch) + 3)
    y, x = rows * pitch - center[1], rows % 2 * stagger - center[0]
    room = radius * radius * (1 + 2 * TOLERANCE) - y * y
    x, y, half = x[room >= 0], y[room >= 0], np.sqrt(room[room >= 0])
    first = np.ceil(-half - x)
    counts = (np.floor(half - x) - first + 1).astype(np.int64)

    def points() -> Array:
        places = np.arange(counts.sum()) - np.repeat(np.cumsum(counts) - counts, counts)
        columns = np.repeat(first + x, counts) + places, np.repeat(y, counts), 0.0 * places
        return np.column_stack(columns)

    return Pattern(int(counts.sum()), points)


def _height(spans: tuple[float, ...]) -> float:
    return (*spans, 0.0)[1]


def _layers(lattice: Lattice, center: tuple[float, float], spans: tuple[float, ...]) -> Pattern:
    x, y = lattice[2]
    lower = _cut(lattice, center, spans[0] / 2)
    upper = _cut(lattice, (center[0] - x, center[1] - y), spans[0] / 2) if spans[1:] else EMPTY
    return stacked(lower, upper, x * x + y * y, _height(spans))


def _around(radius: float, turns: Array, heights: Array) -> Array:
    return np.column_stack([radius * sine(turns + 0.25), radius * sine(turns), heights])


@lru_cache(maxsize=256)
def ring_count(radius: float) -> int:
    """The most on a circle."""
    counts = np.arange(max(2, math.floor(2 * math.pi * radius) - 2), 2 * math.pi * radius + 2)
    return int(counts[2 * radius * sine(0.5 / counts) >= 1 - TOLERANCE].max(initial=1))


def _ring(radius: float) -> Pattern:
    if radius < 0:
        return EMPTY
    count = ring_count(radius)
    return Pattern(count, lambda: _around(radius, np.arange(count) / count, np.zeros(count)))


def _rings(rings: int, center: tuple[float, float], spans: tuple[float, ...]) -> Pattern:
    """Rings along the wall, around a cut."""
    radius = spans[0] / 2
    core = _cut(_TRIANGULAR, center, radius - rings)
    layer = joined(*(_ring(radius - k) for k in range(rings)), core)
    return stacked(layer, EMPTY, 0, _height(spans))


@lru_cache(maxsize=256)
def _helix(radius: float, strands: int) -> tuple[float, float]:
    """The least rise from one level of a helix to the next, and its twist in turns."""
    levels = np.arange(1.0, _LEVELS_IN_REACH + 1)
    low, high, count = 0.0, 0.5 / strands, 129
    for _ in range(12):
        twists = low + (high - low) * np.arange(count) / (count - 1)
        turns = twists[:, None] * levels * strands
        chords = 2 * radius * sine((turns - np.round(turns)) / (2 * strands))
        rises = (np.sqrt(np.maximum(1 - chords * chords, 0)) / levels).max(axis=1)
        best = int(rises.argmin())
        low, high, count = twists[max(best - 1, 0)], twists[min(best + 1, count - 1)], 17
    return max(float(rises[best]), 1 / _LEVELS_IN_REACH), float(twists[best])


def _shell(radius: float, strands: int, height: float) -> Pattern:
    if radius < 0 or strands > ring_count(radius):
        return EMPTY
    rise, twist = _helix(radius, strands)
    steps = steps_in(height, rise)

    def points() -> Array:
        level, strand = np.divmod(np.arange((steps + 1) * strands), strands)
        heights = level * (height / steps) - height / 2 if steps else 0.0 * level
        return _around(radius, level * twist % 1 + strand / strands, heights)

    return Pattern((steps + 1) * strands, points)


def _helices(strands: int, spans: tuple[float, ...]) -> Pattern:
    """A helix along the wall, and another within it. One strand with half a turn is a zigzag."""
    radius, height = spans[0] / 2, spans[1]
    inner = max((_shell(radius - 1, k, height) for k in (1, 2, 3)), key=lambda shell: shell.size)
    return joined(_shell(radius, strands, height), inner)


def _centers(lattice: Lattice, steps: int) -> list[tuple[float, float]]:
    """A grid over the triangle between a site, the middle of a contact, and a hollow."""
    x, y = lattice[2]
    return [(x * i / steps, y * j / steps) for i in range(steps + 1) for j in range(i + 1)]


def designs(spans: tuple[float, ...]) -> Iterator[Design]:
    """Those that are worth trying at about these spans."""
    for center in _centers(_TRIANGULAR, 6):
        yield partial(_layers, _TRIANGULAR, center)
    if spans[0] / 2 <= _WIDEST_COUNTED:
        for rings in (1, 2, 3):
            for center in _centers(_TRIANGULAR, 1):
                yield partial(_rings, rings, center)
    if spans[1:]:
        for center in _centers(_SQUARE, 3):
            yield partial(_layers, _SQUARE, center)
        for strands in range(1, _MOST_STRANDS + 1) if spans[0] / 2 <= _WIDEST_HELIX else ():
            yield partial(_helices, strands)


def plain_rows(spans: tuple[float, ...]) -> Pattern:
    cuts = (_cut(_SQUARE, center, spans[0] / 2) for center in _centers(_SQUARE, 1))
    return stacked(max(cuts, key=lambda cut: cut.size), EMPTY, 0, _height(spans))
