"""The default search: annealed starts, and basin hopping over a population of them.

It goes in generations of equal slices of work, which run in parallel. Slices and anneals grow
with the work done so far, and nothing depends on the budget: a longer run continues a shorter.
"""

import math
from collections import Counter
from collections.abc import Callable
from functools import partial
from typing import Any, NamedTuple

from pess._pairs import lengths
from pess.core import Array, Meter, Random
from pess.search import lattices
from pess.search.founding import Founder, found_many
from pess.search.geometry import Candidate, measured
from pess.search.hopping import hop, hop_jammed
from pess.search.polish import Polisher
from pess.search.population import Population
from pess.search.quench import Basin, Quencher
from pess.search.run import Run, Task
from pess.search.settings import AutoSettings
from pess.search.starts import Given

#: The shares of the work. Founding takes the rest.
_HOPPING_SHARE, _JAMMED_SHARE, _POLISH_SHARE = 0.35, 0.1, 0.06
#: The number of slices in a generation: as many workers can be kept busy.
_FEWEST_SLICES, _MOST_SLICES = 4, 64


class _Job(NamedTuple):
    kind: str
    task: Task[Any]
    #: Takes the task's result, on the search's own thread.
    absorb: Callable[[Any], None]


class Auto:
    def __init__(self, n: int, settings: AutoSettings, run: Run) -> None:
        self.n, self.settings, self.run = n, settings, run
        self.population = Population()
        self._given: Given | None = None
        self._spent: Counter[str] = Counter()

    def search(self, start: Array | None = None) -> None:
        """`start` holds the centres of about n unit spheres, which may overlap."""
        run = self.run
        if start is not None:
            self._adopt(start)
        self._offer(run.call(partial(self._first_cut, Random(run.random.seed()))))
        while not run.over:
            jobs, before = self._plan(), run.work
            for job, result in zip(jobs, run.map([job.task for job in jobs]), strict=False):
                self._spent[job.kind] += run.work - before
                before = run.work
                job.absorb(result)
            run.iterations += 1
        if self.population.members:
            top = min(self.population.members, key=lambda member: member.basin.estimate)
            run.finish(partial(self._polish, top.basin, run.finish_allowance // 2, math.inf))

    def _adopt(self, start: Array) -> None:
        n, run = self.n, self.run
        if len(start) >= n:
            run.offer(measured(start[lengths(start).argsort(kind="stable")[:n]]))
        self._given = Given.of(start)
        founders = run.call(partial(self._quench_given, self._given, Random(run.random.seed())))
        self.population.welcome(founders or [])

    def _quench_given(self, given: Given, random: Random, meter: Meter) -> list[Founder]:
        layout = given.layout(self.n, random, meter)
        basin = Quencher(self.n, meter)(layout.centers, layout.radius)
        return [Founder(basin, given, layout, 0)] if basin else []

    def _first_cut(self, random: Random, meter: Meter) -> Candidate:
        center = lattices.tightest_center("fcc", self.n, 24, random, meter)
        return measured(lattices.cut("fcc", self.n, center))

    def _polish(self, basin: Basin, effort: int, to_beat: float, meter: Meter) -> Candidate | None:
        return Polisher(self.n, effort, meter)(basin.centers, basin.radius, to_beat)

    def _offer(self, candidate: Candidate | None) -> None:
        if candidate is not None:
            self.run.offer(candidate)

    def _plan(self) -> list[_Job]:
        """The next generation: each slice goes to the kind of work that is furthest behind."""
        n, work = self.n, self.run.work
        # A slice grows with the work, until it holds the longest anneal.
        size = int(max(10_000 * (n + 50), min(work / 64, 0.25 * n * math.sqrt(n * work))))
        slices = min(max(work // (32 * size) * 2, _FEWEST_SLICES), _MOST_SLICES)
        assert self.run.best is not None
        best = self.run.best.candidate

        jobs: list[_Job] = []
        while len(jobs) < slices // 4 and self._spent["polish"] <= _POLISH_SHARE * work:
            member = self.population.next_to_polish(best.radius)
            if member is None:
                break
            member.polished = True
            task = partial(self._polish, member.basin, max(2 * size, 20_000_000), best.radius)
            jobs.append(_Job("polish", task, self._offer))

        shares, planned = self._shares(size), self._spent.copy()
        while len(jobs) < slices:
            kind = min(shares, key=lambda kind: (planned[kind] + size) / shares[kind])
            planned[kind] += size
            jobs.append(self._slice(kind, size, best))
        return jobs

    def _shares(self, size: int) -> dict[str, float]:
        shares = {}
        if self.population.members and self.settings.hopping:
            shares["hop"] = _HOPPING_SHARE
            # A polish takes about n^2, and a slice must hold several.
            if self.settings.jammed_hopping and size > 100 * self.n**2:
                shares["jammed"] = _JAMMED_SHARE
        return {"found": 1 - sum(shares.values()), **shares}

    def _slice(self, kind: str, size: int, best: Candidate) -> _Job:
        population, settings, random = (
            self.population,
            self.settings,
            Random(self.run.random.seed()),
        )
        if kind == "hop":
            member = population.most_promising(size)
            task = partial(hop, member.basin, size, settings, random)
            return _Job(kind, task, partial(population.update, member))
        if kind == "jammed":
            return _Job(kind, partial(hop_jammed, best, size, settings, random), self._offer)
        history = tuple(population.founders), self._given, size, self.run.work
        return _Job(
            kind, partial(found_many, self.n, *history, settings, random), population.welcome
        )
