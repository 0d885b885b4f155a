"""One run of a campaign, as it travels to a worker and back. Workers need no disk."""

import time
from typing import NamedTuple

from pess.api.solve import checked_start, solve
from pess.formats import document_of
from pess.formats.result_json import Document
from pess.geometry.packing import Packing, unit_of
from pess.geometry.problem import Problem
from pess.search.driver import Callback, Driver, Order
from pess.search.methods import settings_for
from pess.search.result import Parameters, Result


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


def perform(job: Job, callback: Callback | None = None) -> Document:
    if job.finish_work is not None:
        return document_of(_polished(job, callback))
    result = solve(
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
    return document_of(result)


def _polished(job: Job, callback: Callback | None) -> Result:
    assert job.start is not None
    order = Order(
        n=job.n,
        method=job.method,
        settings=settings_for(job.method, job.parameters),
        seed=job.seed,
        problem=job.problem,
        workers=1,
        start=checked_start(job.start, job.n, job.method, job.problem),
        time_limit=job.time_limit,
        work=0,
        finish_work=job.finish_work,
        unit=unit_of(job.problem.container, None),
    )
    return Driver(order, time.monotonic()).solve(callback)


def was_cut(document: Document) -> bool:
    """Whether a run was stopped short of its budget and its target."""
    return document.get("stop_reason") in ("interrupted", "callback", "running")
