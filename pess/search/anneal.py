"""Annealed molecular dynamics, in the terms of the search.

Temperatures are given as a coldness, which is about the reduced pressure of hard spheres. A
fluid orders between 19 and 29. One of circles orders near 10, and the scale is bent to suit.
"""

import itertools

import numpy as np

from pess.core import Array, Meter, Random, dynamics
from pess.core.elementary import power
from pess.search.space import Space
from pess.search.starts.groups import Orbits

HOT, COLD, FROZEN = 19.0, 36.0, 400.0
#: In the space's unit. Softer spheres move faster, but at twice this they end in worse basins.
_PRESSURE = 0.5
#: The temperature at a coldness of 1 and a pressure of 1.
_HEAT = 0.41
#: Beyond this coldness the pressure falls, so that overlaps stay smaller than the gaps.
_HARDENING = 30.0
_FREEZING_STAGES = 8
#: Heat settles how many spheres lie at a round wall, and the best packings often have a few more
#: or fewer. Each unit of cling adds about one.
_CLINGS = (-3.0, -1.5, 0.0, 0.0, 1.5, 3.0, 4.5, 6.0)


def draw_cling(space: Space, random: Random) -> float:
    """It fades with the bulk, as it would peel a crystal's surface."""
    return _CLINGS[random.below(len(_CLINGS))] * (1 - space.bulk) if space.is_ball else 0.0


class Annealer:
    def __init__(self, space: Space, orbits: Orbits, random: Random, meter: Meter) -> None:
        self._system = dynamics.Dynamics(*orbits, random, space.walls)
        self._unit = space.holding(orbits.spheres).pressure_unit
        self._space, self._held, self._meter = space, len(orbits.projectors), meter

    def place(self, centers: Array, radius: float, coldness: float, cling: float = 0.0) -> None:
        """Start from one centre for each orbit. Their order is not kept."""
        held, free = centers[: self._held], centers[self._held :]
        # Spheres at a wall have short lists, and a block of eight is as slow as its longest.
        ordered = np.concatenate([held, free[self._space.reaches(free).argsort(kind="stable")]])
        self._system.cling = cling
        self._system.place(ordered, radius, self._temperature(coldness, _pressure(coldness)))

    def cool(self, steps: int, first_coldness: float, last_coldness: float) -> None:
        pressure = _pressure((first_coldness + last_coldness) / 2)
        first, last = (self._temperature(c, pressure) for c in (first_coldness, last_coldness))
        self._system.run(steps, pressure * self._unit, first, last, self._meter)

    def freeze(self, steps: int, coldness: float, last_coldness: float = FROZEN) -> None:
        """Cool until the spheres nearly jam, slowly at first.

        Every region then finds the best of its small rearrangements at once, where hops would
        take them one by one.
        """
        shares = (k / _FREEZING_STAGES for k in range(_FREEZING_STAGES + 1))
        path = (coldness * power(last_coldness / coldness, share * share) for share in shares)
        for first, last in itertools.pairwise(path):
            self.cool(steps // _FREEZING_STAGES, first, last)

    def state(self) -> tuple[Array, float]:
        """All centres, led by one for each orbit, and the container's radius."""
        return self._system.centers(), self._system.radius

    def _temperature(self, coldness: float, pressure: float) -> float:
        bend = min(coldness / 42, 1) if self._space.is_layer else 1
        return _HEAT * pressure / (coldness * bend)


def _pressure(coldness: float) -> float:
    return _PRESSURE * min(1.0, _HARDENING / coldness)
