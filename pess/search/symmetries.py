"""The rotations and reflections that map a container onto itself."""

from functools import lru_cache

import numpy as np

from pess.core import Array
from pess.search.arrays import rotation, transformed
from pess.search.space import Space
from pess.search.starts.groups import point_group

#: They hold the symmetries of boxes, and of the common regular polygons.
_GROUPS = "O", "D5", "D6"
#: A round wall has no end of them. So many steps make a quarter turn.
_STEPS = 180
_UP = np.array([0, 0, 1.0])


@lru_cache(maxsize=16)
def symmetries_of(space: Space) -> Array:
    """Each moves the spheres in another way. They are the same for any n."""
    proper = np.concatenate([point_group(group).matrices for group in _GROUPS])
    mirrored = np.concatenate([proper, -proper])
    found = [matrix for matrix in _distinct(mirrored, space) if space.keeps(matrix)]
    if space.keeps(rotation(_UP, 1 / 7)):
        square = np.array([matrix for matrix in found if (matrix == matrix.round()).all()])
        turns = (rotation(_UP, step / _STEPS) for step in range(_STEPS))
        return np.concatenate([transformed(square.reshape(-1, 3), turn) for turn in turns]).reshape(
            -1, 3, 3
        )
    return np.array(found)


def _distinct(matrices: Array, space: Space) -> Array:
    """Of those that leave the frozen axes as they are."""
    frozen = space.free == 0
    fitting = matrices[(matrices[:, frozen] == np.eye(3)[frozen]).all(axis=(1, 2))]
    return np.unique(fitting + 0.0, axis=0)
