"""Runs of the paper's method: making them by campaigns, storing them, and running them again."""

from collections.abc import Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import NamedTuple

import pess
import store
from output import ROOT
from pess._campaign.folder import Folder
from pess._campaign.plan import label
from pess._reference import EQUAL, packomania
from pess._result import Parameters
from pess.cli.options import assignment, combinations
from pess.search.driver import Driver, Order
from pess.search.methods import settings_for
from protocols import Block, Need

STORED = ROOT / "data" / "runs" / "sed.csv"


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


def needed(runs: Sequence[SedRun], need: Need) -> list[SedRun]:
    labels = {label(setting) for setting in need.settings}
    return [
        r for r in runs if r.study == need.study and r.n in need.sizes and r.parameters in labels
    ]


def missing(
    runs: Sequence[SedRun], need: Need, budget: str
) -> Iterator[tuple[Block, Parameters, int]]:
    """The sizes that lack a run, for each block, setting and seed. Low seeds come first."""
    done = {(run.n, run.parameters, run.seed) for run in needed(runs, need)}
    blocks = need.blocks(budget)
    for seed in range(max((block.seed_range.stop for block in blocks), default=0)):
        for block in blocks:
            for setting in need.settings:
                sizes = [n for n in block.sizes if (n, label(setting), seed) not in done]
                if sizes and seed in block.seed_range:
                    yield block._replace(sizes=sizes), setting, seed


def complete(
    path: Path, need: Need, budget: str, folder: Path, workers: int | None, scheduler: str | None
) -> None:
    """Make the runs that the file lacks, and add them to it. Stop at any time, and call again."""
    todo = list(missing(store.read(path, SedRun), need, budget))
    # Long runs go to one campaign for all seeds, which keeps a cluster busy. The short, stored
    # ones go seed by seed, so that every n has a run early.
    if budget == "paper":
        todo = [(b, s, 0) for b in need.blocks(budget) for s in need.settings if todo]
    for block, setting, seed in todo:
        name = f"{need.study}-{block.seconds:.0f}s-{label(setting)}"
        targets = {n: packomania()[n] + EQUAL / 2 for n in block.sizes}
        print(f"campaign {folder / name}: {len(block.sizes)} sizes", flush=True)
        status = pess.campaign(
            folder / name,
            block.sizes,
            block.seed_range if budget == "paper" else [seed],
            method="sed",
            settings=[setting],
            work=block.work,
            time_limit=block.hours and 3600 * block.hours,
            targets=targets if block.stops_at_best_known else None,
            workers=workers,
            scheduler=scheduler,
        )
        runs = [*_campaign_runs(folder / name, need.study), *store.read(path, SedRun)]
        store.write(path, SedRun, {run[:4]: run for run in runs}.values())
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
        yield SedRun(study, summary.n, summary.setting, *(document[k] for k in SedRun._fields[3:]))


def rerun(runs: Sequence[SedRun], workers: int) -> list[SedRun]:
    """Run stored seeds again, and return those whose radius differs in any bit."""
    stopping = False

    def radius_of(run: SedRun) -> float:
        named = [] if run.parameters == "default" else run.parameters.split(",")
        order = Order(
            n=run.n,
            method="sed",
            settings=settings_for("sed", combinations(list(map(assignment, named)))[0]),
            seed=run.seed,
            sphere_radius=1.0,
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
