"""Checks the estimate of the paper's effort, measures what more gives, and writes the docs."""

import argparse
from collections.abc import Sequence
from pathlib import Path

from common import store
from common.output import OUTPUT, Table, update_docs
from paper import published, sed_runs
from paper.estimates import mean, run_for_run
from paper.protocols import Block, Need, paper_hours, paper_seconds
from paper.sed_runs import Owed, SedRun
from pess.campaigns.report import summarize
from pess.search.run import Run
from pess.search.sed.algorithms import Sed, SedSettings
from pess.search.space import Space

STORED = store.RUNS / "effort.csv"
_LONGER = Block(range(110, 401, 30), 1, effort=4)
_SPANS = range(5, 51), range(51, 101), range(101, 201), range(201, 301)
#: Published times below this are rounded too coarsely to divide by.
_LEAST_SECONDS = 5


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


def first_calls(spans: Sequence[range] = _SPANS) -> Table:
    """No run finds its best before its first call of SED ends, so that moment bounds its cost."""
    paper, rows = published.rows(published.SIZES), []
    for span in spans:
        times = {n: time for n in span if (time := float(paper[n]["time_s"])) >= _LEAST_SECONDS}
        _, n = min((time / paper_seconds(n), n) for n, time in times.items())
        sed = Sed(Space(n), SedSettings(screening=True), Run(0))
        sed.initialize()
        priced = sed.minimizations * paper_seconds(n)
        figures = f"{priced:.0f}", f"{times[n]:.0f}", f"{priced / times[n]:.1f}"
        rows.append([n, sed.minimizations, *figures])
    header = [
        "n",
        "minimisations in our first call",
        "their time by the estimate, s",
        "published time to the best, s",
        "ratio",
    ]
    return Table("What the first call of SED cost the paper", header, rows)


def pace() -> Table:
    """A run of few calls of SED finds its best late, so that moment tells of its length."""
    paper, rows = published.rows(published.SIZES), []
    stored = store.read(sed_runs.STORED, SedRun)
    for first in (101, 201, 301):
        if runs := sed_runs.needed(stored, Need("sizes", range(first, first + 100))):
            theirs = [float(paper[r.n]["time_s"]) / (3600 * paper_hours(r.n)) for r in runs]
            ours = [run.seconds_to_best / run.seconds for run in runs]
            shares = (f"{mean(share):.2f}" for share in (theirs, ours))
            rows.append([f"{first}..{first + 99}", len(runs), *shares])
    header = ["n", "runs of ours", "published time to the best, as a share of the run", "ours"]
    return Table("When a run finds its best", header, rows)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--run", action="store_true", help="first make the runs not yet stored")
    if parser.parse_args().run:
        sed_runs.complete(STORED, owed(store.read(STORED, SedRun)), OUTPUT, None, None)
    update_docs("reproduction.md", "first-calls", first_calls().markdown())
    update_docs("reproduction.md", "pace", pace().markdown())
    update_docs("reproduction.md", "effort", build().markdown())


if __name__ == "__main__":
    main()
