"""The default search: annealed starts, and basin hopping from the best of them.

The work is cut into slices, and each is planned from the results of all but the last few, which
may still be running. Slices and anneals grow with the work done so far, and nothing depends on
the budget: a longer run continues a shorter.
"""

import math
from collections import Counter, deque
from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial
from typing import Any, NamedTuple

from pess.core import Meter, Random
from pess.search.auto.founding import Founder, found_many
from pess.search.auto.hopping import hop
from pess.search.auto.population import Line, Population, ranked
from pess.search.auto.recipes import Given
from pess.search.auto.roaming import roam
from pess.search.auto.settings import LEAST_PRESSURE, MOST_PRESSURE, AutoSettings
from pess.search.auto.twins import hop_jammed
from pess.search.polish import DRAFT_COST, LEAST_EFFORT, Polisher, draft, usual_cost
from pess.search.quench import Basin, Quencher
from pess.search.run import Run, T, Task
from pess.search.space import Candidate, Space
from pess.search.starts import lattices

#: The shares of the work. Lines and their founders take the rest.
_JAMMED_SHARE, _POLISH_SHARE, _DRAFT_SHARE = 0.12, 0.08, 0.03
#: A line is drafted if it may gain this much.
_DRAFT_GAIN = 5e-4
#: The work on the first rung, for each sphere: about three reheats. Where the container suits
#: crystals the start decides more, and so more starts are tried.
_FIRST_CREDIT, _CRYSTAL_CREDIT = 20_000, 5000
#: From this rung on, lines hop at a quarter of the pressure. That is slower, and ranks more truly.
_FINE_RUNG = 3
#: A refining walk is as long as this many slices.
_REFINING_SLICES = 4
#: The least work of a roaming walk, for each sphere: about thirty steps.
_SHORTEST_ROAM = 60_000
#: The slices that may be under way at once, and so the workers that can be kept busy.
_FEWEST_AHEAD, _MOST_AHEAD = 6, 64


class Job(NamedTuple):
    kind: str
    #: The work that it is expected to take.
    size: int
    task: Task[Any]
    #: Takes the task's result, on the search's own thread.
    absorb: Callable[[Any], None]


class _Island(NamedTuple):
    """Lines that compete with each other alone."""

    name: str
    population: Population
    settings: AutoSettings
    share: float


def _islands(space: Space, settings: AutoSettings) -> list[_Island]:
    """Heat favours structures with room to rattle, and its founders would crowd out all others.

    So a second island starts from random layouts, and hops without heat and under more pressure.
    That finds tight, irregular packings, which are seldom the best of more than a hundred spheres.
    """
    crystalline = max(space.suits_crystals, space.bulk)
    credit = int((_FIRST_CREDIT + crystalline * (_CRYSTAL_CREDIT - _FIRST_CREDIT)) * space.n)
    share = 0.6 / (1 + space.n * space.n / 8000)
    pressure = min(4.5 * settings.pressure, MOST_PRESSURE)
    cold = replace(settings, annealing=False, lattices=False, pressure=pressure)
    return [
        _Island("warm", Population(credit), settings, 1 - share),
        _Island("cold", Population(credit), cold, share),
    ][: 1 + settings.hopping]


