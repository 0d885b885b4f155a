"""The problems beyond the least plain container: the least outline, and the largest items.

All are one problem to the search. Its items keep a radius of 1, half their gap included, and each
wall lies at an affine function of its one variable, the radius. Where the items are sought, the
whole container is scaled: a greater radius means smaller items.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property, lru_cache
from typing import Any, ClassVar, NamedTuple

import numpy as np

from pess.core import Array
from pess.geometry.certificate import UNIT_ROUNDOFF, doubt_of, is_feasible
from pess.geometry.container import Container
from pess.geometry.margins import placed
from pess.geometry.outlines import Polygon, Prism, Regular
from pess.geometry.packing import Packing
from pess.geometry.pairs import PairFinder
from pess.geometry.problem import Problem, typed
from pess.support.checks import InputError, clearance

#: A slope and a base.
Affine = tuple[float, float]


class Scaling(NamedTuple):
    """Where an outline's walls lie, in the search's units."""

    polygon: Polygon
    #: How far the outline reaches from its middle, and what a centre must keep from it.
    scale: Affine
    margin: Affine
    #: How far from z = 0 a centre may lie. None for circles.
    room: Affine | None
    #: What rounding to the user's coordinates may take of a distance that scaling cannot restore.
    blur: float = 0.0


def asked(container: object, sphere_radius: object, gap: object, wall_gap: object) -> Problem:
    """The problem that these arguments of `solve` pose. What is None is sought."""
    if sphere_radius is None and gap is None:
        raise InputError("the size of the items or their gap can be sought, but not both")
    if sphere_radius is None or gap is None:
        known = Problem.checked(container, 1, gap or 0, wall_gap)
        if not known.container.is_complete:
            raise InputError(
                f"to seek the size or the spacing of the items, the {known.container.words()} "
                "needs all its measures"
            )
        if sphere_radius is None:
            return LargestItems(known.container, 0.0, known.gap, known.wall_gap).solvable()
        radius = clearance("the sphere radius", sphere_radius)
        return WidestSpacing(known.container, radius, 0.0, known.wall_gap).solvable()
    problem = Problem.checked(container, sphere_radius, gap, wall_gap)
    return (problem if problem.container.base is None else LeastOutline(**vars(problem))).solvable()


def open_keyword(sought: object) -> dict[str, None]:
    if sought not in ("size", "diameter", "spacing"):
        raise InputError(f"what is sought must be size, diameter or spacing, not {sought!r:.20}")
    return {"diameter": {"sphere_radius": None}, "spacing": {"gap": None}}.get(str(sought), {})


def packing_of(problem: Problem, centers: Array, radius: float) -> Packing:
    """Turn the search's answer into an exactly feasible packing."""
    return (
        problem.packing(centers, radius)
        if isinstance(problem, _Scaled)
        else placed(centers, problem)
    )


def _first_feasible(attempt: Callable[[float], Packing]) -> Packing:
    """Give it ever more room for rounding."""
    for doublings in range(40):
        if is_feasible(packing := attempt(2**doublings * UNIT_ROUNDOFF * bool(doublings))):
            return packing
    raise InputError("the items are too small beside their coordinates for double precision")


@dataclass(frozen=True)
class _Scaled(Problem):
    @property
    def is_plain(self) -> bool:
        return False

    @property
    def halves(self) -> int:
        return 2

    def scaling(self) -> Scaling:
        raise NotImplementedError

    def packing(self, centers: Array, radius: float) -> Packing:
        raise NotImplementedError

    def outward(self, centers: Array, factor: float) -> Array:
        """Into the user's coordinates."""
        points = centers[:, : self.container.dimensions()] * factor
        if (base := self.container.base) is not None:
            points[:, :2] += base.frame.middle
        return points[np.lexsort([points[:, 0], *np.round(points[:, 1:].T / factor * 0.999)])]


