"""Making a packing exactly feasible, by margins of a few rounding errors."""

import math
from dataclasses import replace
from fractions import Fraction

import numpy as np
from numpy.typing import NDArray

from pess.core import Array
from pess.geometry.certificate import UNIT_ROUNDOFF, doubt_of, is_feasible
from pess.geometry.containers import Axes, Container
from pess.geometry.packing import Packing
from pess.geometry.pairs import PairFinder, Pairs, lengths, reaches, squares
from pess.geometry.problem import Problem, typed
from pess.support.checks import GREATEST_LENGTH, LEAST_LENGTH, InputError

#: Beside a wall with room to spare, how little a wall that would have to grow is worth moving.
_RELUCTANCE = 1e-4


def enclosing_radius(centers: Array, sphere_radius: float) -> float:
    """The least container radius about the origin that is clear of all doubt."""
    if not centers.any():
        return sphere_radius
    reach = float(lengths(centers).max())
    return reach + sphere_radius + 16 * UNIT_ROUNDOFF * (reach + 2 * sphere_radius)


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
    margin = 8 * UNIT_ROUNDOFF * (reach + 2)
    scaled = centers * (2 * sphere_radius / distance * (1 + margin))
    return Packing(scaled, enclosing_radius(scaled, sphere_radius), sphere_radius)


def with_sphere_radius(packing: Packing, sphere_radius: float) -> Packing:
    """Change the units, and drop a file's extra digits. What was feasible stays so."""
    scaled = _with_radius(packing, sphere_radius)
    return scaled._in(packing.unit) if sphere_radius == packing.sphere_radius else scaled


def _with_radius(packing: Packing, sphere_radius: float) -> Packing:
    if bool(sphere_radius) != bool(packing.sphere_radius):
        raise InputError("points have no radius to scale by")
    factor = sphere_radius / packing.sphere_radius if sphere_radius else 1.0
    if factor == 1 and packing._written is None:
        return packing
    container = packing.container.scaled(factor)
    problem = Problem(container, sphere_radius, packing.gap * factor, packing.wall_gap * factor)
    plain = Packing._of(packing.centers * factor, problem)
    if is_feasible(plain) or not is_feasible(packing):
        return plain
    if container.base is not None:
        return _with_less(plain)
    if not problem.is_plain:
        return enclosed(parted(plain.centers, problem), problem)
    centers = plain.centers
    if PairFinder(centers).closest[0] < 2 * sphere_radius + 2 * doubt_of(plain):
        centers = certified(centers, sphere_radius).centers
    radius = max(plain.radius, enclosing_radius(centers, sphere_radius))
    return Packing(centers, radius, sphere_radius)


def _with_less(packing: Packing) -> Packing:
    """An outline cannot give way, so the items and their gaps do, by a rounding error."""
    radius, gap, wall_gap = packing._problem.lengths()
    for doublings in range(1, 30):
        loss = doubt_of(packing) * 2**doublings
        less = (max(each - loss, 0.0) for each in (radius, gap, wall_gap))
        problem = Problem(packing.container, *less)
        centers = packing.centers if radius else packing.container.pushed_in(packing.centers, loss)
        if is_feasible(smaller := Packing._of(centers, problem)):
            return smaller
    raise InputError("the items are too small beside their coordinates for double precision")


def in_unit_container(packing: Packing) -> Packing:
    """Change the units so that the container's radius or side is exactly 1, and drop the gaps.

    What was feasible stays so.
    """
    unit = packing.container.normalised()
    scale = 2 * packing.radius / unit.extents[0]

    def scaled(shrinkage: float) -> Packing:
        centers = packing.centers * ((1 - shrinkage) / scale)
        return Packing(
            centers if shrinkage else packing.centers / scale,
            sphere_radius=packing.sphere_radius / scale * (1 - 4 * shrinkage),
            container=unit,
        )

    shrinkage, feasible = 0.0, is_feasible(packing)
    while feasible and not is_feasible(scaled(shrinkage)):
        shrinkage = max(2 * shrinkage, 4 * UNIT_ROUNDOFF)
    return scaled(shrinkage)


def placed(unit_centers: Array, problem: Problem) -> Packing:
    """Turn the search's centres into a packing. With a fixed wall, they must all but fit."""
    if problem.is_plain and None in problem.container.size:
        return certified(unit_centers, problem.sphere_radius)
    centers = unit_centers[:, : problem.container.dimensions()]
    if set(problem.container.size) == {None} and len(centers) > 1:
        centers = centers * (2 / PairFinder(centers).closest[0])
    return enclosed(parted(in_rows(centers) * problem.unit, problem), problem)


