"""The loop over n: the default search at one count after another, in a vessel that may grow.

A count fits once the vessel need not grow for it. Each attempt inherits the best structures of the
last. The loop leaps while counts fit easily, and gives all that is left to the first that does not.
"""

import math
from collections.abc import Sequence
from functools import partial
from typing import Any

from pess.core import UNLIMITED, Meter
from pess.search.auto.chains import Chain
from pess.search.auto.crystals import Template
from pess.search.auto.schedule import Auto, Job
from pess.search.auto.settings import AutoSettings
from pess.search.auto.slices import Slice
from pess.search.auto.starting import Start, annealed
from pess.search.fit import cells
from pess.search.fit.vessel import NOTHING, Filling, Vessel
from pess.search.polish import LEAST_EFFORT, Polisher, decompress
from pess.search.quench import SAME_BASIN, Basin
from pess.search.run import TARGET_SLACK, Run
from pess.search.space import Candidate, Space, better
from pess.support.checks import MOST_SPHERES

#: The last digits of a radius decide no count.
_SETTINGS = AutoSettings(jammed_hopping=False)
#: So many structures pass from one attempt to the next, and each is annealed for so many steps.
_HEIRS, _STEPS = 3, 1500
#: A leap gets this work for each item, or this share of the work so far.
_LEAP_WORK, _LEAP_SHARE = 30_000, 1 / 8
#: From so many items on, periodic cells get their full effort.
_LONG = 300
#: A start with this share of the best count is worth inheriting.
_NEARLY = 0.98


def _decided(space: Space, basin: Basin, target: float, meter: Meter) -> Candidate:
    """Release the pressure, only as far as it takes to tell whether the basin fits."""
    found = decompress(space, basin, meter)
    if found.radius <= target or not basin.may_beat(target):
        return found
    polish = Polisher(space, LEAST_EFFORT + 10_000 * space.n, meter)
    return better(polish(basin.centers, basin.radius, target), found)


def _heir(template: Template, steps: int, work: Slice) -> list[Start]:
    state = annealed(template, steps, work) if steps else next(template.layouts(work))[1:]
    return [Start("inherited", template, work.quench(*state), work.meter.used)]


class _Attempt(Auto):
    """Every slice of work tests its own best basin, so that success is known at once."""

    def __init__(self, space: Space, run: Run, target: float, elder: "_Attempt | None") -> None:
        super().__init__(space, _SETTINGS, run)
        self._target, self._refused = target, list[float]()
        if elder is not None:
            self._spent = elder._spent
        run.offer(Candidate(space.free[None], math.inf))

    @property
    def leaders(self) -> list[Basin]:
        return [chain.basin for chain in self.chains.ranked()]

    def inherit(self, starts: Sequence[Candidate]) -> None:
        heirs = (
            partial(_heir, Template(*start), steps) for start in starts for steps in (0, _STEPS)
        )
        self._perform(*(self._tested(self._job("start", 0, heir, self._welcome)) for heir in heirs))

    def _polishing_job(self, size: int, chains: list[Chain]) -> None:
        return None

    def _next_job(self) -> Job:
        return self._tested(super()._next_job())

    def _tested(self, job: Job) -> Job:
        refused = tuple(self._refused)

        def task(meter: Meter) -> tuple[Any, Basin | None, Candidate | None]:
            result = job.task(meter)
            basins = (
                [result[0].best] if job.part == "move" else [s.basin for s in result if s.basin]
            )
            best = min(basins, key=lambda basin: basin.estimate, default=None)
            if best is None or not best.may_beat(self._target):
                return result, None, None
            if any(abs(best.enthalpy - each) < SAME_BASIN for each in refused):
                return result, None, None
            return result, best, _decided(self.space, best, self._target, meter)

        def absorb(outcome: tuple[Any, Basin | None, Candidate | None], work: int) -> None:
            result, tested, found = outcome
            job.absorb(result, work)
            self._refused += [tested.enthalpy] if tested else []
            self.run.offer(found)

        return job._replace(task=task, absorb=absorb)


class Counting:
    """`best` and `attempt` may be read from any thread."""

    def __init__(self, vessel: Vessel, first: Filling, most: int, run: Run) -> None:
        self._vessel, self._most, self._run = vessel, min(most, MOST_SPHERES), run
        self.best = first
        self.attempt: _Attempt | None = None
        #: The tightest packing found of one item more.
        self.near_miss: Candidate | None = None

    def search(self) -> None:
        """Beyond `MOST_SPHERES` items, only cells are tiled."""
        run, first, tiled = self._run, self.best, NOTHING
        for points in cells.tilings(self._vessel, min(max(first.n / _LONG, 0.2), 1.0), run):
            tiled = Filling.of(points, "periodic cell") if len(points) > tiled.n else tiled
            self.best = tiled if tiled.n > self.best.n else self.best
        if self.best.n >= self._most or run.over:
            return
        starts = sorted((first, tiled), key=lambda filling: -filling.n)
        heirs = [self._start(each) for each in starts if each.n > _NEARLY * self.best.n]
        step = 1 + self.best.n // 400
        while self.best.n < self._most and not run.over:
            had, began = self.best.n, run.work
            attempt = self._try(min(had + step, self._most), heirs)
            leaders = attempt.leaders[:_HEIRS]
            found = [Candidate(basin.centers, basin.radius) for basin in leaders]
            heirs = [*found, *heirs[len(found) :]]
            # At the density of the best basin, the vessel would hold so many more.
            spare = self._capacity(attempt, leaders[0]) - self.best.n if leaders else 0
            if self.best.n == had:
                step = max(1, min(step // 2, int(spare)), step // 4)
                heirs = [*heirs[: _HEIRS - 1], self._start(self.best)]
            else:
                was_easy = run.work - began < _LEAP_WORK * (had + 50) / 2
                step = max(1, int(0.8 * spare), 2 * step if was_easy else step // 2)
                step = min(step, 2 + had // 4)
        self._finish()

    def _start(self, filling: Filling) -> Candidate:
        return Candidate(self._vessel.to_space(filling.points()), self._vessel.radius)

    def _capacity(self, attempt: _Attempt, basin: Basin) -> float:
        space = attempt.space
        return space.n * space.volume(self._vessel.radius) / space.volume(basin.estimate)

    def _try(self, n: int, heirs: Sequence[Candidate]) -> _Attempt:
        run, target = self._run, self._vessel.radius
        leap = max(_LEAP_WORK * (n + 50), int(_LEAP_SHARE * run.work))
        is_next = n == self.best.n + 1
        with run.stage(target - TARGET_SLACK, UNLIMITED if is_next else leap) as stage:
            self.attempt = attempt = _Attempt(self._vessel.space(n), stage, target, self.attempt)
            attempt.inherit(heirs)
            attempt.search()
        assert stage.best is not None
        self._take(stage.best.candidate)
        return attempt

    def _finish(self) -> None:
        """Jam the best basin of the last attempt, to tell how near it came."""
        attempt, run = self.attempt, self._run
        if attempt is not None and attempt.n == self.best.n + 1 and attempt.leaders:
            basin = attempt.leaders[0]
            run.finish(partial(_decided, attempt.space, basin, basin.estimate + basin.squeeze))
            if run.best is not None:
                self._take(run.best.candidate)

    def _take(self, found: Candidate) -> None:
        vessel, n = self._vessel, len(found.centers)
        if found.radius <= vessel.radius and n > self.best.n:
            self.best = Filling.of(vessel.spread(found), "search")
            self.near_miss = None
        elif found.radius < math.inf and n == self.best.n + 1:
            self.near_miss = better(self.near_miss, found)