@dataclass(frozen=True)
class LeastOutline(_Scaled):
    """The least side of a triangle or a hexagon, or the least height of a prism."""

    @cached_property
    def _base(self) -> Polygon:
        base: Polygon = self.container.base
        return base

    @property
    def _seeks_side(self) -> bool:
        return isinstance(getattr(self.container, "polygon", self.container), Regular)

    def solvable(self) -> Problem:
        if self.container.is_complete:
            raise InputError(
                f"nothing is left to find in the {self.container.words()}: seek the largest items "
                "with `--diameter auto` (None in Python), or ask `fit` how many it holds"
            )
        if self._seeks_side and None in self.container.size:
            raise InputError("the side or the height of a prism can be sought, but not both")
        self._check_rooms()
        if not self._seeks_side:
            check_room(
                self._base, self.sphere_radius + self.wall_gap + 4 * self.scaling().blur * self.unit
            )
        return self

    def scaling(self) -> Scaling:
        margin = 0.0, (self.sphere_radius + self.wall_gap) / self.unit
        if self._seeks_side:
            rooms = [(0.0, float(room)) for room in self.rooms() if room is not None]
            blur = 64 * UNIT_ROUNDOFF * (2 + sum(room for _, room in rooms))
            return Scaling(self._base, (1.0, 0.0), margin, rooms[0] if rooms else None, blur)
        frame = self._base.frame
        blur = 256 * UNIT_ROUNDOFF * (float(np.abs(frame.middle).sum()) + frame.reach) / self.unit
        return Scaling(self._base, (0.0, frame.reach / self.unit), margin, (1.0, -1.0), blur)

    def figure(self, unit_radius: float) -> float:
        if self._seeks_side:
            return unit_radius * self.unit / self._base.frame.reach
        return super().figure(unit_radius)

    def unit_radius(self, figure: float) -> float:
        return figure / self.figure(1.0) if self._seeks_side else super().unit_radius(figure)

    def figure_of(self, found: Problem) -> float:
        if not self._seeks_side:
            return found.container.extents[0]
        assert found.container.base is not None
        return float(
            np.ptp(found.container.base.arrays[0][:, 0]) / np.ptp(self._base.arrays[0][:, 0])
        )

    def _container(self, figure: float) -> Container:
        if not self._seeks_side:
            return Prism(self._base, figure)
        polygon = self._base.scaled(figure)
        return Prism(polygon, *self.container.size) if self.container.size else polygon

    def completed(self, figure: float) -> Problem:
        return Problem(self._container(figure), *self.lengths())

    def admits(self, other: Problem) -> bool:
        if type(other.container) is not (Prism if self.container.size else Polygon):
            return False
        return other == self.completed(self.figure_of(other))

    def packing(self, centers: Array, radius: float) -> Packing:
        def attempt(slack: float) -> Packing:
            stretch = np.array([1, 1, 0] if self._seeks_side else [0, 0, 1]) * slack + 1
            points = self.outward(centers * stretch, self.unit)
            figure = self.figure(radius) * (1 + 4 * slack)
            return Packing._of(points, self.completed(figure))

        return _first_feasible(attempt)


@lru_cache(maxsize=4)
def deepest_point(polygon: Polygon) -> tuple[Array, float]:
    """A point in its frame that lies about the deepest, and its depth there.

    Squares that cannot hold a deeper point are dropped, and the others quartered.
    """
    kernel, half = polygon.frame.kernel, 1 / 32
    squares = (np.indices((32, 32)).reshape(2, -1).T * 2 + 1) * half - 1
    quarters = np.array([[-1, -1], [-1, 1], [1, -1], [1, 1]])
    while True:
        depths = kernel.depths(squares)[:, 0]
        order = np.argsort(-depths, kind="stable")
        if half < 1e-15:
            return squares[order[0]], float(depths[order[0]])
        # Along a ridge, all squares may.
        kept = order[depths[order] + 1.5 * half > depths[order[0]]][: 2000 if half > 1e-4 else 50]
        half /= 2
        squares = (squares[kept, None] + half * quarters).reshape(-1, 2)


def check_room(polygon: Polygon, margin: float) -> None:
    frame, (point, depth) = polygon.frame, deepest_point(polygon)
    if depth * frame.reach <= margin:
        x, y = frame.middle + frame.reach * point
        raise InputError(
            f"the outline holds nothing: a centre must keep {margin:.9g} from it, and the most is "
            f"{depth * frame.reach:.9g}, at ({x:z.6g}, {y:z.6g})"
        )


