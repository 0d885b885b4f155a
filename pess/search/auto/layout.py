"""What an anneal starts from."""

from typing import NamedTuple

from pess.core import Array
from pess.core.elementary import cbrt
from pess.search.space import Space
from pess.search.starts import stackings
from pess.search.starts.groups import Orbits


class Layout(NamedTuple):
    orbits: Orbits
    #: One for each orbit.
    centers: Array
    radius: float
    #: Where the anneal begins.
    coldness: float


def fluid_radius(space: Space) -> float:
    if space.is_ball:
        return cbrt(space.n / 0.62) + 0.35
    return stackings.tightest(space).radius * (1 + 0.12 / sum(map(len, space.growing)))
