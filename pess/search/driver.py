"""One `solve`: its first packing, its method, and the result that it makes of the best."""

import dataclasses
import time
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from importlib import import_module

from pess.core import UNLIMITED
from pess.geometry.certificate import is_feasible
from pess.geometry.margins import with_sphere_radius
from pess.geometry.packing import Packing
from pess.geometry.problem import Problem
from pess.geometry.questions import packing_of
from pess.geometry.settling import within_asked
from pess.search.auto.schedule import Auto
from pess.search.bed import Bed, BedSettings
from pess.search.methods import METHODS, Settings
from pess.search.outline_space import OutlineSpace, space_for
from pess.search.result import Progress, Result
from pess.search.run import Best, Run
from pess.search.space import Candidate
from pess.search.starts import closed_form, lattices, outline_cuts, stackings
from pess.search.starts.given import as_searched
from pess.search.supervision import supervised

Callback = Callable[[Progress], object]

#: Seconds for each sphere to certify a packing and write it.
_WRAP_UP = 1e-5
#: The certificate's first use imports SciPy, in about 0.3 s. A longer run pays from its budget.
_AFFORDS_IMPORT = 2.0


@dataclass(frozen=True, kw_only=True)
class Order:
    """A search to be done, with every argument checked."""

    n: int
    method: str
    settings: Settings
    seed: int
    problem: Problem
    workers: int
    start: Packing | None = None
    target: float | None = None
    time_limit: float | None = None
    work: int | None = None
    finish_work: int | None = None
    unit: str | None = None
    #: For the default search to take grafts from. No result holds them, so it cannot be replayed.
    donors: tuple[Packing, ...] = ()


class Driver:
    def __init__(self, order: Order, started: float) -> None:
        self._order = order
        self._space = space_for(order.n, order.problem)
        self._started = started
        self._lead = time.monotonic() - started
        self._run = Run(
            order.seed,
            workers=order.workers,
            work_limit=UNLIMITED if order.work is None else order.work,
            finish_limit=order.finish_work,
            target=None if order.target is None else order.problem.unit_radius(order.target),
        )
        self._counted_out = False
        # A bed is polished as the default search is.
        self._method = METHODS.get(order.method, METHODS["auto"])
        self._bed: Bed | None = None
        self._certified: tuple[Candidate, Packing] | None = None

    def solve(self, callback: Callback | None) -> Result:
        order, run = self._order, self._run
        if isinstance(order.settings, BedSettings):
            self._bed = Bed(self._space, order.problem, order.settings, run)
        elif (packing := self._begun()) is not None:
            return self._result(packing, 0, 0, 0.0, "closed form")
        if order.time_limit is not None and order.time_limit >= _AFFORDS_IMPORT:
            import_module("scipy.spatial")
        deadlines = None
        if order.time_limit is not None:
            end = self._started + order.time_limit - _WRAP_UP * order.n
            finish = 0.03 + self._method.finish_seconds * order.n**2
            deadlines = end - min(0.12 * order.time_limit, finish), end
        watching = None if callback is None else lambda: callback(self._progress())
        reason = supervised(run, self._search, deadlines, watching)
        assert run.best is not None
        if run.reached_target:
            reason = "target"
        elif self._counted_out:
            reason = "minimizations" if self._bed is None else "compressed"
        packing = self._packing(run.best.candidate)
        return self._result(packing, run.work, run.finish_work, run.best.seconds, reason)

    def _begun(self) -> Packing | None:
        """Offer a packing for the shortest of runs, or return the one that cannot be bettered."""
        order, run, space, problem = self._order, self._run, self._space, self._order.problem
        if space.is_ball and order.n <= closed_form.MOST:
            packing = closed_form.closed_form(order.n)
            if problem.is_plain:
                return with_sphere_radius(packing, problem.sphere_radius)
            return packing_of(problem, packing.centers, packing.radius)
        plain = self._method.is_frozen
        if space.is_ball:
            run.offer(space.measured(lattices.cut("cubic" if plain else "fcc", order.n)))
        elif isinstance(space, OutlineSpace):
            run.offer(outline_cuts.tightest(space))
        elif (stacking := stackings.tightest(space)).radius <= space.least_radius:
            # One layer or one row holds them all, and nothing can be thinner.
            return packing_of(problem, *stacking)
        else:
            run.offer(stackings.tightest(space, plain=True) if plain else stacking)
        return None

    def _search(self) -> None:
        order = self._order
        if self._bed is not None:
            self._bed.search(order.time_limit is not None or order.work is not None)
        else:
            start = as_searched(order.start, self._space) if order.start else None
            search = self._method.search
            if order.donors:
                search = partial(Auto, donors=[as_searched(d, self._space) for d in order.donors])
            search(self._space, order.settings, self._run).search(start)
        self._counted_out = not self._run.over

    def _progress(self) -> Progress:
        order, best, walk = self._order, self._run.best, self._run.walk
        assert best is not None
        return Progress(
            seed=order.seed,
            seconds=time.monotonic() - self._started,
            work=self._run.work,
            time_limit=order.time_limit,
            work_limit=order.work,
            radius=order.problem.half_of(order.problem.figure(best.candidate.radius)),
            _result=partial(self._snapshot, best),
            **(walk._asdict() if walk else {}),
        )

    def _snapshot(self, best: Best) -> Result:
        packing = self._packing(best.candidate)
        return self._result(packing, best.work, best.finish_work, best.seconds, "running")

    def _packing(self, candidate: Candidate) -> Packing:
        if self._certified is not None and self._certified[0] is candidate:
            return self._certified[1]
        order = self._order
        packing = packing_of(problem := order.problem, *candidate)
        if self._bed is not None and self._bed.completed is not None:
            roomier = Packing._of(packing.centers, self._bed.completed)
            packing = roomier if is_feasible(roomier) else packing
        if not self._method.is_frozen:
            packing = within_asked(packing, problem)
        # Not even the margin may make a feasible start worse.
        if (start := order.start) is not None and start.n == order.n:
            if problem.sought == "size" and start.sphere_radius and problem.sphere_radius:
                start = with_sphere_radius(start, problem.sphere_radius)
            if problem.admits(start._problem) and is_feasible(start):
                sign = -1 if problem.larger_is_better else 1
                packing = min(start, packing, key=lambda p: sign * problem.figure_of(p._problem))
        self._certified = candidate, packing
        return packing

    def _result(
        self, packing: Packing, work: int, finish_work: int, found_after: float, reason: str
    ) -> Result:
        return Result(
            packing=packing._in(self._order.unit),
            method=self._order.method,
            seed=self._order.seed,
            parameters=dataclasses.asdict(self._order.settings),
            work=work,
            finish_work=finish_work,
            iterations=self._run.iterations,
            seconds=time.monotonic() - self._started,
            seconds_to_best=self._lead + found_after,
            stop_reason=reason,
            start=self._order.start,
            container=self._order.problem.container,
            sought=self._order.problem.sought,
            statistics=self._run.statistics,
        )
