"""The minimisations of Figure 7: with ANM, and with a rebuild at every iteration."""

import sys
import time
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ProcessPoolExecutor
from contextlib import contextmanager
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

import store
from output import ROOT
from pess._solve import worker_count
from pess.core import Meter, Random, energy, minimize, upkeep
from pess.search.geometry import radius_at_density
from pess.search.sed import SedSettings

STORED = ROOT / "data" / "runs" / "anm.csv"
SIZES = range(10, 1001, 10)
REPEATS = {"stored": 5, "paper": 1000}
_BATCH = 100


class Pair(NamedTuple):
    """Both ways from one random layout, timed side by side."""

    n: int
    seed: int
    energy: float
    iterations: int
    reconstructions: int
    rebuild_energy: float
    rebuild_iterations: int
    seconds: float
    rebuild_seconds: float

    @property
    def deferring_ratio(self) -> float:
        return 1 - self.reconstructions / self.iterations


def measure(task: tuple[int, int]) -> tuple[Any, ...]:
    n, seed = task
    settings = SedSettings()
    radius = radius_at_density(n, settings.rho)
    layout = Random(1000 * seed + n).in_ball(n, radius - 1)
    outcomes = []
    for adaptive in (True, False):
        policy = upkeep.ANM(settings.l_cut, adaptive)
        minimizer = minimize.Minimizer(energy.Elastic(n), policy, settings.memory)
        began = time.thread_time()
        minimum = minimizer.minimize(
            layout, radius, Meter(), gtol=settings.gtol, max_iterations=settings.max_iter
        )
        outcomes.append((minimum, policy.reconstructions, round(time.thread_time() - began, 6)))
    (anm, reconstructions, seconds), (rebuild, _, rebuild_seconds) = outcomes
    counts = anm.energy, anm.iterations, reconstructions, rebuild.energy, rebuild.iterations
    return n, seed, *counts, seconds, rebuild_seconds


def usual_seconds(n: int) -> float:
    return 3 * (n / 1000) ** 2


def missing(pairs: Sequence[Pair], sizes: Sequence[int], budget: str) -> list[tuple[int, int]]:
    done = {(pair.n, pair.seed) for pair in pairs}
    return [(n, seed) for seed in range(REPEATS[budget]) for n in sizes if (n, seed) not in done]


@contextmanager
def _measuring(
    workers: int | None, scheduler: str | None
) -> Iterator[Callable[[Sequence[tuple[int, int]]], Iterator[tuple[Any, ...]]]]:
    if scheduler is None:
        with ProcessPoolExecutor(worker_count(workers)) as pool:
            yield partial(pool.map, measure)
    else:
        import cloudpickle
        from distributed import Client

        # The workers have pess, but not these scripts. A lambda makes dask send the code itself.
        cloudpickle.register_pickle_by_value(sys.modules[__name__])
        with Client(scheduler, timeout=10) as client:
            yield partial(client.get_executor().map, lambda task: measure(task))


def complete(
    path: Path, tasks: Sequence[tuple[int, int]], workers: int | None, scheduler: str | None
) -> None:
    if not tasks:
        return
    pairs = store.read(path, Pair)
    with _measuring(workers, scheduler) as measure_all:
        for begin in range(0, len(tasks), _BATCH):
            pairs += map(Pair._make, measure_all(tasks[begin : begin + _BATCH]))
            store.write(path, Pair, pairs)


def rerun(pairs: Sequence[Pair]) -> list[Pair]:
    """Return the pairs that differ in anything but their times."""
    differing = []
    for pair in pairs:
        same = measure((pair.n, pair.seed))[:-2] == pair[:-2]
        print(f"n = {pair.n}, seed {pair.seed}: {'the same' if same else 'differs'}", flush=True)
        if not same:
            differing.append(pair)
    return differing
