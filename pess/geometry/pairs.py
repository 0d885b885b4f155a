"""Near pairs of any set of points, by SciPy's k-d tree: independent of the search's own lists."""

import math
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from pess.core import Array

Pairs = NDArray[np.intp]


def lengths(vectors: Array) -> Array:
    """The length of each row, without BLAS, whose bits depend on the processor."""
    return np.abs(vectors[:, 0]) if vectors.shape[1] == 1 else np.asarray(np.sqrt(squares(vectors)))


def squares(vectors: Array) -> Array:
    """The square of each row's length, summed from the first column on."""
    return np.asarray(sum((column * column for column in vectors.T), np.zeros(len(vectors))))


def reaches(centers: Array, axes: tuple[int, ...]) -> Array:
    """Each centre's distance from the middle of a wall."""
    return lengths(centers[:, axes[0] : axes[-1] + 1])


class PairFinder:
    def __init__(self, points: Array) -> None:
        # Imported here, as it takes longer than all the rest of pess.
        from scipy.spatial import cKDTree

        self.points = points
        self._tree = cKDTree(points, balanced_tree=False)

    def within(self, distance: float) -> Pairs:
        """Every pair i < j this near. Keep the distance within a few times the closest."""
        return self._tree.query_pairs(distance * (1 + 1e-12), output_type="ndarray")

    def distances(self, pairs: Pairs) -> Array:
        return lengths(self.points[pairs[:, 0]] - self.points[pairs[:, 1]])

    def to_nearest(self) -> Array:
        """Each point's distance from its nearest neighbour."""
        return np.asarray(self._tree.query(self.points, k=2)[0])[:, 1]

    @cached_property
    def closest(self) -> tuple[float, tuple[int, int] | None]:
        """The least distance and its pair; infinity and None for a single point."""
        if len(self.points) < 2:
            return math.inf, None
        # The tree takes quadratic time over coincident points, so they are caught first.
        order = np.lexsort(self.points.T)
        pairs = np.column_stack([order[:-1], order[1:]])
        if self.distances(pairs).min() > 0:
            # Few points lie nearer to a neighbour than all of a random sample do, so few pairs.
            sample = np.random.default_rng(0).integers(len(self.points), size=len(order) // 32 + 1)
            pairs = self.within(float(np.min(self._tree.query(self.points[sample], k=[2])[0])))
        distances = self.distances(pairs)
        first, second = sorted(pairs[distances.argmin()].tolist())
        return float(distances.min()), (first, second)