class Auto:
    def __init__(self, space: Space, settings: AutoSettings, run: Run) -> None:
        self.space, self.n, self.settings, self.run = space, space.n, settings, run
        self._islands = _islands(space, settings)
        roams = settings.hopping and not space.suits_crystals
        self._roaming_share = roams * 0.2 / (1 + space.n * space.n / 40_000)
        self._given: Given | None = None
        self._spent: Counter[str] = Counter()
        self._under_way: deque[Job] = deque()

    def search(self, start: Candidate | None = None) -> None:
        """`start` holds the centres of about n unit spheres, which may overlap."""
        run = self.run
        if start is not None:
            self._adopt(start)
        if self.space.is_ball:
            run.offer(run.call(self._seeded(self._first_cut)))
        before = run.work
        for result in run.stream(self._tasks(), self._window):
            job = self._under_way.popleft()
            self._spent[job.kind] += run.work - before - job.size
            job.absorb(result)
            before = run.work
            run.iterations += 1
        if lines := ranked(island.population for island in self._islands):
            run.finish(partial(self._polish, lines[0].basin, run.finish_allowance // 2, math.inf))

    def _adopt(self, start: Candidate) -> None:
        n, run = self.n, self.run
        if len(start.centers) >= n:
            run.offer(self.space.measured(self.space.innermost(start.centers), start.radius))
        self._given = Given.of(start, self.space)
        if len(start.centers) == n:
            run.offer(run.call(partial(self._polish_given, self._given)))
        founders = run.call(self._seeded(partial(self._quench_given, self._given)))
        self._islands[0].population.welcome(founders or [])

    def _polish_given(self, given: Given, meter: Meter) -> Candidate | None:
        """Jam the start in its own basin, which the pressure of hopping might leave."""
        assert self.run.best is not None
        polish = Polisher(self.space, 2 * LEAST_EFFORT, meter)
        return polish(given.centers, given.radius, self.run.best.candidate.radius - 1e-6, 1)

    def _quench_given(self, given: Given, random: Random, meter: Meter) -> list[Founder]:
        layout = given.layout(self.space, random, meter)
        basin = Quencher(self.space, self.settings.pressure, meter)(layout.centers, layout.radius)
        return [Founder(basin, given)] if basin else []

    def _first_cut(self, random: Random, meter: Meter) -> Candidate:
        center = lattices.tightest_center("fcc", self.n, 24, random, meter)
        return self.space.measured(lattices.cut("fcc", self.n, center))

    def _polish(self, basin: Basin, effort: int, to_beat: float, meter: Meter) -> Candidate | None:
        return Polisher(self.space, effort, meter)(basin.centers, basin.radius, to_beat)

    def _slice_size(self) -> int:
        """A slice grows with the work, until it holds the longest anneal."""
        n, work = self.n, self.run.work
        return int(max(10_000 * (n + 50), min(work / 64, 0.25 * n * math.sqrt(n * work))))

    def _window(self) -> int:
        return min(max(self.run.work // (16 * self._slice_size()), _FEWEST_AHEAD), _MOST_AHEAD)

    def _tasks(self) -> Iterator[Task[Any]]:
        while True:
            job = self._next_job()
            self._under_way.append(job)
            self._spent[job.kind] += job.size
            yield job.task

    def _next_job(self) -> Job:
        """A polish or a walk near jamming if one is due, or else a climb, or else new founders."""
        assert self.run.best is not None
        best, size = self.run.best.candidate, self._slice_size()
        settings, work = self.settings, self.run.work
        lines = ranked(island.population for island in self._islands)
        if lines and (job := self._polishing_job(lines, best.radius, size)):
            return job
        # A walk among twins must hold several polishes.
        jams = settings.hopping and settings.jammed_hopping and size > 50 * self.n**2
        for kind, share, length in (
            ("jammed", _JAMMED_SHARE * jams, size),
            ("refine", settings.refining, _REFINING_SLICES * size),
        ):
            if self._spent[kind] + length < share * work:
                walking = partial(hop_jammed, best, length, self.space, settings.annealing)
                return Job(kind, length, self._seeded(walking), self.run.offer)
        length = max(size, _SHORTEST_ROAM * self.n)
        if self._spent["roam"] + length < self._roaming_share * work:
            roaming = self._seeded(partial(roam, self.space, length, settings.pressure))
            return Job("roam", length, roaming, self._islands[-1].population.welcome)
        island = min(self._islands, key=lambda i: (self._spent[i.name] + size) / i.share)
        return self._island_job(island, size)

    def _polishing_job(self, lines: list[Line], to_beat: float, size: int) -> Job | None:
        """Where a polish takes several slices, drafts keep the best packing up to date."""
        work, first = self.run.work, lines[0]
        wait = max(0, usual_cost(self.space) - 2 * size)
        gain = min(to_beat, first.drafted) - first.basin.estimate
        if wait and gain > _DRAFT_GAIN and self._spent["draft"] <= _DRAFT_SHARE * work:
            first.drafted = first.basin.estimate
            drafting = partial(draft, self.space, first.basin)
            return Job("draft", DRAFT_COST * self.n, drafting, self.run.offer)
        line = next((m for m in lines if not m.polished and m.basin.may_beat(to_beat)), None)
        if line is None or self._spent["polish"] + wait > _POLISH_SHARE * work:
            return None
        line.polished = True
        task = partial(self._polish, line.basin, max(4 * size, LEAST_EFFORT), to_beat)
        return Job("polish", size + wait, task, self.run.offer)

    def _island_job(self, island: _Island, size: int) -> Job:
        name, population, settings, _ = island
        if settings.hopping and (line := population.next_to_climb()):
            size = int(min(size, line.credit + 1))
            if line.rung >= _FINE_RUNG:
                settings = replace(settings, pressure=max(settings.pressure / 4, LEAST_PRESSURE))
            hopping = self._seeded(partial(hop, line.basin, size, self.space, settings))
            return Job(name, size, hopping, partial(population.update, line, size))
        history = population.proven, self._given, size, self.run.work
        founding = self._seeded(partial(found_many, self.space, *history, settings))
        return Job(name, size, founding, population.welcome)

    def _seeded(self, work: Callable[[Random, Meter], T]) -> Task[T]:
        """A task started ahead may be done again, and must then draw the same numbers."""
        seed = self.run.random.seed()
        return lambda meter: work(Random(seed), meter)
