"""How many unit spheres or circles a container provably cannot hold.

The proofs are outlined in docs/containers.md. Every irrational number is rounded to the safe side.
"""

import math
from collections.abc import Iterator, Sequence
from fractions import Fraction

import numpy as np

from pess.geometry.containers import Axes, Rectangle
from pess.geometry.problem import Problem, typed

#: Each from above: Kepler's density pi / sqrt(18), Rogers' bound, sqrt(3/2) - 1, pi, 2 / sqrt(3).
_KEPLER, _ROGERS = Fraction("0.7404804897"), Fraction("0.7796355701")
_ROGERS_REACH, _PI = Fraction("0.2247448714"), Fraction("3.1415926536")
_OLER = Fraction("1.1547005384")
#: By dimensions: with its radius squared below a value, a ball of centres holds at most that count.
#: These are Rankin's bounds (1955), and the kissing numbers.
_FEW: dict[int, dict[int, Fraction | int]] = {
    2: {1: 1, 2: Fraction(4, 3), 3: 2, 5: 4},
    3: {1: 1, 2: Fraction(4, 3), 3: Fraction(3, 2), 4: 2, 12: 4},
}

_BLUR = Fraction("1e-14")

Walls = list[tuple[int, Fraction]]


def upper_bound(axes: Sequence[Axes], rooms: Sequence[Fraction]) -> int:
    """No packing holds more. A room is how far from the middle of its wall a centre may lie."""
    if min(rooms) < 0:
        return 0
    walls = [(len(each), room) for each, room in zip(axes, rooms, strict=True)]
    bounds = [*_by_volume(walls), *_by_projection(walls), *_of_few(walls)]
    return math.floor(min(bounds))


def bound_for(problem: Problem) -> int:
    """A plain container is first widened by what an exact fit may take of rounding."""
    rooms = [room for room in problem.rooms() if room is not None]
    if min(rooms, default=0) < 0:
        return 0
    if (polygon := problem.container.base) is None:
        return upper_bound(problem.container.walls, [r + _BLUR * (r + 2) * (r > 0) for r in rooms])
    inset, unit = problem.sphere_radius + problem.wall_gap, problem.unit
    sides = np.ptp(polygon.bounds(), axis=0) * (1 + 1e-9)
    around = [(typed(side) / 2 - typed(inset)) / typed(unit) for side in sides.tolist()]
    in_box = upper_bound([*Rectangle.walls, *problem.container.walls], [*around, *rooms])
    measures = polygon.area / unit**2, polygon.perimeter / unit, inset / unit
    return in_box and min(in_box, outline_bound(*measures, float(rooms[0]) if rooms else None))


def outline_bound(area: float, perimeter: float, margin: float, room: float | None) -> int:
    """For a connected outline, from which centres keep the margin, and the room along z of a prism.

    Every Voronoi cell has a least measure within a small reach of its centre (Fejes Tóth, Rogers).
    All that lies in the outline, widened by what the reach exceeds the margin.
    """

    def widened(reach: float) -> float:
        beyond = max(reach - margin, 0.0)
        return area + perimeter * beyond + math.pi * beyond * beyond

    bounds = []
    if room is None or room < 1:
        # Seen along z, the centres in a thin prism are still twice this far apart.
        half = math.sqrt(1 - (room or 0) ** 2)
        bounds.append(widened(half * float(_OLER)) / (math.sqrt(12) * half * half))
        bounds.append(widened(half) / (math.pi * half * half))
    if room is not None:
        for reach, density in ((1.0, 1.0), (1 + float(_ROGERS_REACH), float(_ROGERS))):
            bounds.append(density * widened(reach) * 2 * (room + reach) / (4 * math.pi / 3))
    return math.floor(min(bounds) * (1 + 1e-9))


def _by_volume(walls: Walls) -> Iterator[Fraction]:
    if sum(count for count, _ in walls) < 3:
        return

    def spheres_in(rim: Fraction | int) -> Fraction:
        """The volume within a rim around the centres, in spheres."""
        if len(walls) == 1:
            return (walls[0][1] + rim) ** 3
        flat = math.prod(2 * (room + rim) for count, room in walls if count == 1)
        if len(walls) == 2:
            return Fraction(3, 4) * (walls[0][1] + rim) ** 2 * flat
        return Fraction(3, 4) * flat / (_PI - Fraction(1, 10**10))

    # Copies of a box fill space.
    yield spheres_in(1) * (_KEPLER if len(walls) == 3 else 1)
    yield _ROGERS * spheres_in(1 + _ROGERS_REACH)
    yield _KEPLER * spheres_in(2)


def _by_projection(walls: Walls) -> Iterator[Fraction]:
    """Leave out thin walls. Seen along them, centres are still a known distance apart."""
    for chosen in range(2 ** len(walls)):
        kept = [wall for k, wall in enumerate(walls) if chosen >> k & 1]
        # In diameters, the centres span a wall's room.
        least_square = 1 - sum(room**2 for k, (_, room) in enumerate(walls) if not chosen >> k & 1)
        dimensions = sum(count for count, _ in kept)
        if least_square <= 0 or dimensions > 2:
            continue
        least = Fraction(math.isqrt(math.floor(least_square * 10**60)), 10**30)
        if least == 0:
            continue
        spans = [room / least for _, room in kept]
        if dimensions < 2:
            yield 1 + sum(spans, Fraction(0))
        elif len(kept) == 2:
            yield _OLER * spans[0] * spans[1] + spans[0] + spans[1] + 1
        else:
            yield _OLER * _PI / 4 * spans[0] ** 2 + _PI / 2 * spans[0] + 1


def _of_few(walls: Walls) -> Iterator[Fraction]:
    """The centres lie in a ball, and few points in one are farthest apart in known ways."""
    square = sum(room**2 for _, room in walls)
    known = _FEW[sum(count for count, _ in walls)]
    yield from (Fraction(count) for count, least in known.items() if square < least)
