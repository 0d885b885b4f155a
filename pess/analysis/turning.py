"""The rotations and reflections about the origin that may take one set of points to another.

Two points that are not in line with the origin fix such a map. So it is enough to try the pairs
of the other set that lie alike, and points at a rare distance from the origin have few of them.
"""

import numpy as np
from numpy.typing import NDArray
from scipy.spatial import cKDTree

from pess.core import Array

_UP = np.array([[0.0, 0.0, 1.0]])


def _frames(first: Array, second: Array) -> Array:
    """For each pair, three orthonormal rows. Where they are in line, any second will do."""
    x = first / np.linalg.norm(first, axis=1, keepdims=True).clip(1e-300)
    x[~x.any(axis=1), 0] = 1
    z = np.cross(x, second)
    in_line = np.linalg.norm(z, axis=1) < 1e-9
    z[in_line] = np.cross(x, np.eye(3)[np.abs(x).argmin(axis=1)])[in_line]
    z /= np.linalg.norm(z, axis=1, keepdims=True)
    return np.stack([x, np.cross(z, x), z], axis=1)


def anchors(points: Array, window: float, rank: int = 0) -> tuple[Array, Array]:
    """Two that are far out, at a wide angle, and at distances which few others share."""
    radii = np.linalg.norm(points, axis=1)
    order = np.sort(radii)
    peers = np.searchsorted(order, radii + window) - np.searchsorted(order, radii - window)

    def rarest(merits: Array) -> Array:
        good = np.flatnonzero(merits >= 0.5 * merits.max())
        good = good[np.argsort(peers[good], kind="stable")]
        # Later ranks are spread over all, as the rarest may be the very ones that differ.
        return np.asarray(points[good[int(len(good) * (rank * 0.381966 % 1))]])

    first = rarest(radii)
    return first, rarest(np.linalg.norm(np.cross(first, points), axis=1))


def candidates(
    pair: tuple[Array, Array], others: Array, window: float, is_plane: bool, most: int
) -> Array:
    """Matrices that act on rows. Each anchor is tried against the `most` that lie most alike."""
    radii = np.linalg.norm(others, axis=1)

    def alike(anchor: Array) -> Array:
        misses = np.abs(radii - np.linalg.norm(anchor))
        near = np.flatnonzero(misses <= window)
        return np.asarray(others[near[np.argsort(misses[near], kind="stable")[:most]]])

    firsts, second = alike(pair[0]), _UP if is_plane else pair[1][None]
    seconds = _UP if is_plane else alike(pair[1])
    spans = np.linalg.norm(firsts[:, None] - seconds, axis=2)
    i, j = np.nonzero(np.abs(spans - np.linalg.norm(pair[0] - second)) <= 2 * window)
    own, theirs = _frames(pair[0][None], second)[0].T, _frames(firsts[i], seconds[j])
    return np.concatenate([own @ theirs, (own * [1, 1, -1]) @ theirs])


def best_fit(points: Array, targets: Array, like: Array, is_plane: bool) -> Array:
    """The matrix that takes them nearest to their targets, and reflects if that one does."""
    # A little of the old matrix settles what points in a plane or a line leave open.
    products = points.T @ targets
    left, _, right = np.linalg.svd(products + 1e-9 * (np.abs(products).max() + 1) * like)
    fitted = np.asarray(left @ right)
    return fitted * [1, 1, 0] + np.diag([0, 0, 1.0]) if is_plane else fitted


def sample(count: int, most: int) -> NDArray[np.intp]:
    return np.unique(np.linspace(0, count - 1, most).astype(np.intp))


class Nearest:
    def __init__(self, points: Array) -> None:
        self._tree = cKDTree(points)

    def __call__(self, places: Array, reach: float = np.inf) -> tuple[Array, NDArray[np.intp]]:
        """For each place, the distance and the row of the nearest point. Beyond reach, infinity."""
        distances, rows = self._tree.query(places, distance_upper_bound=reach)
        return np.asarray(distances), np.asarray(rows)
