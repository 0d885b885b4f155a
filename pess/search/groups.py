"""Point groups, and the special places where a sphere has fewer images than the group's order."""

import math
from functools import cache
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from pess.core import Array


class Axis(NamedTuple):
    """One class of half-axes of rotation."""

    direction: Array
    #: Which of the group's matrices give distinct images of a sphere on it.
    images: NDArray[np.bool_]


class PointGroup(NamedTuple):
    #: The identity comes first.
    matrices: Array
    axes: tuple[Axis, ...]
    #: Whether the origin is the only fixed point, and so a place of its own.
    has_center: bool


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
    **{f"D{fold}": [_turn(fold), _FLIP] for fold in (2, 3, 4, 5, 6)},
    **{f"S{fold}": [_turn(fold) @ _MIRROR] for fold in (2, 4, 6, 10)},
    "T": [_FLIP, _DIAGONAL],
    "O": [_turn(4), _DIAGONAL],
    "I": [_FLIP, _DIAGONAL, _turn(5, (0, 1, (1 + math.sqrt(5)) / 2))],
}
SYMMETRIES = tuple(name for name in _GENERATORS if name != "C1")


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
        for direction in (along, -along) / np.linalg.norm(along):
            if _rounded(direction).tobytes() not in seen:
                images = matrices @ direction
                seen.update(image.tobytes() for image in _rounded(images))
                axes.append(Axis(_rounded(direction), _first_of_each(images)))
    return PointGroup(_rounded(matrices), tuple(axes), not _rounded(matrices.mean(axis=0)).any())