def in_rows(unit_centers: Array) -> Array:
    """Layer by layer and row by row, as one would place them."""
    order = np.lexsort([unit_centers[:, 0], *np.round(unit_centers[:, 1:].T * 0.999)])
    return np.asarray(unit_centers[order])


def enclosed(centers: Array, problem: Problem) -> Packing:
    """Give open extents their least size, and widen a fixed one if rounding needs it."""
    container = problem.container
    needs = [least_extent(centers, axes, problem) for axes in container.walls]
    sizes = list(zip(container.size, needs, strict=True))
    least = max((need for asked, need in sizes if asked is None), default=0.0)
    found = container.of([least if asked is None else max(asked, need) for asked, need in sizes])
    return Packing._of(centers, replace(problem, container=found))


def least_extent(centers: Array, axes: Axes, problem: Problem) -> float:
    reach = float(reaches(centers, axes).max())
    terms = reach, problem.sphere_radius, problem.wall_gap
    if len(axes) > 1 and reach > 0:
        return 2 * sum(terms) * (1 + 16 * UNIT_ROUNDOFF)
    extent = math.nextafter(2 * math.fsum(terms), 0)
    while any(read(extent) < 2 * sum(map(read, terms)) for read in (Fraction, typed)):
        extent = math.nextafter(extent, math.inf)
    return extent


def parted(centers: Array, problem: Problem) -> Array:
    """Stretch along one wall's axes or another's, until no pair is in any doubt.

    A row that spans a fixed extent can only be parted by widening that. Every other pair is
    parted along a wall that grows, or has room to spare.
    """
    walls, pitch = problem.container.walls, 2 * problem.sphere_radius + problem.gap
    spans = [float(reaches(centers, axes).max()) / problem.unit for axes in walls]
    weights = [
        1.0 if room is None or span < room * (1 - 1e-10) else _RELUCTANCE
        for span, room in zip(spans, problem.rooms(), strict=True)
    ]
    pairs = PairFinder(centers).within(1.001 * pitch)
    factors, stretched = np.ones(centers.shape[1]), centers
    while len(doubtful := pairs[(lacks := _lacks(stretched, pairs, problem)) > 0]):
        apart = (stretched[doubtful[:, 0]] - stretched[doubtful[:, 1]]) / pitch
        shares = np.array([squares(apart[:, axes]) for axes in walls])
        chosen = np.argmax(shares * np.array(weights)[:, None], axis=0)
        for wall in np.unique(chosen):
            need = (lacks[lacks > 0] / (2 * shares[wall] + 1e-300))[chosen == wall].max()
            factors[list(walls[wall])] *= 1 + need + UNIT_ROUNDOFF * (4 + spans[wall] / 4)
        stretched = centers * factors
    return stretched


def _lacks(centers: Array, pairs: Pairs, problem: Problem) -> Array:
    """The most by which each pair's squared distance may fall short, relatively, however read."""
    pitch = 2 * problem.sphere_radius + problem.gap
    exact = _is_short(centers)
    least = np.zeros(len(pairs))
    items = np.array([problem.sphere_radius, problem.gap])
    sure = np.full(len(pairs), pitch < 1e4 and _is_short(items).all())
    for column, short in zip(centers.T, exact.T, strict=True):
        first, second = column[pairs[:, 0]], column[pairs[:, 1]]
        # The same double has the same decimals.
        same = (first == second) | (short[pairs[:, 0]] & short[pairs[:, 1]])
        error = np.where(same, 0, UNIT_ROUNDOFF * (np.abs(first) + np.abs(second)))
        apart = np.maximum(np.abs(first - second) - error, 0)
        least += apart * apart
        sure &= same
    return np.asarray(1 - least / (pitch * pitch) + np.where(sure, 0, 16 * UNIT_ROUNDOFF))


def _is_short(values: Array) -> NDArray[np.bool_]:
    """Whether a double is exactly its decimals, and so short that differences square exactly."""
    return np.asarray((np.abs(values) < 1e7) & (values * 256 == np.round(values * 256)))


def scaled_container(packing: Packing, closest: float) -> Container | None:
    """The least one once the closest pair just touches. Equal extents stay equal."""
    container, inset = packing.container, packing.sphere_radius + packing.wall_gap
    if closest == 0 or container.base is not None:
        return None
    pitch = 2 * packing.sphere_radius + packing.gap
    spans = (float(reaches(packing.centers, axes).max()) for axes in container.walls)
    sizes = [2 * (pitch * span / closest + inset) for span in spans]
    if not LEAST_LENGTH < min(sizes) <= max(sizes) <= GREATEST_LENGTH:
        return None
    return container.of([max(sizes)] * len(sizes) if len({*container.size}) == 1 else sizes)
