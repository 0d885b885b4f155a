"""The budget of one search, its worker threads, and its best packing so far.

A search hands over tasks and gets their results in order, with the work charged in
that order. So what it sees does not depend on the number of workers, and wherever a run was
stopped, the count of work alone says where. That is all that a replay needs.
"""

import itertools
import time
from collections import deque
from collections.abc import Callable, Iterator, Mapping, Sequence
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import contextmanager
from typing import NamedTuple, TypeVar

from pess.core import UNLIMITED, Brake, Meter, Random
from pess.search.space import Candidate

T = TypeVar("T")
Task = Callable[[Meter], T]
Statistics = tuple[Mapping[str, str | int | float], ...]

#: A target counts as reached within this distance: tables give radii to ten decimals.
TARGET_SLACK = 1e-10
#: Smaller gains are polish, and do not count for the time to the best.
_LEAST_GAIN = 1e-10


class Best(NamedTuple):
    """A best packing so far, with the work after which the search held it."""

    candidate: Candidate
    work: int
    finish_work: int
    seconds: float


class Walk(NamedTuple):
    """Where the current call of SED stands."""

    iteration: int
    energy: float
    least_energy: float


class Run:
    """`stop` and `stop_finish` may be called, and the attributes read, from any thread."""

    def __init__(
        self,
        seed: int,
        *,
        workers: int = 1,
        work_limit: int = UNLIMITED,
        finish_limit: int | None = None,
        target: float | None = None,
    ) -> None:
        self.random = Random(seed)
        self.work = 0
        self.finish_work = 0
        #: Counted by the search, for the result.
        self.iterations = 0
        self.statistics: Statistics = ()
        self.best: Best | None = None
        self.walk: Walk | None = None
        self.reached_target = False
        self._started = time.monotonic()
        self._work_limit = work_limit
        self._finish_limit = finish_limit
        self._target = target
        self._cut = False
        self._brake, self._finish_brake = Brake(), Brake()
        self._stage: Run | None = None
        self._is_stopped = False
        self._pool = ThreadPoolExecutor(workers, "pess") if workers > 1 else None

    @property
    def over(self) -> bool:
        """Whether the search must hand over no more tasks."""
        return self._cut or self.reached_target or self.work >= self._work_limit

    def stop(self) -> None:
        self._is_stopped = True
        self._brake.engage()
        if (stage := self._stage) is not None:
            stage.stop()

    @contextmanager
    def stage(self, target: float, work: int) -> Iterator["Run"]:
        """A part of this run with a target and a best packing of its own, and no last polish."""
        limit = min(self._work_limit, self.work + work)
        stage = Run(self.random.seed(), work_limit=limit, finish_limit=0, target=target)
        stage.work, stage._pool, self._stage = self.work, self._pool, stage
        if self._is_stopped:
            stage.stop()
        try:
            yield stage
        finally:
            stage.stop()
            self.work, self._cut = stage.work, stage._cut and stage.work < limit

    def stop_finish(self) -> None:
        self._finish_brake.engage()

    def close(self) -> None:
        self.stop()
        if self._pool is not None:
            self._pool.shutdown(cancel_futures=True)

    def stream(self, tasks: Iterator[Task[T]], window: Callable[[], int]) -> Iterator[T]:
        """Yield the tasks' results in order, until the run is over.

        Up to `window()` tasks are drawn ahead of the results, whatever the number of workers.
        The task in which the budget ends is cut short, and its partial result is the last.
        """
        pending: deque[tuple[Task[T], Future[tuple[T, Meter]] | None]] = deque()
        while not self.over:
            room = window()
            for task in itertools.islice(tasks, max(0, room - len(pending))):
                pool = self._pool if room > 1 else None
                ahead = pool.submit(self._perform, task, self._work_left) if pool else None
                pending.append((task, ahead))
            if not pending:
                return
            task, ahead = pending.popleft()
            if ahead:
                result, meter = ahead.result()
            # A task started ahead did not know how much its elders would spend.
            if not ahead or self._work_left < min(meter.used, meter.limit):
                result, meter = self._perform(task, self._work_left)
            self._cut = meter.exhausted
            self.work += min(meter.used, meter.limit)
            yield result
        self.stop()

    def map(self, tasks: Sequence[Task[T]], *, parallel: bool = True) -> Iterator[T]:
        """Stream tasks that do not depend on each other."""
        return self.stream(iter(tasks), lambda: len(tasks) if parallel else 1)

    def call(self, task: Task[T]) -> T | None:
        """Perform one task, unless the run is over."""
        return next(self.map([task]), None)

    @property
    def finish_allowance(self) -> int:
        return self.work // 4 + 50_000_000

    def finish(self, task: Task[Candidate | None]) -> None:
        """Make a packing of the search's last state, on a small allowance of its own."""
        limit = self.finish_allowance if self._finish_limit is None else self._finish_limit
        if limit > 0 and not self.reached_target:
            meter = Meter(limit, self._finish_brake)
            candidate = task(meter)
            self.finish_work = min(meter.used, meter.limit)
            self.offer(candidate)

    def offer(self, candidate: Candidate | None) -> None:
        """Keep a task's candidate, if it has one and that is the best so far."""
        if candidate is None:
            return
        seconds = time.monotonic() - self._started
        if self.best is not None:
            if not candidate.radius < self.best.candidate.radius:
                return
            if candidate.radius > self.best.candidate.radius - _LEAST_GAIN:
                seconds = self.best.seconds
        self.best = Best(candidate, self.work, self.finish_work, seconds)
        if self._target is not None and candidate.radius <= self._target + TARGET_SLACK:
            self.reached_target = True

    @property
    def _work_left(self) -> int:
        return self._work_limit - self.work

    def _perform(self, task: Task[T], limit: int) -> tuple[T, Meter]:
        meter = Meter(limit, self._brake)
        return task(meter), meter
