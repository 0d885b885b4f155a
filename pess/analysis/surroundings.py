"""The local order around each item.

In space it is the adaptive common neighbour analysis of A. Stukowski (2012), and in the plane the
bond order of the nearest neighbours.
"""

import math

import numpy as np
from numpy.typing import NDArray
from scipy.spatial import cKDTree

from pess.core import Array

KINDS = {3: ("fcc", "hcp", "icosahedral", "other"), 2: ("hexagonal", "square", "other")}
#: Half-way from the first neighbours of a close packing to the second.
_CUTOFF = (1 + math.sqrt(2)) / 2
_LEAST_BOND_ORDER = 0.9
_CHUNK = 20_000


def _in_space(around: Array) -> NDArray[np.intp]:
    """From the twelve nearest. Each shares some of them with the item, and those have bonds."""
    cutoffs = _CUTOFF * np.linalg.norm(around, axis=2).mean(axis=1)
    products = around @ around.transpose(0, 2, 1)
    own = np.einsum("ijj->ij", products)
    is_bond = own[:, :, None] + own[:, None] - 2 * products < np.square(cutoffs)[:, None, None]
    bonded = (is_bond & ~np.eye(12, dtype=bool)).astype(np.float32)
    # For each neighbour, how many bonds each shared one has to other shared ones.
    degrees = bonded * (bonded @ bonded)
    shared, bonds, most = bonded.sum(axis=2), degrees.sum(axis=2) / 2, degrees.max(axis=2)

    def signatures(*signature: int) -> NDArray[np.intp]:
        is_such = (shared == signature[0]) & (bonds == signature[1]) & (most == signature[2])
        return np.asarray(is_such.sum(axis=1))

    apart, chained, ringed = signatures(4, 2, 1), signatures(4, 2, 2), signatures(5, 5, 2)
    return np.select([apart == 12, (apart == 6) & (chained == 6), ringed == 12], [0, 1, 2], 3)


def _in_plane(around: Array) -> NDArray[np.intp]:
    bonds = around[..., 0] + 1j * around[..., 1]
    distances = np.maximum(np.abs(bonds), 1e-300)

    def has_order(fold: int) -> NDArray[np.bool_]:
        if distances.shape[1] < fold:
            return np.zeros(len(bonds), dtype=bool)
        order = np.abs(((bonds / distances)[:, :fold] ** fold).mean(axis=1))
        cutoffs = _CUTOFF * distances[:, :fold].mean(axis=1, keepdims=True)
        return np.asarray((order > _LEAST_BOND_ORDER) & ((distances < cutoffs).sum(axis=1) == fold))

    return np.select([has_order(6), has_order(4)], [0, 1], 2)


def kinds_of(centers: Array) -> NDArray[np.intp]:
    """For each item, the place of its kind in `KINDS`."""
    n, dimensions = centers.shape
    count = 12 if dimensions == 3 else min(7, n - 1)
    if not 4 <= count < n:
        return np.full(n, len(KINDS[dimensions]) - 1)
    tree, kinds = cKDTree(centers, balanced_tree=False), []
    for part in np.split(centers, range(_CHUNK, n, _CHUNK)):
        around = centers[tree.query(part, k=range(2, count + 2))[1]] - part[:, None]
        kinds.append((_in_space if dimensions == 3 else _in_plane)(around))
    return np.concatenate(kinds)


def local_structure(centers: Array) -> dict[str, int]:
    names = KINDS[centers.shape[1]]
    counts = np.bincount(kinds_of(centers), minlength=len(names))
    return dict(zip(names, counts.tolist(), strict=True))
