"""Measures the core: against SciPy, as n grows, and on two workers. Run it on an idle machine."""

import argparse
import multiprocessing
import os
import resource
import time
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from statistics import median

# One core for SciPy too. More make it slower at these sizes.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

import numpy as np

import pess
from benchmarks.builds import beside, other_build, portable_kernels
from benchmarks.rivals import scipy_relax
from benchmarks.screening import screened_beside_exact
from common.output import OUTPUT, Table, update_docs
from pess.core import (
    KERNELS,
    Array,
    Meter,
    Random,
    energy,
    minimize,
    neighbors,
    upkeep,
)
from pess.records.tables import EQUAL, paper_best


def _layout(n: int, seed: int) -> tuple[Array, float]:
    radius = (n / 0.6) ** (1 / 3)
    return Random(seed).in_ball(n, radius - 1), radius


def against_scipy() -> Table:
    rows = []
    for n in (200, 400):
        ours = theirs = 0.0
        our_calls = their_calls = converged = 0
        for seed in range(12):
            centers, radius = _layout(n, seed)
            began = time.perf_counter()
            minimum = pess.relax(centers, radius, gtol=1e-7)
            between = time.perf_counter()
            norm, calls = scipy_relax(centers, radius, 1e-7)
            ours, theirs = ours + between - began, theirs + time.perf_counter() - between
            if minimum.status != "converged":
                raise RuntimeError(f"relax ended as {minimum.status} at n = {n}, seed {seed}")
            our_calls, their_calls = our_calls + minimum.evaluations, their_calls + calls
            converged += norm <= 1e-7
        rows.append(
            [
                n,
                f"{ours / 12 * 1e3:.1f} ms, {our_calls // 12} evaluations",
                f"{theirs / 12 * 1e3:.0f} ms, {their_calls // 12} evaluations",
                f"{converged} of 12",
                f"{theirs / ours:.0f}",
            ]
        )
    header = ["n", "`pess.relax`", "SciPy", "SciPy converged", "times faster"]
    return Table("One minimisation", header, rows)


def _at_size(n: int) -> list[str]:
    centers, radius = _layout(n, 0)
    minimizer = minimize.Minimizer(energy.Elastic(n), upkeep.Verlet())
    centers = minimizer.minimize(centers, radius, Meter(), max_iterations=150).centers
    listing = neighbors.NeighborList(n, n, np.arange(n))
    iterations, builds = [], []
    for _ in range(5):
        began = time.perf_counter()
        minimum = minimizer.minimize(centers, radius, Meter(), max_iterations=40)
        between = time.perf_counter()
        listing.update(centers, 2.7)
        iterations.append((between - began) / minimum.evaluations)
        builds.append(time.perf_counter() - between)
    pess.solve(n, time_limit=5, workers=1, seed=0)
    megabytes = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024
    nanoseconds = (f"{1e9 * median(times) / n:.0f}" for times in (iterations, builds))
    return [f"{n:,}", *nanoseconds, f"{megabytes:.0f}"]


def scaling() -> Table:
    # A fresh process for each size, so that the peak memory is its own.
    context = multiprocessing.get_context("spawn")
    with ProcessPoolExecutor(1, context, max_tasks_per_child=1) as pool:
        rows = list(pool.map(_at_size, (1000, 10_000, 100_000)))
    header = ["n", "evaluation, ns per sphere", "list build, ns per sphere", "peak memory, MB"]
    return Table("Scaling", header, rows)


def _rate(task: tuple[str, int, int, int]) -> float:
    method, n, seed, workers = task
    result = pess.solve(n, method=method, time_limit=3, seed=seed, workers=workers)
    return result.work / result.seconds


def two_workers() -> Table:
    """Two separate processes show what the machine's two cores can give at best.

    A shared machine's speed drifts, so the three take short turns.
    """
    rows = []
    with ProcessPoolExecutor(2) as pool:
        for method, n in (("auto", 100), ("auto", 400), ("sed", 100)):
            turns = []
            for seed in range(7):
                one, two = (_rate((method, n, seed, workers)) for workers in (1, 2))
                apart = sum(pool.map(_rate, [(method, n, seed, 1)] * 2))
                turns.append((one, two / one, apart / one))
            rate, *gains = map(median, zip(*turns, strict=True))
            rows.append([method, n, f"{rate / 1e6:.0f}", *(f"{gain:.2f}" for gain in gains)])
    header = ["method", "n", "one worker, million units a second", "two workers", "two processes"]
    return Table("Two workers", header, rows)


def _sed_seconds(n: int) -> float | None:
    target = paper_best()[n] + EQUAL / 2
    result = pess.solve(n, method="sed", time_limit=30, seed=0, workers=1, target=target)
    return result.seconds if result.packing.radius <= paper_best()[n] + EQUAL else None


def sed_records() -> Table:
    with ProcessPoolExecutor() as pool:
        times = dict(zip(range(5, 51), pool.map(_sed_seconds, range(5, 51)), strict=True))
    reached = [seconds for seconds in times.values() if seconds is not None]
    missed = ", ".join(str(n) for n, seconds in times.items() if seconds is None) or "none"
    row = [f"{len(reached)} of 46", f"{median(reached):.1f} s", missed]
    return Table("The paper's method", ["reached", "median time", "missed"], [row])


PARTS: dict[str, Callable[[], Table]] = {
    "relax": against_scipy,
    "scaling": scaling,
    "workers": two_workers,
    "portable": portable_kernels,
    "sed": sed_records,
    "screening": screened_beside_exact,
}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", choices=PARTS, nargs="+", default=list(PARTS))
    parser.add_argument("--docs", action="store_true", help="write the tables into the docs")
    parser.add_argument(
        "--beside",
        type=other_build,
        metavar="DIR",
        help="only compare with another build of pess, installed there",
    )
    options = parser.parse_args()
    print(f"kernels: {KERNELS}")
    if options.beside:
        print(beside(options.beside).markdown())
        return
    for name in options.only:
        table = PARTS[name]()
        print(f"\n{table.title}\n\n{table.markdown()}", flush=True)
        table.save(OUTPUT, f"speed-{name}")
        if options.docs:
            update_docs("performance.md", name, table.markdown())


if __name__ == "__main__":
    main()
