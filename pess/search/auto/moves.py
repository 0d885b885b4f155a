"""The moves of basin hopping. To add one, write a function and list it at the end.

A move returns a state to quench. It leaves the basin as it is.
"""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from pess.core import Array
from pess.core.grafting import Donor
from pess.geometry.pairs import lengths, reaches
from pess.search.arrays import random_direction, rotation, transformed
from pess.search.auto.anneal import LANES, State
from pess.search.auto.settings import AutoSettings
from pess.search.auto.slices import Slice
from pess.search.auto.tuning import Tuning
from pess.search.quench import Basin, quick_minimizer
from pess.search.starts.resize import resized


def reheat(basin: Basin, work: Slice) -> State:
    """Warm eight replicas, so that each rearranges where it is weakest, and take the best."""
    tuning, random = work.tuning, work.random
    states = [
        (_transferred(basin, work) if random.uniform() < tuning.transfer else basin.centers)
        for _ in range(LANES)
    ]
    # Heat melts the skin of a large crystal, which seldom freezes as well again.
    heats = [random.uniform(*tuning.reheat) + tuning.bulk * tuning.crystal_chill for _ in states]
    work.replicas.place([(centers, basin.radius) for centers in states], heats)
    work.replicas.cool(int(work.log_uniform(tuning.reheat_steps)), tuning.frozen)
    return next(work.replicas.ranked(work.pressure))


def _transferred(basin: Basin, work: Slice) -> Array:
    """Move any sphere to a hole, or beside another."""
    random, centers = work.random, basin.centers.copy()
    if random.below(2):
        place = work.hole(basin)
    else:
        place = _any(centers, work) + work.space.shifts(1, work.tuning.shake, random)[0]
    centers[random.below(len(centers))] = place
    return centers


def _any(centers: Array, work: Slice) -> Array:
    return np.asarray(centers[work.random.below(len(centers))])


def shake(basin: Basin, work: Slice) -> State:
    """The paper's perturbation, with a random strength."""
    reach = work.random.uniform(0, work.tuning.shake)
    return basin.centers + work.space.shifts(work.space.n, reach, work.random), basin.radius


def shake_patch(basin: Basin, work: Slice) -> State:
    """Shake around a hole or a sphere."""
    random, centers = work.random, basin.centers.copy()
    middle = work.hole(basin) if random.below(2) else _any(centers, work)
    near = lengths(centers - middle) < random.uniform(*work.tuning.patch_radius)
    reach = random.uniform(0, 2 * work.tuning.shake)
    centers[near] += work.space.shifts(int(near.sum()), reach, random)
    return centers, basin.radius


def compress(basin: Basin, work: Slice) -> State:
    """Shake hard, and let the spheres settle in a container that is too small, as SED does.

    It finds tight structures that any heat would melt.
    """
    space, tuning, growing = work.space, work.tuning, sum(work.space.growing, ())
    scale = 1 - work.random.uniform(*tuning.compression) / len(growing)
    centers = basin.centers + space.shifts(space.n, tuning.shake, work.random)
    centers[:, growing] *= scale
    radius = 1 + (basin.radius - 1) * scale
    settled = work.minimizer.minimize(centers, radius, work.meter, max_iterations=tuning.settling)
    return settled.centers, basin.radius


def fill_hole(basin: Basin, work: Slice) -> State:
    """Move a sphere into a hole: one beside it as a rule, and else a squeezed one."""
    hole, centers, random = work.hole(basin), basin.centers.copy(), work.random
    if random.uniform() < work.tuning.filling:
        ranking = lengths(centers - hole).argsort(kind="stable")[: work.tuning.hole_neighbors]
    else:
        ranking = (-basin.strains).argsort(kind="stable")
    centers[ranking[random.early(len(ranking))]] = hole
    return centers, basin.radius


def exchange(basin: Basin, work: Slice) -> State:
    """Force one more sphere into a hole, and take out the one that this squeezes most."""
    centers = np.vstack([basin.centers, work.hole(basin)])
    return resized(centers, basin.radius, work.space, work.random, work.meter), basin.radius


def recount(basin: Basin, work: Slice) -> State:
    """Settle with a few spheres more or fewer, and then mend the count.

    Rows and rims that are locked at one count give way at another.
    """
    space, tuning, random, centers = work.space, work.tuning, work.random, basin.centers
    count = 1 + random.early(tuning.recount)
    if count >= space.n or random.below(2):
        centers, pressure = np.vstack([centers, *(work.hole(basin) for _ in range(count))]), 0.0
    else:
        squeezed_first = (-basin.strains).argsort(kind="stable").tolist()
        rows = [squeezed_first.pop(random.early(space.n - k)) for k in range(count)]
        centers = np.delete(centers, rows, axis=0)
        pressure = tuning.anneal_pressure * space.pressure_unit
    centers = centers + space.shifts(len(centers), random.uniform(0, tuning.shake), random)
    settled = quick_minimizer(space.holding(len(centers))).minimize(
        centers, basin.radius, work.meter, pressure=pressure, max_iterations=tuning.settling
    )
    return resized(settled.centers, settled.radius, space, random, work.meter), basin.radius


def slide(basin: Basin, work: Slice) -> State:
    """Turn the outer shell against the core. Between other walls, slide a slab."""
    space, random, centers = work.space, work.random, basin.centers.copy()
    if space.is_plain and not space.is_flat:
        outer = reaches(centers, space.axes[0]) > space.rooms_at(basin.radius)[0] - 1
        axis = random_direction(random) if space.is_ball else np.array([0, 0, 1.0])
        centers[outer] = transformed(centers[outer], rotation(axis, random.uniform()))
        return centers, basin.radius
    if space.is_plain:
        normal = np.eye(3)[random.below(len(space.axes))]
    else:
        normal = random_direction(random) * [1, 1, 0]
        normal /= lengths(normal[None])
    depths = np.abs(((centers - _any(centers, work)) * normal).sum(axis=1))
    step = space.shifts(1, 1, random)[0]
    centers[depths < random.uniform(*work.tuning.patch_radius) / 2] += (
        step - (step * normal).sum() * normal
    )
    return centers, basin.radius


def graft(basin: Basin, work: Slice) -> State:
    """Take a patch from another packing.

    Crystals of all sizes share the defects along their walls, which are slow to find afresh.
    """
    centers = work.grafted(basin.centers, basin.radius)
    return shake_patch(basin, work) if centers is None else (centers, basin.radius)


class Move(NamedTuple):
    make: Callable[[Basin, Slice], State]
    #: Its first share of the work.
    share: Callable[[Tuning, AutoSettings], float] = lambda tuning, settings: 1.0
    #: Whether it often keeps the structure, and so serves among near-degenerate minima.
    is_gentle: bool = False


MOVES = {
    "reheat": Move(reheat, lambda t, settings: settings.annealing * t.by_order(t.reheat_share)),
    "shake": Move(shake, is_gentle=True),
    "shake a patch": Move(shake_patch, is_gentle=True),
    "fill a hole": Move(fill_hole, is_gentle=True),
    "exchange": Move(exchange),
    "recount": Move(recount),
    "compress": Move(compress),
    "slide": Move(slide),
    "graft": Move(graft, lambda tuning, settings: tuning.graft_share, is_gentle=True),
}


def moves_for(donors: Sequence[Donor]) -> dict[str, Move]:
    return {name: move for name, move in MOVES.items() if donors or move.make is not graft}
