"""Regular layouts within an outline: cuts from lattices, and rows along its walls.

They are drawn at random, with edges and corners as the likeliest guides, and the fullest is kept.
"""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from pess.core import Array, Meter, Random
from pess.geometry import rings
from pess.geometry.pairs import PairFinder, directions, lengths, squares
from pess.search.outline_space import OutlineSpace
from pess.search.space import Candidate, least_sufficing
from pess.search.starts.layers import EMPTY, Pattern, stacked


class Lattice(NamedTuple):
    """Of unit items, in rows."""

    rise: float
    #: The shift of every second row, and the offset of a hollow from a site.
    stagger: float
    hollow: tuple[float, float]


TRIANGULAR = Lattice(math.sqrt(3), 1.0, (1.0, math.sqrt(1 / 3)))
SQUARE = Lattice(2.0, 0.0, (1.0, 1.0))
#: The most sites that one cut looks at, and the most for which it gets a row along the walls.
MOST_SITES, MOST_WITH_RIM = 30_000_000, 50_000


class Floor:
    """The outline at one radius. Centres may reach so far into their margin."""

    def __init__(self, space: OutlineSpace, radius: float, leeway: float) -> None:
        self._space, (self.scale, *across) = space, space.rooms_at(radius)
        self._margin, self._room = space.margin_at(radius) - leeway, sum(across)
        edges = space.frame.edges
        self._lengths = np.cumsum(squares(edges[:, 2:4] - edges[:, :2]))
        self._corners = self.scale * np.array(
            [[x, y] for x in space.box[:, 0] for y in space.box[:, 1]]
        )

    @property
    def sites(self) -> float:
        """About how many a cut looks at."""
        return float(np.prod(np.ptp(self._corners, axis=0) + 4)) / 2

    def _held(self, points: Array) -> Array:
        kernel = self._space.kernel
        return np.asarray(points[kernel.holds(points / self.scale, self._margin / self.scale)])

    def cut(self, lattice: Lattice, site: Array, along: Array) -> Array:
        """The sites inside, of the lattice with a row through this site."""
        across = along[::-1] * [-1, 1]
        offsets = self._corners - site
        x, y = ((offsets * way).sum(axis=1) for way in (along, across))
        rows = np.arange(math.floor(y.min() / lattice.rise), math.ceil(y.max() / lattice.rise) + 1)
        places = 2.0 * np.arange(math.floor(x.min() / 2) - 1, math.ceil(x.max() / 2) + 1)
        x, y = places + (rows % 2 * lattice.stagger)[:, None], lattice.rise * rows[:, None]
        points = np.stack([site[k] + x * along[k] + y * across[k] for k in (0, 1)], axis=-1)
        return self._held(points.reshape(-1, 2))

    def guide(self, random: Random) -> tuple[Array, Array]:
        """A site and a direction: in a corner, against a long edge, or anywhere."""
        edges, margin = (
            self._space.frame.edges,
            max(self._margin, 0.0) * (1 + 1e-13) + 1e-13 * self.scale,
        )
        edge = edges[np.searchsorted(self._lengths, random.uniform() * self._lengths[-1])]
        at_end, kind = random.below(2), random.weighted([2, 3, 2])
        corner = self.scale * (edge[2:4] if at_end else edge[:2])
        along = edge[8:10] if at_end else edge[6:8]
        site, turn = corner + margin * along[::-1] * [-1, 1], float(edge[11 + at_end])
        if kind == 0 and turn > 1e-3:
            # Of a convex corner, this is the tangent of half the turn if it is blunt, and else too.
            other = self._neighbour(edge, at_end)
            cosine = float((other * along).sum())
            return site + along * (margin * turn / (1 + cosine)) * (1 - 2 * at_end), along
        if kind < 2:
            return site + along * random.uniform(0, 2), along
        way = directions(random.in_ball(1, 1.0)[:, :2])[0]
        return self.scale * self._space.deepest[0] + random.in_cube(1, 2.0)[0, :2], way

    def _neighbour(self, edge: Array, at_end: int) -> Array:
        """The tangent of the other edge at that corner."""
        edges = self._space.frame.edges
        if not at_end:
            return edge[4:6]
        return np.asarray(edges[(edges[:, :2] == edge[2:4]).all(axis=1).argmax(), 6:8])

    def rim(self, random: Random) -> Array:
        """A row along every wall, laid one after the other."""
        frame, margin = self._space.frame, (max(self._margin, 0.0) + 1e-9) / self.scale
        paths = []
        for ring in self._space.scaling.polygon.arrays:
            path = frame.inward(rings.split(ring, rings.SMOOTH))
            ends = np.cumsum([0, *lengths(rings.chords(path))])
            places = np.arange(random.uniform(0, ends[-1]), 2 * ends[-1], 0.03 / self.scale)
            places = places[: int(ends[-1] * self.scale / 0.03) + 1] % ends[-1]
            closed = np.vstack([path, path[:1]])
            piece = np.minimum(np.searchsorted(ends, places, side="right") - 1, len(path) - 1)
            shares = (places - ends[piece]) / (ends[piece + 1] - ends[piece])
            paths.append(closed[piece] + shares[:, None] * (closed[piece + 1] - closed[piece]))
        points = np.concatenate(paths)
        for _ in range(4):
            found = frame.kernel.depths(points)
            points = points + np.maximum(margin - found[:, :1], 0) * found[:, 1:]
        return _spaced(self._held(points * self.scale))

    def patterns(self, random: Random) -> Iterator[Pattern]:
        """They never end. Their centres are in diameters, as those of `layers` are."""
        rim = None
        while True:
            lattice = SQUARE if random.below(6) == 5 else TRIANGULAR
            site, along = self.guide(random)
            lower, upper, offset = self.cut(lattice, site, along), EMPTY, 0.0
            if self._room > 0:
                x, y = lattice.hollow
                nested = self.cut(lattice, site + x * along + y * along[::-1] * [-1, 1], along)
                upper, offset = _pattern(nested), (x * x + y * y) / 4
            yield stacked(_pattern(lower), upper, offset, self._room)
            if self.sites < MOST_WITH_RIM and random.below(2):
                rim = self.rim(random) if rim is None or random.below(8) == 0 else rim
                yield stacked(_pattern(_around(rim, lower)), EMPTY, 0, self._room)

    def fullest(self, tries: int, random: Random, meter: Meter) -> Pattern:
        (point, depth), best = self._space.deepest, EMPTY
        if depth * self.scale >= self._margin:
            best = stacked(_pattern(self.scale * point[None]), EMPTY, 0, self._room)
        for _, pattern in zip(range(tries), self.patterns(random), strict=False):
            best = max(best, pattern, key=lambda each: each.size)
            meter.spend(6000 + int(2 * self.sites))
        return best


