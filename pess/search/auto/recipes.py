"""Recipes for the layouts that anneals start from."""

from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from pess.core import Array, Meter, Random
from pess.core.elementary import cbrt
from pess.geometry.pairs import lengths, reaches
from pess.search.anneal import COLD, HOT, Annealer
from pess.search.arrays import transformed
from pess.search.auto.settings import AutoSettings
from pess.search.space import Space
from pess.search.starts import lattices, stackings
from pess.search.starts.groups import Orbits, one_of_each_orbit, orbits_of, point_group
from pess.search.starts.resize import carved, resized

_STRUCTURES = ("fcc", "hcp", "icosahedral", "decahedral")
#: How often each point group is drawn. Those that won most over n = 100..900 lead.
_GROUPS = {
    **{"C2": 3, "C3": 5, "C4": 0.4, "C5": 7, "C6": 0.4},
    **{"D2": 0.5, "D3": 1.5, "D4": 0.3, "D5": 3.5, "D6": 0.8},
    **{"S2": 4, "S4": 1, "S6": 2, "S10": 2, "T": 1.8, "O": 0.3, "I": 0.3},
}
#: The share of the places on an axis that spheres take in good packings, by its fold.
_OCCUPANCY = {2: 0.3, 3: 0.45, 4: 0.55, 5: 0.68, 6: 0.6}
#: Random layouts without and with symmetry, and cuts without and with.
_KINDS = (0.06, 0.56, 0.1, 0.28)
#: Stackings are sought at volumes this far apart, and so many at each.
_SIZE_STEP, _RANKS = 0.02, 12


class Layout(NamedTuple):
    orbits: Orbits
    #: One for each orbit.
    centers: Array
    radius: float
    #: Where the anneal begins.
    coldness: float


def _fluid_radius(space: Space) -> float:
    if space.is_ball:
        return cbrt(space.n / 0.62) + 0.35
    return stackings.tightest(space).radius * (1 + 0.12 / sum(map(len, space.growing)))


def _places(radius: float) -> int:
    """On one half-axis."""
    return int((radius + 0.5) / 2)


