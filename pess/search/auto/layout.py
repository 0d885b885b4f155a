"""What an anneal starts from."""

from collections.abc import Iterator
from typing import NamedTuple, Protocol

from pess.core import Array
from pess.core.elementary import cbrt, power
from pess.search.auto.slices import Slice
from pess.search.space import Space
from pess.search.starts import stackings
from pess.search.starts.groups import Orbits

#: A fluid takes this share more volume than a dense packing.
_FLUID_EXCESS = 0.12


class Layout(NamedTuple):
    orbits: Orbits
    #: One for each orbit.
    centers: Array
    radius: float


class Recipe(Protocol):
    """Gives layouts of one kind, each a little different."""

    @property
    def group(self) -> str:
        """The point group of its layouts."""

    @property
    def is_fluid(self) -> bool:
        """Otherwise its layouts have the same spheres in nearly the same places."""

    def layouts(self, work: Slice) -> Iterator[Layout]:
        """Without end."""

    def varied(self, work: Slice) -> "Recipe": ...


def fluid_radius(space: Space) -> float:
    if space.is_ball:
        return cbrt(space.n / 0.62) + 0.35
    swelling = 1 + _FLUID_EXCESS / space.growing_axes
    if not space.is_plain:
        return space.rough_radius * swelling
    # The tightest stacking is dear to find, so sizes that agree in their first bits share one.
    shift = max(space.n.bit_length() - 4, 0)
    near = space.n >> shift << shift
    radius = stackings.tightest(space.holding(near)).radius
    return radius * power(space.n / near, 1 / space.growing_axes) * swelling
