"""Stackings between flat walls: stretched grids, staggered rows, and layers of both.

A layer takes its sites from a grid of `across` by `along` steps that spans the floor. A rectangle
is a box with no span along z.
"""

import itertools
import math
from collections.abc import Callable, Iterator
from functools import partial

import numpy as np

from pess.core import Array
from pess.search.starts.layers import EMPTY, TOLERANCE, Design, Pattern, stacked, steps_in

Floor = tuple[float, float]
#: Two layers, and the square of the least distance in the plane between them.
Layers = tuple[Pattern, Pattern, float] | None
Family = Callable[[int, int, Floor], Layers]

_NEARLY = 1 - 2 * TOLERANCE


def _sites(
    steps: tuple[int, int], pitch: Floor, corner: Floor, *parities: tuple[int, int]
) -> Pattern:
    """The sites (i, j) of a grid that have one of these parities."""

    def points() -> Array:
        parts = []
        for parity in parities:
            x, y = (
                np.arange(first, last + 1, 2) * step + start
                for first, last, step, start in zip(parity, steps, pitch, corner, strict=True)
            )
            parts.append(np.stack(np.meshgrid(x, y, [0.0]), axis=-1).reshape(-1, 3))
        return np.concatenate(parts)

    counts = (((steps[0] - i) // 2 + 1) * ((steps[1] - j) // 2 + 1) for i, j in parities)
    return Pattern(sum(counts), points)


_EVEN, _ODD = ((0, 0), (1, 1)), ((1, 0), (0, 1))


def _spanning(across: int, along: int, floor: Floor) -> tuple[Floor, Floor] | None:
    """The pitch and corner of the grid, if every second site along an axis is clear."""
    p, q = (span / k if k else 0.0 for span, k in zip(floor, (across, along), strict=True))
    if (across > 1 and 2 * p < _NEARLY) or (along > 1 and 2 * q < _NEARLY):
        return None
    return (p, q), (-floor[0] / 2 if across else 0.0, -floor[1] / 2 if along else 0.0)


def _centred(across: int, along: int, floor: Floor) -> Layers:
    """Rectangular layers, each over the middles of the other's cells."""
    if (grid := _spanning(across, along, floor)) is None:
        return None
    (p, q), steps = grid[0], (across, along)
    return _sites(steps, *grid, (0, 0)), _sites(steps, *grid, (1, 1)), p * p + q * q


def _checkered(across: int, along: int, floor: Floor) -> Layers:
    """Staggered rows, and in the next layer the sites that they leave."""
    if (grid := _spanning(across, along, floor)) is None:
        return None
    (p, q), steps = grid[0], (across, along)
    if across and along and p * p + q * q < _NEARLY:
        return None
    offset = min(p if across else 1, q if along else 1)
    return _sites(steps, *grid, *_EVEN), _sites(steps, *grid, *_ODD), offset * offset


def _least_row_pitch(p: float, along: int) -> float:
    return math.sqrt(max(1 - p * p, 0.25 if along > 1 else 0))


def _hollow(all_rows: bool, across: int, along: int, floor: Floor) -> Layers:
    """Staggered rows, and the next layer in their hollows: with as many rows, or one fewer."""
    if not across or not along or (grid := _spanning(across, along, floor)) is None:
        return None
    ((p, q), corner), width = grid, floor[1]
    least = _least_row_pitch(p, along)
    if q < max(least * _NEARLY, p) or q == 0:
        return None
    shift = (q * q - p * p) / (2 * q)
    if all_rows:
        # The rows close up until the shifted layer just reaches the wall.
        q = max(
            least, (width + math.sqrt(width * width + (2 * along + 1) * p * p)) / (2 * along + 1)
        )
        shift = max(0.0, width - along * q)
    lower = _sites((across, along), (p, q), corner, *_EVEN)
    upper = _sites((across, along - (not all_rows)), (p, q), (corner[0], corner[1] + shift), *_ODD)
    return lower, upper, min(p * p + shift * shift, (q - shift) * (q - shift))


def _stacking(
    order: tuple[int, ...], family: Family, across: int, along: int, spans: tuple[float, ...]
) -> Pattern:
    x, y, z = ((*spans, 0.0)[axis] for axis in order)
    if (layers := family(across, along, (x, y))) is None:
        return EMPTY
    stack = stacked(*layers, z)
    return Pattern(stack.size, lambda: stack.points()[:, np.argsort(order)])


def _step_counts(span: float, each: int) -> list[int]:
    """For pitches from a half to 1. Of many, those next to the pitches of the densest crystals."""
    fewest, most = steps_in(span, 1), max(steps_in(span, 0.5), int(span > 0))
    if most - fewest < 2 * each:
        return list(range(most, fewest - 1, -1))
    return [top - k for top in (most, steps_in(span, math.sqrt(0.5))) for k in range(each)]


def designs(spans: tuple[float, ...]) -> Iterator[Design]:
    """Those that are worth trying at about these spans."""
    full = (*spans, 0.0)[:3]
    # Equal sides give the same stackings, turned.
    for order in {tuple(full[k] for k in o): o for o in itertools.permutations(range(3))}.values():
        x, y = full[order[0]], full[order[1]]
        for across in _step_counts(x, 8 if all(full) else 40):
            for along in _step_counts(y, 4):
                yield partial(_stacking, order, _centred, across, along)
            least = _least_row_pitch(x / across if across else 1.0, 2)
            most = max(steps_in(y, least), int(y > 0))
            for along in range(most, max(most - 3, -1), -1):
                for family in (_checkered, partial(_hollow, True), partial(_hollow, False)):
                    yield partial(_stacking, order, family, across, along)


def plain_rows(spans: tuple[float, ...]) -> Pattern:
    across, along = (2 * steps_in(span, 1) for span in spans[:2])
    layers = _centred(across, along, (spans[0], spans[1]))
    return EMPTY if layers is None else stacked(layers[0], EMPTY, 0, (*spans, 0.0)[2])
