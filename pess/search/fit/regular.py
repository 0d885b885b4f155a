"""Layouts that a few numbers describe: rows and layers at fixed pitches, or rings.

Lengths are in item radii, so the least pitch is 2.
"""

import itertools
import math
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import NDArray

from pess.core import Array, Random
from pess.core.elementary import sine
from pess.geometry.pairs import directions
from pess.search.fit.vessel import NOTHING, Filling, Vessel
from pess.search.starts.layers import TOLERANCE
from pess.search.starts.round_walls import ring_count

Triple = tuple[float, float, float]
_UPRIGHT = ((1.0, 0.0, 0.0), (0.0, 1.0, 0.0), (0.0, 0.0, 1.0))
_ROOT_3 = math.sqrt(3)
#: So many rows, or sites within an outline, are looked at in all. A few cuts are made in any case.
_ROWS, _SITES, _FEWEST_CUTS, _MOST_CUTS = 1_500_000, 2_000_000, 3, 300
#: With more rows than this, a round container gets the mean count over all offsets.
_MOST_ROWS = 20_000_000
#: Fewer sites than this are quickest to judge one by one.
_FEW_SITES = 5000


def _steps(span: Any, pitch: Any) -> Any:
    """How many lie in a span, from its beginning on. Both may be arrays."""
    return np.maximum(np.floor(span / pitch + TOLERANCE * (np.abs(span) / pitch + 1)) + 1, 0)


def _up(length: float, step: float) -> float:
    """To a multiple of the step, unless it is one but for a margin."""
    return max(math.ceil(length / step * (1 - 1e-10)) * step, length)


def _down(length: float, step: float) -> float:
    return min(math.floor(length / step * (1 + 1e-10)) * step, length)


