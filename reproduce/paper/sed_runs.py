"""Runs of the paper's method: making them, storing them, and running them again."""

import dataclasses
import time
from collections.abc import Iterable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import NamedTuple

import pess
from common import store
from paper import spread
from paper.protocols import Block, Need
from pess.api.solve import MOST_WORK
from pess.campaigns.folder import Folder
from pess.campaigns.plan import label
from pess.cli.options import assignment, combinations
from pess.geometry.problem import Problem
from pess.records import catalogue
from pess.records.tables import EQUAL, packomania
from pess.search.driver import Driver, Order
from pess.search.methods import settings_for
from pess.search.result import Parameters

STORED = store.RUNS / "sed.csv"
#: A few runs without screening, which every release must replay.
EXACT = store.RUNS / "exact.csv"


class SedRun(NamedTuple):
    study: str
    n: int
    #: Those that differ from the paper's defaults, such as "theta=0.6", or "default".
    parameters: str
    seed: int
    work: int
    finish_work: int
    radius: float
    seconds: float
    seconds_to_best: float
    #: The most iterations that one call of SED made.
    iterations: int
    stop_reason: str
    #: A budget by count, which is screened unless `parameters` says otherwise. 0 for one by time.
    minimizations: int = 0


class Owed(NamedTuple):
    """A run that is still to be made."""

    study: str
    n: int
    parameters: str
    seed: int
    block: Block

    @property
    def seconds(self) -> float:
        return self.block.seconds(self.n)


def _parameters(name: str, minimizations: int) -> Parameters:
    named = [] if name == "default" else name.split(",")
    budget = {"screening": True, "minimizations": minimizations} if minimizations else {}
    return {**budget, **combinations(list(map(assignment, named)))[0]}


def needed(runs: Sequence[SedRun], need: Need) -> list[SedRun]:
    labels = {label(setting) for setting in need.settings}
    return [
        r for r in runs if r.study == need.study and r.n in need.sizes and r.parameters in labels
    ]


def owed(runs: Sequence[SedRun], needs: Iterable[Need], budget: str) -> list[Owed]:
    """In an order that makes any first part a fair sample: seed by seed, every tenth n first."""
    done = {run[:4] for run in runs}
    wanted = {
        (need.study, n, label(setting), seed): block
        for need in needs
        for block in need.blocks(budget)
        for n in block.sizes
        for setting in need.settings
        for seed in range(block.seeds)
    }

    def turn(run: Owed) -> tuple[int, ...]:
        tenth = 3 * run.n % 10 if run.study == "sizes" else 0
        return run.study != "sizes", run.block.stops_at_best_known, run.seed, tenth, run.n

    return sorted((Owed(*key, block) for key, block in wanted.items() if key not in done), key=turn)


def complete(
    path: Path, todo: Sequence[Owed], folder: Path, workers: int | None, scheduler: str | None
) -> None:
    """Make these runs, and add them to the file. Stop at any time, and call again."""
    _complete_timed(path, [run for run in todo if run.block.hours], folder, workers, scheduler)
    tasks = [
        (
            run[:4],
            _parameters(run.parameters, run.block.minimizations(run.n)),
            packomania()[run.n] + EQUAL / 2 if run.block.stops_at_best_known else None,
        )
        for run in todo
        if run.block.effort
    ]
    for (key, parameters, _), result in spread.outcomes(_solve, tasks, workers, scheduler):
        (study, n, name, seed), radius = key, result.packing.radius
        if radius < catalogue.radii()[n] - EQUAL:
            (folder / "better").mkdir(parents=True, exist_ok=True)
            pess.save(result, folder / "better" / f"{study}-n{n}-{name}-seed{seed}.json")
        seconds = round(result.seconds, 3), round(result.seconds_to_best, 3)
        ending = result.iterations, result.stop_reason, int(parameters["minimizations"])
        _add(
            path, [SedRun._make([*key, result.work, result.finish_work, radius, *seconds, *ending])]
        )
        print(f"n = {n}, {name}, seed {seed}: {radius:.10f}", flush=True)


def _solve(task: tuple[tuple[str, int, str, int], Parameters, float | None]) -> pess.Result:
    """The result's times leave out what other work took of the core."""
    (_, n, _, seed), parameters, target = task
    started, seen = time.process_time(), []
    result = pess.solve(
        n,
        method="sed",
        parameters=parameters,
        seed=seed,
        work=MOST_WORK,
        target=target,
        workers=1,
        callback=lambda progress: seen.append((progress.seconds, time.process_time() - started)),
    )
    if result.stop_reason == "interrupted":
        raise KeyboardInterrupt
    used = time.process_time() - started
    to_best = next((cpu for wall, cpu in seen if wall >= result.seconds_to_best), used)
    return dataclasses.replace(
        result,
        seconds=min(result.seconds, used),
        seconds_to_best=min(result.seconds_to_best, to_best),
    )


def _add(path: Path, new: Iterable[SedRun]) -> None:
    runs = [*new, *store.read(path, SedRun)]
    store.write(path, SedRun, {run[:4]: run for run in runs}.values())


def _complete_timed(
    path: Path, todo: Sequence[Owed], folder: Path, workers: int | None, scheduler: str | None
) -> None:
    """Runs of hours go to campaigns, one for each study, length and setting."""
    groups: dict[tuple[str, float, str], list[Owed]] = {}
    for run in todo:
        groups.setdefault((run.study, run.seconds, run.parameters), []).append(run)
    for (study, seconds, name), runs in groups.items():
        place = folder / "campaigns" / f"{study}-{seconds:.0f}s-{name}"
        sizes = sorted({run.n for run in runs})
        print(f"campaign {place}: {len(sizes)} sizes", flush=True)
        status = pess.campaign(
            place,
            sizes,
            range(runs[0].block.seeds),
            method="sed",
            settings=[_parameters(name, 0)],
            time_limit=seconds,
            workers=workers,
            scheduler=scheduler,
        )
        _add(path, _campaign_runs(place, study))
        if status.interrupted:
            raise KeyboardInterrupt
        if status.failures:
            raise pess.InputError(f"{len(status.failures)} runs failed: {status.failures[0]}")


def _campaign_runs(path: Path, study: str) -> Iterator[SedRun]:
    folder = Folder(path)
    for summary in folder.runs():
        document = folder.run_document(summary.name)
        for name in ("seconds", "seconds_to_best"):
            document[name] = round(document[name], 3)
        values = (document[name] for name in SedRun._fields[3:-1])
        yield SedRun(study, summary.n, summary.setting, *values)


def rerun(runs: Sequence[SedRun], workers: int) -> list[SedRun]:
    """Run stored seeds again, and return those whose radius differs in any bit."""
    stopping = False

    def radius_of(run: SedRun) -> float:
        order = Order(
            n=run.n,
            method="sed",
            settings=settings_for("sed", _parameters(run.parameters, run.minimizations)),
            seed=run.seed,
            problem=Problem(),
            workers=1,
            work=run.work,
            finish_work=run.finish_work,
        )
        return Driver(order, 0.0).solve(lambda _: stopping).packing.radius

    differing = []
    with ThreadPoolExecutor(workers) as pool:
        try:
            for run, radius in zip(runs, pool.map(radius_of, runs), strict=True):
                verdict = "the same" if radius == run.radius else f"{radius!r}, not {run.radius!r}"
                print(f"n = {run.n}, {run.parameters}, seed {run.seed}: {verdict}", flush=True)
                if radius != run.radius:
                    differing.append(run)
        finally:
            stopping = True
            pool.shutdown(cancel_futures=True)
    return differing
