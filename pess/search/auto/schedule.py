"""What the default search does next: make starts, hop, refine or polish.

The work is cut into slices, and each is planned from the results of all but the last few, which
may still be running. Slices and anneals grow with the work done so far, and nothing depends on
the budget: a longer run continues a shorter.
"""

import math
from collections import Counter, deque
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from functools import partial
from typing import Any, NamedTuple

from pess.core import Meter, Random
from pess.core.grafting import Donor
from pess.search.auto import crystals, refining
from pess.search.auto.chains import Chain, Chains
from pess.search.auto.hopping import Walk, hop
from pess.search.auto.ledger import Account, Ledger
from pess.search.auto.moves import moves_for
from pess.search.auto.settings import LEAST_PRESSURE, AutoSettings
from pess.search.auto.slices import LONG, Slice
from pess.search.auto.starting import Kind, Start, bred, make_starts, starts_for
from pess.search.auto.tuning import Tuning
from pess.search.polish import (
    DECOMPRESSION_COST,
    LEAST_EFFORT,
    Polisher,
    decompress,
    full_effort,
    usual_cost,
)
from pess.search.quench import Basin
from pess.search.run import Run, Task
from pess.search.space import Candidate, Space
from pess.search.starts import lattices

_GIVEN, _GRAFTED, _BRED = "the given start", "the given start, grafted", "a good start, varied"
#: A slice takes this part of the work so far, until it has grown by the same factor.
_SLICES = 64
#: The slices that may be under way at once, and so the workers that can be kept busy. In a long
#: run they grow to `_SLICES`.
_FEWEST_AHEAD = 6


class Job(NamedTuple):
    part: str
    #: The work that it is expected to take.
    size: int
    task: Task[Any]
    #: Takes the task's result and its work, on the search's own thread.
    absorb: Callable[[Any, int], None]


