"""The only code that decides what is feasible.

Feasible means no overlap at all, both with the numbers read as the decimals that are written
and as the doubles that they parse to. A gap that is not kept counts as an overlap. Floating point
settles whatever is clear of its rounding error, and exact decimal arithmetic settles the rest.
"""

import decimal
import math
from collections.abc import Callable, Sequence
from decimal import Decimal
from fractions import Fraction
from functools import reduce
from itertools import groupby
from operator import itemgetter
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from pess.core import Array
from pess.geometry.decimals import EXACT
from pess.geometry.exact_outline import ExactOutline, Point
from pess.geometry.packing import Packing, Written
from pess.geometry.pairs import PairFinder, lengths, reaches
from pess.geometry.tabulated import Indices, Tabulated, distinct
from pess.support.checks import InputError

UNIT_ROUNDOFF = 2.0**-53
#: The likeliest overlaps are looked at first, and the rest so many at a time.
_LIKELIEST, _CHUNK = 5000, 200_000
#: A bound on the error of a distance from an outline, as a share of its reach.
_OUTLINE_DOUBT = 1e-12
#: As the decimals that are written, and as the double that they parse to.
_READINGS: tuple[Callable[[Any], Decimal], ...] = (
    lambda number: Decimal(str(number)),
    lambda number: Decimal(float(number)),
)


class Overlap(NamedTuple):
    depth: float
    #: The indices of a pair, or of one sphere in the wall.
    spheres: tuple[int, ...]


def doubt_of(packing: Packing) -> float:
    """A bound on the error of a computed gap: from reading, shifting and measuring."""
    origin = packing._written.origin if packing._written else ("0",)
    size = float(lengths(packing.centers).max()) + math.hypot(*map(float, origin))
    if (base := packing.container.base) is not None:
        size += float(np.abs(base.bounds()).max())
    return 6 * UNIT_ROUNDOFF * (size + 2 * packing.sphere_radius + packing.gap + packing.wall_gap)


def _written(packing: Packing) -> Written:
    return packing._written or Written(
        packing.centers,  # type: ignore[arg-type]
        ("0",) * packing.centers.shape[1],
        packing._halves,
        *map(str, packing._problem.lengths()),  # type: ignore[arg-type]
    )


class _Reading:
    """A packing's numbers in exact arithmetic, under one way of reading them."""

    def __init__(self, packing: Packing, read: Callable[[Any], Decimal]) -> None:
        written = _written(packing)
        self._read = read
        self._origin = [read(coordinate) for coordinate in written.origin]
        self._walls = packing.container.walls
        radius = read(written.sphere_radius)
        self._pitch = 2 * radius + read(written.gap)
        self._rooms = [read(half) - radius - read(written.wall_gap) for half in written.halves]

    def deepest(
        self, columns: Sequence[Tabulated], places: Indices, wall: int | None
    ) -> tuple[float, int] | None:
        """The deepest overlap of pairs, or of single spheres and a wall, and which has it.

        `places` has a row for each, with its indices into the columns of coordinates.
        """

        def squares(axis: int) -> Tabulated:
            values, origin = columns[axis].mapped(self._read), self._origin[axis]
            first = values.at(places[:, 0])
            if wall is not None:
                return first.mapped(lambda value: (value - origin) * (value - origin))
            return first.combined(values.at(places[:, 1]), lambda a, b: np.square(a - b))

        axes = range(len(columns)) if wall is None else self._walls[wall]
        sums = reduce(lambda a, b: a.combined(b, np.add), map(squares, axes))
        limit = self._pitch if wall is None else self._rooms[wall]
        worst = sums.values.min() if wall is None else sums.values.max()
        if (excess := (worst - limit * abs(limit)) * (-1 if wall is None else 1)) <= 0:
            return None
        rough = decimal.Context(prec=20)
        depth = rough.divide(excess, 2 * limit) if limit > 0 else rough.sqrt(excess)
        return max(float(depth), math.ulp(0)), int(np.argmax((sums.values == worst)[sums.which]))


