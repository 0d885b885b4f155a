"""The order of a campaign's runs: the whole grid, or the record hunt."""

import itertools
import math
import time
from collections.abc import Mapping, Sequence
from functools import lru_cache, partial
from typing import Protocol

from pess.api.arguments import MOST_WORK
from pess.campaigns.challenge import Contest, is_challenge
from pess.campaigns.folder import Folder, Summary
from pess.campaigns.improve import donor_reach
from pess.campaigns.jobs import Job
from pess.campaigns.loose import LooseBests
from pess.campaigns.plan import HUNT, Plan, label, run_name
from pess.campaigns.tactics import JAM, unit_work
from pess.core import Random
from pess.geometry.packing import Packing
from pess.search.outline_space import space_for
from pess.search.run import TARGET_SLACK

#: In this last share of its runs or its time, a hunt first jams its bests.
_CLOSING = 0.2
#: So many bests are kept in memory, as a run with grafts needs dozens.
_REMEMBERED = 512


class Schedule(Protocol):
    #: The runs that earlier drivers finished, and all that are planned, if that is known.
    resumed: int
    total: int | None
    #: How many runs it can choose ahead of their turn, for each worker, and choose well.
    lookahead: float

    def next(self, running: Sequence[Job]) -> Job | None:
        """The run to start now. None if there is none, at least until another one ends."""

    def ended(self, job: Job, run: Summary | None) -> None:
        """Take note of a finished run, or of a failure."""


class Grid:
    """Every size, seed and setting that has no run yet. Seeds go outermost, to cover n early."""

    lookahead = math.inf

    def __init__(self, plan: Plan, runs: Sequence[Summary], targets: Mapping[int, float]) -> None:
        finished = {run.name for run in runs if not run.cut}
        cells = itertools.product(plan.seeds, plan.sizes, plan.settings)
        budget = (plan.time_limit, plan.work) if plan.has_limit else (None, MOST_WORK)
        self._jobs = [
            Job(
                name, label(setting), n, seed, plan.method, setting, *budget, targets.get(n)
            )._replace(problem=plan.problem)
            for seed, n, setting in cells
            if (name := run_name(n, label(setting), seed)) not in finished
        ][::-1]
        self.total: int | None = plan.runs
        self.resumed = plan.runs - len(self._jobs)

    def next(self, running: Sequence[Job]) -> Job | None:
        return self._jobs.pop() if self._jobs else None

    def ended(self, job: Job, run: Summary | None) -> None:
        pass


class Hunt:
    """Runs that a `Contest` picks one by one. `radii` is the driver's live table of bests."""

    lookahead = 1.0

    def __init__(
        self,
        plan: Plan,
        runs: Sequence[Summary],
        targets: Mapping[int, float],
        folder: Folder,
        radii: Mapping[int, float],
        total: int | None,
        total_time: float | None,
    ) -> None:
        self._plan, self._targets, self._folder, self._radii = plan, targets, folder, radii
        space = space_for(1, plan.problem)
        self._contest = Contest(plan.sizes, runs, space, equal_lengths=plan.has_limit)
        self._loose = LooseBests(plan.sizes, runs, space)
        self._donor_reach = donor_reach(space)
        self._best = lru_cache(_REMEMBERED)(lambda n, radius: folder.best_packing(n))
        self._closing_time = time.monotonic() + (1 - _CLOSING) * (total_time or math.inf)
        self._failed: set[int] = set()
        serials = [run.name.rpartition("-")[2] for run in runs if run.setting == HUNT]
        self._serial = max((int(serial) for serial in serials if serial.isdigit()), default=0)
        self._started = 0
        self.resumed, self.total = 0, total

    def next(self, running: Sequence[Job]) -> Job | None:
        if self._started == self.total:
            return None
        reached = {
            n
            for n, target in self._targets.items()
            if n in self._radii
            and self._radii[n] <= self._plan.problem.unit_radius(target) + TARGET_SLACK
        }
        barred, tactics = reached | self._failed, [job.tactic for job in running]
        random = Random(Random(self._plan.seeds[0]).seed() ^ (self._serial + 1))
        seed, chance = random.below(2**48), random.uniform()
        choose = partial(self._contest.choose, self._radii, running=tactics, chance=chance)
        busy = barred | {job.n for job in running}
        # With more workers than sizes, a size gets several runs at once.
        choice = self._loose.choose(busy, self._is_closing()) or choose(busy) or choose(barred)
        if choice is None:
            return None
        plan, (n, start_n, tactic) = self._plan, choice
        self._started += 1
        self._serial += 1
        challenger = self._contest.challengers.get(n) if is_challenge(tactic.name) else None
        start = None if start_n is None else self._start(start_n, tactic.name)
        return Job(
            f"{HUNT}-{self._serial:09}",
            HUNT,
            n,
            seed,
            plan.method,
            {**tactic.parameters, **plan.settings[self._serial % len(plan.settings)]},
            plan.time_limit,
            plan.work if plan.has_limit else tactic.length * unit_work(n),
            self._targets.get(n),
            start,
            plan.problem,
            tactic.name,
            challenger.radius if challenger else 0.0,
            (plan.work or MOST_WORK) if tactic == JAM else None,
            self._donors(n, start) if tactic.grafts else (),
        )

    def _is_closing(self) -> bool:
        if self.total is None:
            return time.monotonic() > self._closing_time
        return self._started >= (1 - _CLOSING) * self.total

    def _start(self, n: int, tactic: str) -> Packing:
        if is_challenge(tactic):
            return self._folder.run_packing(self._contest.challengers[n])
        return self._best(n, self._radii[n])

    def _donors(self, n: int, start: Packing | None) -> tuple[Packing, ...]:
        """The start, and the bests of other sizes. That of n would draw every run back to it."""
        sizes = range(n - self._donor_reach, n + self._donor_reach + 1)
        others = tuple(self._best(m, self._radii[m]) for m in sizes if m != n and m in self._radii)
        return others if start is None else (start, *others)

    def ended(self, job: Job, run: Summary | None) -> None:
        if run is None:
            self._failed.add(job.n)
        else:
            self._contest.learn(run)
            self._loose.learn(run)
