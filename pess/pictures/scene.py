"""What both kinds of picture share: shells, their colours, the cutaway, and the container."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from pess.analysis.shells import ROUND_BLUR, peaks_of
from pess.core import Array
from pess.geometry import rings
from pess.geometry.contacts import Contacts
from pess.geometry.packing import Packing
from pess.geometry.pairs import directions

#: From the outside in. Okabe and Ito's colours, which the colour-blind can tell apart.
SHELL_COLORS = ("#56b4e9", "#e69f00", "#009e73", "#cc79a7", "#f0e442", "#0072b2", "#d55e00")
LOOSE_COLOR, INK = "#d7191c", "#1d252c"
#: The distance between concentric shells of a dense packing, in sphere radii.
_SHELL_SPACING = 1.72
_MOST_SHELLS, _MOST_IN_CORE = 40, 40
_UP = np.array([0, 0, 1.0])
#: The cosine of the sharpest turn of a wall that is drawn without an edge.
_SMOOTH = 0.97


def drawn_radius(packing: Packing) -> float:
    """Points are drawn as small beads."""
    return packing.sphere_radius or packing.gap / 8


def in_scene(packing: Packing, points: Array) -> Array:
    """About the container's middle, and in drawn radii."""
    low, high = packing.container.bounds()
    return np.asarray((points - (low + high) / 2) / drawn_radius(packing))


def scene_radius(packing: Packing) -> float:
    """That of a ball around the container."""
    corner = in_scene(packing, packing.container.bounds()[1])
    return float(corner[0] if packing._problem.is_ball else np.linalg.norm(corner))


def shells(packing: Packing) -> NDArray[np.intp]:
    """Number each sphere's shell, from 0 at the wall."""
    container, unit = packing.container, packing._problem.unit
    walls = container.plain_clearances(packing.centers)
    walls += [container.base.clearances(packing.centers)] if container.base else []
    # In a tray, every sphere is at the floor.
    deep = [each for each in walls if np.ptp(each) > unit * _SHELL_SPACING / 2] or walls
    depths = np.min([each - each.min() for each in deep], axis=0) / unit
    return np.minimum(peaks_of(depths, ROUND_BLUR), _MOST_SHELLS)


def shell_color(shell: int) -> str:
    return SHELL_COLORS[shell % len(SHELL_COLORS)]


def in_wedge(packing: Packing) -> NDArray[np.bool_]:
    """The spheres that a cutaway removes: a wedge toward the viewer, but for a small core."""
    _, y, z = in_scene(packing, packing.centers).T
    layers = shells(packing)
    is_core = layers == layers.max()
    return np.asarray((y < 0.5) & (z > -0.5) & ~(is_core & (is_core.sum() <= _MOST_IN_CORE)))


def edges(packing: Packing) -> tuple[Array, Array]:
    """Where two walls meet: segments in sphere radii, each with the outward normals of both."""
    container = packing.container
    segments, normals = [np.empty((0, 2, 3))], [np.empty((0, 2, 3))]
    for number, ring in enumerate([] if packing._problem.is_ball else container.section()):
        if (rings.area(np.pad(ring, ((0, 0), (0, 1)))) > 0) == bool(number):
            ring = ring[::-1]
        points = np.pad(ring, ((0, 0), (0, 1)))
        sides = directions(np.cross(np.roll(points, -1, axis=0) - points, _UP))
        ends = [points + sign * container.bounds()[1] * _UP for sign in (-1, 1)]
        for sign, end in zip((-1, 1), ends, strict=True):
            segments.append(np.stack([end, np.roll(end, -1, axis=0)], axis=1))
            normals.append(np.stack([sides, np.broadcast_to(sign * _UP, sides.shape)], axis=1))
        before = np.roll(sides, 1, axis=0)
        corners = (before * sides).sum(axis=1) < _SMOOTH
        segments.append(np.stack(ends, axis=1)[corners])
        normals.append(np.stack([before, sides], axis=1)[corners])
    return in_scene(packing, np.concatenate(segments)), np.concatenate(normals)


def caption(packing: Packing) -> str:
    problem = packing._problem
    container = (
        f"container radius {packing.radius:.10g}" if problem.is_ball else packing.container.words()
    )
    if not problem.has_bodies:
        return f"{packing.n:,} points at least {packing.gap:.10g} apart, {container}"
    item = packing.container.items().removesuffix("s")
    gaps = "".join(f"{name.replace('_', ' ')} {gap:.10g}, " for name, gap in problem.gaps().items())
    return (
        f"n = {packing.n:,}, {container}, {item} radius {packing.sphere_radius:.10g}, "
        f"{gaps}density {packing.density:.4f}"
    )


class View(NamedTuple):
    cutaway: bool = False
    contacts: bool = False
    layers: bool = False


def contact_lines(packing: Packing, contacts: Contacts) -> Array:
    """From centre to centre, and from a centre to where its item meets the wall."""
    centers, reach = packing.centers, packing.sphere_radius + packing.wall_gap
    walled = centers[contacts.on_wall]
    ends = walled + reach * contacts.outward[:, : centers.shape[1]]
    return np.concatenate([centers[contacts.pairs], np.stack([walled, ends], axis=1)])
