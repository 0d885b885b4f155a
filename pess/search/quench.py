"""Minimisation at constant pressure, in single precision: how the search tells basins apart.

At a minimum of H = E + p R, the enthalpy H / p is a lower bound on the radius at which the
basin jams as p goes to zero, and R + 2 E / p is an estimate of that radius.
"""

import math
from typing import NamedTuple

from pess.core import Array, Meter, energy, minimize, rough, upkeep
from pess.search.space import Space

#: Basins whose enthalpies are nearer than this count as one.
SAME_BASIN = 3e-6
#: A quench ends at |g| <= this times the root of E.
_TOLERANCE = 1e-2
#: It gives up when this many times its recent descent would not reach the ceiling.
_FORESIGHT = 8.0
#: Farther from the origin, single precision blurs the overlaps that tell basins apart.
_SINGLE_REACH = 200

QuickMinimizer = rough.RoughMinimizer | minimize.Minimizer


class Basin(NamedTuple):
    """A minimum at the pressure of hopping."""

    centers: Array
    radius: float
    #: E / p: how much the pressure squeezes the packing.
    squeeze: float
    #: Each sphere's sum of squared overlaps.
    strains: Array

    @property
    def enthalpy(self) -> float:
        return self.radius + self.squeeze

    @property
    def estimate(self) -> float:
        return self.radius + 2 * self.squeeze

    @property
    def fair_estimate(self) -> float:
        """With its usual shortfall made up, so that basins at different pressures compare."""
        return self.estimate + 0.06 * self.squeeze

    def may_beat(self, radius: float) -> bool:
        """Once it is jammed. Estimates are a little low, as a rule."""
        return self.estimate < radius + 0.1 * self.squeeze


def quick_minimizer(space: Space) -> QuickMinimizer:
    if max(space.rooms_at(space.rough_radius)) < _SINGLE_REACH:
        return rough.RoughMinimizer(space.n, walls=space.walls)
    return minimize.Minimizer(energy.Elastic(space.n, space.walls), upkeep.Verlet())


class Quencher:
    def __init__(self, space: Space, pressure: float, meter: Meter) -> None:
        self.pressure = pressure * space.pressure_unit
        self._meter = meter
        self._minimizer = quick_minimizer(space)

    def __call__(
        self,
        centers: Array,
        radius: float,
        ceiling: float = math.inf,
        bar: float = math.inf,
        precision: float = 0.0,
    ) -> Basin | None:
        """Descend into a basin, or give up once its enthalpy will not get below the ceiling.

        A basin that will not get below `bar` is only found to that precision.
        """
        minimum = self._minimizer.minimize(
            centers,
            radius,
            self._meter,
            pressure=self.pressure,
            relative_gtol=_TOLERANCE,
            max_iterations=20_000,
            ceiling=ceiling * self.pressure,
            foresight=_FORESIGHT,
            bar=bar * self.pressure,
            precision=precision * self.pressure,
        )
        if minimum.status == "crowded":
            return None
        basin = Basin(
            minimum.centers,
            minimum.radius,
            max(minimum.energy, 0.0) / self.pressure,
            self._minimizer.strains(),
        )
        return basin if basin.enthalpy < ceiling else None