def _exact_overlap(
    packing: Packing,
    spheres: NDArray[np.intp],
    clearances: Array,
    as_written: bool,
    wall: int | None = None,
) -> Overlap | None:
    """Look for an overlap among doubtful pairs or wall contacts, with their rough clearances."""
    count = min(len(spheres), _LIKELIEST)
    if not count:
        return None
    likeliest = np.sort(np.argpartition(clearances, count - 1)[:count])
    likeliest = likeliest[np.argsort(clearances[likeliest], kind="stable")]
    rest = np.delete(spheres, likeliest, axis=0)
    chunks = (rest[begin : begin + _CHUNK] for begin in range(0, len(rest), _CHUNK))
    centers = packing._written.centers if packing._written else packing.centers
    with decimal.localcontext(EXACT):
        for chunk in (spheres[likeliest], *chunks):
            rows, places = distinct(chunk, packing.n)
            columns = [Tabulated.of(column[rows]) for column in centers.T]
            for read in _READINGS[: 2 - as_written]:
                if found := _Reading(packing, read).deepest(columns, places, wall):
                    return Overlap(found[0], tuple(chunk[found[1]].tolist()))
    return None


def pair_overlap(packing: Packing, finder: PairFinder, as_written: bool = False) -> Overlap | None:
    """The deepest overlap of two spheres, or None if there is exactly none."""
    pitch, doubt = 2 * packing.sphere_radius + packing.gap, doubt_of(packing)
    distance, pair = finder.closest
    if pair is None or distance > pitch + doubt:
        return None
    if distance < pitch - doubt:
        return Overlap(pitch - distance, pair)
    if doubt > 0.1 * pitch:
        raise InputError("the spheres are too small beside their coordinates for double precision")
    return _exact_overlap(packing, *finder.measured_within(pitch + doubt), as_written)


def wall_overlap(packing: Packing, as_written: bool = False) -> Overlap | None:
    """The deepest overlap of a sphere with a wall, or None if there is exactly none."""
    doubt, overlaps = doubt_of(packing), []
    inset, container = packing.sphere_radius + packing.wall_gap, packing.container
    for wall, (axes, extent) in enumerate(zip(container.walls, container.extents, strict=True)):
        depths = reaches(packing.centers, axes) + inset - extent / 2
        near = np.flatnonzero(depths >= -doubt)
        if depths[deepest := int(depths.argmax())] > doubt:
            overlaps.append(Overlap(float(depths[deepest]), (deepest,)))
        elif overlap := _exact_overlap(packing, near[:, None], -depths[near], as_written, wall):
            overlaps.append(overlap)
    if container.base is not None and (overlap := _outline_overlap(packing, doubt, as_written)):
        overlaps.append(overlap)
    return max(overlaps, default=None)


def _outline_overlap(packing: Packing, doubt: float, as_written: bool) -> Overlap | None:
    polygon, inset = packing.container.base, packing.sphere_radius + packing.wall_gap
    frame, clearances = polygon.frame, polygon.clearances(packing.centers)
    doubt += _OUTLINE_DOUBT * frame.reach
    if inset - clearances[nearest := int(clearances.argmin())] > doubt:
        return Overlap(float(inset - clearances[nearest]), (nearest,))
    rows = np.flatnonzero(clearances <= inset + doubt)
    points = frame.inward(packing.centers[rows])
    pairs, _ = frame.kernel.near(points, (inset + 2 * doubt) / frame.reach, math.inf, False)
    doubtful = sorted({(int(rows[k]), *frame.sources[edge]) for k, edge in pairs.tolist()})
    written, overlaps = _written(packing), []
    for read in _READINGS[: 2 - as_written] if doubtful else ():
        outline = ExactOutline(written.rings or (polygon.outline, *polygon.holes), read)
        margin = Fraction(read(written.sphere_radius)) + Fraction(read(written.wall_gap))
        for row, edges in groupby(doubtful, itemgetter(0)):
            center = zip(written.centers[row].tolist()[:2], written.origin, strict=False)
            point = Point(*(Fraction(read(c)) - Fraction(read(origin)) for c, origin in center))
            depth = outline.overlap(point, [edge[1:] for edge in edges], margin, inset <= 2 * doubt)
            overlaps += [Overlap(depth, (row,))] * bool(depth)
    return max(overlaps, default=None)


def deepest_overlap(packing: Packing) -> float:
    """It is 0 only if the packing is exactly feasible."""
    overlaps = wall_overlap(packing), pair_overlap(packing, PairFinder(packing.centers))
    return max((overlap.depth for overlap in overlaps if overlap), default=0.0)


def is_feasible(packing: Packing, *, as_written: bool = False) -> bool:
    """`as_written` leaves out the reading as doubles, which loses a long number's digits."""
    if wall_overlap(packing, as_written):
        return False
    return not pair_overlap(packing, PairFinder(packing.centers), as_written)
