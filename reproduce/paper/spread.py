"""Spreads calls over this machine's cores, or over a dask cluster."""

import sys
import sysconfig
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import Executor, ProcessPoolExecutor, as_completed
from typing import TypeVar

from pess.api.arguments import worker_count
from pess.support.checks import InputError

Task = TypeVar("Task")
Outcome = TypeVar("Outcome")


def outcomes(
    perform: Callable[[Task], Outcome],
    tasks: Sequence[Task],
    workers: int | None,
    scheduler: str | None,
) -> Iterator[tuple[Task, Outcome]]:
    """Begin the tasks in their order, and yield each as it ends. They hold only plain values."""
    if not tasks:
        return
    if scheduler is None:
        with ProcessPoolExecutor(worker_count(workers)) as pool:
            yield from _as_they_end(pool, perform, tasks)
        return
    import cloudpickle
    from distributed import Client

    # The workers have pess, but not these scripts. A lambda makes dask send the code itself.
    cloudpickle.register_pickle_by_value(sys.modules[perform.__module__])
    with Client(scheduler, timeout=10) as client:
        ours = sysconfig.get_python_version()
        if others := set(client.run(sysconfig.get_python_version).values()) - {ours}:
            raise InputError(f"a worker has Python {min(others)}, and this script needs {ours}")
        yield from _as_they_end(client.get_executor(), lambda task: perform(task), tasks)


def _as_they_end(
    pool: Executor, perform: Callable[[Task], Outcome], tasks: Sequence[Task]
) -> Iterator[tuple[Task, Outcome]]:
    futures = {pool.submit(perform, task): task for task in tasks}
    try:
        for future in as_completed(futures):
            yield futures.pop(future), future.result()
    finally:
        for future in futures:
            future.cancel()
