"""The problem as the search sees it: n unit spheres, between walls that are fixed or grow.

A wall that grows lies at the one variable *radius*. Circles are spheres whose z is frozen at 0,
and so is any axis along which a fixed wall leaves no room.
"""

import itertools
import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache
from typing import NamedTuple

import numpy as np

from pess.core import Array, Random, Walls, neighbors
from pess.core.elementary import cbrt, power
from pess.geometry.container import Axes, wall_volume
from pess.geometry.pairs import lengths, reaches, squares
from pess.geometry.problem import ROUNDING, Problem
from pess.geometry.questions import Affine, SoughtItems
from pess.search.arrays import transformed

#: Half the distance between layers. Centres and this much around them fill the container evenly.
_HALF_LAYER = 0.87
#: The volume for each sphere in that measure, and the area of a spherical wall over n^(2/3).
_VOLUME_EACH, _BALL_AREA = 6.2, 15.0
#: Pairs are looked at up to this distance.
NEAR = 2.1
#: Points that no symmetry leaves in place.
PROBES = np.array([[0.8, 0.5, 0.3], [-0.2, 0.7, 0.6]])


class Candidate(NamedTuple):
    """Centres, and the radius they need once scaled until the closest pair touches.

    Where a wall is fixed they cannot be scaled, and are feasible as they are, but for rounding.
    """

    centers: Array
    radius: float


def better(old: Candidate | None, new: Candidate) -> Candidate:
    return new if old is None or new.radius < old.radius else old


