"""What `fit` returns."""

from dataclasses import dataclass, field
from typing import Any

from pess.geometry.containers import Container, Sphere
from pess.geometry.packing import Packing
from pess.geometry.problem import Problem
from pess.support.version import __version__


@dataclass(frozen=True, kw_only=True)
class Fit:
    """The most spheres or circles found to fit, which is not a proven maximum."""

    n: int
    #: Proven: no more than this many fit.
    upper_bound: int
    #: Half the container's width along x.
    container_radius: float
    sphere_radius: float
    #: None for no spheres, and for more than a million. For an exact fit, its container may be
    #: larger than `container` by a rounding error: coordinates need that to be feasible.
    packing: Packing | None
    #: "catalogue", "search", "periodic cell", "lattice" or "random".
    source: str
    #: Whether Ctrl-C or the callback cut the search short.
    interrupted: bool = False
    container: Container = field(default_factory=Sphere)
    gap: float = 0.0
    wall_gap: float = 0.0
    #: How many straight rows and layers would hold, with no row or layer shifted against the next.
    in_plain_rows: int = 0
    #: How many the best layout holds that a few numbers describe.
    in_regular_layout: int = 0
    #: Those numbers, and under "words" their description, if the packing is that layout.
    pattern: dict[str, Any] | None = field(default=None, hash=False)
    #: The least extents that these n need, and those of the best packing found of one more.
    #: Those of an outline are the sides of its bounding box, once it is scaled.
    least_size: tuple[float, ...] | None = None
    next_size: tuple[float, ...] | None = None
    layout: str = "densest"
    asked_density: float | None = None
    decimals: int | None = None
    origin: str = "center"
    unit: str | None = None
    #: With the catalogue's packing that it was given, these are all that `pess.replay` needs.
    seed: int = 0
    work: int = 0
    finish_work: int = 0
    start: Packing | None = field(default=None, repr=False)
    seconds: float = field(default=0.0, compare=False)
    version: str = __version__

    @property
    def density(self) -> float:
        return self.container.share_filled(self.n, self.sphere_radius)

    @property
    def _problem(self) -> Problem:
        return Problem(self.container, self.sphere_radius, self.gap, self.wall_gap)

    def _repr_png_(self) -> bytes | None:
        return self.packing._repr_png_() if self.packing else None