@dataclass(frozen=True)
class Scatter:
    """Random orbits of a point group. With "C1", simply a random layout."""

    group: str
    #: The number of spheres at the origin, on each class of half-axes, and elsewhere.
    central: int
    on_axes: tuple[int, ...]
    general: int

    @classmethod
    def plain(cls, n: int) -> "Scatter":
        return cls("C1", 0, (), n)

    @classmethod
    def completed(cls, group: str, central: int, on_axes: list[int], n: int) -> "Scatter | None":
        """Fill up with general orbits, if that comes near enough to n spheres."""
        matrices, axes, _ = point_group(group)
        rest = n - central - sum(k * axis.copies for k, axis in zip(on_axes, axes, strict=True))
        # A sphere too many is easier to mend than one too few.
        general = max(1, (rest + 2 * len(matrices) // 3) // len(matrices))
        surplus = general * len(matrices) - rest
        if not -(1 + n // 200) <= surplus <= 3 + n // 100:
            return None
        return cls(group, central, tuple(on_axes), general)

    @classmethod
    def drawn(cls, group: str, n: int, random: Random) -> "Scatter | None":
        _, axes, fixed = point_group(group)
        most = _places(_fluid_radius(Space(n)))
        for _ in range(20):
            # Where an axis is fixed, the origin is no place of its own.
            central = 0 if fixed.any() else random.below(2)
            on_axes = [
                sum(random.uniform() < _OCCUPANCY[axis.fold] for _ in range(most)) for axis in axes
            ]
            if recipe := cls.completed(group, central, on_axes, n):
                return recipe
        return None

    def varied(self, n: int, random: Random) -> "Scatter":
        if not self.on_axes or random.uniform() < 0.5:
            return self
        on_axes = [max(0, count + random.weighted([1, 2, 1]) - 1) for count in self.on_axes]
        return self.completed(self.group, self.central, on_axes, n) or self

    def layout(self, space: Space, random: Random, meter: Meter) -> Layout:
        radius = _fluid_radius(space)
        on_axes = []
        for count, axis in zip(self.on_axes, point_group(self.group).axes, strict=True):
            places = max(count, _places(radius))
            for k in random.in_cube(places, 1)[:, 0].argsort(kind="stable")[:count]:
                on_axes.append(axis.direction * (radius - 1) * (k + random.uniform(0.8, 1)) / places)
        central, general = np.zeros((self.central, 3)), space.scatter(self.general, radius, random)
        return Layout(*orbits_of(self.group, np.vstack([central, *on_axes, general])), radius, HOT)


@dataclass(frozen=True)
class Cut:
    """A round piece of a crystal, to be heated until its surface gives way."""

    structure: str
    group: str
    center: tuple[float, ...]
    coldness: float

    @classmethod
    def drawn(cls, n: int, random: Random, meter: Meter) -> "Cut":
        structure = _STRUCTURES[random.below(len(_STRUCTURES))]
        if random.uniform() < 0.5:
            center = lattices.random_center(structure, random)
        else:
            center = lattices.tightest_center(structure, n, 8 + random.below(100), random, meter)
        return cls(structure, "C1", tuple(center.tolist()), random.uniform(15, 34))

    @classmethod
    def drawn_symmetric(cls, random: Random) -> "Cut":
        symmetry = lattices.SYMMETRIC_CUTS[random.below(len(lattices.SYMMETRIC_CUTS))]
        return cls(*symmetry, random.uniform(14, 28))._shifted(1.5, random)

    def _shifted(self, reach: float, random: Random) -> "Cut":
        """Move the centre, as far as the symmetry allows."""
        shift = transformed(random.in_ball(1, reach), point_group(self.group).fixed)[0]
        center = np.array(self.center) + shift
        if lengths(center[None])[0] > lattices.FARTHEST_CENTER:
            return self
        return replace(self, center=tuple(center.tolist()))

    def varied(self, n: int, random: Random) -> "Cut":
        coldness = max(12.0, self.coldness * random.uniform(0.85, 1.15))
        return replace(self, coldness=coldness)._shifted(0.3, random)

    def layout(self, space: Space, random: Random, meter: Meter) -> Layout:
        n = space.n
        if self.group == "C1":
            orbits, centers = (
                Orbits.plain(n),
                lattices.cut(self.structure, n, np.array(self.center)),
            )
        else:
            sites = lattices.cut(self.structure, n + 60, np.array(self.center))
            leaders, sizes = one_of_each_orbit(self.group, sites)
            count = int(np.argmin(np.abs(np.cumsum(sizes) - (n + 0.6)))) + 1
            orbits, centers = orbits_of(self.group, leaders[:count])
        meter.spend(30 * n)
        return Layout(orbits, centers, float(lengths(centers).max()) + 1, self.coldness)


@dataclass(frozen=True)
class Stacked:
    """A regular stacking with about n sites, to be given vacancies or extra spheres."""

    #: Steps of `_SIZE_STEP` from the tightest stacking's radius, and the rank among those there.
    step: int
    rank: int
    coldness: float

    @classmethod
    def drawn(cls, random: Random) -> "Stacked":
        return cls(random.below(9) - 3, random.early(_RANKS), random.uniform(20, 50))

    def varied(self, n: int, random: Random) -> "Stacked":
        return replace(self, coldness=max(15.0, self.coldness * random.uniform(0.85, 1.15)))

    def layout(self, space: Space, random: Random, meter: Meter) -> Layout:
        tightest = stackings.tightest(space)
        radius = tightest.radius * (1 + self.step * _SIZE_STEP / sum(map(len, space.growing)))
        patterns = stackings.nearest(space, max(radius, 1.0), _RANKS)
        meter.spend(20_000 + 30 * space.n)
        if patterns:
            sites = 2 * patterns[self.rank % len(patterns)].points()
        else:
            sites, radius = tightest
        if len(sites) > space.n and random.uniform() < 0.5:
            sites = carved(sites, space.n, random)
        centers = resized(
            sites + space.shifts(len(sites), 0.02, random), radius, space, random, meter
        )
        return Layout(Orbits.plain(space.n), centers, radius, self.coldness)


@dataclass(frozen=True, eq=False)
class Overfilled:
    """A structure that froze with a few spheres too many, to be given vacancies."""

    centers: Array
    radius: float

    @classmethod
    def drawn(cls, space: Space, random: Random, meter: Meter) -> "Overfilled":
        fuller = space.holding(space.n + 1 + random.below(2 + space.n // 12))
        radius = _fluid_radius(space)
        annealer = Annealer(fuller, Orbits.plain(fuller.n), random, meter)
        annealer.place(fuller.scatter(fuller.n, radius, random), radius, HOT)
        annealer.cool(2000 + random.early(8000), HOT, COLD)
        return cls(*annealer.state())

    def varied(self, n: int, random: Random) -> "Overfilled":
        return self

    def layout(self, space: Space, random: Random, meter: Meter) -> Layout:
        centers = carved(self.centers, space.n, random)
        return Layout(Orbits.plain(space.n), centers, self.radius, random.uniform(25, 35))


@dataclass(frozen=True, eq=False)
class Given:
    """The user's start, brought to n spheres afresh each time."""

    centers: Array
    radius: float

    @classmethod
    def of(cls, centers: Array, space: Space) -> "Given":
        """Centres that are far too crowded or too sparse are scaled to a fluid's density."""
        centers, scales = centers * space.free, np.ones(3)
        reach = float(space.reaches(centers).max())
        usual = _fluid_radius(space.holding(len(centers))) - 1
        if not 0.7 * usual < reach < 1.5 * usual:
            scales[list(sum(space.growing, ()))], reach = (
                usual / reach if reach > 1e-9 else 0,
                usual,
            )
        for axes, room in space.fixed:
            if (needed := float(reaches(centers, axes).max())) > room + 0.1:
                scales[list(axes)] = room / needed
        # The nudge parts coincident centres, and is too small to change the basin.
        return cls(centers * scales + space.shifts(len(centers), 1e-5, Random(0)), reach + 1)

    def varied(self, n: int, random: Random) -> "Given":
        return self

    def layout(self, space: Space, random: Random, meter: Meter) -> Layout:
        centers = resized(self.centers, self.radius, space, random, meter)
        return Layout(Orbits.plain(space.n), centers, self.radius, random.uniform(22, 45))


Recipe = Scatter | Cut | Stacked | Overfilled | Given


def fresh_recipe(space: Space, settings: AutoSettings, random: Random, meter: Meter) -> Recipe:
    n = space.n
    # The bulk of a large packing is a crystal, which no anneal of a fluid would live to grow.
    bulk = 1 + n * n / 400_000
    if not space.is_ball:
        kind = random.weighted([1, settings.annealing / bulk, settings.lattices * bulk])
        if kind == 1:
            return Overfilled.drawn(space, random, meter)
        return Stacked.drawn(random) if kind else Scatter.plain(n)
    allowed = (True, settings.symmetry, settings.lattices, settings.symmetry and settings.lattices)
    weights = [w * on * b for w, on, b in zip(_KINDS, allowed, (1, 1, bulk, bulk), strict=True)]
    match random.weighted(weights):
        case 1:
            group = list(_GROUPS)[random.weighted(list(_GROUPS.values()))]
            if recipe := Scatter.drawn(group, n, random):
                return recipe
        case 2:
            return Cut.drawn(n, random, meter)
        case 3:
            return Cut.drawn_symmetric(random)
    return Scatter.plain(n)
