"""The contact network of a packing, and the spheres that it leaves loose."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from pess.geometry.packing import Packing
from pess.geometry.pairs import PairFinder, Pairs, lengths

#: Surfaces touch when they are nearer than this many sphere radii.
CONTACT_GAP = 1e-9


class Contacts(NamedTuple):
    pairs: Pairs
    #: The spheres that touch the wall, and those that their contacts do not hold.
    on_wall: NDArray[np.intp]
    loose: NDArray[np.intp]

    @property
    def total(self) -> int:
        return len(self.pairs) + len(self.on_wall)


def find_contacts(packing: Packing, gap: float = 0.0, finder: PairFinder | None = None) -> Contacts:
    """Find the contacts, allowing a wider `gap` for a packing that is not exact.

    A sphere is loose with fewer than four contacts to the wall and to spheres that are not
    loose, unless the wall and one or two spheres push on it in balance.
    """
    n, radius = packing.n, packing.sphere_radius
    gap = min(max(gap, CONTACT_GAP * radius), radius)
    pairs = (finder or PairFinder(packing.centers)).within(2 * radius + gap)
    at_wall = lengths(packing.centers) + radius + gap >= packing.radius
    held, bearing = np.ones(n, dtype=bool), pairs
    while n > 1:
        counts = np.bincount(bearing.ravel(), minlength=n) + at_wall
        weak = held & (counts < 4)
        weak[_balanced(packing, bearing, weak & at_wall & (counts > 1))] = False
        if not weak.any():
            break
        held &= ~weak
        bearing = bearing[held[bearing[:, 0]] & held[bearing[:, 1]]]
    return Contacts(pairs, np.flatnonzero(at_wall), np.flatnonzero(~held))


def _balanced(packing: Packing, pairs: Pairs, asked: NDArray[np.bool_]) -> NDArray[np.intp]:
    """Of spheres on the wall with one or two other contacts, those whose forces can cancel."""
    spheres = np.flatnonzero(asked)
    links = np.concatenate([pairs[asked[pairs[:, 0]]], pairs[asked[pairs[:, 1]], ::-1]])
    links = links[np.argsort(links[:, 0], kind="stable")]
    here = packing.centers[spheres]
    first = links[np.searchsorted(links[:, 0], spheres), 1]
    last = links[np.searchsorted(links[:, 0], spheres, side="right") - 1, 1]
    # Three directions balance if they cancel when each is weighted by the sine of the others.
    a, b, inward = (
        vectors / np.maximum(lengths(vectors), 1e-300)[:, None]
        for vectors in (here - packing.centers[first], here - packing.centers[last], -here)
    )
    weights = [lengths(np.cross(u, v))[:, None] for u, v in ((b, inward), (inward, a), (a, b))]
    spanned = lengths(weights[0] * a + weights[1] * b + weights[2] * inward) < 1e-6
    return np.asarray(spheres[np.where(first == last, lengths(a + inward) < 1e-6, spanned)])
