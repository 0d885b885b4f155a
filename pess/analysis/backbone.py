"""The contacts of anyone's packing, to the precision that it has, and whether they jam it."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from pess.core import Array
from pess.geometry.certificate import pair_overlap, wall_overlap
from pess.geometry.contacts import CONTACT_GAP, Contacts, find_contacts
from pess.geometry.packing import Packing
from pess.geometry.pairs import PairFinder

#: In item radii. A packing with deeper overlaps, or that jams only at wider gaps, has no structure
#: that could be told.
COARSEST = 1e-4
_NONE = np.zeros(0, dtype=np.intp)


class Backbone(NamedTuple):
    contacts: Contacts
    #: In item radii: the widest gap that counts as a contact, and the deepest overlap.
    slack: float
    overlap: float
    is_jammed: bool

    def held(self, n: int) -> NDArray[np.intp]:
        return np.delete(np.arange(n), self.contacts.loose)


def _is_braced(contacts: Contacts) -> bool:
    """Whether the walls can push on the held items in balance."""
    from scipy.optimize import nnls

    pushes = np.unique(
        contacts.outward[~np.isin(contacts.on_wall, contacts.loose)].round(6), axis=0
    )
    if not len(pushes):
        return False
    return bool(nnls(np.vstack([pushes.T, np.ones(len(pushes))]), [0, 0, 0, 1])[1] < 0.02)


def backbone_of(packing: Packing) -> Backbone:
    """The slack grows tenfold until the items are held, and hardly any more would be with more."""
    n, unit, finder = packing.n, packing._problem.unit, PairFinder(packing.centers)
    overlaps = pair_overlap(packing, finder), wall_overlap(packing)
    overlap = max((each.depth for each in overlaps if each), default=0.0) / unit
    if finder.closest[0] <= unit:
        nothing = Contacts(_NONE.reshape(0, 2), _NONE, np.zeros((0, 3)), np.arange(n))
        return Backbone(nothing, 0.0, overlap, False)
    least = max(CONTACT_GAP, overlap * (3 if overlap <= COARSEST else 1))
    first = find_contacts(packing, least * unit, finder)
    slack, contacts = least, first
    widest = first if overlap > COARSEST else find_contacts(packing, 3 * COARSEST * unit, finder)
    while overlap <= COARSEST and len(widest.loose) < n and slack <= 3 * COARSEST:
        wider = find_contacts(packing, 10 * slack * unit, finder)
        held, more = (n - len(each.loose) for each in (contacts, wider))
        if held >= 0.9 * more and held and (n == 1 or _is_braced(contacts)):
            return Backbone(contacts, slack, overlap, True)
        slack, contacts = 10 * slack, wider
    return Backbone(first, least, overlap, False)


def centred(packing: Packing) -> Array:
    """The centres in item radii and three dimensions, about the middle of the container."""
    centers, base = packing.centers.copy(), packing.container.base
    if base is not None:
        centers[:, :2] -= base.frame.middle
    return packing._problem.unit_centers(centers)
