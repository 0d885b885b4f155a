"""A container of a complete size, as `fit` sees it: unit items, and a region for their centres."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from pess.core import Array
from pess.geometry.container import Axes
from pess.geometry.outlines import Polygon
from pess.geometry.pairs import reaches
from pess.geometry.problem import Problem
from pess.geometry.questions import Scaling, deepest_point
from pess.search.outline_space import OutlineSpace
from pess.search.space import NEAR, Candidate, Space, listing_of
from pess.search.starts.outline_cuts import Floor

#: To the search, a wall that leaves less room leaves none.
_THINNEST = 1e-4
#: Past this room, rounding could add a row that does not fit.
_WIDEST_EXACT = 1e9


class Filling(NamedTuple):
    """It is counted at once, and gives its centres on demand, n by 3 about the middle."""

    n: int
    points: Callable[[], Array]
    #: As `Fit` names it.
    source: str
    #: The `Grid` or `Rings` that it is, if any.
    regular: Any = None

    @classmethod
    def of(cls, points: Array, source: str) -> "Filling":
        return cls(len(points), lambda: points, source)


NOTHING = Filling.of(np.zeros((0, 3)), "lattice")


@dataclass(frozen=True)
class ScaledSpace(Space):
    """All its plain walls grow in proportion."""

    @property
    def is_layer(self) -> bool:
        walls = zip(self.axes, self.rooms_at(self.rough_radius), strict=True)
        return sum(len(axes) for axes, room in walls if room >= 1) < 3 and not self.is_ball

    def measured(self, centers: Array, radius: float = np.nan) -> Candidate:
        """With the centres scaled. That mends an overlap with a narrow wall dearly, so such a
        centre is pushed back first.
        """
        if self.tilts and radius > 1:
            centers = centers.copy()
            for axes, room in zip(self.axes, self.rooms_at(radius), strict=True):
                centers[:, axes] *= (room / np.maximum(reaches(centers, axes), room))[:, None]
        centers, radius = super().measured(centers)
        closest = listing_of(centers).closest_distance(centers, NEAR) if radius < np.inf else 2
        return Candidate(centers * (2 / closest), radius)


@dataclass(frozen=True)
class Vessel:
    #: Its plain walls, and how far from the middle of each a centre may lie.
    axes: tuple[Axes, ...]
    rooms: tuple[float, ...]
    #: An outline, how far that reaches from its middle, and what a centre must keep from it.
    polygon: Polygon | None = None
    reach: float = 0.0
    margin: float = 0.0

    @classmethod
    def of(cls, problem: Problem) -> "Vessel":
        rooms = tuple(float(room or 0) for room in problem.rooms())
        rooms = tuple(room * (1 - 1e-13 * (room > _WIDEST_EXACT)) for room in rooms)
        if (polygon := problem.container.base) is None:
            return cls(problem.container.walls, rooms)
        lengths = polygon.frame.reach, problem.sphere_radius + problem.wall_gap
        return cls(problem.container.walls, rooms, polygon, *(x / problem.unit for x in lengths))

    def narrowed(self, by_wall: float, by_pair: float, share: float = 0.0) -> "Vessel":
        """Its fillings, scaled by 1 + `by_pair`, keep a further `by_wall` from each wall,
        and that share of its size.
        """
        scale = 1 + by_pair
        rooms = tuple(max(r - by_wall - share * (r + 1), 0.0) / scale for r in self.rooms)
        margin = (self.margin + by_wall + share * self.reach) / scale
        return replace(self, rooms=rooms, reach=self.reach / scale, margin=margin)

    @cached_property
    def bounds(self) -> Array:
        """The least and the greatest corner of a box around the centres."""
        halves = np.zeros(3)
        for axes, room in zip(self.axes, self.rooms, strict=True):
            halves[list(axes)] = room
        corners = np.array([-halves, halves])
        if self.polygon is not None:
            box = self.reach * self.polygon.frame.inward(np.array(self.polygon.bounds()))
            corners[:, :2] = box + self.margin * np.array([[1], [-1]])
        return corners

    @property
    def dimensions(self) -> int:
        return sum(map(len, self.axes)) + 2 * (self.polygon is not None)

    def holds(self, points: Array) -> NDArray[np.bool_]:
        inside = np.ones(len(points), dtype=bool)
        if self.polygon is not None:
            inside = self.polygon.frame.kernel.holds(points / self.reach, self.margin / self.reach)
        for axes, room in zip(self.axes, self.rooms, strict=True):
            inside &= reaches(points, axes) <= room
        return inside

    @property
    def radius(self) -> float:
        """That of its `space`, at which all walls stand where they should."""
        return max(self.rooms) + 1 if self.polygon is None else self.reach

    @cached_property
    def _open_walls(self) -> list[tuple[Axes, float]]:
        return [wall for wall in zip(self.axes, self.rooms, strict=True) if wall[1] >= _THINNEST]

    @cached_property
    def _order(self) -> list[int]:
        """The search has the axes with room first."""
        first = [0, 1] * bool(self.polygon) + [k for axes, _ in self._open_walls for k in axes]
        return first + [k for k in range(3) if k not in first]

    @property
    def is_cramped(self) -> bool:
        """Whether it has room for one row at most, which leaves nothing to search."""
        if self.polygon is not None:
            return deepest_point(self.polygon)[1] * self.reach <= self.margin
        return sum(len(axes) for axes, _ in self._open_walls) < 2

    def space(self, n: int) -> Space:
        """The whole region grows with its radius, so a packing that is smaller has slack."""
        if self.polygon is not None:
            room = next(((room / self.reach, 0.0) for _, room in self._open_walls), None)
            margin = self.margin / self.reach, 0.0
            return OutlineSpace.scaled(n, Scaling(self.polygon, (1.0, 0.0), margin, room))
        walls = tuple(tuple(map(self._order.index, axes)) for axes, _ in self._open_walls)
        tilts = tuple((room / max(self.rooms), 0.0) for _, room in self._open_walls)
        return ScaledSpace(n, walls, (None,) * len(walls), tilts if len({*tilts}) > 1 else ())

    @cached_property
    def floor(self) -> Floor:
        """Of an outline, for cuts from lattices."""
        space = self.space(1)
        assert isinstance(space, OutlineSpace)
        return Floor(space, self.radius, 0.0)

    def to_space(self, points: Array) -> Array:
        return np.ascontiguousarray(points[:, self._order]) * self.space(1).free

    def spread(self, found: Candidate) -> Array:
        """From its space. Between plain walls, half of the slack parts the items, and half keeps
        them off the walls. The holes of an outline take the whole scaling.
        """
        growth = self.growth(found.radius)
        scale = 1 / (math.sqrt(max(growth, 0.25)) if self.polygon is None else growth)
        return np.asarray(found.centers[:, np.argsort(self._order)] * scale)

    def growth(self, radius: float) -> float:
        """By what factor the region at that radius of its space is larger than this."""
        offset = self.polygon is None
        return (radius - offset) / (self.radius - offset)
