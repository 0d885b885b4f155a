"""Random layouts, under one of the container's symmetry groups."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from pess.core import Array
from pess.geometry.pairs import reaches
from pess.search.arrays import transformed
from pess.search.auto.layout import Layout, fluid_radius
from pess.search.auto.slices import Slice
from pess.search.space import PROBES, Space
from pess.search.starts.groups import orbits_of, point_group

_GROUPS = (
    *("C1", "C2", "C3", "C4", "C5", "C6", "D2", "D3", "D4", "D5", "D6"),
    *("S2", "S4", "S6", "S10", "T", "O", "I"),
)
#: The same groups, turned. In a sphere they would be nothing new.
_TURNED = ("C2x", "C2y", "C2xy", "D2xy", "C3xyz", "D3xyz", "S6xyz")


@lru_cache(maxsize=64)
def groups_of(space: Space) -> list[str]:
    """The groups that map the container onto itself, and move its spheres each in another way."""
    probes = PROBES * space.free

    def suits(group: str) -> bool:
        matrices = point_group(group).matrices
        images = [transformed(probes, matrix) for matrix in matrices]
        # In a plane, a group with a reflection across it repeats one without.
        proper = space.free.all() or not group.startswith("S")
        moves = not any(np.allclose(image, probes) for image in images[1:])
        return proper and moves and all(map(space.keeps, matrices[1:]))

    return list(filter(suits, _GROUPS if space.is_ball else (*_GROUPS, *_TURNED)))


def _length(direction: Array, space: Space, radius: float) -> float:
    """How far a centre can go from the middle along a half-axis."""
    if (direction * (1 - space.free)).any():
        return 0.0
    walls = zip(space.axes, space.rooms_at(radius), strict=True)
    return min(room / max(float(reaches(direction[None], a)[0]), 1e-9) for a, room in walls if room)


def _places(length: float) -> int:
    return int((length + 1.5) / 2)


@dataclass(frozen=True)
class Scatter:
    """Random orbits of a point group. With "C1", simply a random layout."""

    #: The container, with the number of spheres that is aimed at.
    space: Space
    group: str
    #: The number of spheres at the origin, on each class of half-axes, and elsewhere.
    central: int
    on_axes: tuple[int, ...]
    general: int
    is_fluid = True

    @classmethod
    def completed(
        cls, group: str, central: int, on_axes: list[int], space: Space, work: Slice
    ) -> "Scatter | None":
        """Fill up with general orbits, if that comes near enough to n spheres."""
        n, (matrices, axes, _) = space.n, point_group(group)
        rest = n - central - sum(k * axis.copies for k, axis in zip(on_axes, axes, strict=True))
        slack, order = 2 + work.tuning.miscount * n, len(matrices)
        # A fluid without symmetry has no reason to miss the count.
        general = max(1, int(rest + work.random.uniform(0, slack / 2) * (order > 1)) // order)
        if not -slack <= general * order - rest <= slack / 2:
            return None
        return cls(space, group, central, tuple(on_axes), general)

    @classmethod
    def drawn(cls, group: str, space: Space, work: Slice) -> "Scatter":
        random = work.random
        _, axes, fixed = point_group(group)
        places = [_places(_length(axis.direction, space, fluid_radius(space))) for axis in axes]
        for _ in range(2 * work.tuning.tries):
            # Where an axis is fixed, the origin is no place of its own.
            central = 0 if (fixed * space.free).any() else random.below(2)
            on_axes = [
                sum(random.uniform() < work.tuning.occupancy(axis.fold) for _ in range(count))
                for count, axis in zip(places, axes, strict=True)
            ]
            if recipe := cls.completed(group, central, on_axes, space, work):
                return recipe
        return cls(space, "C1", 0, (), space.n)

    def varied(self, work: Slice) -> "Scatter":
        random = work.random
        if not self.on_axes or random.below(2):
            return self
        on_axes = [max(0, count + random.below(2) - random.below(2)) for count in self.on_axes]
        return self.completed(self.group, self.central, on_axes, self.space, work) or self

    def layouts(self, work: Slice) -> Iterator[Layout]:
        while True:
            yield self._layout(work)

    def _layout(self, work: Slice) -> Layout:
        space, random, radius = self.space, work.random, fluid_radius(self.space)
        leaders = [np.zeros((self.central, 3))]
        for count, axis in zip(self.on_axes, point_group(self.group).axes, strict=True):
            if count and (length := _length(axis.direction, space, radius)):
                places = max(count, _places(length))
                taken = random.in_cube(places, 1)[:, 0].argsort(kind="stable")[:count]
                shares = (taken + 1) / places
                leaders.append(length * shares[:, None] * axis.direction)
        leaders.append(space.scatter(self.general, radius, random))
        return Layout(*orbits_of(self.group, np.vstack(leaders)), radius)
