"""Where new members of the population come from: a recipe, annealed and quenched."""

import math
from dataclasses import dataclass, replace

import numpy as np

from pess._pairs import lengths
from pess.core import Array, Meter, Random
from pess.core.elementary import cbrt
from pess.search import lattices
from pess.search.anneal import Annealer
from pess.search.groups import SYMMETRIES, point_group
from pess.search.quench import Basin, Quencher
from pess.search.resize import resized
from pess.search.settings import AutoSettings

STRUCTURES = ("fcc", "hcp", "icosahedral", "decahedral")


def _fluid_radius(n: int) -> float:
    return cbrt(n / 0.62) + 0.35


@dataclass(frozen=True)
class Symmetric:
    """Random orbits of a point group. With "C1", simply a random layout."""

    group: str
    #: The number of spheres at the origin, on each class of half-axes, and elsewhere.
    central: int
    on_axes: tuple[int, ...]
    general: int

    @property
    def name(self) -> str:
        return self.group

    @property
    def speedup(self) -> int:
        return len(point_group(self.group).matrices)

    @classmethod
    def completed(
        cls, group: str, central: int, on_axes: tuple[int, ...], n: int
    ) -> "Symmetric | None":
        """Fill up with general orbits, if that comes near enough to n spheres."""
        matrices, axes, _ = point_group(group)
        rest = n - central
        rest -= sum(count * int(axis.images.sum()) for count, axis in zip(on_axes, axes, strict=True))
        # A sphere too many is easier to mend than one too few.
        general = max(0, (rest + 2 * len(matrices) // 3) // len(matrices))
        surplus = general * len(matrices) - rest
        if not -(1 + n // 200) <= surplus <= 3 + n // 100:
            return None
        return cls(group, central, on_axes, general)

    @classmethod
    def drawn(cls, group: str, n: int, random: Random) -> "Symmetric | None":
        _, axes, has_center = point_group(group)
        most = int((_fluid_radius(n) + 0.5) / 2)
        for _ in range(20):
            central = random.below(2) if has_center else 0
            on_axes = tuple(random.below(most + 1) for _ in axes)
            if recipe := cls.completed(group, central, on_axes, n):
                return recipe
        return None

    def varied(self, n: int, random: Random) -> "Symmetric":
        if not self.on_axes or random.uniform() < 0.5:
            return self
        on_axes = tuple(max(0, count + random.weighted([1, 2, 1]) - 1) for count in self.on_axes)
        return self.completed(self.group, self.central, on_axes, n) or self

    def annealer(
        self, n: int, settings: AutoSettings, random: Random, meter: Meter
    ) -> tuple[Annealer, float]:
        group, radius = point_group(self.group), _fluid_radius(n)
        only_itself = np.arange(len(group.matrices)) == 0
        centers = [np.zeros(3)] * self.central
        images = [only_itself] * self.central
        projectors = [np.zeros((3, 3))] * self.central
        for count, axis in zip(self.on_axes, group.axes, strict=True):
            for k in range(count):
                centers.append(axis.direction * (radius - 1) * (k + random.uniform(0.6, 1)) / count)
                images.append(axis.images)
                projectors.append(axis.direction[:, None] * axis.direction)
        free = np.ones((self.general, len(group.matrices)), dtype=bool)
        annealer = Annealer(
            group.matrices,
            np.vstack([*images, free]).T,
            np.array(projectors).reshape(-1, 3, 3),
            settings,
            random,
            meter,
        )
        layout = np.vstack([*centers, random.in_ball(self.general, radius - 1)])
        annealer.place(layout, radius, settings.hot)
        annealer.cool(300, settings.hot, settings.hot)
        return annealer, settings.hot


@dataclass(frozen=True)
class LatticeCut:
    """A round piece of a crystal, heated until its surface gives way."""

    name: str
    center: tuple[float, ...]
    coldness: float
    speedup = 1

    @classmethod
    def drawn(cls, structure: str, n: int, random: Random, meter: Meter) -> "LatticeCut":
        if random.uniform() < 0.5:
            center = lattices.random_center(structure, random)
        else:
            center = lattices.tightest_center(structure, n, 8 + random.below(100), random, meter)
        return cls(structure, tuple(center.tolist()), random.uniform(15, 34))

    def varied(self, n: int, random: Random) -> "LatticeCut":
        center = np.array(self.center) + random.in_ball(1, 0.3)[0]
        return replace(
            self,
            center=tuple(np.clip(center, -1.5, 1.5).tolist()),
            coldness=max(12.0, self.coldness * random.uniform(0.85, 1.15)),
        )

    def annealer(
        self, n: int, settings: AutoSettings, random: Random, meter: Meter
    ) -> tuple[Annealer, float]:
        centers = lattices.cut(self.name, n, np.array(self.center))
        annealer = Annealer.plain(n, settings, random, meter)
        annealer.place(centers, float(lengths(centers).max()) + 1, self.coldness)
        return annealer, self.coldness


Recipe = Symmetric | LatticeCut


def fresh_recipe(n: int, settings: AutoSettings, random: Random, meter: Meter) -> Recipe:
    kind = random.weighted([settings.plain, settings.symmetric, settings.lattice])
    if kind == 2:
        return LatticeCut.drawn(STRUCTURES[random.below(len(STRUCTURES))], n, random, meter)
    symmetric = Symmetric.drawn(SYMMETRIES[random.below(len(SYMMETRIES))], n, random)
    return symmetric if kind == 1 and symmetric else Symmetric("C1", 0, (), n)


def found(
    recipe: Recipe,
    n: int,
    steps: int,
    ceiling: float,
    settings: AutoSettings,
    random: Random,
    meter: Meter,
) -> Basin | None:
    """Anneal a recipe, and return the best basin on the way if its enthalpy is below the ceiling."""
    annealer, first = recipe.annealer(n, settings, random, meter)
    last = max(settings.cold, first + 8)
    quench = Quencher(n, settings, meter)
    # A long anneal can afford to look into several basins as it freezes.
    looks = min(8, 1 + steps // (8000 * recipe.speedup))
    shares = [0.0] + [1 - 0.5 * k / looks for k in reversed(range(looks))]
    best = None
    for begin, end in zip(shares, shares[1:]):
        annealer.cool(
            int(steps * (end - begin)), first + (last - first) * begin, first + (last - first) * end
        )
        centers, radius = annealer.system.centers(), annealer.system.radius
        if recipe.speedup > 1:
            centers, radius = _released(centers, radius, n, settings, random, meter)
        if basin := quench(centers, radius, ceiling):
            best, ceiling = basin, basin.enthalpy
        if meter.exhausted:
            break
    return best


def _released(
    centers: Array, radius: float, n: int, settings: AutoSettings, random: Random, meter: Meter
) -> tuple[Array, float]:
    """Give up the symmetry, and mend the count."""
    annealer = Annealer.plain(n, settings, random, meter)
    annealer.place(resized(centers, radius, n, random, meter), radius, settings.cold)
    annealer.cool(settings.release_steps, settings.cold, 2 * settings.cold)
    return annealer.system.centers(), annealer.system.radius