class Auto:
    """`donors` are packings of any size in a like container, from which it may take grafts."""

    def __init__(
        self, space: Space, settings: AutoSettings, run: Run, donors: Sequence[Candidate] = ()
    ) -> None:
        self.space, self.n, self.settings, self.run = space, space.n, settings, run
        self.tuning = tuning = Tuning.of(space)
        credit = tuning.by_order(tuning.first_credit) * space.n * settings.hopping
        self.chains = Chains(credit, tuning, self._reward)
        self.ledgers = {part: Ledger() for part in ("start", "move", "refinement", "polish")}
        self._kinds = starts_for(space, settings, tuning)
        templates = (crystals.given(donor, space) for donor in donors)
        self._donors = [Donor(each.sites, each.radius) for each in templates]
        self._spent: Counter[str] = Counter()

    def search(self, start: Candidate | None = None) -> None:
        """`start` holds the centres of about n unit spheres, which may overlap."""
        run = self.run
        given = None if start is None else self._adopt(start)
        if self.space.is_ball:
            self._perform(self._job("polish", 0, _tightest_cut, self._offering("tightest fcc cut")))
        self._perform_all(iter(self._next_job, None), self._window)
        run.statistics = tuple(
            {"part": part, "name": name, **account._asdict()}
            for part, ledger in self.ledgers.items()
            for name, account in sorted(ledger.items())
        )
        if chains := self.chains.ranked():
            run.finish(partial(self._polish, chains[0].basin, run.finish_allowance // 2, math.inf))
        elif given is not None:
            # With no work for a search, the start itself gets the last polish.
            run.finish(partial(self._jam, given, full_effort(self.space), math.inf))

    def _perform(self, *jobs: Job) -> None:
        self._perform_all(iter(jobs), lambda: len(jobs))

    def _perform_all(self, jobs: Iterator[Job], window: Callable[[], int]) -> None:
        """A job's size counts as spent from when it is planned until its work is known."""
        run, under_way, before = self.run, deque[Job](), self.run.work

        def task_of(job: Job) -> Task[Any]:
            under_way.append(job)
            self._spent[job.part] += job.size
            return job.task

        for result in run.stream(map(task_of, jobs), window):
            job = under_way.popleft()
            self._spent[job.part] += run.work - before - job.size
            job.absorb(result, run.work - before)
            before = run.work
            run.iterations += 1

    def _adopt(self, start: Candidate) -> Candidate | None:
        """Make a kind of start of it. Return it ready for a polish, if it has n spheres."""
        space, run = self.space, self.run
        if len(start.centers) >= self.n:
            run.offer(space.measured(space.innermost(start.centers), start.radius))
        given = crystals.given(start, space)
        self._kinds[_GIVEN] = Kind(lambda work: given, self.tuning.given_share)
        if self._donors:
            self._kinds[_GRAFTED] = Kind(partial(crystals.grafted, given), self.tuning.given_share)

        def quenched(work: Slice) -> list[Start]:
            basin = work.quench(*next(given.layouts(work))[1:])
            return [Start(_GIVEN, given, basin, work.meter.used)]

        whole = Candidate(given.sites, given.radius) if len(start.centers) == self.n else None
        if whole is not None:
            assert run.best is not None
            jam = partial(self._jam, whole, 2 * LEAST_EFFORT, run.best.candidate.radius - 1e-6)
            self._perform(Job("polish", 0, jam, self._offering("polish")))
        self._perform(self._job("start", 0, quenched, self._welcome))
        return whole

    def _jam(self, start: Candidate, effort: int, to_beat: float, meter: Meter) -> Candidate | None:
        """In its own basin, which the pressure of hopping might leave."""
        return Polisher(self.space, effort, meter)(*start, to_beat, first_stage=1)

    def _slice_size(self) -> int:
        least = self.tuning.slice_work * (self.n + 50)
        return min(max(least, self.run.work // _SLICES), least * _SLICES)

    def _window(self) -> int:
        return min(max(self.run.work // (16 * self._slice_size()), _FEWEST_AHEAD), _SLICES)

    def _next_job(self) -> Job:
        """A polish or a refinement if one is due, or else a walk, or else new starts."""
        size, chains = self._slice_size(), self.chains.ranked()
        return (
            self._polishing_job(size, chains)
            or self._refining_job(size)
            or self._hopping_job(size)
            or self._starting_job(size, chains)
        )

    def _is_due(self, part: str, share: float, cost: int) -> bool:
        return self._spent[part] + cost < share * self.run.work

    def _polishing_job(self, size: int, chains: list[Chain]) -> Job | None:
        """Where a polish takes several slices, quick decompressions keep the best up to date."""
        assert self.run.best is not None
        tuning, to_beat = self.tuning, self.run.best.candidate.radius
        if not chains:
            return None
        first, wait = chains[0], max(0, usual_cost(self.space) - 2 * size)
        gain = min(to_beat, first.decompressed) - first.basin.estimate
        is_due = self._is_due("decompression", tuning.decompression_share, 0)
        if wait and gain > tuning.decompression_gain and is_due:
            first.decompressed = first.basin.estimate
            task, cost = partial(decompress, self.space, first.basin), DECOMPRESSION_COST * self.n
            return Job("decompression", cost, task, self._offering("quick decompression"))
        chain = next((c for c in chains if not c.polished and c.basin.may_beat(to_beat)), None)
        if chain is None or not self._is_due("polish", tuning.polishing_share, wait):
            return None
        chain.polished = True
        polish = partial(self._polish, chain.basin, max(LONG * size, LEAST_EFFORT), to_beat)
        return Job("polish", size + wait, polish, self._offering("polish"))

    def _polish(self, basin: Basin, effort: int, to_beat: float, meter: Meter) -> Candidate | None:
        return Polisher(self.space, effort, meter)(basin.centers, basin.radius, to_beat)

    def _offering(self, name: str) -> Callable[[Candidate | None, int], None]:
        def absorb(found: Candidate | None, work: int) -> None:
            assert self.run.best is not None
            before = self.run.best.candidate.radius
            self.run.offer(found)
            self.ledgers["polish"].record(name, work, before - self.run.best.candidate.radius)

        return absorb

    def _refining_job(self, size: int) -> Job | None:
        assert self.run.best is not None
        settings, tuning = self.settings, self.tuning
        wanted = settings.hopping and settings.jammed_hopping
        own_share = tuning.refining_share * wanted * refining.affordable(self.space, size)
        for part, share, length, overrun in (
            ("refinement", own_share, size, usual_cost(self.space)),
            ("long refinement", settings.refining, LONG * size, 0),
        ):
            if self._is_due(part, share, length + overrun):
                shares = refining.first_shares(self.space, settings, tuning, length)
                chances = self.ledgers["refinement"].chances(shares, tuning.prior_successes)
                task = partial(_booked, partial(refining.refine, self.run.best.candidate, chances))
                return self._job(part, length, task, self._absorb_refined)
        return None

    def _absorb_refined(self, outcome: tuple[Candidate, Ledger], work: int) -> None:
        self.run.offer(outcome[0])
        self.ledgers["refinement"].include(outcome[1])

    def _hopping_job(self, size: int) -> Job | None:
        settings, tuning = self.settings, self.tuning
        if (chain := self.chains.next_to_hop()) is None:
            return None
        if chain.rung >= tuning.fine_rung:
            pressure = max(settings.pressure * tuning.fine_pressure, LEAST_PRESSURE)
            settings = replace(settings, pressure=pressure)
        moves = moves_for(self._donors)
        shares = {name: move.share(tuning, settings) for name, move in moves.items()}
        chances = self.ledgers["move"].chances(shares, tuning.prior_successes)
        task = partial(_booked, partial(hop, chain.walk, chances))
        size = int(min(size, chain.credit + 1))
        return self._job("move", size, task, partial(self._absorb_walk, chain), settings)

    def _absorb_walk(self, chain: Chain, outcome: tuple[Walk, Ledger], work: int) -> None:
        self.chains.update(chain, outcome[0], work)
        self.ledgers["move"].include(outcome[1])

    def _starting_job(self, size: int, chains: list[Chain]) -> Job:
        kinds, tuning = dict(self._kinds), self.tuning
        elite = [chain.start.recipe for chain in chains if chain.rung]
        if elite and self.settings.breeding:
            share = tuning.breeding_share * math.fsum(kind.share for kind in kinds.values())
            kinds[_BRED] = Kind(partial(bred, elite[: tuning.elite]), share)
        shares = {name: kind.share for name, kind in kinds.items()}
        chances = self.ledgers["start"].chances(shares, tuning.prior_successes)
        task = partial(make_starts, kinds, chances, self.run.work)
        return self._job("start", size, task, self._welcome)

    def _welcome(self, starts: list[Start], work: int) -> None:
        for start in starts:
            self.ledgers["start"].record(start.kind, start.work)
            self.chains.begin(start)

    def _reward(self, chain: Chain) -> None:
        """A start earns 1 for each rung that its chain climbs."""
        earned = Account(successes=int(chain.rung == 1), earned=1.0)
        self.ledgers["start"].include({chain.start.kind: earned})

    def _job(
        self,
        part: str,
        size: int,
        work: Callable[[Slice], Any],
        absorb: Callable[[Any, int], None],
        settings: AutoSettings | None = None,
    ) -> Job:
        """A task started ahead may be done again, and must then draw the same numbers."""
        begin = partial(Slice, self.space, settings or self.settings, self.tuning, size)
        seed = self.run.random.seed()
        return Job(part, size, lambda meter: work(begin(Random(seed), meter, self._donors)), absorb)


def _booked(task: Callable[[Slice], Any], work: Slice) -> tuple[Any, Ledger]:
    return task(work), work.ledger


def _tightest_cut(work: Slice) -> Candidate:
    n, tries = work.space.n, 2 * work.tuning.tries
    center = lattices.tightest_center("fcc", n, tries, work.random, work.meter)
    return work.space.measured(lattices.cut("fcc", n, center))
