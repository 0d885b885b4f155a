"""Bringing a packing to another number of spheres."""

from collections.abc import Iterator

import numpy as np

from pess.core import Array, Meter, Random, holes
from pess.geometry.pairs import lengths
from pess.search.quench import quick_minimizer
from pess.search.space import Space

#: Variations choose among twice the holes that are needed, and so many more.
_SPARE_HOLES = 6


def roomiest_holes(
    space: Space, centers: Array, radius: float, most: int, random: Random, meter: Meter
) -> Array:
    # Probes that start in the wall are pushed onto it, where many of the holes are.
    return holes.find_holes(
        centers, space.walls, radius, lambda k: space.scatter(k, radius, random, 0.5), most, meter
    )


def kept(centers: Array, scores: Array, n: int) -> Array:
    """The n of least score. Those among the first n keep their rows, as replicas need."""
    order = scores.argsort(kind="stable")
    staying, leaving = order[:n], order[n:]
    chosen = centers[:n].copy()
    chosen[leaving[leaving < n]] = centers[staying[staying >= n]]
    return chosen


def resized(centers: Array, radius: float, space: Space, random: Random, meter: Meter) -> Array:
    """Drop the most squeezed spheres, or fill the roomiest holes, until there are n."""
    return next(resizings(centers, radius, space, random, meter))


def resizings(
    centers: Array, radius: float, space: Space, random: Random, meter: Meter
) -> Iterator[Array]:
    """`resized`, and then variations of it without end, for which nothing is measured again."""
    n = space.n
    if len(centers) > n:
        minimizer = quick_minimizer(space.holding(len(centers)))
        pressure = 0.1 * space.pressure_unit
        minimum = minimizer.minimize(centers, radius, meter, pressure=pressure, max_iterations=60)
        strains = minimizer.strains()
        while True:
            # Noise tells apart the spheres that a symmetry makes equal.
            noise = 1 + random.in_cube(len(centers), 0.2)[:, 0]
            yield kept(minimum.centers, strains * noise, n)
    found = centers[:0]
    while (missing := n - len(centers)) > len(found):
        centers = np.concatenate([centers, found])
        if meter.exhausted:
            found = space.scatter(missing, radius, random)
        else:
            most = min(2 * missing + _SPARE_HOLES, 2000)
            found = roomiest_holes(space, centers, radius, most, random, meter)
    ranks = np.arange(len(found))
    while True:
        yield np.concatenate([centers, found[ranks[:missing]]])
        noise = random.in_cube(len(found), len(found) / 2)[:, 0]
        ranks = (np.arange(len(found)) + noise).argsort(kind="stable")


def _lattice_plane(centers: Array, space: Space, random: Random) -> tuple[Array, Array]:
    """Draw a centre, and the normal of a plane through it and two of its neighbours."""
    middle = centers[random.below(len(centers))]
    near = lengths(centers - middle).argsort(kind="stable")[1 : 7 if space.is_layer else 13]
    one, other = (centers[near[random.below(len(near))]] - middle for _ in range(2))
    normal = np.cross(one, other if space.free.all() else 1 - space.free)
    if (length := float(lengths(normal[None])[0])) < 0.5:
        normal, length = one, float(lengths(one[None])[0])
    return middle, normal / max(length, 1e-9)


def carved(centers: Array, space: Space, random: Random) -> Array:
    """Keep n, and take the others from one ragged patch: a ball, or a piece of a lattice plane.

    Scattered vacancies leave a crystal as rigid as it was. Gathered ones let it give way.
    """
    n = space.n
    middle, normal = _lattice_plane(centers, space, random)
    noise = random.in_cube(len(centers), random.uniform(0.5, 2.5))[:, 0]
    distances = lengths(centers - middle) + noise
    if random.below(2):
        distances += 30 * np.abs(((centers - middle) * normal).sum(axis=1))
    return kept(centers, -distances, n)
