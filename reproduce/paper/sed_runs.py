"""Runs of the paper's method: making them, storing them, and running them again."""

import dataclasses
import itertools
import shlex
import time
from collections.abc import Iterable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import NamedTuple

import pess
from common import store
from paper import published, spread
from paper.protocols import Block, Need
from pess.api.arguments import MOST_WORK
from pess.campaigns.folder import Folder
from pess.cli import _parser
from pess.cli.options import assignment, combinations
from pess.formats import load_result
from pess.records import catalogue
from pess.records.tables import EQUAL, packomania
from pess.search.result import Parameters

#: The runs of our protocol, and those with the default line search.
STORED, LONG_STEPS = store.RUNS / "sed.csv", store.RUNS / "long-steps.csv"
#: A few runs without screening.
EXACT = store.RUNS / "exact.csv"


class SedRun(NamedTuple):
    study: str
    n: int
    #: All that differ from the defaults but the budget, such as "theta=0.6,screening=true".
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
    #: The budget, and not the count that was made. 0 for a budget by time or by work.
    minimization_budget: int
    #: It gives the same radius, bit for bit.
    command: str


def command_of(n: int, parameters: str, budget: int, seed: int, work: int) -> str:
    named = [] if parameters == "default" else parameters.split(",")
    named += [f"minimizations={budget}"] * bool(budget)
    options = "".join(f" --set {each}" for each in named)
    return f"pess solve {n} --method sed{options} --seed {seed} --work {work}"


def run_of(study: str, parameters: str, result: pess.Result) -> SedRun:
    n, budget = result.packing.n, int(result.parameters["minimizations"])
    return SedRun(
        study=study,
        n=n,
        parameters=parameters,
        radius=result.packing.radius,
        seconds=round(result.seconds, 3),
        seconds_to_best=round(result.seconds_to_best, 3),
        minimization_budget=budget,
        command=command_of(n, parameters, budget, result.seed, result.work),
        **{
            k: getattr(result, k)
            for k in ["seed", "work", "finish_work", "iterations", "stop_reason"]
        },
    )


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


def _parameters(name: str) -> Parameters:
    named = [] if name == "default" else name.split(",")
    return combinations(list(map(assignment, named)))[0]


def planned(study: str, block: Block, settings: Sequence[Parameters] = ({},)) -> list[Owed]:
    cells = itertools.product(block.sizes, map(block.label, settings), block.seeds)
    return [Owed(study, *cell, block) for cell in cells]


def plan_of(needs: Iterable[Need], budget: str) -> list[Owed]:
    """Every run that these needs may take, once."""
    blocks = ((need, block) for need in needs for block in need.blocks(budget))
    runs = (run for need, block in blocks for run in planned(need.study, block, need.settings))
    return list({run[:4]: run for run in runs}.values())


def made(runs: Sequence[SedRun], plan: Sequence[Owed]) -> list[SedRun]:
    keys = {run[:4] for run in plan}
    return [run for run in runs if run[:4] in keys]


def owed(runs: Sequence[SedRun], plan: Sequence[Owed]) -> list[Owed]:
    """In an order that makes any first part a fair sample: seed by seed, every tenth n first."""
    done, records = {run[:4] for run in runs}, published.records_2023()
    improved = {run[:3] for run in runs if run.radius < records[run.n] - EQUAL}

    def is_owed(run: Owed) -> bool:
        return run[:4] not in done and not (run.block.stops_once_improved and run[:3] in improved)

    return sorted(filter(is_owed, plan), key=lambda run: (run.seed, 3 * run.n % 10, run.n))


def complete(
    path: Path, plan: Sequence[Owed], folder: Path, workers: int | None, scheduler: str | None
) -> None:
    """Make the runs that the file lacks, and add them. Stop at any time, and call again."""
    timed = [run for run in owed(store.read(path, SedRun), plan) if run.block.hours]
    _complete_timed(path, timed, folder, workers, scheduler)
    while todo := [run for run in owed(store.read(path, SedRun), plan) if run.block.effort]:
        # Whether a later seed is needed may depend on this one.
        ready = [r for r in todo if r.seed == todo[0].seed or not r.block.stops_once_improved]
        tasks = list(map(_task, ready))
        for ((study, n, name, seed), *_), result in spread.outcomes(
            _solve, tasks, workers, scheduler
        ):
            keep_if_better(result, folder / "better" / f"{study}-n{n}-{name}-seed{seed}.json")
            _add(path, [run_of(study, name, result)])
            print(f"n = {n}, {name}, seed {seed}: {result.packing.radius:.10f}", flush=True)


def keep_if_better(result: pess.Result, path: Path) -> None:
    if result.packing.radius < catalogue.radii()[result.packing.n] - EQUAL:
        path.parent.mkdir(parents=True, exist_ok=True)
        pess.save(result, path)


#: In plain values, for a worker that lacks these scripts: the key, the parameters and the target.
_Task = tuple[tuple[str, int, str, int], Parameters, float | None]


def _task(run: Owed) -> _Task:
    parameters = {**_parameters(run.parameters), "minimizations": run.block.minimizations(run.n)}
    target = packomania()[run.n] + EQUAL / 2 if run.block.stops_at_best_known else None
    return run[:4], parameters, target


def _solve(task: _Task) -> pess.Result:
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
            runs[0].block.seeds,
            method="sed",
            settings=[_parameters(name)],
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
    for summary in Folder(path).runs():
        file = path / "runs" / f"{summary.name}.json"
        # The clock may have cut the last adjustment short, which only `replay` repeats.
        command = shlex.join(["pess", "replay", str(file)])
        yield run_of(study, summary.setting, load_result(file))._replace(command=command)


def rerun(runs: Sequence[SedRun], workers: int) -> list[SedRun]:
    """Do as the commands of stored runs say, and return those whose radius differs in any bit."""
    stopping = False

    def radius_of(run: SedRun) -> float:
        options = _parser().parse_args(shlex.split(run.command)[1:])
        result = pess.solve(
            options.n,
            method=options.method,
            parameters=combinations(options.set)[0],
            seed=options.seed,
            work=options.work,
            workers=1,
            callback=lambda _: stopping,
        )
        return result.packing.radius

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
