"""Random beds: uniform points, pressed together as soft spheres, and released until they are hard.

The quench leaves them no time to order. In bulk it ends at random close packing (O'Hern and others,
2003), and between walls somewhat below.
"""

import math
from dataclasses import dataclass
from functools import partial

from pess.core import Meter, Minimum, Random
from pess.geometry.problem import Problem
from pess.search.polish import LEAST_EFFORT, Polisher, usual_cost
from pess.search.quench import quick_minimizer
from pess.search.run import Run
from pess.search.securing import secured
from pess.search.space import Candidate, Space
from pess.support.checks import InputError, real_number

#: Pressures in the space's unit, each with its iterations. The first ones squeeze the spheres past
#: each other, and make the bed denser by about 0.01. Any more would begin to order it.
_STAGES = ((1.0, 80), (0.4, 150), (0.1, 150), (0.02, 150), (4e-3, 120), (8e-4, 120), (1.6e-4, 100))
#: A looser bed settles in a container that is this much too small, which scaling then mends.
_MARGIN, _SETTLING = 3e-4, 1500
#: So many items jam to round-off by default. More get this much work each for their polish.
_MOST_JAMMED, _QUICK_EFFORT = 500, 2500


@dataclass(frozen=True)
class BedSettings:
    #: That of a looser bed. With 0, it is compressed until it jams.
    density: float = 0.0

    def __post_init__(self) -> None:
        object.__setattr__(self, "density", real_number("the density", self.density, 0, 1))


def compressed(space: Space, random: Random, meter: Meter) -> tuple[Candidate, Minimum]:
    """A feasible bed, and the minimum that it was made from."""
    minimizer, radius = quick_minimizer(space), max(space.rough_radius, space.least_radius)
    centers = space.scatter(space.n, radius, random)
    for stage, iterations in _STAGES:
        pressure = stage * space.pressure_unit
        minimum = minimizer.minimize(
            centers, radius, meter, pressure=pressure, relative_gtol=1e-3, max_iterations=iterations
        )
        centers, radius = minimum.centers, minimum.radius
    return secured(space, minimum, _STAGES[-1][1], meter), minimum


def loose(space: Space, radius: float, random: Random, meter: Meter) -> Candidate:
    """A bed that fits at that radius, or else the densest that a compression gives."""
    narrow, smaller = space.narrowed(_MARGIN), max(radius * (1 - _MARGIN), space.least_radius)
    centers = narrow.scatter(space.n, smaller, random)
    minimum = quick_minimizer(narrow).minimize(
        centers, smaller, meter, gtol=_MARGIN / 30, max_iterations=_SETTLING
    )
    found = space.measured(space.widened(minimum.centers, _MARGIN), smaller)
    return found if found.radius <= radius else compressed(space, random, meter)[0]


def too_dense(asked: float, reached: float) -> InputError:
    return InputError(
        f"a density of {asked:g} cannot be reached without order: "
        f"a random bed jams at about {reached:.3f} here"
    )


class Bed:
    """The first compression is the run's first packing. It is not metered, and never cut short."""

    def __init__(self, space: Space, problem: Problem, settings: BedSettings, run: Run) -> None:
        self._space, self._run = space, run
        self._minimum: Minimum | None = None
        #: The complete problem, for a bed of a given density.
        self.completed: Problem | None = None

        def at(radius: float) -> Problem:
            return problem.completed(problem.figure(radius))

        def density(radius: float) -> float:
            return at(radius).container.share_filled(space.n, at(radius).sphere_radius)

        if settings.density:
            radius = max(space.rough_radius, space.least_radius)
            while density(radius) > settings.density:
                radius *= 2
            low = max(0.5 * space.rough_radius, space.least_radius)
            while radius - low > 1e-13 * radius:
                middle = (low + radius) / 2
                low, radius = (
                    (middle, radius) if density(middle) > settings.density else (low, middle)
                )
            found, self.completed = loose(space, radius, run.random, Meter()), at(radius)
            if radius * (1 - 1e-9) < found.radius < math.inf:
                raise too_dense(settings.density, density(found.radius))
        else:
            found, self._minimum = compressed(space, run.random, Meter())
        if found.radius == math.inf:
            raise InputError("no random bed was found: the fixed walls are too close for one")
        run.offer(found)

    def search(self, has_budget: bool) -> None:
        """Release the last of the pressure. A large bed jams to round-off only on a budget."""
        space, minimum, run = self._space, self._minimum, self._run
        if minimum is None:
            return

        def polish(effort: int, meter: Meter) -> Candidate | None:
            return Polisher(space, effort, meter)(minimum.centers, minimum.radius, first_stage=2)

        whole = LEAST_EFFORT + 10 * usual_cost(space)
        efforts = [whole] if space.n <= _MOST_JAMMED else [_QUICK_EFFORT * space.n, whole]
        for effort in efforts[: 1 + has_budget]:
            run.offer(run.call(partial(polish, effort)))
