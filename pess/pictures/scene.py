"""What both kinds of picture share: shells, their colours, the cutaway, and the container."""

import itertools

import numpy as np
from numpy.typing import NDArray

from pess.core import Array
from pess.geometry.packing import Packing
from pess.geometry.pairs import reaches

#: From the outside in. Okabe and Ito's colours, which the colour-blind can tell apart.
SHELL_COLORS = ("#56b4e9", "#e69f00", "#009e73", "#cc79a7", "#f0e442", "#0072b2", "#d55e00")
#: The distance between concentric shells of a dense packing, in sphere radii.
_SHELL_SPACING = 1.72
_MOST_SHELLS = 40
_AXES = np.eye(3)


def shells(packing: Packing) -> NDArray[np.intp]:
    """Number each sphere's shell, from 0 at the wall."""
    distances = [
        reaches(packing.centers, axes) / packing._problem.unit for axes in packing.container.walls
    ]
    # In a tray, every sphere is at the floor.
    deep = [each for each in distances if each.max() > _SHELL_SPACING / 2] or distances
    depths = np.min([each.max() - each for each in deep], axis=0)
    layers = np.minimum(np.round(depths / _SHELL_SPACING), _MOST_SHELLS)
    return np.asarray(np.unique(layers, return_inverse=True)[1])


def shell_color(shell: int) -> str:
    return SHELL_COLORS[shell % len(SHELL_COLORS)]


def in_wedge(packing: Packing) -> NDArray[np.bool_]:
    """The spheres that a cutaway removes: a wedge toward the viewer, but for the innermost."""
    _, y, z = packing.centers.T / packing.sphere_radius
    layers = shells(packing)
    return np.asarray((y < 0.5) & (z > -0.5) & (layers < layers.max()))


def edges(packing: Packing) -> tuple[Array, Array]:
    """Where two walls meet: segments in sphere radii, each with the outward normals of both."""
    halves = np.array(packing.container.extents) / (2 * packing.sphere_radius)
    segments, normals = [], []
    if len(halves) == 2:
        turns = np.linspace(0, 2 * np.pi, 97)
        rim = np.column_stack([np.cos(turns), np.sin(turns), 0 * turns])
        for end in (_AXES[2], -_AXES[2]):
            for first, second in itertools.pairwise(rim):
                segments.append(halves[0] * np.array([first, second]) + halves[1] * end)
                normals.append([first + second, end])
    elif len(halves) == 3:
        for along, a, b in itertools.product(range(3), (-1, 1), (-1, 1)):
            faces = np.array([a * _AXES[along - 1], b * _AXES[along - 2]])
            segments.append(halves * (faces.sum(axis=0) + np.outer([-1, 1], _AXES[along])))
            normals.append(list(faces))
    return np.reshape(segments, (-1, 2, 3)), np.reshape(normals, (-1, 2, 3))


def caption(packing: Packing) -> str:
    problem = packing._problem
    container = (
        f"container radius {packing.radius:.10g}" if problem.is_ball else packing.container.words()
    )
    item = packing.container.items().removesuffix("s")
    gaps = "".join(f"{name.replace('_', ' ')} {gap:.10g}, " for name, gap in problem.gaps().items())
    return (
        f"n = {packing.n:,}, {container}, {item} radius {packing.sphere_radius:.10g}, "
        f"{gaps}density {packing.density:.4f}"
    )
