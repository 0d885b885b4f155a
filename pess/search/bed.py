"""Random beds: uniform points, pressed together as soft spheres, and released until they are hard.

The quench leaves them no time to order. In bulk it ends at random close packing (O'Hern and others,
2003), and between walls somewhat below.
"""

import math
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np

from pess.core import Array, Meter, Random
from pess.core.elementary import cbrt
from pess.geometry.problem import Problem
from pess.search.fit.vessel import Vessel
from pess.search.polish import LEAST_EFFORT, Polisher, usual_cost
from pess.search.quench import quick_minimizer
from pess.search.run import Run
from pess.search.securing import secured
from pess.search.space import Candidate, Space, better, least_sufficing
from pess.support.checks import InputError, real_number

#: Pressures in the space's unit, each with its iterations. The first ones squeeze the spheres past
#: each other, and make the bed denser by about 0.01. Any more would begin to order it.
_STAGES = ((1.0, 80), (0.4, 150), (0.1, 150), (0.02, 150), (4e-3, 120), (8e-4, 120), (1.6e-4, 100))
#: A compact bed reaches this far for each cube root of n. A longer one gets up to so many times the
#: iterations.
_COMPACT, _LONGEST = 2.0, 10.0
#: A longer one is made so many times, unless it comes within this share of its container's volume.
_TRIES, _NEAR_ENOUGH = 5, 4e-3
#: A stage is repeated while the mean squared overlap is above its pressure's square and this.
_REPEATS, _SLIGHT = 8, 1e-7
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


def _scattered(space: Space, radius: float, random: Random) -> Array:
    """Evenly between flat walls. In a long bed, the most crowded stretch would jam first."""
    centers = space.scatter(space.n, radius, random)
    for axes, room in zip(space.axes, space.rooms_at(radius), strict=True):
        if len(axes) == 1:
            ranks = centers[:, axes[0]].argsort(kind="stable").argsort(kind="stable")
            centers[:, axes[0]] = room * ((2 * ranks + 1) / space.n - 1)
    return centers


def compressed(space: Space, random: Random) -> Candidate:
    """A feasible bed, a little short of jamming. Its radius is infinite if there is none."""
    minimizer, radius = quick_minimizer(space), max(space.rough_radius, space.least_radius)
    centers, meter = _scattered(space, radius, random), Meter()
    # In a long bed, items must travel far to relieve a crowded stretch.
    length = min(max(radius / (_COMPACT * cbrt(space.n)), 1.0), _LONGEST)
    for stage, iterations in _STAGES:
        limits: dict[str, Any] = {"pressure": stage * space.pressure_unit, "relative_gtol": 1e-3}
        for _ in range(_REPEATS):
            minimum = minimizer.minimize(
                centers, radius, meter, max_iterations=int(length * iterations), **limits
            )
            centers, radius = minimum.centers, minimum.radius
            if minimum.energy < space.n * (stage * stage + _SLIGHT):
                break
            # It is still squeezed, perhaps flat into a layer or a row, and must buckle.
            centers, radius = centers + space.shifts(space.n, 0.1, random), radius + 0.1
    return secured(space, minimum, _STAGES[-1][1], meter)


def _has_volume(space: Space, volume: float, radius: float) -> bool:
    return space.volume(radius) >= volume


def _between_fixed_walls(space: Space, problem: Problem, random: Random) -> Candidate:
    """A piston moves a long bed too slowly. So beds are made in containers of ever nearer sizes,
    each of which is scaled as a whole.
    """
    best, radius = Candidate(np.zeros((space.n, 3)), math.inf), space.rough_radius
    for tries in range(4 * _TRIES):
        vessel = Vessel.of(problem.completed(problem.figure(radius))).narrowed(1e-9, 1e-9)
        if vessel.is_cramped:
            return compressed(space, random)
        scaled = vessel.space(space.n)
        found = compressed(scaled, random)
        if found.radius <= vessel.radius:
            best = better(best, space.measured(vessel.spread(found) * (1 + 1e-9), radius))
        needed = scaled.volume(min(found.radius, 2 * vessel.radius)) / scaled.volume(vessel.radius)
        if best.radius < math.inf and (tries >= _TRIES or 1 - _NEAR_ENOUGH < needed <= 1):
            break
        volume = space.volume(radius) * needed * (1 + _NEAR_ENOUGH * (1 + tries) / 4)
        radius = least_sufficing(partial(_has_volume, space, volume))
    return best


def loose(space: Space, radius: float, random: Random) -> Candidate | None:
    """A bed that settles at that radius without being compressed, if there is one."""
    narrow, smaller = space.narrowed(_MARGIN), max(radius * (1 - _MARGIN), space.least_radius)
    centers = _scattered(narrow, smaller, random)
    limits: dict[str, Any] = {"gtol": _MARGIN / 30, "max_iterations": _SETTLING}
    minimum = quick_minimizer(narrow).minimize(centers, smaller, Meter(), **limits)
    found = space.measured(space.widened(minimum.centers, _MARGIN), smaller)
    return found if found.radius <= radius * (1 - 1e-9) else None


def too_dense(asked: float, reached: float) -> InputError:
    return InputError(
        f"a density of {asked:g} cannot be reached without order: "
        f"a random bed jams at about {reached:.3f} here"
    )


class Bed:
    """The first compression is the run's first packing. It is not metered, and never cut short."""

    def __init__(self, space: Space, problem: Problem, settings: BedSettings, run: Run) -> None:
        self._space, self._problem, self._run = space, problem, run
        #: The complete problem, for a bed of a given density.
        self.completed: Problem | None = None
        found, radius = None, math.inf
        if settings.density:
            radius = least_sufficing(lambda each: self._density(each) <= settings.density)
            found, self.completed = loose(space, radius, run.random), self._at(radius)
        if found is None:
            is_long = space.fixed and space.rough_radius > _COMPACT * cbrt(space.n)
            random = run.random
            found = (
                _between_fixed_walls(space, problem, random)
                if is_long
                else compressed(space, random)
            )
        if found.radius == math.inf:
            raise InputError("no random bed was found: the fixed walls are too close for one")
        if found.radius > radius * (1 - 1e-9):
            raise too_dense(settings.density, self._density(found.radius))
        self._first = found
        run.offer(found)

    def _at(self, radius: float) -> Problem:
        return self._problem.completed(self._problem.figure(radius))

    def _density(self, radius: float) -> float:
        """Infinite where the container is too small to be a bed's."""
        if radius < max(0.5 * self._space.rough_radius, self._space.least_radius):
            return math.inf
        complete = self._at(radius)
        return complete.container.share_filled(self._space.n, complete.sphere_radius)

    def search(self, has_budget: bool) -> None:
        """Release the last of the pressure. A large bed jams to round-off only on a budget."""
        space, run = self._space, self._run
        if self.completed is not None:
            return

        def polish(effort: int, meter: Meter) -> Candidate | None:
            return Polisher(space, effort, meter)(*self._first, first_stage=2)

        whole = LEAST_EFFORT + 10 * usual_cost(space)
        efforts = [whole] if space.n <= _MOST_JAMMED else [_QUICK_EFFORT * space.n, whole]
        for effort in efforts[: 1 + has_budget]:
            run.offer(run.call(partial(polish, effort)))
