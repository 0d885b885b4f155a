"""Point groups, and the special places where a sphere has fewer images than the group's order."""

import math
from functools import cache
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from pess.core import Array
from pess.search.arrays import transformed


class Axis(NamedTuple):
    """One class of half-axes of rotation."""

    direction: Array
    #: The number of half-axes in the class.
    copies: int
    fold: int


class PointGroup(NamedTuple):
    #: The identity comes first.
    matrices: Array
    axes: tuple[Axis, ...]
    #: Projects onto the points that every matrix leaves in place.
    fixed: Array


class Orbits(NamedTuple):
    """The arguments of `Dynamics`: how a set of spheres follows from one of each orbit."""

    matrices: Array
    images: NDArray[np.bool_]
    projectors: Array

    @classmethod
    def plain(cls, n: int) -> "Orbits":
        """n spheres without symmetry."""
        return cls(np.eye(3)[None], np.ones((1, n), dtype=bool), np.zeros((0, 3, 3)))

    @property
    def spheres(self) -> int:
        return int(self.images.sum())


def _turn(fold: int, axis: tuple[float, float, float] = (0, 0, 1)) -> Array:
    x, y, z = np.array(axis) / math.hypot(*axis)
    cross = np.array([[0, -z, y], [z, 0, -x], [-y, x, 0]])
    angle = 2 * math.pi / fold
    return np.asarray(np.eye(3) + math.sin(angle) * cross + (1 - math.cos(angle)) * cross @ cross)


_MIRROR = np.diag([1.0, 1.0, -1.0])
_FLIP = _turn(2, (1, 0, 0))
_DIAGONAL = _turn(3, (1, 1, 1))

#: Mirror planes are left out: a packing that has one is found under a subgroup.
_GENERATORS: dict[str, list[Array]] = {
    "C1": [],
    **{f"C{fold}": [_turn(fold)] for fold in (2, 3, 4, 5, 6)},
    # Turned, with the main axis along x, y, or a diagonal of the square or of the cube.
    "C2x": [_FLIP],
    "C2y": [_turn(2, (0, 1, 0))],
    "C2xy": [_turn(2, (1, 1, 0))],
    "D2xy": [_turn(2, (1, 1, 0)), _turn(2)],
    "C3xyz": [_DIAGONAL],
    "D3xyz": [_DIAGONAL, _turn(2, (1, -1, 0))],
    "S6xyz": [-_DIAGONAL],
    **{f"D{fold}": [_turn(fold), _FLIP] for fold in (2, 3, 4, 5, 6)},
    **{f"S{fold}": [_turn(fold) @ _MIRROR] for fold in (2, 4, 6, 10)},
    "T": [_FLIP, _DIAGONAL],
    "O": [_turn(4), _DIAGONAL],
    "I": [_FLIP, _DIAGONAL, _turn(5, (0, 1, (1 + math.sqrt(5)) / 2))],
}
#: A direction that no group singles out. Images of a point differ in their height along it.
_GENERIC = np.array([0.5488135039, 0.7151893664, 0.4327633761])
_SAME_HEIGHT = 2e-7


def _rounded(values: Array) -> Array:
    # Dynamics needs seven digits. Rounding hides the last bits, which differ between systems.
    return np.asarray(np.round(values, 9) + 0.0)


def _first_of_each(items: Array) -> NDArray[np.bool_]:
    first = np.zeros(len(items), dtype=bool)
    first[np.unique(_rounded(items), axis=0, return_index=True)[1]] = True
    return first


@cache
def point_group(name: str) -> PointGroup:
    matrices = np.eye(3)[None]
    while True:
        products = np.concatenate([matrices, *(matrices @ g for g in _GENERATORS[name])])
        products = products[_first_of_each(products)]
        if len(products) == len(matrices):
            break
        matrices = products

    axes: list[Axis] = []
    seen: set[bytes] = set()
    for matrix in matrices[1:]:
        if np.linalg.det(matrix) < 0:
            continue
        # For a rotation, M + M' - (trace - 1) I is a multiple of the axis times its transpose.
        outer = matrix + matrix.T - (np.trace(matrix) - 1) * np.eye(3)
        along = outer[np.argmax(_rounded(outer.diagonal()))]
        for direction in np.array([along, -along]) / np.linalg.norm(along):
            if _rounded(direction).tobytes() not in seen:
                images = matrices @ direction
                seen.update(image.tobytes() for image in _rounded(images))
                copies = int(_first_of_each(images).sum())
                axes.append(Axis(_rounded(direction), copies, len(matrices) // copies))
    return PointGroup(_rounded(matrices), tuple(axes), _rounded(matrices.mean(axis=0)))


def _heights(group: str, points: Array) -> Array:
    """For each matrix and point, the height of the image along the generic direction."""
    views = [transformed(_GENERIC[None], matrix.T)[0] for matrix in point_group(group).matrices]
    return np.array([x * points[:, 0] + y * points[:, 1] + z * points[:, 2] for x, y, z in views])


def one_of_each_orbit(group: str, points: Array) -> tuple[Array, NDArray[np.intp]]:
    """Of a set with the group's symmetry: the leaders in their order, and their orbits' sizes."""
    heights = _heights(group, points)
    leads = heights[0] > heights.max(axis=0) - _SAME_HEIGHT
    in_place = (np.abs(heights - heights[0]) < _SAME_HEIGHT).sum(axis=0)
    return points[leads], len(heights) // in_place[leads]


def orbits_of(group: str, leaders: Array) -> tuple[Orbits, Array]:
    """Describe the orbits of these points. Return them too, with those on an axis first."""
    matrices, heights = point_group(group).matrices, _heights(group, leaders)
    in_place = np.abs(heights - heights[0]) < _SAME_HEIGHT
    held = np.flatnonzero(in_place.sum(axis=0) > 1)
    images = np.ones(heights.shape, dtype=bool)
    projectors = np.empty((len(held), 3, 3))
    for column, point in enumerate(held):
        same = np.abs(heights[:, point, None] - heights[:, point]) < _SAME_HEIGHT
        images[:, column] = ~np.tril(same, -1).any(axis=1)
        # The mean of the matrices that fix a point projects onto its axis.
        projectors[column] = _rounded(matrices[in_place[:, point]].mean(axis=0))
    ordered = np.concatenate([leaders[held], np.delete(leaders, held, axis=0)])
    return Orbits(matrices, images, projectors), ordered