def _pattern(points: Array) -> Pattern:
    return Pattern(len(points), lambda: np.pad(points / 2, ((0, 0), (0, 1))))


def _spaced(points: Array) -> Array:
    """Keep each point that is clear of those kept before it."""
    kept: dict[tuple[int, int], list[tuple[float, float]]] = {}
    last = (math.inf, math.inf)
    for x, y in points.tolist():
        if (x - last[0]) * (x - last[0]) + (y - last[1]) * (y - last[1]) < 4:
            continue
        i, j = int(x // 2), int(y // 2)
        near = (p for a in (-1, 0, 1) for b in (-1, 0, 1) for p in kept.get((i + a, j + b), ()))
        if all((x - u) * (x - u) + (y - v) * (y - v) >= 4 for u, v in near):
            kept.setdefault((i, j), []).append(last := (x, y))
    return np.array([point for cell in kept.values() for point in cell]).reshape(-1, 2)


def _around(rim: Array, core: Array) -> Array:
    """The rim, and those sites of the core that are clear of it."""
    points = np.concatenate([rim, core])
    pairs = PairFinder(points).within(2.0) if len(rim) and len(core) else np.empty((0, 2), int)
    crossing = pairs[(pairs[:, 0] < len(rim)) & (pairs[:, 1] >= len(rim))]
    return np.delete(points, crossing[:, 1], axis=0)


def tightest(space: OutlineSpace) -> Candidate:
    """One cut through the deepest point, at about the least radius at which it holds n."""

    def pattern(radius: float) -> Pattern:
        floor = Floor(space, radius, -1e-7)
        site, along = floor.scale * space.deepest[0], np.array([1.0, 0.0])
        cut = floor.cut(TRIANGULAR._replace(rise=TRIANGULAR.rise + 1e-7), site, along * (1 + 1e-7))
        alone = cut if len(cut) or space.rooms[0] is None else site[None]
        return stacked(_pattern(alone), EMPTY, 0, sum(space.rooms_at(radius)[1:]) / (1 + 1e-7))

    radius = least_sufficing(lambda radius: pattern(radius).size >= space.n)
    centers = 2 * pattern(radius).points()[: space.n]
    return space.measured(centers * [1, 1, 1 + 5e-8], radius * (1 + 1e-12))
