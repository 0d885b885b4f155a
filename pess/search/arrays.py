"""Small array helpers of the search. None calls BLAS, whose bits depend on the processor."""

import numpy as np

from pess.core import Array, Random
from pess.geometry.pairs import lengths


def transformed(points: Array, matrix: Array) -> Array:
    """Apply a 3 by 3 matrix to every row."""
    return np.asarray(sum(points[:, axis, None] * matrix[:, axis] for axis in range(3)))


def random_direction(random: Random) -> Array:
    point = random.in_ball(1, 1.0)
    return np.asarray(point[0] / lengths(point)[0])


def rotation(axis: Array, tangent: float) -> Array:
    """The rotation about a unit vector by the angle whose half has this tangent."""
    x, y, z = axis * tangent
    cross = np.array([[0, -z, y], [z, 0, -x], [-y, x, 0]])
    squared = transformed(cross.T, cross).T
    return np.asarray(np.eye(3) + 2 * (cross + squared) / (1 + tangent * tangent))
