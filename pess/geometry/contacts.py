"""The contact network of a packing, and the spheres that it leaves loose."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from pess.core import Array
from pess.geometry.packing import Packing
from pess.geometry.pairs import PairFinder, Pairs, directions, lengths

#: Surfaces touch when they are nearer than this many sphere radii, beyond their gap.
CONTACT_GAP = 1e-9


class Contacts(NamedTuple):
    pairs: Pairs
    #: For each contact with a wall, its sphere and its outward direction in three dimensions.
    on_wall: NDArray[np.intp]
    outward: Array
    #: The spheres that their contacts do not hold.
    loose: NDArray[np.intp]

    @property
    def total(self) -> int:
        return len(self.pairs) + len(self.on_wall)


def find_contacts(
    packing: Packing, slack: float = 0.0, finder: PairFinder | None = None
) -> Contacts:
    """Find the contacts, allowing more `slack` for a packing that is not exact.

    A sphere is loose with no more contacts than it has ways to move, to walls and to spheres that
    are not loose. That is unless walls and spheres push on it in balance.
    """
    n, unit, container = packing.n, packing._problem.unit, packing.container
    slack = min(max(slack, CONTACT_GAP * unit), unit)
    pairs = (finder or PairFinder(packing.centers)).within(2 * unit + slack)
    centers = packing._problem.unit_centers(packing.centers)
    touches = container.touches(packing.centers, packing.sphere_radius + packing.wall_gap, slack)
    ways = container.dimensions() - sum(touch.pinned for touch in touches)
    walled = np.concatenate([rows[: 0 if pinned else None] for rows, _, pinned in touches])
    pushes = -np.concatenate([outward[: 0 if pinned else None] for _, outward, pinned in touches])
    at_wall = np.bincount(walled, minlength=n)

    held, bearing = np.ones(n, dtype=bool), pairs
    while n > 1:
        counts = np.bincount(bearing.ravel(), minlength=n) + at_wall
        weak = held & (counts <= ways) & (ways > 0)
        asked = weak & (at_wall > 0) & (counts > np.maximum(at_wall, 1))
        links = np.concatenate([bearing[asked[bearing[:, 0]]], bearing[asked[bearing[:, 1]], ::-1]])
        owners = np.concatenate([walled[asked[walled]], links[:, 0]])
        between = directions(centers[links[:, 0]] - centers[links[:, 1]])
        weak[_balanced(owners, np.concatenate([pushes[asked[walled]], between]))] = False
        if not weak.any():
            break
        held &= ~weak
        bearing = bearing[held[bearing[:, 0]] & held[bearing[:, 1]]]
    on_wall, normals, _ = zip(*touches, strict=True)
    return Contacts(pairs, np.concatenate(on_wall), np.concatenate(normals), np.flatnonzero(~held))


def _balanced(owners: NDArray[np.intp], pushes: Array) -> NDArray[np.intp]:
    """Of spheres that are each pushed in two or three directions, those whose forces can cancel."""
    pushes = pushes[np.argsort(owners, kind="stable")]
    spheres, first, counts = np.unique(np.sort(owners), return_index=True, return_counts=True)
    a, b, c = pushes[first], pushes[first + 1], pushes[first + counts - 1]
    # Three directions balance if they cancel when each is weighted by the sine of the others.
    weights = [lengths(np.cross(u, v))[:, None] for u, v in ((b, c), (c, a), (a, b))]
    spanned = lengths(weights[0] * a + weights[1] * b + weights[2] * c) < 1e-6
    return np.asarray(spheres[np.where(counts == 2, lengths(a + b) < 1e-6, spanned)])
