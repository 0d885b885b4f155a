"""Recipes that start from order: cuts of a crystal, and templates with about n sites."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from pess.core import Array
from pess.geometry.pairs import lengths
from pess.search.arrays import transformed
from pess.search.auto.layout import Layout, fluid_radius
from pess.search.auto.slices import Slice
from pess.search.outline_space import OutlineSpace
from pess.search.space import Candidate, Space
from pess.search.starts import lattices, stackings
from pess.search.starts.bands import banded
from pess.search.starts.given import eased
from pess.search.starts.groups import Orbits, one_of_each_orbit, orbits_of, point_group
from pess.search.starts.outline_cuts import Floor
from pess.search.starts.resize import carved, kept, resizings

#: The order of the largest group, and so the most sites that a last orbit may need.
_LARGEST_ORBIT = 60


@dataclass(frozen=True)
class Cut:
    """A round piece of a crystal, to be heated until its surface gives way."""

    structure: str
    group: str
    center: tuple[float, ...]
    is_fluid = False

    @classmethod
    def drawn(cls, structure: str, group: str, work: Slice) -> "Cut":
        random = work.random
        if group != "C1":
            centers = [c for *kind, c in lattices.SYMMETRIC_CUTS if kind == [structure, group]]
            cut = cls(structure, group, centers[random.below(len(centers))])
            return cut._shifted(lattices.FARTHEST_CENTER / 2, work)
        if random.below(2):
            center = lattices.random_center(structure, random)
        else:
            trials = work.tuning.tries * (1 + random.below(work.tuning.tries))
            center = lattices.tightest_center(structure, work.space.n, trials, random, work.meter)
        return cls(structure, group, tuple(center.tolist()))

    def varied(self, work: Slice) -> "Cut":
        return self._shifted(work.tuning.cut_shift, work)

    def _shifted(self, reach: float, work: Slice) -> "Cut":
        """Move the centre, as far as the symmetry allows."""
        shift = transformed(work.random.in_ball(1, reach), point_group(self.group).fixed)[0]
        center = np.array(self.center) + shift
        if lengths(center[None])[0] > lattices.FARTHEST_CENTER:
            return self
        return replace(self, center=tuple(center.tolist()))

    def layouts(self, work: Slice) -> Iterator[Layout]:
        n, random = work.space.n, work.random
        sites = lattices.cut(self.structure, n + n // 8 + _LARGEST_ORBIT, np.array(self.center))
        while True:
            if self.group == "C1":
                shifted = sites - random.in_ball(1, random.uniform(0, work.tuning.cut_shift))
                orbits, centers = Orbits.plain(n), kept(shifted, lengths(shifted), n)
            else:
                leaders, sizes = one_of_each_orbit(self.group, sites)
                count = int(np.argmin(np.abs(np.cumsum(sizes) - n))) + 1
                orbits, centers = orbits_of(self.group, leaders[:count])
            work.meter.spend(_layout_cost(n))
            yield Layout(orbits, centers, float(lengths(centers).max()) + 1)


@dataclass(frozen=True, eq=False)
class Template:
    """About n sites, which get their vacancies or their extra spheres afresh each time."""

    sites: Array
    radius: float
    group = "C1"
    is_fluid = False

    def varied(self, work: Slice) -> "Template":
        return self

    def layouts(self, work: Slice) -> Iterator[Layout]:
        space, random, orbits = work.space, work.random, Orbits.plain(work.space.n)
        sites = self.sites + space.shifts(len(self.sites), work.tuning.nudge[0], random)
        mended = resizings(sites, self.radius, space, random, work.meter)
        while True:
            # A surplus is often taken from one patch, as scattered vacancies leave it rigid.
            carves = len(sites) > space.n and random.below(2)
            work.meter.spend(_layout_cost(space.n))
            yield Layout(
                orbits, carved(sites, space, random) if carves else next(mended), self.radius
            )


def _layout_cost(n: int) -> int:
    return 10_000 + 20 * n


def given(start: Candidate, space: Space) -> Template:
    return Template(*eased(start, space, fluid_radius(space.holding(len(start.centers)))))


def grafted(host: Template, work: Slice) -> Template:
    """A donor's patch brings the spheres that the host lacks, or has as many fewer."""
    sites = work.grafted(host.sites, host.radius)
    return host if sites is None else Template(sites, host.radius)


def _near(radius: float, work: Slice) -> float:
    """The radius for another volume, which is more often near than far."""
    volume = sum(work.random.uniform(*work.tuning.template_volume) for _ in range(2)) / 2
    change = round((volume - 1) / work.tuning.volume_step) * work.tuning.volume_step
    return max(1.0, radius * (1 + change / work.space.growing_axes))


def stacking(work: Slice) -> Template:
    tightest, random = stackings.tightest(work.space), work.random
    radius = _near(tightest.radius, work)
    if not (patterns := stackings.nearest(work.space, radius, work.tuning.stackings)):
        return Template(*tightest)
    alike = patterns[random.early(len(patterns))]
    return Template(2 * alike[random.below(len(alike))].points(), radius)


def bands(work: Slice) -> Template:
    """A hexagonal crystal with slanting bands of square cells."""
    shrinking = work.random.uniform(1 - work.tuning.volume_step, 1)
    radius = max(1.0, stackings.tightest(work.space).radius * shrinking)
    return Template(banded(work.space, radius, work.tuning.tries, work.random, work.meter), radius)


def tiling(work: Slice) -> Template:
    """A regular layout within an outline."""
    space, random, tries = work.space, work.random, work.tuning.tries
    assert isinstance(space, OutlineSpace)
    radius = _near(space.rough_radius, work)
    floor = Floor(space, radius, random.uniform(0, work.tuning.tiling_leeway))
    sites = 2 * floor.fullest(1 + random.below(tries), random, work.meter).points()
    if not 0 < len(sites) < 3 * space.n + tries:
        sites = space.scatter(space.n, radius, random)
    return Template(sites, radius)
