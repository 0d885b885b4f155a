"""A long or flat container as one small periodic cell, repeated, with two ends or a rim.

Basin hopping finds the densest cells across the thin walls, for each count of items in turn. They
are then tiled, at the offsets that hold the most. The cost of a cell does not grow with the length.
"""

import math
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import partial
from itertools import chain, product
from typing import NamedTuple

import numpy as np

from pess.core import Array, Meter, Random, cell
from pess.geometry.pairs import directions, reaches
from pess.search.fit.vessel import Vessel
from pess.search.run import Run

#: In a cell, and in one diameter of its length. Thicker containers are left to the stackings.
_MOST_ITEMS, _MOST_CROWD = 30, 13
#: For the hops of one cell, in all and for each of its items.
_WORK, _WORK_EACH = 2_000_000, 200_000
#: At which cells are hopped, and ranked. Hard spheres have the last word.
_PRESSURES = (3e-2, 2e-3)
#: The walls of a cell stand so much closer, relatively, that scaling can part its spheres.
_MARGIN = 1e-8
#: So many of the densest cells are tiled, each with this much work.
_TILED, _TILING_WORK = 4, 10_000_000
#: Cells whose densities differ by less, relatively, count as one.
_ALIKE = 4e-4
#: A cell that loses more of its density with the pressure was squeezed. A small one is buckled.
_SQUEEZE, _MOST_BUCKLED = 3e-3, 12
#: A plane of spheres has about this area for each, and a crystal this volume.
_AREA_EACH, _VOLUME_EACH = 3.46, 5.66


@dataclass(frozen=True)
class Section:
    """What stays of a vessel's walls if it goes on for ever along x, and in a slab along y too."""

    #: "slab", "tube", or "bar" between flat walls.
    kind: str
    room_y: float
    room_z: float
    #: The vessel's axes that are x, y and z here.
    order: tuple[int, ...]

    @property
    def crowd(self) -> float:
        """About the items in a cell that is one diameter long, and as wide."""
        width, depth = 2 * self.room_y + 1.7, 2 * self.room_z + 1.7
        if self.kind == "tube":
            return 2 * math.pi / 4 * width * width / _VOLUME_EACH
        if self.kind == "slab":
            return _AREA_EACH * depth / _VOLUME_EACH
        return 2 * width * depth / _VOLUME_EACH


def sections(vessel: Vessel) -> Iterator[Section]:
    """Those across which the vessel is thin enough to be mostly cells."""
    halves = np.ptp(vessel.bounds, axis=0) / 2
    order = tuple(np.argsort(-halves, kind="stable").tolist())
    is_flat = vessel.polygon is None and len(vessel.axes[0]) == 1
    if len(vessel.axes) and len(vessel.axes[0]) == 3:
        return
    x, y, z = halves[list(order if is_flat else (0, 1, 2))].tolist()
    if is_flat and x > 3 * y:
        yield Section("bar", y, z, order)
    if 0 < 1.5 * z < min(x, y) and min(x, y) > 2:
        yield Section("slab", 0.0, z, order if is_flat else (0, 1, 2))
    if not is_flat and vessel.polygon is None and z > 2 * x > 0:
        yield Section("tube", x, x, (2, 0, 1))


class Crystal(NamedTuple):
    section: Section
    state: Array

    @property
    def density(self) -> float:
        """The items for each unit of length, or of area."""
        a, _, c, _, _ = self.state[-5:]
        return float((len(self.state) - 5) / 3 / (a * c if self.section.kind == "slab" else a))


