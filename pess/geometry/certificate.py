"""The only code that decides what is feasible.

Feasible means no overlap at all, both with the numbers read as the decimals that are written
and as the doubles that they parse to. A gap that is not kept counts as an overlap. Floating point
settles whatever is clear of its rounding error, and exact decimal arithmetic settles the rest.
"""

import decimal
import math
from collections.abc import Callable, Iterator
from decimal import Decimal
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from pess.geometry.decimals import EXACT
from pess.geometry.packing import Packing, Written
from pess.geometry.pairs import PairFinder, lengths, reaches
from pess.support.checks import InputError

UNIT_ROUNDOFF = 2.0**-53
_CHUNK = 5000


class Overlap(NamedTuple):
    depth: float
    #: The indices of a pair, or of one sphere in the wall.
    spheres: tuple[int, ...]


def doubt_of(packing: Packing) -> float:
    """A bound on the error of a computed gap: from reading, shifting and measuring."""
    origin = packing._written.origin if packing._written else ("0",)
    size = float(lengths(packing.centers).max()) + math.hypot(*map(float, origin))
    return 6 * UNIT_ROUNDOFF * (size + 2 * packing.sphere_radius + packing.gap + packing.wall_gap)


class _Reading:
    """A packing's numbers in exact arithmetic, under one way of reading them."""

    def __init__(self, packing: Packing, read: Callable[[Any], Decimal]) -> None:
        written = packing._written or Written(
            packing.centers,  # type: ignore[arg-type]
            ("0",) * packing.centers.shape[1],
            packing._halves,
            str(packing.sphere_radius),
            str(packing.gap),
            str(packing.wall_gap),
        )
        self._read = np.frompyfunc(read, 1, 1)
        self._centers = written.centers
        self._origin = self._read(np.array(written.origin, dtype=object))
        self._walls = packing.container.walls
        radius = read(written.sphere_radius)
        self._pitch = 2 * radius + read(written.gap)
        self._rooms = [read(half) - radius - read(written.wall_gap) for half in written.halves]

    def excess(self, spheres: NDArray[np.intp], wall: int | None) -> tuple[NDArray[Any], Decimal]:
        """For pairs, or for single spheres and a wall: the overlap in squares, and the limit."""
        rows, places = np.unique(spheres, return_inverse=True)
        points = self._read(self._centers[rows])[places.reshape(spheres.shape)]
        if wall is None:
            apart = points[:, 0] - points[:, 1]
            return self._pitch * self._pitch - (apart * apart).sum(axis=1), self._pitch
        apart, room = (points[:, 0] - self._origin)[:, self._walls[wall]], self._rooms[wall]
        return (apart * apart).sum(axis=1) - room * abs(room), room


def _readings(packing: Packing) -> Iterator[_Reading]:
    yield _Reading(packing, lambda number: Decimal(str(number)))
    yield _Reading(packing, lambda number: Decimal(float(number)))


def _exact_overlap(
    packing: Packing, spheres: NDArray[np.intp], wall: int | None = None
) -> Overlap | None:
    """Look for an overlap among doubtful pairs or wall contacts, the likeliest first."""
    with decimal.localcontext(EXACT):
        for begin in range(0, len(spheres), _CHUNK):
            chunk = spheres[begin : begin + _CHUNK]
            for reading in _readings(packing):
                excess, limit = reading.excess(chunk, wall)
                worst = int(np.argmax(excess))
                if excess[worst] > 0:
                    rough = decimal.Context(prec=20)
                    depth = (
                        rough.divide(excess[worst], 2 * limit)
                        if limit > 0
                        else rough.sqrt(excess[worst])
                    )
                    return Overlap(max(float(depth), math.ulp(0)), tuple(chunk[worst].tolist()))
    return None


def pair_overlap(packing: Packing, finder: PairFinder) -> Overlap | None:
    """The deepest overlap of two spheres, or None if there is exactly none."""
    pitch, doubt = 2 * packing.sphere_radius + packing.gap, doubt_of(packing)
    distance, pair = finder.closest
    if pair is None or distance > pitch + doubt:
        return None
    if distance < pitch - doubt:
        return Overlap(pitch - distance, pair)
    if doubt > 0.1 * pitch:
        raise InputError("the spheres are too small beside their coordinates for double precision")
    pairs = finder.within(pitch + doubt)
    return _exact_overlap(packing, pairs[np.argsort(finder.distances(pairs), kind="stable")])


def wall_depths(packing: Packing) -> list[NDArray[np.float64]]:
    """For each wall, how deep every sphere is in it."""
    inset, container = packing.sphere_radius + packing.wall_gap, packing.container
    return [
        reaches(packing.centers, axes) + inset - extent / 2
        for axes, extent in zip(container.walls, container.extents, strict=True)
    ]


def wall_overlap(packing: Packing) -> Overlap | None:
    """The deepest overlap of a sphere with a wall, or None if there is exactly none."""
    doubt, overlaps = doubt_of(packing), []
    for wall, depths in enumerate(wall_depths(packing)):
        near = np.flatnonzero(depths >= -doubt)
        near = near[np.argsort(-depths[near], kind="stable")]
        if len(near) and depths[near[0]] > doubt:
            overlaps.append(Overlap(float(depths[near[0]]), (int(near[0]),)))
        elif overlap := _exact_overlap(packing, near[:, None], wall):
            overlaps.append(overlap)
    return max(overlaps, default=None)


def is_feasible(packing: Packing) -> bool:
    return not (wall_overlap(packing) or pair_overlap(packing, PairFinder(packing.centers)))