@dataclass(frozen=True)
class Space:
    n: int
    axes: tuple[Axes, ...] = ((0, 1, 2),)
    #: For each wall, how far from the middle a centre may lie, or None if the wall grows.
    rooms: tuple[float | None, ...] = (None,)
    #: If walls grow at different rates: each one's room as a slope and a base, by the widest room.
    tilts: tuple[Affine, ...] = ()

    @classmethod
    def of(cls, n: int, problem: Problem) -> "Space":
        """For a plain container."""
        if isinstance(problem, SoughtItems):
            walls, tilts = problem.container.walls, problem.tilts()
            return cls(n, walls, (None,) * len(walls), tilts if len({*tilts}) > 1 else ())
        rooms = tuple(None if room is None else float(room) for room in problem.rooms())
        return cls(n, problem.container.walls, rooms)

    def holding(self, n: int) -> "Space":
        return self if n == self.n else _remembered(replace(self, n=n))

    def narrowed(self, share: float) -> "Space":
        """With the fixed walls moved in, so that what fits can be scaled up by that share."""
        return replace(
            self, rooms=tuple(room and max(0.0, room - share * (room + 1)) for room in self.rooms)
        )

    def widened(self, centers: Array, share: float) -> Array:
        """Centres that settled in the narrowed space, for `measured`, which scales these itself."""
        return centers

    @property
    def is_plain(self) -> bool:
        """Whether its walls are round or flat ones about the origin."""
        return True

    @property
    def least_radius(self) -> float:
        """At which the narrowest wall leaves room for one sphere."""
        return max((1 - base / slope for slope, base in self.tilts), default=1.0)

    @property
    def is_ball(self) -> bool:
        return len(self.axes[0]) == 3

    @property
    def is_flat(self) -> bool:
        """Whether all its walls are."""
        return len(self.axes[0]) == 1

    @cached_property
    def fixed(self) -> list[tuple[Axes, float]]:
        return [
            (a, room) for a, room in zip(self.axes, self.rooms, strict=True) if room is not None
        ]

    @cached_property
    def growing(self) -> list[Axes]:
        return [axes for axes, room in zip(self.axes, self.rooms, strict=True) if room is None]

    @cached_property
    def grows(self) -> "np.ndarray[tuple[int], np.dtype[np.bool_]]":
        """For each axis, whether its wall grows."""
        return np.isin(range(3), sum(self.growing, ()))

    @property
    def growing_axes(self) -> int:
        return sum(map(len, self.growing))

    @cached_property
    def free(self) -> Array:
        """1 for each axis that is not frozen, and else 0."""
        moving = [*self.growing, *(axes for axes, room in self.fixed if room > 0)]
        return np.array([float(any(k in axes for axes in moving)) for k in range(3)])

    @cached_property
    def walls(self) -> Walls:
        fixed = [(axes, room + 1) for axes, room in self.fixed if room > 0]
        load = 0 if self.is_ball else self.pressure_unit * math.sqrt(self.pressure_unit)
        if self.tilts:
            distances = ((slope, base + 1 - slope) for slope, base in self.tilts)
            return Walls(list(zip(self.axes, distances, strict=True)), load)
        return Walls([*((axes, None) for axes in self.growing), *fixed], load)

    @cached_property
    def is_layer(self) -> bool:
        """Whether it is too thin for spheres to pass over each other, as with circles."""
        return self.growing_axes + sum(len(a) for a, room in self.fixed if room >= 1) < 3

    def rooms_at(self, radius: float) -> tuple[float, ...]:
        if self.tilts:
            return tuple(max(slope * (radius - 1) + base, 0.0) for slope, base in self.tilts)
        return tuple(radius - 1 if room is None else room for room in self.rooms)

    @cached_property
    def rough_radius(self) -> float:
        """That of a dense packing, to a few tenths."""
        return least_sufficing(lambda radius: self.volume(radius) >= _VOLUME_EACH * self.n)

    @cached_property
    def pressure_unit(self) -> float:
        """Pressures in this unit give about the same overlaps for every n and container."""
        if self.is_ball:
            return power(self.n, 2 / 3)
        return (self.volume(self.rough_radius + 0.01) - self.volume(self.rough_radius)) / (
            0.01 * _BALL_AREA
        )

    def volume(self, radius: float) -> float:
        """What the spheres can fill evenly. Circles fill one layer."""
        volume = self._within(radius, _HALF_LAYER)
        return volume if sum(map(len, self.axes)) == 3 else 2 * _HALF_LAYER * volume

    def _within(self, radius: float, rim: float) -> float:
        rooms = zip(self.axes, self.rooms_at(radius), strict=True)
        return math.prod(wall_volume(axes, 2 * (room + rim)) for axes, room in rooms)

    def radius_at_density(self, density: float) -> float:
        if self.is_ball:
            return cbrt(self.n / density)
        items = self.n * wall_volume(sum(self.axes, ()), 2.0)
        return least_sufficing(lambda radius: density * self._within(radius, 1) >= items)

    def scatter(self, count: int, radius: float, random: Random, inset: float = 1.0) -> Array:
        """Draw points that are uniform in the container, `inset` from its walls."""
        if self.is_ball:
            return random.in_ball(count, radius - inset)
        points = random.in_cube(count, 1.0)
        for axes, room in zip(self.axes, self.rooms_at(radius), strict=True):
            while len(outside := np.flatnonzero(reaches(points, axes) > 1)):
                points[outside[:, None], axes] = random.in_cube(len(outside), 1.0)[:, axes]
            points[:, axes] *= max(0.0, room + 1 - inset)
        return points * self.free

    def shifts(self, count: int, reach: float, random: Random) -> Array:
        """Draw steps whose free coordinates are uniform on (-reach, reach)."""
        steps = random.in_cube(count, reach)
        return steps if self.is_ball else steps * self.free

    def reaches(self, centers: Array) -> Array:
        """The room that each centre needs of the walls that grow."""
        needs = [reaches(centers, axes) for axes in self.growing]
        if self.tilts:
            needs = [(need - b) / a for need, (a, b) in zip(needs, self.tilts, strict=True)]
        return np.asarray(np.max(needs, axis=0))

    def keeps(self, matrix: Array) -> bool:
        """Whether this rotation or reflection maps the container onto itself."""

        def gaps(points: Array) -> Array:
            walls = zip(self.axes, self.rooms_at(1e3 * math.pi), strict=True)
            return np.sort([reaches(points, axes) - room for axes, room in walls], axis=0)

        probes = PROBES * self.free
        return np.allclose(gaps(transformed(probes, matrix) * self.free), gaps(probes), rtol=0)

    def innermost(self, centers: Array) -> Array:
        return np.asarray(centers[self.reaches(centers).argsort(kind="stable")[: self.n]])

    def measured(self, centers: Array, radius: float = math.nan) -> Candidate:
        """The least radius that these centres give by stretching alone. It may be infinite.

        An outline needs the radius at which they settled, as that tells where its holes are.
        """
        if not self.is_ball:
            centers = centers * self.free
            for axis in (axes[0] for axes in self.axes if len(axes) == 1):
                centers[:, axis] -= (centers[:, axis].min() + centers[:, axis].max()) / 2
        if not self.fixed:
            closest = listing_of(centers).closest_distance(centers, NEAR)
            if self.tilts and closest > 0:
                return Candidate(centers, float(self.reaches(centers * (2 / closest)).max()) + 1)
            reach = float(self.reaches(centers).max())
            return Candidate(centers, 2 * reach / closest + 1 if closest > 0 else np.inf)
        # A fixed wall gives way by a rounding error only if that gains more than such an error.
        walls = [(axes, room) for axes, room in self.fixed if room > 0]
        *fewer, every = itertools.product((-1e-14, 0.4 * ROUNDING), repeat=len(walls))
        best = self._stretched(centers, walls, every)
        for leeways in fewer if best.radius < np.inf else ():
            if (other := self._stretched(centers, walls, leeways)).radius <= best.radius * (
                1 + 10 * ROUNDING
            ):
                return other
        return best

    def _stretched(
        self, centers: Array, walls: list[tuple[Axes, float]], leeways: tuple[float, ...]
    ) -> Candidate:
        """Scale along the fixed walls as far as they allow, and along the others for the rest."""
        centers, scales, limits = centers.copy(), np.ones(3), []
        for (axes, room), leeway in zip(walls, leeways, strict=True):
            limits.append((axes, room + leeway * (room + 1)))
            most = max(min(limits[-1][1], room), 1e-300)
            centers[:, axes] *= (most / np.maximum(reaches(centers, axes), most))[:, None]
        listing = listing_of(centers)
        listing.update(centers, NEAR)
        pairs = listing.pairs()
        apart = centers[pairs[:, 0]] - centers[pairs[:, 1]]
        closest = float(lengths(apart).min(initial=NEAR))
        if listing.crowded or closest == 0:
            return Candidate(centers, np.inf)
        for axes, limit in limits:
            reach = float(reaches(centers, axes).max())
            if closest < 2 and 0 < reach < limit:
                scales[list(axes)] = min(2 / closest * (1 + 1e-15), limit / reach)
        grows = self.grows
        lacking, along = 4 - squares((apart * scales)[:, ~grows]), squares(apart[:, grows])
        if (lacking > 1e12 * along).any():
            return Candidate(centers, np.inf)
        scales[grows] = math.sqrt((lacking[lacking > 0] / along[lacking > 0]).max(initial=0.95))
        centers *= scales
        return Candidate(centers, float(self.reaches(centers).max()) + 1)


@lru_cache(maxsize=256)
def _remembered(space: Space) -> Space:
    """An equal one from before. Its walls and its pressure take as long as a short quench."""
    return space


def listing_of(centers: Array) -> neighbors.NeighborList:
    return neighbors.NeighborList(len(centers), len(centers), np.arange(len(centers)))


def least_sufficing(suffices: Callable[[float], bool]) -> float:
    low, high = 1.0, 1.0
    while not suffices(high):
        low, high = high, 2 * high
    for _ in range(40):
        middle = (low + high) / 2
        low, high = (low, middle) if suffices(middle) else (middle, high)
    return high
