"""Annealed molecular dynamics, in the terms of the search."""

import numpy as np
from numpy.typing import NDArray

from pess.core import Array, Meter, Random, dynamics
from pess.search.groups import point_group
from pess.search.quench import pressure_unit
from pess.search.settings import AutoSettings


class Annealer:
    """Dynamics of a set of orbits; see `Dynamics` for the arguments."""

    def __init__(
        self,
        matrices: Array,
        images: NDArray[np.bool_],
        projectors: Array,
        settings: AutoSettings,
        random: Random,
        meter: Meter,
    ) -> None:
        self.system = dynamics.Dynamics(matrices, images, projectors, random)
        self._pressure = settings.anneal_pressure * pressure_unit(int(images.sum()))
        # At a temperature of this over b, the reduced pressure is about b.
        self._heat = 0.068 * settings.anneal_pressure / 0.15
        self._meter = meter

    @classmethod
    def plain(cls, n: int, settings: AutoSettings, random: Random, meter: Meter) -> "Annealer":
        """Dynamics of n spheres without symmetry."""
        images = np.ones((1, n), dtype=bool)
        return cls(point_group("C1").matrices, images, np.zeros((0, 3, 3)), settings, random, meter)

    def place(self, centers: Array, radius: float, coldness: float) -> None:
        self.system.place(centers, radius, self._heat / coldness)

    def cool(self, steps: int, first_coldness: float, last_coldness: float) -> None:
        temperatures = self._heat / first_coldness, self._heat / last_coldness
        self.system.run(steps, self._pressure, *temperatures, self._meter)
