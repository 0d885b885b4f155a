"""Annealed molecular dynamics, in the terms of the search.

Temperatures are given as a coldness, which is about the reduced pressure of hard spheres. A
fluid orders between 19 and 29. One of circles orders near 10, and the scale is bent to suit.
"""

from pess.core import Array, Meter, Random, dynamics
from pess.search.space import Space
from pess.search.starts.groups import Orbits

HOT, COLD = 19.0, 36.0
#: In the space's unit. From 0.07 to 0.5 it makes no difference; far softer spheres do worse.
_PRESSURE = 0.2
#: The temperature at a coldness of 1.
_HEAT = 0.453 * _PRESSURE


class Annealer:
    def __init__(self, space: Space, orbits: Orbits, random: Random, meter: Meter) -> None:
        self._system = dynamics.Dynamics(*orbits, random, space.walls)
        self._pressure = _PRESSURE * space.holding(orbits.spheres).pressure_unit
        self._is_layer = space.is_layer
        self._meter = meter

    def place(self, centers: Array, radius: float, coldness: float) -> None:
        """Start from one centre for each orbit."""
        self._system.place(centers, radius, self._temperature(coldness))

    def cool(self, steps: int, first_coldness: float, last_coldness: float) -> None:
        first, last = map(self._temperature, (first_coldness, last_coldness))
        self._system.run(steps, self._pressure, first, last, self._meter)

    def state(self) -> tuple[Array, float]:
        """All centres, led by one for each orbit, and the container's radius."""
        return self._system.centers(), self._system.radius

    def _temperature(self, coldness: float) -> float:
        return _HEAT / (coldness * coldness / 42 if self._is_layer else coldness)
