"""Bringing a packing to another number of spheres."""

import numpy as np

from pess.core import Array, Meter, Random, holes, rough
from pess.search.quench import pressure_unit


def resized(centers: Array, radius: float, n: int, random: Random, meter: Meter) -> Array:
    """Drop the most squeezed spheres, or fill the roomiest holes, until there are n."""
    while len(centers) < n:
        missing = n - len(centers)
        if meter.exhausted:
            found = random.in_ball(missing, radius - 1)
        else:
            found = holes.find_holes(centers, radius, min(missing, 2000), random, meter)
        centers = np.concatenate([centers, found])
    if len(centers) > n:
        minimizer = rough.RoughMinimizer(len(centers))
        pressure = 0.1 * pressure_unit(n)
        minimum = minimizer.minimize(centers, radius, meter, pressure=pressure, max_iterations=60)
        # Noise tells apart the spheres that a symmetry makes equal.
        strains = minimizer.strains() * (1 + random.in_cube(len(centers), 0.2)[:, 0])
        centers = minimum.centers[np.sort(np.argsort(strains, kind="stable")[:n])]
    return centers
