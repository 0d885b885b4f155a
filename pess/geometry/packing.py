"""The immutable `Packing`."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, ClassVar, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from pess.core import Array
from pess.support.checks import center_array, length


class Written(NamedTuple):
    """A packing as a file spells it. Exact checks need the digits that doubles lose."""

    #: Decimal strings, n by 3, not yet relative to `origin`.
    centers: NDArray[np.object_]
    origin: tuple[str, ...]
    radius: str
    sphere_radius: str
    #: What the reader assumed where the file was silent.
    assumptions: tuple[str, ...]


@dataclass(frozen=True, eq=False, repr=False)
class Packing:
    """Equal spheres in a spherical container of radius `radius` about the origin.

    Those that pess finds are exactly feasible. One that you build or load may not be: ask
    `pess.verify`.

    >>> pair = Packing([[-1, 0, 0], [1, 0, 0]], radius=2)
    >>> pair.n, pair.density
    (2, 0.25)
    """

    centers: Array
    radius: float
    sphere_radius: float = 1.0
    _written: Written | None = field(default=None, init=False)
    #: Draws it for a notebook. The package sets this, as pictures are a layer above.
    _draw: ClassVar[Callable[["Packing"], bytes | None]]

    if TYPE_CHECKING:

        def __init__(self, centers: ArrayLike, radius: float, sphere_radius: float = 1.0): ...

    def __post_init__(self) -> None:
        checked = center_array(self.centers)
        # An array over bytes cannot be made writable again.
        frozen = np.frombuffer(checked.tobytes()).reshape(-1, 3)
        object.__setattr__(self, "centers", frozen)
        object.__setattr__(self, "radius", length("the container radius", self.radius))
        object.__setattr__(self, "sphere_radius", length("the sphere radius", self.sphere_radius))

    @classmethod
    def _from_written(cls, written: Written) -> "Packing":
        centers = written.centers.astype(np.float64) - [float(c) for c in written.origin]
        packing = cls(centers, float(written.radius), float(written.sphere_radius))
        object.__setattr__(packing, "_written", written)
        return packing

    @property
    def n(self) -> int:
        return len(self.centers)

    @property
    def density(self) -> float:
        """The share of the container's volume that the spheres fill."""
        ratio = self.sphere_radius / self.radius
        return self.n * ratio * ratio * ratio

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Packing):
            return NotImplemented
        same_radii = (self.radius, self.sphere_radius) == (other.radius, other.sphere_radius)
        return same_radii and np.array_equal(self.centers, other.centers)

    def __hash__(self) -> int:
        return hash((self.n, self.radius, self.sphere_radius))

    def __repr__(self) -> str:
        return f"Packing(n={self.n}, radius={self.radius!r}, sphere_radius={self.sphere_radius!r})"

    def _repr_png_(self) -> bytes | None:
        return Packing._draw(self)
