"""The void fraction against the distance from the wall, by exact areas of intersection.

At each distance there is a surface parallel to the wall, and the items cut pieces out of it. In a
cylinder or a prism the wall is the side, and between flat walls all of them count by their areas.
Lengths are in the items' own radii here.
"""

import math
from collections.abc import Callable

import numpy as np
import shapely
from scipy import special
from scipy.spatial import cKDTree

from pess.core import Array
from pess.geometry.packing import Packing
from pess.geometry.pairs import directions, lengths, reaches

_STEP, _DEEPEST = 0.1, 40.0
#: Within an outline every distance needs a curve of its own, which is dear.
_DEEPEST_IN_OUTLINE = 12.0

#: The share of the surface at a distance that the items fill.
Filled = Callable[[float], float]


def _near(values: Array, middle: float) -> Array:
    """Those of the sorted values that are within 1 of the middle."""
    return values[
        np.searchsorted(values, middle - 1, "right") : np.searchsorted(values, middle + 1)
    ]


def _within_round(radial: Array, outer: float, kind: tuple[int, int], height: float) -> Filled:
    """`kind` has the dimensions of the wall's section, and of the space."""
    radial = np.sort(radial)

    def filled(distance: float) -> float:
        rho = outer - distance
        own = _near(radial, rho)
        # At an angle t from an item, the surface is inside it by depth - span * sin(t / 2)^2.
        depth, span = 1 - np.square(rho - own), np.maximum(4 * rho * own, 1e-300)
        share = np.minimum(depth, span) / span
        if kind == (3, 3):
            return float(share.sum())
        if kind == (2, 2):
            return float(np.arcsin(np.sqrt(share)).sum() * 2 / math.pi)
        m = np.minimum(share, 1 - 1e-16)
        cut = np.sqrt(span) * (special.ellipe(m) - (1 - m) * special.ellipk(m))
        around = np.sqrt(depth) * special.ellipe(np.minimum(span / np.maximum(depth, 1e-300), 1))
        return float(np.where(share < 1, cut, around).sum() * 4 / (math.pi * height))

    return filled


def _between_flat(centers: Array, halves: Array) -> Filled:
    depths = np.sort(np.concatenate([halves - centers, halves + centers]), axis=None)
    area = 2 * float(((2 * halves).prod() / (2 * halves)).sum())

    def filled(distance: float) -> float:
        squares = 1 - np.square(_near(depths, distance) - distance)
        return float((math.pi * squares if len(halves) == 3 else 2 * np.sqrt(squares)).sum() / area)

    return filled


def _within_outline(packing: Packing, height: float) -> Filled:
    radius, base = packing.sphere_radius, packing.container.base
    outer, *holes = (ring / radius for ring in base.section())
    region, centers = shapely.Polygon(outer, holes), packing.centers[:, :2] / radius
    depths = base.clearances(packing.centers) / radius

    def filled(distance: float) -> float:
        curve = shapely.segmentize(region.buffer(-distance, quad_segs=32).boundary, 2.0)
        lines = [shapely.get_coordinates(line) for line in shapely.get_parts(curve)]
        if not lines or not curve.length:
            return math.nan
        starts = np.concatenate([line[:-1] for line in lines])
        steps = np.concatenate([np.diff(line, axis=0) for line in lines])
        near = centers[np.abs(depths - distance) < 1.01]
        pairs = cKDTree(starts + steps / 2).sparse_distance_matrix(
            cKDTree(near), 2.0, output_type="ndarray"
        )
        way, offset = directions(steps)[pairs["i"]], near[pairs["j"]] - starts[pairs["i"]]
        along, aside = (way * offset).sum(axis=1), (way * offset[:, ::-1] * [1, -1]).sum(axis=1)
        half = np.sqrt(np.maximum(1 - aside * aside, 1e-30))
        ends = np.clip([-along, lengths(steps)[pairs["i"]] - along], -half, half)
        if packing.container.dimensions() == 3:
            ends = (
                ends * np.sqrt(half * half - ends * ends) + half * half * np.arcsin(ends / half)
            ) / height
        return float((ends[1] - ends[0]).sum() / curve.length)

    return filled


def porosity_profile(packing: Packing) -> dict[str, list[float]] | None:
    """None for points. Overlapping items count twice."""
    container, radius = packing.container, packing.sphere_radius
    if not radius:
        return None
    centers, (low, high) = packing.centers / radius, np.array(container.bounds()) / radius
    height = float(high[-1] - low[-1])
    if container.base is not None:
        filled, deepest = _within_outline(packing, height), _DEEPEST_IN_OUTLINE
    elif len(axes := container.walls[0]) == 1:
        filled, deepest = _between_flat(centers, high), float(high.min()) + 1e-9
    else:
        kind, deepest = (len(axes), container.dimensions()), float(high[0]) - 1e-9
        filled = _within_round(reaches(centers, axes), float(high[0]), kind, height)
    steps = _STEP * np.arange(math.ceil(min(deepest, _DEEPEST) / _STEP))
    shares = np.array([filled(distance) for distance in steps.tolist()])
    is_inside = ~np.isnan(shares)
    return {
        "distance": [float(f"{radius * step:.12g}") for step in steps[is_inside].tolist()],
        "porosity": np.clip(1 - shares[is_inside], 0, 1).tolist(),
    }
