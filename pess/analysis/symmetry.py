"""The point group of the held items, among the operations that keep the container."""

import math
from typing import NamedTuple

import numpy as np

from pess.analysis import turning
from pess.analysis.backbone import Backbone
from pess.core import Array, Random
from pess.geometry.packing import Packing

#: In item radii. Soft modes leave a jammed packing's centres less exact than its gaps.
_FINEST, _OVER_SLACK = 3e-6, 30
_PROBES, _MOST_ALIKE = 200, 2000
_POLYHEDRAL = {(12, 3): "T", (24, 4): "O", (60, 5): "I"}


class Symmetry(NamedTuple):
    #: Schoenflies's.
    symbol: str
    #: None for a continuous group.
    order: int | None


def _spans(points: Array, tolerance: float) -> int:
    """The dimensions of the space that they span with the origin."""
    return int(
        (np.abs(points @ np.linalg.eigh(points.T @ points)[1]).max(axis=0) > tolerance).sum()
    )


class _Finder:
    """It works about the held items' centroid, which every operation keeps."""

    def __init__(self, packing: Packing, backbone: Backbone) -> None:
        self._container, self._unit = packing.container, packing._problem.unit
        self._dimensions, held = packing.centers.shape[1], packing.centers[backbone.held(packing.n)]
        # Between flat walls that they do not both touch, the items could slide to the middle.
        flat = [axes[0] for axes in self._container.walls if len(axes) == 1]
        held[:, flat] -= (held[:, flat].min(axis=0) + held[:, flat].max(axis=0)) / 2
        self._middle = held.mean(axis=0)
        self.points = self._inward(held)
        low, high = self._container.bounds()
        drawn = (
            Random(0).in_cube(_PROBES, 0.5)[:, : self._dimensions] * (high - low) + (low + high) / 2
        )
        outline = np.concatenate(self._container.section())
        outline = np.pad(outline, ((0, 0), (0, self._dimensions - 2)))
        self._probes = self._inward(np.vstack([drawn, outline[turning.sample(len(outline), 2000)]]))

    def _inward(self, points: Array) -> Array:
        return np.pad((points - self._middle) / self._unit, ((0, 0), (0, 3 - self._dimensions)))

    def _depths(self, points: Array) -> Array:
        places = points[:, : self._dimensions] * self._unit + self._middle
        return self._container.clearances(places) / self._unit

    def landmarks(self) -> Array:
        """Corners and poles of the container, for items that leave a direction open."""
        container, corners = self._container, np.zeros((1, 2))
        if container.base is not None or len(container.walls[0]) == 1:
            corners = (
                container.section()[0]
                if container.base is None
                else container.base.arrays[0][:, :2]
            )
        if self._dimensions == 3:
            half = container.bounds()[1][2] * ((2,) in container.walls)
            corners = np.vstack(
                [np.column_stack([corners, np.full(len(corners), z)]) for z in (-half, half)]
            )
        return self._inward(corners)

    def operations(self, guides: Array, tolerance: float) -> Array:
        """Those that take two of the guides to others, and keep the items and the container."""
        is_plane, points = self._dimensions == 2, self.points
        nearest, depths = turning.Nearest(points), self._depths(self._probes)
        pair = turning.anchors(guides, tolerance)
        tried = turning.candidates(pair, guides, tolerance, is_plane, _MOST_ALIKE)
        few = points[turning.sample(len(points), 12)]
        found: list[Array] = []
        for matrix in tried[(nearest(few @ tried)[0] < 20 * tolerance).all(axis=1)]:
            if any(np.abs(matrix - other).max() < 1e-3 for other in found):
                continue
            images = nearest(points @ matrix, 0.5)[1]
            if (images == len(points)).any():
                continue
            matrix = turning.best_fit(points, points[images], matrix, is_plane)
            walls = np.abs(self._depths(self._probes @ matrix) - depths).max()
            if np.abs(points @ matrix - points[images]).max() < tolerance and walls < 4 * tolerance:
                found.append(matrix)
        return np.array(found)


def _is_group(matrices: Array) -> bool:
    products = (matrices[:, None] @ matrices).reshape(-1, 9)
    return bool(turning.Nearest(matrices.reshape(-1, 9))(products)[0].max() < 1e-2)


def _symbol(matrices: Array, is_plane: bool) -> str:
    signs, traces = np.linalg.det(matrices), np.einsum("ijj->i", matrices)
    angles = np.arccos(np.clip((traces[signs > 0] - 1) / 2, -1, 1))
    fold = round(math.tau / angles[angles > 5e-3].min(initial=math.tau))
    mirrors = int(((signs < 0) & (traces > 1 - 2e-5)).sum())
    if is_plane:
        return f"{'D' if mirrors else 'C'}{fold}"
    proper = _POLYHEDRAL.get((len(angles), fold), f"{'C' if len(angles) == fold else 'D'}{fold}")
    if len(angles) == len(matrices):
        return proper
    if proper in _POLYHEDRAL.values():
        return proper + ("h" if (traces < -2.99).any() else "d")
    if proper[0] == "D":
        return proper + ("h" if mirrors > fold else "d")
    if fold == 1:
        return "Cs" if mirrors else "Ci"
    return f"S{2 * fold}" if not mirrors else proper + ("h" if mirrors == 1 else "v")


def symmetry_of(packing: Packing, backbone: Backbone) -> Symmetry:
    finder, is_plane = _Finder(packing, backbone), packing.centers.shape[1] == 2
    guides, tolerance = finder.points, max(_FINEST, _OVER_SLACK * backbone.slack)
    if _spans(guides, tolerance) < 2 - is_plane:
        guides = np.vstack([guides, finder.landmarks()])
        if (spans := _spans(guides, tolerance)) < 2 - is_plane:
            is_even = turning.Nearest(finder.points)(-finder.points)[0].max() < tolerance
            axial = "D∞h" if is_even else "C∞v"
            return Symmetry("D∞" if is_plane else axial if spans else "Kh", None)
    # At the edge of the tolerance some operations may pass, and their products not.
    while len(matrices := finder.operations(guides, tolerance)) and not _is_group(matrices):
        tolerance /= 3
    return (
        Symmetry(_symbol(matrices, is_plane), len(matrices)) if len(matrices) else Symmetry("C1", 1)
    )
