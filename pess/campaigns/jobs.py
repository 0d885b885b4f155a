"""One run of a campaign, as it travels to a worker and back. Workers need no disk."""

import time
from dataclasses import replace
from typing import NamedTuple

from pess.api.solve import checked_start, solve
from pess.formats import document_of
from pess.formats.result_json import Document
from pess.geometry.packing import Packing, unit_of
from pess.geometry.problem import Problem
from pess.search.driver import Callback, Driver, Order
from pess.search.methods import settings_for
from pess.search.result import Parameters, Result

_CUTS = "interrupted", "callback", "running"
#: A run with donors has them for all but one of so many parts of its budget.
_PARTS = 8


class Job(NamedTuple):
    name: str
    #: The label under which a report lists the run.
    setting: str
    n: int
    seed: int
    method: str
    parameters: Parameters
    time_limit: float | None
    work: int | None
    target: float | None = None
    start: Packing | None = None
    problem: Problem = Problem()
    #: For a run of a hunt.
    tactic: str = ""
    #: The radius of a challenger. A run that beats it keeps its centres, as if it beat the best.
    keep_below: float = 0.0
    #: For a run that only polishes its start.
    finish_work: int | None = None
    #: The packings from which it may take grafts.
    donors: tuple[Packing, ...] = ()


def perform(job: Job, callback: Callback | None = None) -> Document:
    if job.finish_work is not None:
        return document_of(_driven(job._replace(work=0, target=None), callback))
    return document_of(_grafted(job, callback) if job.donors else _solved(job, callback))


def _solved(job: Job, callback: Callback | None) -> Result:
    return solve(
        job.n,
        time_limit=job.time_limit,
        work=job.work,
        seed=job.seed,
        workers=1,
        method=job.method,
        parameters=job.parameters,
        start=job.start,
        target=job.target,
        callback=callback,
        **job.problem.keywords(),
    )


def _grafted(job: Job, callback: Callback | None) -> Result:
    """A file holds no donors. So the last part goes on without them, and can be replayed."""
    first = _driven(_with_share(job, _PARTS - 1), callback)
    if first.stop_reason in _CUTS:
        return first
    last = _solved(_with_share(job, 1)._replace(start=first.packing), callback)
    is_same = last.packing == first.packing
    found = first.seconds_to_best if is_same else first.seconds + last.seconds_to_best
    return replace(last, seconds=first.seconds + last.seconds, seconds_to_best=found)


def _with_share(job: Job, parts: int) -> Job:
    return job._replace(
        time_limit=job.time_limit and job.time_limit * parts / _PARTS,
        work=job.work and max(job.work * parts // _PARTS, 1),
    )


def _driven(job: Job, callback: Callback | None) -> Result:
    """For what `solve` does not take."""
    order = Order(
        n=job.n,
        method=job.method,
        settings=settings_for(job.method, job.parameters),
        seed=job.seed,
        problem=job.problem,
        workers=1,
        start=job.start and checked_start(job.start, job.n, job.method, job.problem),
        target=job.target,
        time_limit=job.time_limit,
        work=job.work,
        finish_work=job.finish_work,
        unit=unit_of(job.problem.container, None),
        donors=job.donors,
    )
    return Driver(order, time.monotonic()).solve(callback)


def was_cut(document: Document) -> bool:
    """Whether a run was stopped short of its budget and its target."""
    return document.get("stop_reason") in _CUTS
