"""What is to be packed into what, in the user's units and in those of the search.

The search knows only unit items without gaps, with three coordinates. A gap becomes part of the
item, and a wall is known by its *room*: how far from the middle a centre may lie.
"""

from dataclasses import dataclass, field, fields, replace
from fractions import Fraction
from typing import Any, ClassVar

import numpy as np

from pess.core import Array
from pess.geometry import containers
from pess.geometry.containers import Container, Sphere, checked_container
from pess.support.checks import InputError, clearance, length

#: An exact fit may come back larger by less than this, relatively, as rounding needs it.
ROUNDING = 1e-12


def typed(value: float) -> Fraction:
    """A number as it was typed: 0.3 / 0.1 is 3."""
    return Fraction(str(value))


@dataclass(frozen=True)
class Problem:
    container: Container = field(default_factory=Sphere)
    sphere_radius: float = 1.0
    gap: float = 0.0
    wall_gap: float = 0.0
    #: What `solve` seeks: the "size" of the container, or the items' "diameter" or "spacing".
    sought: ClassVar[str] = "size"
    larger_is_better: ClassVar[bool] = False

    @classmethod
    def checked(
        cls, container: object, sphere_radius: object, gap: object = 0, wall_gap: object = 0
    ) -> "Problem":
        gap = clearance("the gap", gap)
        return cls(
            Sphere() if container is None else checked_container(container),
            # Points are items of radius 0, and their spacing is the gap.
            (clearance if gap else length)("the sphere radius", sphere_radius),
            gap,
            clearance("the wall gap", wall_gap),
        )

    @classmethod
    def from_document(cls, document: dict[str, Any], key: str = "container") -> "Problem":
        unit = document.get("unit")
        container = containers.from_document(document[key], unit) if key in document else None
        gaps = document.get("gap", 0), document.get("wall_gap", 0)
        return cls.checked(container, document.get("sphere_radius", 1), *gaps)

    def lengths(self) -> tuple[float, float, float]:
        return self.sphere_radius, self.gap, self.wall_gap

    def keywords(self) -> dict[str, Any]:
        """As `solve` takes it."""
        return {each.name: getattr(self, each.name) for each in fields(self)}

    def items(self) -> str:
        return self.container.items() if self.has_bodies else "points"

    @property
    def has_bodies(self) -> bool:
        """Points have none."""
        return self.sphere_radius > 0 or self.sought == "diameter"

    def gaps(self) -> dict[str, float]:
        """Those that are not 0, as a file names them."""
        return {name: getattr(self, name) for name in ("gap", "wall_gap") if getattr(self, name)}

    def solvable(self) -> "Problem":
        """Refuse it unless there is a least size to find."""
        container = self.container
        if None not in container.size:
            raise InputError(
                f"no extent of the {container.words()} is left to find: make one `auto` "
                "(None in Python), seek the largest items with `--diameter auto`, or ask `fit` "
                "how many it holds"
            )
        self._check_rooms()
        return self

    def _check_rooms(self) -> None:
        container = self.container
        for name, size, room in zip(container.names(), container.size, self.rooms(), strict=True):
            if room is not None and room < 0:
                least = 2 * (self.sphere_radius + self.wall_gap)
                raise InputError(
                    f"the {container.shape}'s {name} of {size:.15g} holds nothing: "
                    f"it must be at least {least:.15g}"
                )

    @property
    def is_ball(self) -> bool:
        return self.container.walls == Sphere.walls

    @property
    def is_plain(self) -> bool:
        """Whether it is the paper's problem, which format version 1 holds."""
        return self.is_ball and not self.gaps()

    @property
    def unit(self) -> float:
        """The length that is 1 to the search."""
        return self.sphere_radius + self.gap / 2

    def rooms(self) -> tuple[Fraction | None, ...]:
        radius = typed(self.sphere_radius)
        inset, unit = radius + typed(self.wall_gap), radius + typed(self.gap) / 2
        return tuple(
            None if size is None else (typed(size) / 2 - inset) / unit
            for size in self.container.size
        )

    def unit_centers(self, centers: Array) -> Array:
        return np.pad(centers / self.unit, ((0, 0), (0, 3 - centers.shape[1])))

    def figure(self, unit_radius: float) -> float:
        """From the search's radius to the one that is reported: a sphere's radius, or a size."""
        half = unit_radius * self.unit + (self.wall_gap - self.gap / 2)
        return half * self.halves

    def unit_radius(self, figure: float) -> float:
        return (figure / self.halves - (self.wall_gap - self.gap / 2)) / self.unit

    def figure_of(self, found: "Problem") -> float:
        """That of a complete problem which solves this one."""
        return found.container.extents[self.container.size.index(None)] / 2 * self.halves

    def completed(self, figure: float) -> "Problem":
        """The complete problem with this value of what is sought."""
        size = [
            figure * 2 / self.halves if asked is None else asked for asked in self.container.size
        ]
        return replace(self, container=self.container.of(size))

    def half_of(self, figure: float) -> float:
        return figure / self.halves

    def admits(self, other: "Problem") -> bool:
        """Whether a packing for the other problem, whose size is complete, solves this one."""
        if replace(other, container=self.container) != self:
            return False
        if other.container.walls != self.container.walls:
            return False
        sizes = list(zip(self.container.size, other.container.extents, strict=True))
        fixed_agree = all(0 <= found / asked - 1 < ROUNDING for asked, found in sizes if asked)
        return fixed_agree and len({found for asked, found in sizes if asked is None}) <= 1

    @property
    def measure(self) -> str:
        """The name of the figure."""
        return self.container.measure if self.sought == "size" else self.sought

    @property
    def halves(self) -> int:
        """The figure over half the size."""
        return 1 if self.container.measure == "radius" else 2
