"""The command line that all tables and figures share, with its three modes."""

import argparse
import sys
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import NamedTuple

import pess
from common.output import OUTPUT, Table, save_figure
from common.plotting import Figure
from paper import anm_runs, sed_runs
from paper.evidence import Evidence
from paper.protocols import PROTOCOLS, Need
from pess.api.arguments import worker_count
from pess.cli.options import ranges


class Exhibit(NamedTuple):
    """A table or a figure."""

    name: str
    build: Callable[[Evidence], Table | Figure]
    need: Need | None = None
    needs_minimisations: bool = False


def _parser(description: str | None) -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(description=description, allow_abbrev=False)
    mode = parser.add_mutually_exclusive_group()
    mode.add_argument("--rerun", action="store_true", help="run the stored seeds, and compare")
    mode.add_argument(
        "--budget",
        choices=PROTOCOLS,
        help="make the runs that are lacking, resumably. stored: our protocol, in data/runs. "
        "long-steps: the stored runs with the default line search. effort: ten screened runs of "
        "everything. paper: its own protocol",
    )
    parser.add_argument("--n", type=ranges, metavar="LIST", help="run these sizes only")
    parser.add_argument("--yes", action="store_true", help="accept the cost of --budget")
    place = parser.add_mutually_exclusive_group()
    place.add_argument("--workers", type=int, metavar="J", help="default: the cores available")
    place.add_argument("--scheduler", metavar="ADDRESS", help="of dask.distributed, for --budget")
    parser.add_argument("--output", type=Path, default=OUTPUT, metavar="DIR")
    return parser


def main(description: str | None, *exhibits: Exhibit) -> None:
    options = _parser(description).parse_args()
    try:
        _run(options, exhibits)
    except (pess.InputError, OSError) as error:
        print(f"error: {error}", file=sys.stderr)
        sys.exit(2)
    except KeyboardInterrupt:
        print("interrupted: the same command resumes", file=sys.stderr)
        sys.exit(130)


def _run(options: argparse.Namespace, exhibits: Sequence[Exhibit]) -> None:
    def chosen(sizes: Sequence[int]) -> list[int]:
        return [n for n in sizes if options.n is None or n in options.n]

    if options.n is not None and not (options.rerun or options.budget):
        raise pess.InputError("--n chooses the runs of --rerun or --budget")
    needs = [e.need._replace(sizes=chosen(e.need.sizes)) for e in exhibits if e.need]
    anm_sizes = chosen(anm_runs.SIZES) if any(e.needs_minimisations for e in exhibits) else []
    budget = options.budget or "stored"
    if (options.rerun or options.budget) and not (anm_sizes or any(need.sizes for need in needs)):
        if options.n is not None and any(e.need or e.needs_minimisations for e in exhibits):
            raise pess.InputError("no run has one of these sizes")
        print("No runs stand behind this figure.")
    elif options.rerun:
        _rerun(Evidence(), needs, anm_sizes, worker_count(options.workers))
    elif options.budget:
        _complete(Evidence(budget, options.output), needs, anm_sizes, options)

    evidence = Evidence(budget, options.output)
    for exhibit in exhibits:
        built = exhibit.build(evidence)
        name = exhibit.name + ("" if budget == "stored" else f"-{budget}-budget")
        if isinstance(built, Table):
            built.save(options.output, name)
        else:
            save_figure(built, options.output, name)


def _rerun(evidence: Evidence, needs: list[Need], anm_sizes: list[int], workers: int) -> None:
    runs = sorted({run for need in needs for run in evidence.runs(need)})
    pairs = [pair for pair in evidence.minimisations if pair.n in anm_sizes]
    total = len(runs) + len(pairs)
    if not total:
        raise pess.InputError("no run of these sizes is stored")
    differing = len(sed_runs.rerun(runs, workers)) + len(anm_runs.rerun(pairs))
    if differing:
        sys.exit(f"{differing} of {total} stored runs differ")
    print(f"all {total} stored runs came out the same")


def _complete(
    evidence: Evidence, needs: list[Need], anm_sizes: list[int], options: argparse.Namespace
) -> None:
    runs = {run[:4]: run for need in needs for run in evidence.owed(need)}.values()
    pairs = anm_runs.missing(evidence.minimisations, anm_sizes, evidence.budget)
    seconds = [*(run.seconds for run in runs), *(anm_runs.usual_seconds(n) for n, _ in pairs)]
    print(
        f"Up to {len(seconds):,} runs are to do, for up to {sum(seconds) / 3600:,.1f} core-hours."
    )
    agreed = options.yes or not seconds
    if not agreed and not (sys.stdin.isatty() and input("Go on? [y/N] ").lower() == "y"):
        sys.exit("Nothing was run. Add --yes to accept the cost.")
    place = options.workers, options.scheduler
    for need in needs:
        plan = sed_runs.plan_of([n for n in needs if n.study == need.study], evidence.budget)
        sed_runs.complete(evidence.sed_path(need.study), plan, options.output, *place)
    anm_runs.complete(evidence.anm_path, pairs, *place)