class _Hopper:
    def __init__(self, section: Section, count: int, random: Random, meter: Meter) -> None:
        self._section, self._count, self._random, self._meter = section, count, random, meter
        self._cell = self._cell_within(0.0)
        self._free = np.array([1, section.room_y > 0 or section.kind == "slab", section.room_z > 0])

    def _cell_within(self, margin: float) -> cell.Cell:
        kind, y, z = self._section.kind, self._section.room_y, self._section.room_z
        return cell.Cell(self._count, kind, *(max(r - margin * (r + 1), 0.0) for r in (y, z)))

    def densest(self, work: int) -> list[Crystal]:
        """The best two on a walk. They are still squeezed."""
        random, found = self._random, dict[int, Array]()
        here, enthalpy = self._quenched(self._start())
        while self._meter.used < work and not self._meter.spend(6000):
            is_fresh = random.below(3) == 0
            there, reached = self._quenched(self._start() if is_fresh else self._shaken(here))
            if reached < enthalpy * (1 + (0.05 if is_fresh else 0.01) * random.uniform()):
                here, enthalpy = there, reached
                found.setdefault(round(enthalpy * 2000), here)
        return [Crystal(self._section, found[key]) for key in sorted(found)[:2]]

    def _start(self) -> Array:
        """Random places, or in a slab even layers that are each shifted against the last."""
        section, count, random = self._section, self._count, self._random
        points, size = random.in_cube(count, 1.0), 2.2 * count / section.crowd
        shape = [size, 0.0, 0.0, *directions(random.in_ball(1, 1.0)[:, :2])[0]]
        if section.kind != "slab":
            return np.append(points * [size / 2, section.room_y, section.room_z], shape)
        a = math.sqrt(2 * size) * random.uniform(0.8, 1.4)
        shape[:3] = a, a * random.uniform(0, 0.5), 2 * size / a
        if random.below(2) and count > 1:
            level, share = np.arange(count), 1 / (2 + random.below(2))
            shape[:3] = 2.1, 2.1 * (1.5 - 3 * share), 2.1
            shifts = np.outer(level * share % 1, [shape[0] + shape[1], shape[2]])
            heights = section.room_z * (2 * level / (count - 1) - 1)
            return np.append(np.column_stack([shifts, heights]) + 0.02 * points, shape)
        return np.append(points * [a / 2, shape[2] / 2, section.room_z], shape)

    def _shaken(self, state: Array) -> Array:
        random, reach = self._random, self._random.uniform(0.2, 1.2)
        steps = random.in_cube(self._count, reach) * self._free
        return state + np.append(steps, random.in_cube(2, reach / 3).ravel()[:5])

    def _quenched(self, state: Array) -> tuple[Array, float]:
        for pressure in _PRESSURES:
            state, enthalpy = self._cell.minimize(state, pressure, 120, self._meter)
        return state, enthalpy

    def hardened(self, state: Array) -> Crystal | None:
        """Release the pressure. Spheres that stay squeezed across the walls may yet buckle."""
        soft = Crystal(self._section, state)
        stages = [(_MARGIN, _PRESSURES[-1] / 8**k, 400) for k in range(1, 10)]
        quick = next(self._released(self._shaken_by(1e-3, state), stages), None)
        if self._count > _MOST_BUCKLED or (quick and quick.density > (1 - _SQUEEZE) * soft.density):
            return quick
        # Between closer walls it buckles clearly, and it flattens as they give way.
        stages = [(m, 0.8 * m * math.sqrt(m), 2000) for m in (1e-4 / 4**k for k in range(7))]
        found = [quick, *self._released(self._shaken_by(1e-2, state), stages)]
        return max(filter(None, found), key=lambda crystal: crystal.density, default=None)

    def _shaken_by(self, reach: float, state: Array) -> Array:
        return state + np.append(self._random.in_cube(self._count, reach) * self._free, np.zeros(5))

    def _released(self, state: Array, stages: list[tuple[float, float, int]]) -> Iterator[Crystal]:
        """Go through margins, pressures and iterations. Yield each state that scaling makes fit."""
        for margin, pressure, iterations in stages:
            narrow = self._cell_within(margin)
            state, enthalpy = narrow.minimize(state, pressure, iterations, self._meter)
            if enthalpy < math.inf and narrow.overlap < 2 * margin:
                scale = 2 / (2 - narrow.overlap) * (1 + margin / 100)
                if self._is_within(hard := np.append(state[:-2] * scale, state[-2:])):
                    yield Crystal(self._section, hard)

    def _is_within(self, state: Array) -> bool:
        section, points = self._section, state[:-5].reshape(-1, 3)
        if section.kind == "tube":
            return bool(reaches(points, (1, 2)).max() <= section.room_y)
        _, y, z = np.abs(points).max(axis=0)
        return bool(z <= section.room_z and (section.kind == "slab" or y <= section.room_y))


def _along(crystal: Crystal, room: float) -> Array:
    """The most that a stretch of a tube or a bar holds."""
    points, (a, _, _, p, q) = crystal.state[:-5].reshape(-1, 3), crystal.state[-5:]
    repeats = math.ceil((2 * room + np.ptp(points[:, 0])) / a) + 2
    cosines, sines = np.ones(1), np.zeros(1)
    # Each doubling turns all the repeats so far by their number.
    while len(cosines) < repeats:
        p, q = directions(np.array([[p, q]]))[0] if crystal.section.kind == "tube" else (1, 0)
        turned = cosines * p - sines * q, sines * p + cosines * q
        cosines, sines = np.append(cosines, turned[0]), np.append(sines, turned[1])
        p, q = p * p - q * q, 2 * p * q
    (x, y, z), c, s = points.T, cosines[:repeats, None], sines[:repeats, None]
    columns = x + a * np.arange(repeats)[:, None], c * y - s * z, s * y + c * z
    sites = np.stack(columns, axis=-1).reshape(-1, 3)
    sites = sites[np.argsort(sites[:, 0], kind="stable")]
    ends = np.searchsorted(sites[:, 0], sites[:, 0] + 2 * room, side="right")
    first = int((ends - np.arange(len(sites))).argmax())
    chosen = sites[first : ends[first]]
    return np.asarray(chosen - [(chosen[0, 0] + chosen[-1, 0]) / 2, 0, 0])


