"""The search's space within an outline, which is scaled by the radius or is fixed."""

import math
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from pess.core import Array, Outline, Random, Walls
from pess.core.walls import MOST_PLANES
from pess.geometry.outlines import Frame
from pess.geometry.pairs import squares
from pess.geometry.problem import Problem
from pess.geometry.questions import Affine, LeastOutline, Scaling, SoughtItems, deepest_point
from pess.search.arrays import transformed
from pess.search.space import NEAR, Candidate, Space, listing_of

#: Random points are drawn this often before their inset from the wall is halved.
_DRAWS = 4


def space_for(n: int, problem: Problem) -> Space:
    if problem.container.base is None:
        return Space.of(n, problem)
    assert isinstance(problem, LeastOutline | SoughtItems)
    return OutlineSpace.scaled(n, problem.scaling())


def _at(length: Affine, radius: float) -> float:
    return length[0] * radius + length[1]


@dataclass(frozen=True)
class OutlineSpace(Space):
    """To the rest of the search, the outline is one round wall in x and y."""

    scaling: Scaling = field(kw_only=True)

    @classmethod
    def scaled(cls, n: int, scaling: Scaling) -> "OutlineSpace":
        lengths = [scaling.scale, *filter(None, [scaling.room])]
        rooms = tuple(None if slope else base for slope, base in lengths)
        return cls(n, ((0, 1), (2,))[: len(rooms)], rooms, scaling=scaling)

    @property
    def is_plain(self) -> bool:
        return False

    @property
    def frame(self) -> Frame:
        return self.scaling.polygon.frame

    @property
    def kernel(self) -> Outline:
        return self.frame.kernel

    @cached_property
    def deepest(self) -> tuple[Array, float]:
        return deepest_point(self.scaling.polygon)

    @cached_property
    def box(self) -> Array:
        """The corners around the outline, at a scale of 1."""
        return self.frame.inward(np.array(self.scaling.polygon.bounds()))

    def scale_at(self, radius: float) -> float:
        return _at(self.scaling.scale, radius)

    def margin_at(self, radius: float) -> float:
        return max(_at(self.scaling.margin, radius), 0.0)

    def rooms_at(self, radius: float) -> tuple[float, ...]:
        across = [max(_at(room, radius), 0.0) for room in filter(None, [self.scaling.room])]
        return self.scale_at(radius), *across

    def narrowed(self, share: float) -> "OutlineSpace":
        def less(length: Affine) -> Affine:
            return length if length[0] else (0.0, length[1] * (1 - share))

        scale, room = less(self.scaling.scale), self.scaling.room and less(self.scaling.room)
        return self.scaled(self.n, self.scaling._replace(scale=scale, room=room))

    def widened(self, centers: Array, share: float) -> Array:
        return np.asarray(centers / np.where(self.grows, 1, 1 - share))

    @cached_property
    def is_layer(self) -> bool:
        return self.scaling.room is None or self.rooms_at(self.rough_radius)[1] < 1

    @cached_property
    def walls(self) -> Walls:
        _, scale, margin, room, _ = self.scaling
        ends = [((2,), (room[0], room[1] + 1))] if room and self.free[2] else []
        load, edges = self.pressure_unit * math.sqrt(self.pressure_unit), self.frame.edges
        # A convex polygon of a few edges is as many planes, which the kernels take in lanes.
        is_convex = not edges[:, 10].any() and (edges[:, 11] > 0).all()
        if len(edges) > MOST_PLANES or not is_convex:
            return Walls(ends, load, outline=(self.kernel, scale, margin))
        normals = edges[:, 7:5:-1] * [1, -1]
        heights = (normals * edges[:, :2]).sum(axis=1)
        planes = [
            ((x, y), (height * scale[0] - margin[0], height * scale[1] - margin[1] + 1))
            for (x, y), height in zip(normals.tolist(), heights.tolist(), strict=True)
        ]
        return Walls(ends, load, planes=planes)

    @cached_property
    def _measures(self) -> tuple[float, float]:
        """The area and the perimeter at a scale of 1, without the digits that systems differ in."""
        polygon, reach = self.scaling.polygon, self.frame.reach
        return float(f"{polygon.area / reach**2:.8g}"), float(f"{polygon.perimeter / reach:.8g}")

    def _within(self, radius: float, rim: float) -> float:
        (area, perimeter), (scale, *across) = self._measures, self.rooms_at(radius)
        # The wall moves out by the rim, and in by the margin, which leaves some room in any case.
        beyond = (rim - self.margin_at(radius)) * perimeter * scale
        section = area * scale * scale
        section = section + beyond if beyond > 0 else section * section / (section - beyond)
        return section * math.prod(2 * (room + rim) for room in across)

    def scatter(self, count: int, radius: float, random: Random, inset: float = 1.0) -> Array:
        scale, *across = self.rooms_at(radius)
        margin = min(inset * self.margin_at(radius) / scale, 0.9 * self.deepest[1])
        (low, high), drawn, draws = self.box, np.empty((0, 3)), 0
        batch = int(min(1.5 * count * np.prod(high - low) / self._measures[0], 2e6)) + 8
        while len(drawn) < count:
            points = random.in_cube(batch, 1.0)
            points[:, :2] = (low + high + points[:, :2] * (high - low)) / 2
            drawn = np.concatenate([drawn, points[self.kernel.holds(points, margin)]])
            margin /= 1 + ((draws := draws + 1) % _DRAWS == 0)
        return np.asarray(drawn[:count] * [scale, scale, sum(across)])

    def reaches(self, centers: Array) -> Array:
        return np.sqrt(squares(centers[:, self.grows]))

    def keeps(self, matrix: Array) -> bool:
        if not np.allclose(np.abs(matrix[2]), [0, 0, 1]):
            return False
        # Two points of each edge tell its direction and its bend.
        edges = self.frame.edges
        marks = np.concatenate([edges[:, :2], (edges[:, :2] + edges[:, 2:4]) / 2])
        images = transformed(np.pad(marks, ((0, 0), (0, 1))), matrix)
        before, after = (self.kernel.depths(each)[:, 0] for each in (marks, images))
        return np.allclose(before, after, rtol=0, atol=1e-7)

    def measured(self, centers: Array, radius: float = math.nan) -> Candidate:
        """Bring the centres within the walls as they stood, and stretch all that may grow."""
        _, scale, margin, room, blur = self.scaling
        centers, size, grows = centers * self.free, self.scale_at(radius), self.grows
        # Stretching widens the part of a margin that is fixed, and no other.
        is_mended = bool(scale[0]) and margin[1] > 0.1
        inset = margin[0] * radius if is_mended else _at(margin, radius) + blur
        points = self.frame.pushed_in(centers[:, :2] / size, max(inset, 0.0) / size)
        centers[:, :2] = points * size
        clearance = float(self.kernel.depths(points)[:, 0].min()) * size
        if is_mended:
            needs = [margin[1] / (clearance - inset) if clearance > inset else math.inf]
        else:
            leeway = 1e-13 * size if scale[0] else blur / 2
            needs = [0.0 if clearance > inset - leeway else math.inf]
        if room is not None and not (scale[0] == 0 or (room[0] and room[1])):
            most = max(_at(room, radius) - blur, 0.0)
            centers[:, 2] = np.clip(centers[:, 2], -most, most)
        elif room is not None:
            centers[:, 2] -= (centers[:, 2].min() + centers[:, 2].max()) / 2
            spare = room[0] * radius - float(centers[:, 2].max())
            needs += [-room[1] / spare if spare > 0 else math.inf] if scale[0] else []

        listing = listing_of(centers)
        listing.update(centers, NEAR)
        pairs = listing.pairs()
        apart = centers[pairs[:, 0]] - centers[pairs[:, 1]]
        lacking, along = (2 + blur) ** 2 - squares(apart[:, ~grows]), squares(apart[:, grows])
        if listing.crowded or math.inf in needs or (lacking > 1e12 * along).any():
            return Candidate(centers, math.inf)
        least = (lacking[lacking > 0] / along[lacking > 0]).max(initial=0.95)
        factor = max(math.sqrt(least), *needs)
        centers[:, grows] *= factor
        return Candidate(centers, factor * radius if scale[0] else float(centers[:, 2].max()) + 1)
