"""From a squeezed basin to a jammed packing, in double precision.

The pressure is released in stages. Then the contact network takes over: Lagrange multipliers
carry the forces while the overlaps go to round-off. Releasing the pressure all the way is
slower, and ends near 1e-10, where the forces drown in rounding.
"""

import math

from pess.core import Array, Meter, Minimum, energy, minimize, upkeep
from pess.search.quench import Basin
from pess.search.securing import secured
from pess.search.space import Candidate, Space, better

#: In the space's unit. The overlaps are about a fifth of the pressure.
RELEASE_PRESSURES = (2e-3, 4e-4, 8e-5, 1.6e-5)
#: Enough to jam a few hundred spheres.
LEAST_EFFORT = 20_000_000
_NETWORK_ROUNDS = 30
_MEMORY = 8
#: The work of one iteration for one sphere, and the minimisations of a typical polish.
_ITERATION_COST, _TYPICAL_RUNS = 4, 10


class Polisher:
    """`effort` is about the most work that one polish should take."""

    def __init__(self, space: Space, effort: int, meter: Meter) -> None:
        self._space, n = space, space.n
        self._iterations = min(max(effort // (_ITERATION_COST * _TYPICAL_RUNS * n), 50), 50_000)
        self._effort = effort
        self._meter = meter
        elastic = energy.Elastic(n, space.walls)
        self._minimizer = minimize.Minimizer(elastic, upkeep.Verlet(0.4), _MEMORY)

    def __call__(
        self,
        centers: Array,
        radius: float,
        to_beat: float = math.inf,
        first_stage: int = 0,
        last_stage: int | None = None,
    ) -> Candidate | None:
        """Return the jammed packing, or None as soon as it cannot beat the given radius.

        If the meter runs out, or after a `last_stage`, the result is the best that could be made
        feasible by then.
        """
        best, measured = None, self._space.measured
        last_work = self._meter.used + self._effort
        for stage in RELEASE_PRESSURES[
            first_stage : None if last_stage is None else last_stage + 1
        ]:
            pressure = stage * self._space.pressure_unit
            minimum = self._release(centers, radius, pressure, to_beat)
            if minimum is None:
                return None
            centers, radius = minimum.centers, minimum.radius
            best = better(best, self._secured(minimum) if best is None else measured(centers))
            if self._meter.exhausted:
                return best
        assert minimum is not None
        if last_stage is not None:
            return better(best, self._secured(minimum))
        if radius + 2 * minimum.energy / pressure > to_beat + 1e-7:
            return None
        return better(best, self._settle(minimum, pressure, last_work))

    def nearly(
        self, centers: Array, radius: float, stages: range, to_beat: float = math.inf
    ) -> Basin | None:
        """Take only these stages of the release. Return the basin if its estimate is low enough."""
        for stage in stages:
            pressure = RELEASE_PRESSURES[stage] * self._space.pressure_unit
            minimum = self._release(centers, radius, pressure, to_beat)
            if minimum is None:
                return None
            centers, radius, squeeze = minimum.centers, minimum.radius, minimum.energy / pressure
        basin = Basin(centers, radius, squeeze, self._minimizer.strains())
        return basin if basin.estimate < to_beat else None

    def _release(
        self, centers: Array, radius: float, pressure: float, to_beat: float
    ) -> Minimum | None:
        minimum = self._minimizer.minimize(
            centers,
            radius,
            self._meter,
            pressure=pressure,
            relative_gtol=1e-3,
            max_iterations=self._iterations,
            ceiling=to_beat * pressure,
            foresight=50,
        )
        # The estimate has 2 in place of 1.7. Release seldom gains more than the difference.
        hope = minimum.radius + 1.7 * minimum.energy / pressure
        return None if minimum.status == "hopeless" or hope > to_beat else minimum

    def _settle(self, minimum: Minimum, pressure: float, last_work: int) -> Candidate:
        """The method of multipliers, on the contacts of a minimum at this pressure."""
        network = energy.Augmented(self._space.n, self._space.walls)
        minimizer = minimize.Minimizer(network, upkeep.Verlet(0.1), _MEMORY)
        measured = self._space.measured
        best = measured(minimum.centers)
        change = 100 * math.sqrt(minimum.energy / self._space.n)
        for _ in range(_NETWORK_ROUNDS):
            minimum = minimizer.minimize(
                minimum.centers,
                minimum.radius,
                self._meter,
                pressure=pressure,
                gtol=min(1e-3 * change, 1e-4 * pressure),
                max_iterations=self._iterations,
            )
            best = better(best, measured(minimum.centers))
            previous, change = change, network.transfer(minimum.radius)
            if change < 3e-13 or self._meter.exhausted or self._meter.used > last_work:
                break
            # A contact that has to open sheds its load slowly, and faster at a lower pressure.
            if change > 0.2 * previous and pressure > 1e-7:
                pressure /= 8
                network.unload(1 / 8)
        if self._space.fixed:
            # The multipliers bear the load, so E no longer tells the overlaps. Their change does.
            best = better(best, self._secured(minimum._replace(energy=0.1 * change * change)))
        return best

    def _secured(self, minimum: Minimum) -> Candidate:
        return secured(self._space, minimum, self._iterations, self._meter)