def _counted_off(spans: Array, step: int) -> tuple[NDArray[np.intp], Array]:
    """Every so many numbers of each span from its first to its last, and the span of each."""
    counts = ((spans[:, 1] - spans[:, 0]) // step + 1).astype(np.intp)
    rows = np.repeat(np.arange(len(spans)), counts)
    return rows, step * np.arange(len(rows)) + (spans[:, 0] - step * (np.cumsum(counts) - counts))[
        rows
    ]


@dataclass(frozen=True)
class Grid:
    """All the sites of a lattice that a vessel holds."""

    #: Along a row, from row to row, and from layer to layer.
    pitches: Triple
    #: Of every other row along itself, and of every other layer along and across the rows.
    shifts: Triple = (0.0, 0.0, 0.0)
    #: A site in a row and a layer that are not shifted, by the three directions.
    site: Triple = (0.0, 0.0, 0.0)
    directions: tuple[Triple, ...] = _UPRIGHT

    def rows(self, vessel: Vessel) -> tuple[Array, Array]:
        """For each part of a row its layer and its number, and its first and last site."""
        (a, b, c), (stagger, u, v), (x, y, z) = self.pitches, self.shifts, self.site
        corners = np.array(list(itertools.product(*vessel.bounds.T)))
        turned = (corners[:, None] * self.directions).sum(axis=2)
        slack = TOLERANCE * (np.abs(turned).max(axis=0) + 2)
        low, high = turned.min(axis=0) - slack, turned.max(axis=0) + slack
        layers = np.arange(math.ceil((low[2] - z) / c), math.floor((high[2] - z) / c) + 1.0)
        numbers = np.arange(math.floor((low[1] - y - abs(v)) / b), (high[1] - y + abs(v)) / b + 1)
        k, j = np.repeat(layers, len(numbers)), np.tile(numbers, len(layers))
        across, begin = y + b * j + v * (k % 2), x + stagger * (j % 2) + u * (k % 2)
        held, ends = (low[1] <= across) & (across <= high[1]), (low[0], high[0])
        if vessel.polygon is None and len(vessel.axes[0]) > 1:
            left = high[0] * high[0] - across * across
            left -= (z + c * k) * (z + c * k) * (len(vessel.axes[0]) == 3)
            held, half = held & (left >= 0), np.sqrt(np.abs(left))
            ends = -half, half
        spans = np.column_stack([np.ceil((ends[0] - begin) / a), np.floor((ends[1] - begin) / a)])
        held &= spans[:, 0] <= spans[:, 1]
        places, spans = np.column_stack([k, j])[held], spans[held]
        return (places, spans) if vessel.polygon is None else self._held(places, spans, vessel)

    def _held(self, places: Array, spans: Array, vessel: Vessel) -> tuple[Array, Array]:
        """The parts of rows within an outline. One that is far from it is judged by its middle."""
        assert vessel.polygon is not None
        if np.ptp(spans, axis=1).sum() < _FEW_SITES:
            rows, singles = _counted_off(spans, 1)
            inside = vessel.holds(self._at(places[rows], singles) * [1, 1, 0])
            return places[rows[inside]], np.tile(singles[inside, None], 2)
        piece = 1 + math.isqrt(int((spans[:, 1] - spans[:, 0]).max(initial=0)) // 4)
        rows, first = _counted_off(spans, piece)
        places, spans = (
            places[rows],
            np.column_stack([first, np.minimum(first + piece - 1, spans[rows, 1])]),
        )
        middles = self._at(places, spans.mean(axis=1)) / vessel.reach
        depths = vessel.polygon.frame.kernel.depths(middles)[:, 0] * vessel.reach - vessel.margin
        is_near = np.abs(depths) < self.pitches[0] * piece / 2
        whole = np.flatnonzero(~is_near & (depths > 0))
        rows, singles = _counted_off(spans[is_near], 1)
        rows = np.flatnonzero(is_near)[rows]
        inside = vessel.holds(self._at(places[rows], singles) * [1, 1, 0])
        rows = np.append(whole, rows[inside])
        spans = np.concatenate([spans[whole], np.tile(singles[inside, None], 2)])
        return places[np.sort(rows)], spans[np.argsort(rows, kind="stable")]

    def _at(self, places: Array, numbers: Array) -> Array:
        """The site of that number in each layer and row."""
        (a, b, c), (stagger, u, v), (x, y, z) = self.pitches, self.shifts, self.site
        odd_layer, odd_row = places.T.astype(np.int64) & 1
        along = x + stagger * odd_row + u * odd_layer + a * numbers
        across, up = y + b * places[:, 1] + v * odd_layer, z + c * places[:, 0]
        points = np.zeros((len(places), 3))
        for lengths, way in zip((along, across, up), self.directions, strict=True):
            for axis in np.flatnonzero(way):
                points[:, axis] += lengths * way[axis]
        return points

    def count(self, vessel: Vessel) -> int:
        if vessel.polygon is not None:
            is_tall = vessel.rooms and vessel.rooms[0] > self.pitches[2]
            return self._by_two_layers(vessel) if is_tall else self._row_by_row(vessel)
        spans = 2 * np.abs(self.directions * vessel.bounds[1]).sum(axis=1)
        if len(vessel.axes[0]) == 1:
            left = spans / 2 - self.site
            return int(_between_flat_walls(left, self.pitches, self.shifts))
        if len(vessel.axes[0]) == 2 and spans[2] > 2 * self.pitches[2]:
            return self._by_two_layers(vessel)
        if (spans[1:] / self.pitches[1:] + 1).prod() > _MOST_ROWS:
            # Some offset reaches the mean. It has no coordinates.
            ball = len(vessel.axes[0]) == 3
            layers = 1 if ball else _steps(spans[2], self.pitches[2])
            sites = math.prod((spans / self.pitches)[: 2 + ball].tolist())
            return int(3.14159265358 / (6 if ball else 4) * sites * layers)
        return self._row_by_row(vessel)

    def _row_by_row(self, vessel: Vessel) -> int:
        spans = self.rows(vessel)[1]
        return int((spans[:, 1] - spans[:, 0] + 1).sum())

    def _by_two_layers(self, vessel: Vessel) -> int:
        """Between a floor and a lid, every second layer is alike."""
        thin = replace(vessel, rooms=(*vessel.rooms[:-1], 0.0))
        (x, y, z), c = self.site, self.pitches[2]
        layers = int(_steps(vessel.rooms[-1] - z, c))
        lower, upper = (replace(self, site=(x, y, -k * c)).count(thin) for k in (0, 1))
        return (layers + 1) // 2 * lower + layers // 2 * upper

    def points(self, vessel: Vessel) -> Array:
        """Row by row and layer by layer."""
        places, spans = self.rows(vessel)
        rows, numbers = _counted_off(spans, 1)
        return self._at(places[rows], numbers)

    def rounded(self, step: float) -> "Grid":
        """With pitches and shifts that are multiples of the step, and no pair any closer.

        A pitch that is stretched to a wall is rounded down, and one that is tight is rounded up.
        """

        def pitch(own: float, least: float) -> float:
            return max(_down(own, step), _up(least, step))

        stagger, u, v = (_down(shift, step) for shift in self.shifts)
        a = pitch(self.pitches[0], 2)
        along = min(stagger, a - stagger)
        b = pitch(self.pitches[1], math.sqrt(max(4 - along * along, 1)))
        c = _up(float(least_rise(a, b, stagger, u, v)), step)
        return replace(self, pitches=(a, b, c), shifts=(stagger, u, v))


@dataclass(frozen=True)
class Rings:
    """About the middle, in layers from the floor up. A ring of one is the item in the middle."""

    radii: tuple[float, ...]
    counts: tuple[int, ...]
    layers: int
    rise: float
    #: Whether every other layer is turned by half a step.
    is_turned: bool

    def count(self, vessel: Vessel) -> int:
        fitting = int(_steps(2 * vessel.bounds[1, 2], self.rise))
        return min(self.layers, fitting) * sum(self.counts)

    def points(self, vessel: Vessel) -> Array:
        radii, counts = np.repeat(self.radii, self.counts), np.repeat(self.counts, self.counts)
        level = np.arange(self.layers)[:, None]
        steps = np.concatenate([np.arange(count) for count in self.counts])
        turns = (steps + level % 2 * self.is_turned / 2) / counts
        heights = vessel.bounds[0, 2] + self.rise * level + 0 * turns
        columns = radii * sine(turns + 0.25), radii * sine(turns), heights
        return np.stack(columns, axis=-1).reshape(-1, 3)

    def rounded(self, step: float) -> "Rings":
        return replace(self, rise=_up(self.rise, step))


Regular = Grid | Rings


def _between_flat_walls(spans: Any, pitches: Any, shifts: Any) -> Any:
    """The count of a grid that begins in a corner, and none of whose shifts is negative."""
    (a, b, c), (stagger, u, v) = pitches, shifts

    def layer(u: Any, v: Any) -> Any:
        rows = _steps(spans[1] - v, b)
        even, odd = (_steps(spans[0] - shift % a, a) for shift in (u, u + stagger))
        return (rows + 1) // 2 * even + rows // 2 * odd

    layers = _steps(spans[2], c)
    return (layers + 1) // 2 * layer(0, 0) + layers // 2 * layer(u, v)


def least_rise(a: Any, b: Any, stagger: Any, u: Any, v: Any) -> Any:
    """Between layers. Every second layer is alike, and must keep its distance too."""
    nearest = np.inf
    for row in (-1, 0, 1):
        along = np.abs((u + stagger * (row % 2) + a / 2) % a - a / 2)
        nearest = np.minimum(nearest, along * along + (v + row * b) * (v + row * b))
    return np.sqrt(np.maximum(4 - nearest, 1))


def _half_pitches(span: float, least: float, most: int) -> Array:
    """The least, and the next few at which a whole number of them spans the container."""
    steps = math.floor(span / least * (1 + TOLERANCE)) - np.arange(float(most))
    stretched = span / steps[steps > 0]
    return np.array([least, *stretched[stretched < 2]])


def _cornered(vessel: Vessel) -> Iterator[Grid]:
    """For each way to lay rows and layers between flat walls, the fullest grid.

    Rows that are stretched to the sides nest more deeply. Of equal counts the tightest is first.
    """
    halves = vessel.bounds[1]
    for order in itertools.permutations(range(vessel.dimensions)):
        order = (*order, 2)[:3]
        spans, most = 2 * halves[list(order)], 14 if halves.all() else 60
        p = np.unique([*_half_pitches(spans[0], 1, most), *_half_pitches(spans[0], 2**0.5, 4)])
        # In a narrow strip, a zigzag is two rows of one item each.
        p = np.append(p, spans[0]) if 0 < spans[0] < 1 else p
        q = np.unique([*_half_pitches(spans[1], 1, 6), *_half_pitches(spans[1], 2**0.5, 4)])
        p, q, is_staggered, kind = (x.ravel() for x in np.meshgrid(p, q, [0, 1], range(7)))
        a, stagger = np.maximum(2 * p, 2), p * is_staggered
        least = np.where(is_staggered, np.sqrt(np.maximum(4 - p * p, 1)), 2)
        b = np.maximum(least, np.where(q == 1, 0, q * (2 - is_staggered)))
        # The next layer lies straight above, in the hollows, or as far on as the walls allow.
        hollow = np.where(is_staggered, np.maximum(b * b - p * p, 0) / (2 * b), b / 2)
        spare = np.minimum(np.maximum(spans[1] - (_steps(spans[1], b) - 1) * b, 0), hollow)
        u = p * np.array([0, 1, 1, 1, 0, 0, 1])[kind]
        v = np.choose(kind, [0 * b, 0 * b, hollow, spare, hollow, spare, b / 2])
        pitches, shifts = (a, b, least_rise(a, b, stagger, u, v)), (stagger, u, v)
        counts = _between_flat_walls(spans, pitches, shifts)
        best = np.lexsort([kind, b, a, is_staggered, -counts])[0]
        chosen = (tuple(np.array(each)[:, best].tolist()) for each in (pitches, shifts))
        site, ways = tuple((-spans / 2).tolist()), tuple(_UPRIGHT[axis] for axis in order)
        yield Grid(next(chosen), next(chosen), site, ways)


def _stackings(height: float) -> Iterator[Grid]:
    """Hexagonal and square layers: tight, and stretched until one more fits under the lid."""
    yield Grid((2, _ROOT_3, 2), (1, 0, 0))
    yield Grid((2, 2, 2))
    # The square of a hollow's distance from a site, over that of the pitch.
    for hollow in (1 / 3, 1 / 2) if height > 0 else ():
        tight = math.sqrt(4 - 4 * hollow)
        for c in (tight, max(height / _steps(height, tight), 1.0)):
            a = max(math.sqrt((4 - c * c) / hollow), 2.0)
            if hollow < 0.4:
                yield Grid((a, a * _ROOT_3 / 2, c), (a / 2, a / 2, a * _ROOT_3 / 6))
            else:
                yield Grid((a, a, c), (0, a / 2, a / 2))


def _offset(grid: Grid, vessel: Vessel, share: float) -> Iterator[Grid]:
    """Within a round wall. The most symmetric offsets come first."""
    (a, b, c), random, (low, high) = grid.pitches, Random(0), vessel.bounds
    is_ball, rows = len(vessel.axes[0]) == 3, 2 * high[1] / b + 300
    cuts = _ROWS / 8 / (rows * (2 * high[2] / c + 1 if is_ball else 2))
    hollow = (b * b - a * a / 4) / (2 * b) if grid.shifts[0] else b / 2
    centres = [(0, 0, 0), (a / 2, hollow, 0), (a / 2, 0, c / 2), (a / 2, 0, 0)]
    centres += (
        random.in_cube(int(min(cuts, _MOST_CUTS / 2, 6 * high[0]) * share), 0.5) * [a, 2 * b, c]
    ).tolist()
    return (replace(grid, site=(x, y, z if is_ball else low[2])) for x, y, z in centres)


def _guided(grid: Grid, vessel: Vessel, share: float) -> Iterator[Grid]:
    """Within an outline, along its edges and into its corners."""
    floor, random = vessel.floor, Random(0)
    for _ in range(int(min(max(_SITES / floor.sites, _FEWEST_CUTS), _MOST_CUTS) * share) + 1):
        site, along = floor.guide(random)
        (x, y), bottom = directions(along[None])[0].tolist(), float(vessel.bounds[0, 2])
        # Rows run to the right, or upwards.
        x, y = (x, y) if (x, y) > (0, 0) else (-x + 0.0, -y + 0.0)
        place = site[0] * x + site[1] * y, site[1] * x - site[0] * y, bottom
        yield replace(grid, site=place, directions=((x, y, 0), (-y, x, 0), (0, 0, 1)))


def _rings(vessel: Vessel) -> Iterator[Rings]:
    """From the wall inward, as far as whole rings fit."""
    outer = vessel.rooms[0] if vessel.polygon is None else (vessel.reach - vessel.margin)
    if not 0 <= outer < 60:
        return
    height, kept = 2 * float(vessel.bounds[1, 2]), []
    for radius in np.arange(outer, -1e-12, -2.0).clip(0).tolist():
        count = ring_count(radius / 2)
        ring = Rings((radius * (count > 1 or radius == outer),), (count,), 1, 2.0, False)
        if (
            vessel.polygon is None
            or vessel.holds(ring.points(vessel) * [1, 1, 0] * (1 - 1e-14)).all()
        ):
            kept.append((ring.radii[0], count))
    if kept:
        radii, counts = zip(*kept, strict=True)
        yield Rings(radii, counts, int(_steps(height, 2)), 2.0, False)
        chord = min(2 * r * float(sine(np.array(0.25 / count))) for r, count in kept)
        rise = math.sqrt(max(4 - chord * chord, 1))
        yield Rings(radii, counts, int(_steps(height, rise)), rise, True)


def _layouts(vessel: Vessel, only_straight: bool, share: float) -> Iterator[Regular]:
    is_flat = vessel.polygon is None and len(vessel.axes[0]) == 1
    is_ball = vessel.polygon is None and len(vessel.axes[0]) == 3
    if is_flat:
        yield Grid((2, 2, 2), site=tuple(vessel.bounds[0].tolist()))
        # In a tie, level layers come first, and then the rows that are the tightest.
        cornered = () if only_straight else _cornered(vessel)
        yield from sorted(cornered, key=lambda g: (not g.directions[2][2], round(g.pitches[0], 6)))
        return
    height = 2 * float(vessel.bounds[1, 2])
    grids = [Grid((2, 2, 2))] if only_straight else sorted({*_stackings(height)}, key=_tightness)
    # Straight layers lose to nested ones, unless they are few.
    for grid in grids if height < 12 or only_straight else filter(lambda g: g.shifts[1], grids):
        if vessel.polygon is not None:
            yield from _guided(grid, vessel, share / (1 if grid.shifts[0] else 3) / len(grids) * 2)
        elif not (is_ball and grid.pitches[0] > 2 + 1e-9):
            yield from _offset(grid, vessel, share * 2 / len(grids))
    yield from () if only_straight or is_ball else _rings(vessel)


def _tightness(grid: Grid) -> tuple[float, ...]:
    return round(grid.pitches[0], 9), *grid.shifts, *grid.pitches


def fullest(vessel: Vessel, only_straight: bool = False, share: float = 1.0) -> Filling:
    """`share` is that of the usual number of offsets."""
    counted = ((each.count(vessel), each) for each in _layouts(vessel, only_straight, share))
    count, best = max(counted, key=lambda pair: pair[0], default=(0, None))
    if best is None or not count:
        return NOTHING
    return Filling(count, partial(best.points, vessel), "lattice", best)


def tidied(filling: Filling, vessel: Vessel, steps: Iterable[float]) -> Filling:
    """With the pitches rounded up, to the first of these steps at which as many fit."""
    assert filling.regular is not None
    is_round = vessel.polygon is None and len(vessel.axes[0]) > 1
    for step in steps:
        layout = filling.regular.rounded(step)
        if is_round and isinstance(layout, Grid):
            x, y = (round(value / step) * step for value in layout.site[:2])
            layout = replace(layout, site=(x, y, layout.site[2]))
        if layout.count(vessel) == filling.n:
            return filling._replace(points=partial(layout.points, vessel), regular=layout)
    return filling


def rooms_for(n: int, vessel: Vessel) -> tuple[float, ...]:
    """About the least to which a plain vessel must grow, to hold n in a regular layout."""

    def suffice(rooms: Iterable[float]) -> bool:
        return fullest(replace(vessel, rooms=tuple(rooms)), share=0.02).n >= n

    low, high = 0.0, 0.004
    while not suffice(room + high * (room + 1) for room in vessel.rooms):
        low, high = high, 4 * high
    while high - low > 3e-7:
        middle = (low + high) / 2
        is_enough = suffice(room + middle * (room + 1) for room in vessel.rooms)
        low, high = (low, middle) if is_enough else (middle, high)
    rooms = [room + high * (room + 1) for room in vessel.rooms]
    # Often one wall alone is in the way.
    for wall, room in enumerate(vessel.rooms):
        rooms[wall] = room if suffice([*rooms[:wall], room, *rooms[wall + 1 :]]) else rooms[wall]
    return tuple(rooms)
