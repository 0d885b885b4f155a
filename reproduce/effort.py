"""Measures what more than the paper's effort gives SED, on a sample, and writes the docs."""

import argparse
from collections.abc import Sequence
from pathlib import Path

from common import store
from common.output import OUTPUT, Table, update_docs
from paper import published, sed_runs
from paper.estimates import mean, run_for_run
from paper.protocols import Block, Need
from paper.sed_runs import Owed, SedRun
from pess.campaigns.report import summarize

STORED = store.RUNS / "effort.csv"
_LONGER = Block(range(110, 401, 30), 1, effort=4)


def owed(runs: Sequence[SedRun]) -> list[Owed]:
    done = {run.n for run in runs}
    return [Owed("sizes", n, "default", 0, _LONGER) for n in _LONGER.sizes if n not in done]


def _first_seeds(path: Path) -> dict[int, SedRun]:
    runs = sed_runs.needed(store.read(path, SedRun), Need("sizes", _LONGER.sizes))
    return {run.n: run for run in runs if run.seed == 0}


def build() -> Table:
    usual, longer = _first_seeds(sed_runs.STORED), _first_seeds(STORED)
    sizes = sorted(usual.keys() & longer.keys())
    records, rows = published.records_2023(), []
    for effort, made in ((1, usual), (_LONGER.effort, longer)):
        reports = {n: summarize(n, "default", [made[n]], records[n]) for n in sizes}
        if one := run_for_run(reports, sizes):
            gains = [1000 * (usual[n].radius - made[n].radius) for n in sizes]
            gain = "" if made is usual else f"{mean(gains):.1f}"
            reached = f"{one.reached:g} of {one.sizes}", f"{one.paper_reached:.1f}"
            rows.append([effort, f"{one.excess:+.1f}", gain, *reached])
    header = [
        "times the paper's effort",
        "our R less the published average, x 1000",
        "gain, x 1000",
        "reach the record",
        "RR predicts",
    ]
    return Table("More than the paper's effort", header, rows)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--run", action="store_true", help="first make the runs not yet stored")
    if parser.parse_args().run:
        sed_runs.complete(STORED, owed(store.read(STORED, SedRun)), OUTPUT, None, None)
    update_docs("reproduction.md", "effort", build().markdown())


if __name__ == "__main__":
    main()