@dataclass(frozen=True)
class SoughtItems(_Scaled):
    """At the radius s, a length of the container is k times as long to the search.

    A centre must then keep `_margin[0] * k + _margin[1]` from a wall.
    """

    larger_is_better: ClassVar[bool] = True

    @property
    def _margin(self) -> Affine:
        raise NotImplementedError

    def _largest(self, closest: float, clearance: float) -> float:
        """The figure that centres allow, by their least distance and that to the wall."""
        raise NotImplementedError

    @property
    def _known(self) -> float:
        """The part of the pitch that is not sought."""
        return 2 * self.sphere_radius + self.gap

    @cached_property
    def _scale(self) -> Affine:
        """k as a function of the radius, at which the widest wall of a plain container lies."""
        if (base := self.container.base) is not None:
            return 1 / math.hypot(base.frame.reach, *(e / 2 for e in self.container.extents)), 0.0
        spare = max(self.container.extents) / 2 - self._margin[0]
        return 1 / spare, (self._margin[1] - 1) / spare

    def _room(self, extent: float) -> Affine:
        spare = extent / 2 - self._margin[0]
        return spare * self._scale[0], spare * self._scale[1] - self._margin[1]

    def solvable(self) -> Problem:
        inset = self.sphere_radius + self.wall_gap
        for name, extent in zip(self.container.names(), self.container.extents, strict=True):
            if typed(extent) / 2 <= typed(self.sphere_radius) + typed(self.wall_gap):
                raise InputError(
                    f"the {self.container.shape}'s {name} of {extent:.15g} leaves no room: "
                    f"it must be over {2 * inset:.15g}"
                )
        if self.container.base is not None:
            check_room(self.container.base, inset)
        return self

    def tilts(self) -> tuple[Affine, ...]:
        """For each wall of a plain container, its room as a function of the widest one's."""
        widest = max(self.container.extents) / 2 - self._margin[0]
        shares = ((extent / 2 - self._margin[0]) / widest for extent in self.container.extents)
        return tuple((share, (share - 1) * self._margin[1]) for share in shares)

    def scaling(self) -> Scaling:
        base, slope = self.container.base, self._scale[0]
        assert base is not None
        margin = self._margin[0] * slope, self._margin[1]
        rooms = map(self._room, self.container.extents)
        return Scaling(base, (base.frame.reach * slope, 0.0), margin, next(rooms, None))

    def figure(self, unit_radius: float) -> float:
        k = self._scale[0] * unit_radius + self._scale[1]
        return 2 / k - self._known if k > 0 else math.inf

    def unit_at(self, radius: float) -> float:
        """The length that is 1 to the search."""
        return 1 / (self._scale[0] * radius + self._scale[1])

    def unit_radius(self, figure: float) -> float:
        return (2 / (figure + self._known) - self._scale[1]) / self._scale[0]

    def admits(self, other: Problem) -> bool:
        return other == self.completed(self.figure_of(other))

    def packing(self, centers: Array, radius: float) -> Packing:
        if self.container.base is None and len(centers) > 1:
            # Between plain walls, the search's centres are yet to be scaled.
            centers = centers * (2 / PairFinder(centers).closest[0])
        points = self.outward(centers, unit := self.unit_at(radius))
        blur = doubt_of(Packing._of(points, self.completed(2 * unit))) / UNIT_ROUNDOFF

        def attempt(slack: float) -> Packing:
            moved = self._kept_in(points, slack * blur)
            closest, nearest = PairFinder(moved).closest[0], self.container.clearances(moved).min()
            figure = self._largest(closest, float(nearest)) - slack * blur
            if not figure > 0:
                items = self.container.items()
                raise InputError(
                    f"the search found no room for {len(points):,} {items} with these gaps"
                )
            return Packing._of(moved, self.completed(figure))

        return _first_feasible(attempt)

    def _kept_in(self, points: Array, spare: float) -> Array:
        return points


@dataclass(frozen=True)
class LargestItems(SoughtItems):
    sought: ClassVar[str] = "diameter"

    @property
    def _margin(self) -> Affine:
        return self.wall_gap - self.gap / 2, 1.0

    def completed(self, figure: float) -> Problem:
        return Problem(self.container, figure / 2, self.gap, self.wall_gap)

    def _largest(self, closest: float, clearance: float) -> float:
        return min(closest - self.gap, 2 * (clearance - self.wall_gap))

    def figure_of(self, found: Problem) -> float:
        return 2 * found.sphere_radius

    def keywords(self) -> dict[str, Any]:
        return super().keywords() | {"sphere_radius": None}


@dataclass(frozen=True)
class WidestSpacing(SoughtItems):
    sought: ClassVar[str] = "spacing"

    @property
    def _margin(self) -> Affine:
        return self.sphere_radius + self.wall_gap, 0.0

    def completed(self, figure: float) -> Problem:
        return Problem(self.container, self.sphere_radius, figure, self.wall_gap)

    def _largest(self, closest: float, clearance: float) -> float:
        return closest - 2 * self.sphere_radius

    def _kept_in(self, points: Array, spare: float) -> Array:
        """No smaller gap can mend a centre that rounding has put into the wall."""
        return self.container.pushed_in(points, self._margin[0] + spare)

    def figure_of(self, found: Problem) -> float:
        return found.gap

    def keywords(self) -> dict[str, Any]:
        return super().keywords() | {"gap": None}
