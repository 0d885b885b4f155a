"""From a squeezed basin to a jammed packing, in double precision.

L-BFGS releases the pressure in stages, each slower than the last, and Newton's method takes over
as early as the effort allows. A quick decompression stops short of that, for far less work.
"""

import math

from pess.core import Array, Meter, Minimum, energy, minimize, upkeep
from pess.search import jamming
from pess.search.quench import Basin, quick_minimizer
from pess.search.securing import secured
from pess.search.space import Candidate, Space, better

#: In the space's unit. The overlaps are about an eighth of the pressure.
RELEASE_PRESSURES = (2e-3, 4e-4, 8e-5, 1.6e-5)
#: Enough to jam a few hundred spheres.
LEAST_EFFORT = 20_000_000
_MEMORY = 8
#: The work of one iteration for one sphere, and the minimisations that share the effort.
_ITERATION_COST, _RUNS = 4, 8
#: Newton's method begins if the effort covers this many steps, or a third after the last stage.
_NEWTON_STEPS = 60
_DECOMPRESSION_PRESSURES = (5e-3, 1.2e-3, 3e-4, 8e-5, 2e-5)
#: Its iterations at each pressure, and its whole work for each sphere.
_DECOMPRESSION_ITERATIONS, DECOMPRESSION_COST = 300, 2500


def usual_cost(space: Space) -> int:
    """About the work of a polish to round-off."""
    return (20 if space.is_layer else 200) * space.n**2


def full_effort(space: Space) -> int:
    """Enough for any polish to round-off."""
    return 5 * max(LEAST_EFFORT, usual_cost(space))


def decompress(space: Space, basin: Basin, meter: Meter) -> Candidate:
    """Release the pressure quickly. That ends about 3e-4 above the jammed radius."""
    minimizer, centers, radius = quick_minimizer(space), basin.centers, basin.radius
    for stage in _DECOMPRESSION_PRESSURES:
        pressure = stage * space.pressure_unit
        minimum = minimizer.minimize(
            centers,
            radius,
            meter,
            pressure=pressure,
            relative_gtol=1e-3,
            max_iterations=_DECOMPRESSION_ITERATIONS,
        )
        centers, radius = minimum.centers, minimum.radius
    return secured(space, minimum, _DECOMPRESSION_ITERATIONS, meter)


class Polisher:
    """`effort` is about the most work that one polish should take."""

    def __init__(self, space: Space, effort: int, meter: Meter) -> None:
        self._space, n = space, space.n
        self._iterations = min(max(effort // (_ITERATION_COST * _RUNS * n), 50), 50_000)
        self._effort = effort
        self._meter = meter
        elastic = energy.Elastic(n, space.walls)
        self._minimizer = minimize.Minimizer(elastic, upkeep.Verlet(0.4), _MEMORY)

    def __call__(
        self, centers: Array, radius: float, to_beat: float = math.inf, first_stage: int = 0
    ) -> Candidate | None:
        """Return the jammed packing, or None as soon as it cannot beat the given radius.

        If the effort or the meter runs out, the result is the best that could be made feasible.
        """
        space, meter = self._space, self._meter
        best, last_work, step_cost = None, meter.used + self._effort, 0.0
        for stage in RELEASE_PRESSURES[first_stage:]:
            minimum = self._release(centers, radius, stage * space.pressure_unit, to_beat)
            if minimum is None:
                return None
            centers, radius = minimum.centers, minimum.radius
            is_last = stage == RELEASE_PRESSURES[-1]
            secure = best is None or is_last
            best = better(
                best, self._secured(minimum) if secure else space.measured(centers, radius)
            )
            if meter.exhausted:
                break
            affordable = self._effort * (3 if is_last else 1) / _NEWTON_STEPS
            if step_cost > 2 * affordable:
                continue
            jammer = jamming.Jammer(space, centers, radius, stage / (2 * jamming.PRESSURE), meter)
            if (step_cost := jammer.step_cost) < affordable:
                if not jammer.jam(last_work, to_beat):
                    return None
                return better(best, space.measured(*jammer.state))
        return best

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

    def _secured(self, minimum: Minimum) -> Candidate:
        return secured(self._space, minimum, self._iterations, self._meter)
