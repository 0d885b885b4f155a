"""The only code that decides what is feasible, and that makes a packing so.

Feasible means no overlap at all, both with the numbers read as the decimals that are written
and as the doubles that they parse to. Floating point settles whatever is clear of its rounding
error, and exact decimal arithmetic settles the rest.
"""

import decimal
import math
from collections.abc import Callable, Iterator
from decimal import Decimal
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from pess.core import Array
from pess.geometry.packing import Packing
from pess.geometry.pairs import PairFinder, lengths
from pess.support.checks import InputError

_UNIT_ROUNDOFF = 2.0**-53
_EXACT = decimal.Context(prec=decimal.MAX_PREC, Emin=decimal.MIN_EMIN, Emax=decimal.MAX_EMAX)
_CHUNK = 5000


class Overlap(NamedTuple):
    depth: float
    #: The indices of a pair, or of one sphere in the wall.
    spheres: tuple[int, ...]


def _doubt(packing: Packing) -> float:
    """A bound on the error of a computed gap: from reading, shifting and measuring."""
    origin = packing._written.origin if packing._written else ("0",)
    size = float(lengths(packing.centers).max()) + math.hypot(*map(float, origin))
    return 6 * _UNIT_ROUNDOFF * (size + 2 * packing.sphere_radius)


class _Reading:
    """A packing's numbers in exact arithmetic, under one way of reading them."""

    def __init__(self, packing: Packing, read: Callable[[Any], Decimal]) -> None:
        written = packing._written
        self._read = np.frompyfunc(read, 1, 1)
        self._centers = written.centers if written else packing.centers
        self._origin = self._read(np.array(written.origin if written else ["0"] * 3, dtype=object))
        self.radius = read(written.radius if written else packing.radius)
        self.sphere_radius = read(written.sphere_radius if written else packing.sphere_radius)

    def squares(self, spheres: NDArray[np.intp]) -> NDArray[np.object_]:
        """Squared distances of pairs, or of single spheres from the container's centre."""
        rows, places = np.unique(spheres, return_inverse=True)
        points = self._read(self._centers[rows])[places.reshape(spheres.shape)]
        apart = points[:, 0] - (points[:, 1] if spheres.shape[1] == 2 else self._origin)
        return np.asarray((apart * apart).sum(axis=1))


def _readings(packing: Packing) -> Iterator[_Reading]:
    yield _Reading(packing, lambda number: Decimal(str(number)))
    yield _Reading(packing, lambda number: Decimal(float(number)))


def _exact_overlap(packing: Packing, spheres: NDArray[np.intp]) -> Overlap | None:
    """Look for an overlap among doubtful pairs or wall contacts, the likeliest first."""
    with decimal.localcontext(_EXACT):
        for begin in range(0, len(spheres), _CHUNK):
            chunk = spheres[begin : begin + _CHUNK]
            for reading in _readings(packing):
                if spheres.shape[1] == 2:
                    limit = 2 * reading.sphere_radius
                    excess = limit * limit - reading.squares(chunk)
                else:
                    limit = reading.radius - reading.sphere_radius
                    excess = reading.squares(chunk) - limit * abs(limit)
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
    diameter, doubt = 2 * packing.sphere_radius, _doubt(packing)
    distance, pair = finder.closest
    if pair is None or distance > diameter + doubt:
        return None
    if distance < diameter - doubt:
        return Overlap(diameter - distance, pair)
    if doubt > 0.1 * diameter:
        raise InputError("the spheres are too small beside their coordinates for double precision")
    pairs = finder.within(diameter + doubt)
    return _exact_overlap(packing, pairs[np.argsort(finder.distances(pairs), kind="stable")])


def wall_overlap(packing: Packing) -> Overlap | None:
    """The deepest overlap of a sphere with the wall, or None if there is exactly none."""
    depths = lengths(packing.centers) + packing.sphere_radius - packing.radius
    order, doubt = np.argsort(-depths, kind="stable"), _doubt(packing)
    if depths[order[0]] > doubt:
        return Overlap(float(depths[order[0]]), (int(order[0]),))
    return _exact_overlap(packing, order[depths[order] >= -doubt][:, None])


def is_feasible(packing: Packing) -> bool:
    return not (wall_overlap(packing) or pair_overlap(packing, PairFinder(packing.centers)))


def enclosing_radius(centers: Array, sphere_radius: float) -> float:
    """The least container radius about the origin that is clear of all doubt."""
    if not centers.any():
        return sphere_radius
    reach = float(lengths(centers).max())
    return reach + sphere_radius + 16 * _UNIT_ROUNDOFF * (reach + 2 * sphere_radius)


def certified(centers: Array, sphere_radius: float = 1.0) -> Packing:
    """Scale distinct centres until the closest pair all but touches, and enclose them.

    The margin is twice the doubt, so that both the scaling and any later check stay clear of
    rounding. It costs about 1e-15 times R / r of the radius, relatively.
    """
    distance, pair = PairFinder(centers).closest
    if pair is None:
        return Packing(np.zeros((1, 3)), sphere_radius, sphere_radius)
    return spread_apart(centers, distance, sphere_radius)


def spread_apart(centers: Array, distance: float, sphere_radius: float) -> Packing:
    """Like `certified`, for centres that are known to be at least `distance` apart."""
    reach = 2 * float(lengths(centers).max()) / distance
    margin = 8 * _UNIT_ROUNDOFF * (reach + 2)
    scaled = centers * (2 * sphere_radius / distance * (1 + margin))
    return Packing(scaled, enclosing_radius(scaled, sphere_radius), sphere_radius)


def with_sphere_radius(packing: Packing, sphere_radius: float) -> Packing:
    """Change the units, and drop a file's extra digits. What was feasible stays so."""
    factor = sphere_radius / packing.sphere_radius
    if factor == 1 and packing._written is None:
        return packing
    plain = Packing(packing.centers * factor, packing.radius * factor, sphere_radius)
    if is_feasible(plain) or not is_feasible(packing):
        return plain
    centers = plain.centers
    if PairFinder(centers).closest[0] < 2 * sphere_radius + 2 * _doubt(plain):
        centers = certified(centers, sphere_radius).centers
    radius = max(plain.radius, enclosing_radius(centers, sphere_radius))
    return Packing(centers, radius, sphere_radius)


def in_unit_container(packing: Packing) -> Packing:
    """Change the units so that the container's radius is exactly 1. What was feasible stays so."""
    centers, sphere_radius = (
        packing.centers / packing.radius,
        packing.sphere_radius / packing.radius,
    )
    if not is_feasible(packing):
        return Packing(centers, 1, sphere_radius)
    shrinkage = 4 * _UNIT_ROUNDOFF
    while not is_feasible(scaled := Packing(centers, 1, sphere_radius)):
        centers = packing.centers * ((1 - shrinkage) / packing.radius)
        sphere_radius = packing.sphere_radius / packing.radius * (1 - 4 * shrinkage)
        shrinkage *= 2
    return scaled
