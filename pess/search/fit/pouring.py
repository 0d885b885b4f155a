"""How many items a random bed has in a vessel."""

import math

from pess.core import Random
from pess.geometry.problem import Problem
from pess.search import bed
from pess.search.fit.vessel import NOTHING, Filling, Vessel
from pess.support.checks import MOST_SPHERES, InputError

#: About the volume of an item in a bed, as `Space.volume` measures it.
_VOLUME_EACH = 6.7
#: It makes so many beds, unless one comes within this share of what its density promises.
_TRIES, _NEAR_ENOUGH = 8, 2e-3


def _checked(n: int) -> int:
    if n > MOST_SPHERES:
        raise InputError(f"a random bed takes up to {MOST_SPHERES:,} items, and not {n:,}")
    return n


def poured(vessel: Vessel, bound: int, random: Random) -> Filling:
    """Each bed is made afresh, with as many items as the last one's density promises."""
    volume = vessel.space(1).volume(vessel.radius)
    best, n, tries = NOTHING, max(min(int(volume / _VOLUME_EACH), bound), 2), 0
    while max(best.n, 1) < n <= bound and (tries < _TRIES or not best.n):
        space, tries = vessel.space(_checked(n)), tries + 1
        found = bed.compressed(space, random)
        capacity = n * volume / space.volume(found.radius) if found.radius < math.inf else 0.9 * n
        if found.radius > vessel.radius:
            n = min(n - 1, max(int(capacity * (1 - _NEAR_ENOUGH / 2) + 0.5), 2))
        else:
            best = Filling.of(vessel.spread(found), "random")
            n = max(n + 1, int(capacity)) if capacity > n * (1 + _NEAR_ENOUGH) or n < 300 else n
    return best


def at_density(vessel: Vessel, problem: Problem, density: float, random: Random) -> Filling:
    each = problem.container.share_filled(1, problem.sphere_radius)
    if (n := _checked(round(density / each))) < 1:
        raise InputError(f"one item alone makes a density of {each:.3g}")
    space = vessel.space(n)
    found = bed.loose(space, vessel.radius, random) or bed.compressed(space, random)
    if found.radius > vessel.radius:
        share = space.volume(vessel.radius) / space.volume(min(found.radius, 9 * vessel.radius))
        raise bed.too_dense(density, n * each * share)
    return Filling.of(vessel.spread(found), "random")
