"""The immutable `Packing`."""

import copy
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import Any, ClassVar, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from pess.core import Array
from pess.geometry.containers import Container, Sphere
from pess.geometry.decimals import doubled, halved
from pess.geometry.problem import Problem
from pess.support.checks import InputError, center_array, length
from pess.support.units import checked_unit


class Rivals(NamedTuple):
    """The readings of an ambiguous file, which agree only on whether it is exactly feasible."""

    #: The deepest overlap of each.
    depths: tuple[float, ...] = ()
    #: What to say where a tolerance tells them apart.
    refusal: str = ""


class Written(NamedTuple):
    """A packing as a file spells it. Exact checks need the digits that doubles lose."""

    #: Decimal strings, a row for each item, not yet relative to `origin`.
    centers: NDArray[np.object_]
    origin: tuple[str, ...]
    #: Half of each entry of the container's size.
    halves: tuple[str, ...]
    sphere_radius: str
    gap: str
    wall_gap: str
    #: What the reader assumed where the file was silent, and what it left aside.
    assumptions: tuple[str, ...] = ()
    rivals: Rivals = Rivals()
    #: Of an outline, where the file has more digits than its doubles.
    rings: Sequence[Sequence[Sequence[str]]] = ()


def half_width(container: Container) -> float:
    """Along x. It refuses a container whose size is left open."""
    extents = container.extents
    return extents[0] / 2 if container.base is None else float(np.ptp(container.bounds(), 0)[0]) / 2


def unit_of(container: Container, unit: str | None) -> str | None:
    """The unit that was given, or else that of the container's outline."""
    drawn: str | None = container.base and container.base.unit
    if None not in (checked_unit(unit), drawn) and unit != drawn:
        raise InputError(f"the outline is in {drawn}, and so the other lengths cannot be in {unit}")
    return unit or drawn


@dataclass(frozen=True, eq=False, repr=False, init=False)
class Packing:
    """Equal spheres or circles in a container: about the origin, or in an outline's coordinates.

    Give the `radius` of a spherical container, or any `container`. `gap` is the least clearance
    that two items must keep, and `wall_gap` that to the wall. Packings that pess finds are exactly
    feasible. One that you build or load may not be: ask `pess.verify`.

    >>> pair = Packing([[-1, 0, 0], [1, 0, 0]], radius=2)
    >>> pair.n, pair.density
    (2, 0.25)
    >>> from pess import Rectangle
    >>> Packing([[-1, 0], [1, 0]], container=Rectangle(4, 2)).container.size
    (4.0, 2.0)
    """

    centers: Array
    #: Half the container's width along x: the radius of a round wall.
    radius: float
    sphere_radius: float
    container: Container
    gap: float
    wall_gap: float
    #: The name of the unit of length, if it is known. Packings compare by their numbers alone.
    unit: str | None
    _written: Written | None = field(default=None, init=False)
    #: Draws it for a notebook. The package sets this, as pictures are a layer above.
    _draw: ClassVar[Callable[["Packing"], bytes | None]]

    def __init__(
        self,
        centers: ArrayLike,
        radius: float | None = None,
        sphere_radius: float = 1.0,
        *,
        container: Container | None = None,
        gap: float = 0.0,
        wall_gap: float = 0.0,
        unit: str | None = None,
    ) -> None:
        problem = Problem.checked(container, sphere_radius, gap, wall_gap)
        container = problem.container
        checked = center_array(centers, columns=container.dimensions())
        if problem.is_ball and (radius is not None or None in container.size):
            container = Sphere(2 * length("the container radius", radius))
        elif radius is not None and radius != half_width(container):
            raise InputError(f"give a radius or a {container.shape}, not both")
        vars(self).update(
            # An array over bytes cannot be made writable again.
            centers=np.frombuffer(checked.tobytes()).reshape(checked.shape),
            radius=half_width(container),
            sphere_radius=problem.sphere_radius,
            container=container,
            gap=problem.gap,
            wall_gap=problem.wall_gap,
            unit=unit_of(container, unit),
        )

    @classmethod
    def _of(cls, centers: ArrayLike, problem: Problem) -> "Packing":
        return cls(centers, **problem.keywords())

    @classmethod
    def _from_written(cls, shape: Container, written: Written, centers: Array) -> "Packing":
        """`centers` are the written ones as doubles, less the origin."""
        container = shape.with_size([2 * float(half) for half in written.halves])
        lengths = map(float, (written.sphere_radius, written.gap, written.wall_gap))
        packing = cls._of(centers, Problem(container, *lengths))
        object.__setattr__(packing, "_written", written)
        return packing

    def _in(self, unit: str | None) -> "Packing":
        """The same numbers, with this name for their unit."""
        named = copy.copy(self)
        vars(named)["unit"] = unit_of(self.container, unit)
        return named

    @property
    def _placed(self) -> NDArray[Any]:
        """The centres as they are to be written: from the origin of `_middle`, in all digits."""
        return self._written.centers if self._written else self.centers

    @property
    def _radius_text(self) -> str:
        return self._written.sphere_radius if self._written else str(self.sphere_radius)

    @property
    def _middle(self) -> tuple[str, ...]:
        return self._written.origin if self._written else ("0",) * self.centers.shape[1]

    @property
    def _ends(self) -> list[tuple[str, str]]:
        """Of the container's bounding box along each axis, as they are to be written."""
        walls, base = zip(self.container.walls, self._halves, strict=True), self.container.base
        ends = [(str(a), str(b)) for a, b in np.transpose(base.bounds()).tolist()] if base else []
        for axis, half in ((axis, half) for axes, half in walls for axis in axes):
            is_moved = self._middle[axis] != "0"
            ends.append(("0", str(doubled(half))) if is_moved else (f"-{half}", half))
        return ends

    @property
    def _problem(self) -> Problem:
        return Problem(self.container, self.sphere_radius, self.gap, self.wall_gap)

    @property
    def _halves(self) -> tuple[str, ...]:
        """Half of each extent, in decimals that agree with those of its result file."""
        if self._written:
            return self._written.halves
        if self._problem.is_plain:
            return (str(self.radius),)
        return tuple(str(halved(str(extent))) for extent in self.container.extents)

    @property
    def n(self) -> int:
        return len(self.centers)

    @property
    def density(self) -> float:
        """The share of the container's volume or area that the items fill."""
        if not self._problem.is_ball:
            return self.container.share_filled(self.n, self.sphere_radius)
        ratio = self.sphere_radius / self.radius
        return self.n * ratio * ratio * ratio

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Packing):
            return NotImplemented
        return self._problem == other._problem and np.array_equal(self.centers, other.centers)

    def __hash__(self) -> int:
        return hash((self.n, self._problem))

    def __repr__(self) -> str:
        problem = self._problem
        where = {"radius": self.radius} if problem.is_ball else {"container": self.container}
        values = {"n": self.n, **where, "sphere_radius": self.sphere_radius, **problem.gaps()}
        return f"Packing({', '.join(f'{name}={value!r}' for name, value in values.items())})"

    def _repr_png_(self) -> bytes | None:
        return Packing._draw(self) if hasattr(Packing, "_draw") else None