def _across(crystal: Crystal, vessel: Vessel, random: Random) -> Array:
    """A cut from a slab. Mostly a row of cells runs along a side, with a sphere against it."""
    order = list(crystal.section.order)
    points, (a, b, c, _, _) = crystal.state[:-5].reshape(-1, 3), crystal.state[-5:]
    basis, (low, high) = np.array([[a, 0], [b, c]]), vessel.bounds[:, order[:2]]
    way = basis[0] * (random.below(4) - 1) + basis[1] * (random.below(4) - 1)
    if not way.any() or random.below(4) == 0:
        way = random.in_ball(1, 1.0)[0, :2]
    cosine, sine = directions(way[None])[0]

    def turned(rows: Array) -> Array:
        x, y = rows[:, 0], rows[:, 1]
        return np.column_stack([cosine * x + sine * y, cosine * y - sine * x])

    (u, v), places = turned(basis), turned(points)
    anchors = places[[random.below(len(places)) for _ in range(2)], [0, 1]]
    is_cornered = vessel.polygon is None and len(vessel.axes[0]) == 1
    places += (
        low + 1e-12 * (high - low) - anchors if is_cornered else random.in_cube(1, a + c)[0, :2]
    )
    # The cells that reach into the bounding box, by the inverse of the basis.
    xs, ys = (np.array([low[k] - places[:, k].max(), high[k] - places[:, k].min()]) for k in (0, 1))
    i, j = (xs[:, None] * w[1] - ys * w[0] for w in (v / (a * c), -u / (a * c)))
    i, j = (np.arange(math.floor(k.min()), math.ceil(k.max()) + 1.0) for k in (i, j))
    sites = np.empty((len(i), len(j), len(places), 3))
    for k in (0, 1):
        sites[..., order[k]] = (i[:, None] * u[k] + j * v[k])[..., None] + places[:, k]
    sites[..., order[2]] = points[:, 2]
    return sites.reshape(-1, 3)


def _tiled(crystal: Crystal, vessel: Vessel, random: Random, meter: Meter) -> Array:
    order, best = crystal.section.order, np.empty((0, 3))
    if crystal.section.kind != "slab":
        best = _along(crystal, float(vessel.bounds[1, order[0]]))[:, np.argsort(order)]
        meter.spend(20 * len(best))
        return best
    level, last_work = np.arange(3) != order[2], meter.used + _TILING_WORK
    while meter.used < last_work and not meter.exhausted:
        sites = _across(crystal, vessel, random)
        if (inside := vessel.holds(sites * level)).sum() > len(best):
            best = sites[inside]
        meter.spend(15_000 + 4 * len(sites))
    return best


def _densest(section: Section, count: int, effort: float, seed: int, meter: Meter) -> list[Crystal]:
    work = int(effort * (_WORK + _WORK_EACH * count))
    return _Hopper(section, count, Random(seed), meter).densest(work)


def _tiling(soft: Crystal, vessel: Vessel, seed: int, meter: Meter) -> Array:
    random = Random(seed)
    hard = _Hopper(soft.section, len(soft.state) // 3 - 1, random, meter).hardened(soft.state)
    return np.empty((0, 3)) if hard is None else _tiled(hard, vessel, random, meter)


def _distinct(crystals: Iterable[Crystal], known: list[Crystal]) -> list[Crystal]:
    """The densest few that are new. Of those that are alike, the smallest cell stands for all."""
    kept = list(known)
    for crystal in sorted(crystals, key=lambda each: len(each.state)):
        if all(abs(crystal.density / other.density - 1) > _ALIKE for other in kept):
            kept.append(crystal)
    kept.sort(key=lambda each: -each.density)
    return [each for each in kept[:_TILED] if all(each is not old for old in known)]


def tilings(vessel: Vessel, effort: float, run: Run) -> Iterator[Array]:
    """An effort of 1 takes a second or two. Small cells come first, and give an early answer."""
    tried: dict[Section, list[Crystal]] = {section: [] for section in sections(vessel)}
    for (share, reach), (section, known) in product(((0.2, 1.5), (1, 3)), tried.items()):
        least, most = 1 + int(section.crowd / 3), min(int(reach * section.crowd) + 4, _MOST_ITEMS)
        counts = range(least, most + 1) if section.crowd < _MOST_CROWD else ()
        walks = [partial(_densest, section, k, share * effort, run.random.seed()) for k in counts]
        known += (soft := _distinct(chain.from_iterable(run.map(walks)), known))
        least_density = 0.97 * max((crystal.density for crystal in known), default=0)
        good = (crystal for crystal in soft if crystal.density > least_density)
        yield from run.map([partial(_tiling, c, vessel, run.random.seed()) for c in good])
