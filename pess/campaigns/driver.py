"""`campaign`: hands runs to workers, and stores what comes back."""

import time
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from concurrent.futures import FIRST_COMPLETED, CancelledError, Future, wait
from contextlib import closing
from dataclasses import dataclass, replace
from typing import Literal

from pess.api.arguments import worker_count
from pess.campaigns.cluster import DaskPool
from pess.campaigns.folder import Folder, check_verified
from pess.campaigns.jobs import Job, was_cut
from pess.campaigns.ledger import Ledger
from pess.campaigns.plan import Plan
from pess.campaigns.pools import LocalPool, Pool, RunError
from pess.campaigns.schedules import Grid, Hunt, Schedule
from pess.campaigns.starts import feasible_starts
from pess.formats import Source, listed_sources
from pess.formats.result_json import Document
from pess.geometry.containers import Container
from pess.records.families import catalogued
from pess.search.result import Parameters
from pess.support.checks import InputError, item_radius, length, real_number
from pess.support.files import FilePath
from pess.support.version import __version__

_POLL_INTERVAL = 0.25


@dataclass(frozen=True, kw_only=True)
class CampaignStatus:
    """How far a campaign has come."""

    #: Finished runs, with those of earlier calls, and planned ones. A hunt counts this call's
    #: only, and plans no number if it has a total time.
    done: int
    total: int | None
    #: One line for each run that failed in this call. The next call tries them again.
    failures: tuple[str, ...]
    seconds: float
    seconds_left: float | None
    #: The sizes at which the folder's best improves on Packomania's table, by its own runs.
    records: tuple[int, ...]
    interrupted: bool = False
    #: The runs that can go on at once. With 0, the campaign waits for workers.
    workers: int = 0
    #: The sizes at which it improves on the table, but not on the catalogue or on its start.
    inherited_records: tuple[int, ...] = ()


def campaign(
    folder: FilePath,
    sizes: Iterable[int] | None = None,
    seeds: Iterable[int] | None = None,
    *,
    time_limit: float | None = None,
    work: int | None = None,
    method: str | None = None,
    settings: Sequence[Parameters] | None = None,
    container: Container | str | None = None,
    sphere_radius: float | Literal["auto"] | None = None,
    diameter: float | Literal["auto"] | None = None,
    gap: float | Literal["auto"] | None = None,
    wall_gap: float | None = None,
    targets: Mapping[int, float] | None = None,
    improve: bool = False,
    from_catalogue: bool = False,
    starts: Iterable[Source] | None = None,
    total_time: float | None = None,
    workers: int | None = None,
    scheduler: str | None = None,
    callback: Callable[[CampaignStatus], object] | None = None,
) -> CampaignStatus:
    """Run a search for every size, seed and setting, or resume doing so.

    What is left out is taken from the folder. Each run has one core and the budget
    `time_limit` or `work`, or SED's parameter `minimizations`, and stops early at its size's
    radius in `targets`. `settings` is a list of `parameters` for `solve`, and joins those of the
    folder. The container, radius or diameter, and gaps are as for `solve`, but that "auto" seeks
    the radius or the gap.

    With `improve`, it hunts: runs start afresh or from the folder's best packings, as has paid
    so far, and without a budget it sets their lengths too. `from_catalogue` first adds the
    catalogue's packings, and `starts` any others: packings, results or files, which also give a
    new campaign its sizes. There are as many runs as the grid has, or as fit in `total_time`: the
    seconds after which no run is started.

    Runs go to `workers` local processes, or to the dask `scheduler` at an address. Ctrl-C, or a
    true value from the callback, ends the call and abandons the runs under way.
    """
    store, radius = Folder(folder), item_radius(sphere_radius, diameter, None)
    given = {
        "sizes": list(sizes) if isinstance(sizes, Iterator) else sizes,
        "seeds": list(seeds) if isinstance(seeds, Iterator) else seeds,
        "time_limit": time_limit,
        "work": work,
        "method": method,
        "settings": settings,
        "container": container,
        "sphere_radius": sphere_radius if diameter is None else radius or "auto",
        "gap": gap,
        "wall_gap": wall_gap,
    }
    if workers is not None and scheduler is not None:
        raise InputError("give a number of workers or a scheduler, not both")
    sources = listed_sources("starts", starts)
    if (from_catalogue or sources) and not improve:
        raise InputError("only a hunt (--improve) can start from the catalogue or from packings")
    workers = worker_count(workers)
    if total_time is not None:
        total_time = real_number("the total time", total_time, 0)
    targets = {n: length("a target", radius) for n, radius in (targets or {}).items()}
    # Mistakes are refused before anything is created, and once more under the lock.
    lacks_sizes = bool(sources) and sizes is None and store.plan() is None
    problem = _agreed_plan(
        store, {**given, "sizes": [1]} if lacks_sizes else given, improve
    ).problem
    if from_catalogue:
        catalogued(problem.container)
        if problem.sought != "size":
            raise InputError("only a hunt for the least container can start from the catalogue")
    packings = feasible_starts(sources, problem)
    if lacks_sizes:
        given["sizes"] = sorted(packing.n for packing in packings)

    pool = LocalPool(workers) if scheduler is None else DaskPool(scheduler)
    with closing(pool), store.driving():
        plan = _agreed_plan(store, given, improve)
        store.write_plan((store.plan() or plan) if improve else plan)
        runs = store.runs()
        ledger = Ledger(store, runs, packings)
        if from_catalogue:
            ledger.add_catalogue(plan.sizes)
        schedule: Schedule
        if improve:
            total = plan.runs if total_time is None else None
            schedule = Hunt(plan, runs, targets, store, ledger.radii, total, total_time)
        else:
            schedule = Grid(plan, runs, targets)
        return _Driver(schedule, ledger, pool, total_time).run(callback)


