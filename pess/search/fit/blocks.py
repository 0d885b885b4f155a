"""Copies of one known packing, side by side or in layers, as many as a vessel holds."""

import itertools
import math
from typing import Any, NamedTuple

import numpy as np

from pess.core import Array
from pess.geometry.container import Axes
from pess.geometry.pairs import lengths
from pess.geometry.questions import deepest_point
from pess.search.fit.vessel import NOTHING, Filling, Vessel
from pess.search.starts.layers import steps_in

#: A stored packing's container has a margin of rounding errors, less than this.
_MARGIN = 5e-13


class Block(NamedTuple):
    """The region of its centres is a ball, a cube, a disc or a square."""

    walls: tuple[Axes, ...]
    room: float
    centers: Array


class Inner(NamedTuple):
    """A plain vessel within another, and its middle and its x axis there."""

    vessel: Vessel
    middle: tuple[float, float] = (0.0, 0.0)
    way: tuple[float, float] = (1.0, 0.0)

    def outward(self, filling: Filling) -> Filling:
        def points() -> Array:
            (x, y, z), (c, s) = filling.points().T, self.way
            columns = c * x - s * y + self.middle[0], s * x + c * y + self.middle[1], z
            return np.column_stack(columns)

        return filling._replace(points=points) if self != Inner(self.vessel) else filling


def plain_within(vessel: Vessel) -> list[Inner]:
    """The vessel itself. Of an outline, its widest circle, and itself if it is a rectangle."""
    if (polygon := vessel.polygon) is None:
        return [Inner(vessel)]
    (point, depth), edges = deepest_point(polygon), polygon.frame.edges
    found: list[tuple[list[Axes], list[float], Array, Any]] = [([(0, 1)], [depth], point, (1, 0))]
    cosines = (edges[:, 6:8] * np.roll(edges[:, 6:8], 1, axis=0)).sum(axis=1)
    if len(edges) == 4 and not edges[:, 10].any() and np.abs(cosines).max() < 1e-14:
        halves = (lengths(edges[:2, 2:4] - edges[:2, :2]) / 2).tolist()
        middle, way = (edges[0, :2] + edges[2, :2]) / 2, tuple(edges[0, 6:8].tolist())
        found.append(([(0,), (1,)], halves, middle, way))
    return [
        Inner(
            Vessel((*walls, *vessel.axes), (*rooms, *vessel.rooms)),
            tuple((vessel.reach * middle).tolist()),
            way,
        )
        for walls, halves, middle, way in found
        if min(rooms := [half * vessel.reach - vessel.margin for half in halves]) >= 0
    ]


def copies(walls: tuple[Axes, ...], room: float, vessel: Vessel) -> tuple[list[int], list[int]]:
    """In a plain vessel, how many lie along each axis, and the vessel's axis for each of theirs."""
    flat, is_round = sum(map(len, walls)) == 2, len(walls) == 1
    best: tuple[list[int], list[int]] = [0, 0, 0], [0, 1, 2]
    # A container that is typed as just under a whole number of radii is meant to be smaller.
    blur = _MARGIN * (room + 1)
    room = round(room) if abs(room - round(room)) < blur else room - blur
    for order in ([0, 1, 2], [0, 2, 1], [1, 2, 0])[: 3 if flat else 1]:
        counts, halves = [1, 1, 1], [0.0 if flat and k == order[2] else room for k in range(3)]
        for axes, limit in zip(vessel.axes, vessel.rooms, strict=True):
            spanned = [halves[k] for k in axes]
            if len(axes) == 1:
                counts[axes[0]] = steps_in(limit + 1, spanned[0] + 1)
            elif (max(spanned) if is_round else math.sqrt(sum(x * x for x in spanned))) > limit:
                counts = [0, 0, 0]
                break
        if math.prod(counts) > math.prod(best[0]) and (vessel.dimensions == 3 or not halves[2]):
            best = counts, order
    return best


def tiled(block: Block, vessel: Vessel) -> Filling:
    counts, order = copies(block.walls, block.room, vessel)

    def points() -> Array:
        own = block.centers[:, np.argsort(order)]
        pitches = np.where(np.abs(own).max(axis=0) > 0, 2 * block.room + 2, 2.0)
        places = np.array(list(itertools.product(*map(range, counts))))
        return np.asarray(((places - places[-1] / 2) * pitches)[:, None] + own).reshape(-1, 3)

    n = math.prod(counts) * len(block.centers)
    return Filling(n, points, "catalogue") if n else NOTHING
