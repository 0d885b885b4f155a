"""Containers of any outline: polygons with holes and arcs, and prisms on them."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, NamedTuple, Self

import numpy as np

from pess.core import Array, Outline
from pess.geometry import features, rings
from pess.geometry.container import Container, Touches
from pess.geometry.pairs import lengths
from pess.geometry.rings import Ring
from pess.support.checks import LEAST_LENGTH, InputError, length
from pess.support.units import checked_unit

_PUSHES = 12


class Frame(NamedTuple):
    """An outline about its middle, scaled so that it reaches 1 from there."""

    middle: Array
    reach: float
    #: A row for each edge, as the kernels have them.
    edges: Array
    kernel: Outline
    #: For each of these, its ring and the vertex with which the user's edge begins.
    sources: list[tuple[int, int]]

    def inward(self, points: Array) -> Array:
        return np.asarray((points[:, :2] - self.middle) / self.reach)

    def pushed_in(self, points: Array, inset: float) -> Array:
        """In a corner, a point moves along the sum of both normals. Some may stay too near."""
        points = points.copy()
        rows = np.flatnonzero(~self.kernel.holds(points, inset))
        for _ in range(_PUSHES if len(rows) else 0):
            nearest = self.kernel.depths(points[rows])
            rows, nearest = rows[nearest[:, 0] < inset], nearest[nearest[:, 0] < inset]
            if not len(rows):
                break
            lacks = inset - nearest[:, 0]
            moved = points[rows] + self._corner_steps(points[rows], inset, lacks)
            # Edges that only seem to make a corner can lead a point astray.
            astray = self.kernel.depths(moved)[:, 0] < nearest[:, 0] - 1e-15
            straight = points[rows] + (lacks[:, None] + 2e-16) * nearest[:, 1:]
            points[rows] = np.where(astray[:, None], straight, moved)
        return points

    def _corner_steps(self, points: Array, inset: float, lacks: Array) -> Array:
        reach = inset + 2 * float(lacks.max())
        pairs, found = self.kernel.near(points, reach, reach / 2, True)
        close = found[:, 0] < inset + 2 * lacks[pairs[:, 0]]
        owners, found = pairs[close, 0], found[close]
        ways, steps = np.zeros((len(points), 2)), np.zeros(len(points))
        np.add.at(ways, owners, found[:, 1:])
        gains = np.maximum((ways[owners] * found[:, 1:]).sum(axis=1), 1e-2)
        np.maximum.at(steps, owners, (inset - found[:, 0] + 2e-16) / gains)
        return steps[:, None] * ways


@dataclass(frozen=True, init=False, repr=False)
class Polygon(Container):
    """Any outline in the plane, with holes, for circles. It keeps its own coordinates.

    A ring lists its vertices `(x, y)`, in either direction. A third number is the bulge of the edge
    to the next vertex, as in DXF: the tangent of a quarter of its arc, positive anticlockwise.
    `outline` may also be anything with a `__geo_interface__`, such as a polygon of Shapely's.
    `unit` names the unit of length, for drawings.

    >>> plate = Polygon([(0, 0), (4, 0), (4, 3), (0, 3)], holes=[[(1, 1, 1), (2, 1, 1)]])
    >>> round(plate.area, 4)
    11.2146
    """

    outline: Ring
    holes: tuple[Ring, ...]
    unit: str | None = field(default=None, compare=False)
    shape, walls = "polygon", ()

    def __init__(self, outline: Any, holes: Any = (), *, unit: str | None = None) -> None:
        outline, own_holes = _from_geo_interface(outline)
        try:
            named = [(f"hole {k}", hole) for k, hole in enumerate([*own_holes, *holes], 1)]
        except TypeError:
            raise InputError(f"the holes must be a list of rings, not {holes!r:.40}") from None
        outer, *inner = (rings.checked(*each) for each in [("the outline", outline), *named])
        if (count := sum(map(len, (outer, *inner)))) > rings.MOST_EDGES:
            raise InputError(f"the outline has {count:,} edges: the limit is {rings.MOST_EDGES:,}")
        vars(self).update(outline=outer, holes=tuple(inner), unit=checked_unit(unit))
        rings.check_simple(self.arrays)
        low, high = self.bounds()
        if not (high - low).min() > max(LEAST_LENGTH, 1e-9 * np.abs([low, high]).max()):
            raise InputError(
                f"the outline at {rings.place(low)} is too small beside its coordinates"
            )

    @classmethod
    def _unchecked(cls, outline: Ring, holes: tuple[Ring, ...], unit: str | None) -> Self:
        polygon = object.__new__(cls)
        vars(polygon).update(outline=outline, holes=holes, unit=unit)
        return polygon

    def __reduce__(self) -> tuple[Any, ...]:
        return self._unchecked, (self.outline, self.holes, self.unit)

    def __hash__(self) -> int:
        return hash((self.outline[:8], len(self.outline), len(self.holes)))

    def __repr__(self) -> str:
        return f"<{self.words()}>"

    @classmethod
    def names(cls) -> list[str]:
        return []

    @classmethod
    def dimensions(cls) -> int:
        return 2

    @property
    def base(self) -> "Polygon":
        return self

    @cached_property
    def arrays(self) -> list[Array]:
        return [rings.as_array(ring) for ring in (self.outline, *self.holes)]

    @cached_property
    def area(self) -> float:
        outer, *holes = (abs(rings.area(ring)) for ring in self.arrays)
        return outer - math.fsum(holes)

    @cached_property
    def perimeter(self) -> float:
        return math.fsum(map(rings.perimeter, self.arrays))

    @cached_property
    def frame(self) -> Frame:
        # The middle of an outline that has a symmetry of rotation is the centre of that.
        outer, (low, high) = self.arrays[0], self.bounds()
        middle = np.array([math.fsum(column) / len(outer) for column in outer.T[:2]])
        if (np.abs(middle - (low + high) / 2) > (high - low) / 5).any():
            middle = (low + high) / 2
        shifted = [ring - [*middle, 0] for ring in self.arrays]
        reach = float(lengths(rings.split(shifted[0], rings.SMOOTH)[:, :2]).max())
        by_ring, sources = [], []
        for number, ring in enumerate(shifted):
            order, ring = np.arange(len(ring)), ring / [reach, reach, 1]
            if (rings.area(ring) > 0) == bool(number):
                order, ring = np.roll(order[::-1], -1), rings.reversed_ring(ring)
            by_ring.append(features.edges_of(pieces := rings.split(ring, rings.QUARTER)))
            starts = {(x, y) for x, y, _ in ring.tolist()}
            places = np.cumsum([(x, y) in starts for x, y, _ in pieces.tolist()]) - 1
            sources += [(number, vertex) for vertex in order[places].tolist()]
        return Frame(middle, reach, np.concatenate(by_ring), features.compiled(by_ring), sources)

    def volume(self) -> float:
        return self.area

    def bounds(self) -> tuple[Array, Array]:
        return self._bounds

    @cached_property
    def _bounds(self) -> tuple[Array, Array]:
        return rings.bounds(self.arrays[0])

    def section(self) -> list[Array]:
        return [rings.split(ring, 2 * rings.SMOOTH)[:, :2] for ring in self.arrays]

    def scaled(self, factor: float) -> "Polygon":
        outer, *holes = (
            tuple((x * factor, y * factor, *bulge) for x, y, *bulge in ring)
            for ring in (self.outline, *self.holes)
        )
        return self if factor == 1 else self._unchecked(outer, tuple(holes), None)

    def shifted(self, shift: Callable[[float, int], float]) -> "Polygon":
        """`shift` moves a coordinate along its axis."""
        outer, *holes = (
            tuple((shift(x, 0), shift(y, 1), *bulge) for x, y, *bulge in ring)
            for ring in (self.outline, *self.holes)
        )
        return self._unchecked(outer, tuple(holes), self.unit)

    def clearances(self, centers: Array) -> Array:
        frame = self.frame
        return np.asarray(frame.kernel.depths(frame.inward(centers))[:, 0] * frame.reach)

    def pushed_in(self, centers: Array, inset: float) -> Array:
        moved, frame = centers.copy(), self.frame
        points = frame.inward(centers)
        inside = frame.pushed_in(points, inset / frame.reach)
        rows = (inside != points).any(axis=1)
        moved[rows, :2] = frame.middle + frame.reach * inside[rows]
        return moved

    def touches(self, centers: Array, inset: float, slack: float) -> list[Touches]:
        frame = self.frame
        reach, leeway = (inset + slack) / frame.reach, min(slack, (inset + slack) / 2) / frame.reach
        pairs, found = frame.kernel.near(frame.inward(centers), reach, leeway, inset <= slack)
        # Two edges that meet smoothly, or at a vertex that juts in, make one contact there.
        rows = np.unique(np.column_stack([pairs[:, 0], np.round(found[:, 1:], 5) + 0.0]), axis=0)
        return [Touches(rows[:, 0].astype(np.intp), np.pad(-rows[:, 1:], ((0, 0), (0, 1))))]

    def words(self) -> str:
        low, high = self.bounds()
        holes = f" and {len(self.holes):,} hole{'s' * (len(self.holes) > 1)}" * bool(self.holes)
        size = " x ".join(f"{side:.9g}" for side in high - low) + f" {self.unit}" * bool(self.unit)
        return f"polygon of {len(self.outline):,} edges{holes}, within {size}"

    def document(self) -> dict[str, Any]:
        outer, *holes = (list(map(list, ring)) for ring in (self.outline, *self.holes))
        return {"shape": self.shape, "outline": outer, "holes": holes}


def _from_geo_interface(outline: Any) -> tuple[Any, list[Any]]:
    geometry = getattr(outline, "__geo_interface__", outline)
    if not isinstance(geometry, dict):
        return outline, []
    geometry = geometry.get("geometry") or geometry
    kind, parts = geometry.get("type"), geometry.get("coordinates")
    if kind not in ("Polygon", "MultiPolygon") or not parts:
        raise InputError(
            f"an outline must be a Polygon with coordinates, not {kind or geometry!r:.40}"
        )
    try:
        parts = [
            [[v[:2] for v in ring] for ring in p] for p in (parts if kind != "Polygon" else [parts])
        ]
        if len(parts) > 1:
            raise InputError(
                f"the outline has several parts: another is at {rings.place(parts[1][0][0])}"
            )
        return parts[0][0], parts[0][1:]
    except (TypeError, IndexError):
        raise InputError("the outline's coordinates are not rings of vertices") from None


_HALF_ROOT_3 = math.sqrt(0.75)
#: The vertices for a side of 1, about the origin, with a level edge at the bottom.
_REGULAR = {
    "triangle": [(-0.5, -_HALF_ROOT_3 / 3), (0.5, -_HALF_ROOT_3 / 3), (0.0, _HALF_ROOT_3 / 1.5)],
    "hexagon": [
        (x * sign, y * sign)
        for sign in (1.0, -1.0)
        for x, y in ((1.0, 0.0), (0.5, _HALF_ROOT_3), (-0.5, _HALF_ROOT_3))
    ],
}
OUTLINE_NAMES = ("ring", *_REGULAR)


@dataclass(frozen=True)
class Regular(Container):
    """A triangle or a hexagon whose side is sought. With a side, it is a `Polygon`."""

    name: str
    shape, walls = "polygon", ()

    @classmethod
    def names(cls) -> list[str]:
        return []

    @classmethod
    def dimensions(cls) -> int:
        return 2

    @property
    def base(self) -> Polygon:
        """With a side of 1."""
        return Polygon._unchecked(
            tuple((x + 0.0, y + 0.0) for x, y in _REGULAR[self.name]), (), None
        )

    @property
    def is_complete(self) -> bool:
        return False

    @property
    def extents(self) -> tuple[float, ...]:
        raise InputError(f"the {self.name} needs a number for its side")

    def words(self) -> str:
        return f"{self.name} of side auto"

    def document(self) -> dict[str, Any]:
        return {"shape": self.name, "size": [None]}


def named_outline(name: str, size: list[Any] | None) -> Polygon | Regular:
    if name != "ring":
        if size is not None and len(size) != 1:
            raise InputError(f"the size of a {name} is its side: 1 value, not {len(size)}")
        if size is None or size[0] is None:
            return Regular(name)
        return Regular(name).base.scaled(length(f"the {name}'s side", size[0]))
    if size is None or len(size) != 2 or None in size:
        raise InputError("the size of a ring is two numbers: its outer and its inner diameter")
    outer, inner = (length("a diameter of the ring", each) / 2 for each in size)
    if inner >= outer:
        raise InputError(f"the ring holds nothing: its outer diameter must be over {2 * inner:g}")
    return Polygon([(outer, 0, 1), (-outer, 0, 1)], [[(inner, 0, 1), (-inner, 0, 1)]])


@dataclass(frozen=True)
class Prism(Container):
    """A prism on a `Polygon`, for spheres. It reaches half its height either side of z = 0."""

    polygon: Polygon | Regular
    height: float | None = None
    shape, walls = "prism", ((2,),)

    def __post_init__(self) -> None:
        polygon: Any = self.polygon
        if isinstance(polygon, str) and polygon in _REGULAR:
            object.__setattr__(self, "polygon", Regular(polygon))
        elif not isinstance(polygon, Polygon | Regular):
            object.__setattr__(self, "polygon", Polygon(polygon))
        super().__post_init__()

    @classmethod
    def names(cls) -> list[str]:
        return ["height"]

    @classmethod
    def dimensions(cls) -> int:
        return 3

    @property
    def base(self) -> Polygon:
        return self.polygon.base

    @property
    def is_complete(self) -> bool:
        return self.polygon.is_complete and self.height is not None

    @property
    def extents(self) -> tuple[float, ...]:
        return (*self.polygon.extents, *super().extents)

    def with_size(self, size: Sequence[Any]) -> Self:
        return replace(self, height=size[0])

    def volume(self) -> float:
        return self.base.area * self.extents[0]

    def bounds(self) -> tuple[Array, Array]:
        (low, high), half = self.base.bounds(), self.extents[0] / 2
        return np.append(low, -half), np.append(high, half)

    def section(self) -> list[Array]:
        return self.base.section()

    def scaled(self, factor: float) -> "Prism":
        return Prism(self.base.scaled(factor), self.extents[0] * factor)

    def clearances(self, centers: Array) -> Array:
        return np.minimum(self.base.clearances(centers), super().clearances(centers))

    def pushed_in(self, centers: Array, inset: float) -> Array:
        return super().pushed_in(self.base.pushed_in(centers, inset), inset)

    def touches(self, centers: Array, inset: float, slack: float) -> list[Touches]:
        return self.base.touches(centers, inset, slack) + super().touches(centers, inset, slack)

    def words(self) -> str:
        height = "auto" if self.height is None else f"{self.height:.12g}"
        return f"prism of height {height} on a {self.polygon.words()}"

    def document(self) -> dict[str, Any]:
        base = self.polygon.document()
        named = {"outline": base["shape"]} if isinstance(self.polygon, Regular) else {}
        return {**({} if named else base), "shape": self.shape, **named, "height": self.height}