def _agreed_plan(store: Folder, given: Mapping[str, object], improve: bool) -> Plan:
    stored = store.plan()
    if stored is None:
        plan = Plan.checked(given)
    else:
        plan = stored.continued(given) if improve else stored.widened(given)
    if improve and plan.method != "auto":
        raise InputError("a hunt (--improve) needs the method auto, which can take a start")
    if not improve and not plan.has_budget:
        raise InputError(
            "a campaign needs a budget for each run (--time, --work, or for sed --set "
            "minimizations=K), unless it is a hunt (--improve)"
        )
    # A hunt's runs are not averaged with the grid's, so it may have a budget of its own.
    compared = replace(stored, problem=plan.problem) if stored and improve else plan
    if stored is not None and (cause := stored.contradiction(compared)):
        raise InputError(
            f"the campaign in {store.path} is another one: {cause}. "
            "Leave that out to resume it, or name a new folder"
        )
    return plan


class _Driver:
    def __init__(
        self, schedule: Schedule, ledger: Ledger, pool: Pool, total_time: float | None
    ) -> None:
        self._schedule, self._ledger, self._pool = schedule, ledger, pool
        self._total_time = total_time
        self._started = time.monotonic()
        self._running: dict[Future[Document], Job] = {}
        self._done = self._workers = 0
        self._failures: list[str] = []

    def run(self, callback: Callable[[CampaignStatus], object] | None) -> CampaignStatus:
        try:
            while self._fill():
                if callback is not None and callback(self._status()):
                    break
                wait(self._running, _POLL_INTERVAL, FIRST_COMPLETED)
                self._collect()
            else:
                return self._status()
        except KeyboardInterrupt:
            pass
        self._collect()
        return replace(self._status(), interrupted=True)

    def _fill(self) -> bool:
        """Start runs while there is room. Return whether any are under way."""
        self._workers = workers = self._pool.workers()
        capacity = workers + min(self._pool.backlog(), self._schedule.lookahead * (workers + 8))
        if self._out_of_time:
            self._pool.start_no_more()
        while not self._out_of_time and len(self._running) < capacity:
            job = self._schedule.next(list(self._running.values()))
            if job is None:
                break
            self._running[self._pool.submit(job)] = job
        return bool(self._running)

    @property
    def _out_of_time(self) -> bool:
        return self._total_time is not None and time.monotonic() - self._started >= self._total_time

    def _collect(self) -> None:
        strangers = set()
        for future in [future for future in self._running if future.done()]:
            job, run = self._running[future], None
            try:
                document = future.result()
                if document["version"] != __version__:
                    strangers.add(document["version"])
                    continue
                if was_cut(document):
                    raise RunError("it was cut short")
                check_verified(document, job.n, job.problem)
            except CancelledError:
                # It never began, or the scheduler is lost, which `_fill` reports.
                pass
            except Exception as error:
                self._failures.append(f"n = {job.n}, seed {job.seed}, {job.setting}: {error}")
            else:
                # A failure to store, such as a full disk, ends the campaign.
                run = self._ledger.add(job, document)
                self._done += 1
            del self._running[future]
            self._schedule.ended(job, run)
        if strangers:
            raise InputError(
                f"a worker has pess {min(strangers)}, and this is {__version__}. Its runs would "
                "not compare: install the same on all. Finished runs are kept"
            )

    def _status(self) -> CampaignStatus:
        seconds = time.monotonic() - self._started
        done, total = self._schedule.resumed + self._done, self._schedule.total
        estimates = []
        if self._total_time is not None:
            estimates.append(max(0.0, self._total_time - seconds))
        if total is not None and self._done:
            estimates.append((total - done - len(self._failures)) * seconds / self._done)
        return CampaignStatus(
            done=done,
            total=total,
            failures=tuple(self._failures),
            seconds=seconds,
            seconds_left=min(estimates, default=None),
            records=self._ledger.records(own=True),
            inherited_records=self._ledger.records(own=False),
            workers=self._workers,
        )
