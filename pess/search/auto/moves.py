"""The moves of basin hopping. To add one, write a function and list it in `MOVES`."""

from collections.abc import Callable

import numpy as np

from pess.core import Array, Meter, Random, holes
from pess.geometry.pairs import lengths
from pess.search.anneal import Annealer
from pess.search.arrays import random_direction, rotation, transformed
from pess.search.auto.settings import AutoSettings
from pess.search.quench import Basin
from pess.search.starts.groups import Orbits


class Mover:
    """Draws moves, and holds the tools that they share."""

    def __init__(self, n: int, settings: AutoSettings, random: Random, meter: Meter) -> None:
        self.random = random
        self.annealer = Annealer(Orbits.plain(n), random, meter)
        self._weights = [w * (settings.annealing or m is not reheat) for m, w in MOVES.items()]
        self._meter = meter
        self._surveyed: Basin | None = None
        self._holes = np.empty((0, 3))

    def __call__(self, basin: Basin) -> tuple[Array, float]:
        """Make a random move: return centres and a container radius to quench from."""
        return list(MOVES)[self.random.weighted(self._weights)](basin, self)

    def hole(self, basin: Basin) -> Array:
        """Draw one of the roomiest holes of a basin, which is surveyed once."""
        if basin is not self._surveyed:
            most = 8 + len(basin.centers) // 10
            self._holes = holes.find_holes(
                basin.centers, basin.radius, min(most, 200), self.random, self._meter
            )
            self._surveyed = basin
        return np.asarray(self._holes[self.random.early(len(self._holes))])


Move = Callable[[Basin, Mover], tuple[Array, float]]


def fill_hole(basin: Basin, mover: Mover) -> tuple[Array, float]:
    """Put a squeezed sphere into a hole."""
    hole = mover.hole(basin)
    squeezed_first = np.argsort(-basin.strains, kind="stable")
    centers = basin.centers.copy()
    centers[squeezed_first[mover.random.early(len(centers))]] = hole
    return centers, basin.radius


def reheat(basin: Basin, mover: Mover) -> tuple[Array, float]:
    """Warm the whole packing, so that it rearranges where it is weakest."""
    coldness = mover.random.uniform(20, 40)
    mover.annealer.place(basin.centers, basin.radius, coldness)
    mover.annealer.cool(200 + mover.random.early(4000), coldness, coldness + 8)
    mover.annealer.cool(100, coldness + 8, 200)
    return mover.annealer.state()


def shake(basin: Basin, mover: Mover) -> tuple[Array, float]:
    """The paper's perturbation, with a random strength."""
    theta = mover.random.uniform(0.3, 0.8)
    return basin.centers + mover.random.in_cube(len(basin.centers), theta), basin.radius


def shake_patch(basin: Basin, mover: Mover) -> tuple[Array, float]:
    """Shake hard around a hole."""
    near = lengths(basin.centers - mover.hole(basin)) < mover.random.uniform(2.2, 4)
    centers = basin.centers.copy()
    centers[near] += mover.random.in_cube(int(near.sum()), mover.random.uniform(0.6, 1.4))
    return centers, basin.radius


def slide_into_hole(basin: Basin, mover: Mover) -> tuple[Array, float]:
    """Move a sphere into a hole beside it."""
    hole = mover.hole(basin)
    centers = basin.centers.copy()
    nearest_first = np.argsort(lengths(centers - hole), kind="stable")
    centers[nearest_first[mover.random.early(min(8, len(centers)))]] = hole
    return centers, basin.radius


def twist(basin: Basin, mover: Mover) -> tuple[Array, float]:
    """Turn the outer shell against the core."""
    outer = lengths(basin.centers) > basin.radius - 1.8
    turn = rotation(random_direction(mover.random), mover.random.uniform(0.05, 1))
    centers = basin.centers.copy()
    centers[outer] = transformed(centers[outer], turn)
    return centers, basin.radius


#: How often each is drawn. A reheat costs as much as a dozen of the others.
MOVES: dict[Move, float] = {
    fill_hole: 0.4,
    reheat: 1.0,
    shake: 1.2,
    shake_patch: 1.0,
    slide_into_hole: 1.5,
    twist: 0.5,
}
