"""The record hunt, from nothing and with no flag but `--improve`."""

import random
import shutil
from concurrent.futures import ThreadPoolExecutor
from statistics import fmean

import pess
from common.output import OUTPUT, Table
from common.standing import is_jammed
from pess.campaigns.folder import Folder
from pess.records.families import FAMILIES, Family
from pess.records.tables import EQUAL, IMPROVEMENT, packomania

_SIZES, _SECONDS = 15, 600.0


def _hunt(family: Family) -> list[object]:
    first = random.Random(f"hunt {family.name}").randrange(101, family.last - _SIZES)
    sizes, path = range(first, first + _SIZES), OUTPUT / f"hunt-{family.name}"
    shutil.rmtree(path, ignore_errors=True)
    pess.campaign(
        path, sizes, container=family.container, improve=True, total_time=_SECONDS, workers=1
    )
    folder, known = Folder(path), packomania(family)
    bests = [folder.best_packing(n) for n in sizes]
    gaps = [best.radius - known[best.n] for best in bests]
    return [
        *(family.name, f"{sizes[0]}..{sizes[-1]}", len(folder.runs())),
        f"{fmean(gap / known[n] for gap, n in zip(gaps, sizes, strict=True)):+.1e}",
        sum(gap <= EQUAL for gap in gaps),
        sum(gap < -IMPROVEMENT for gap in gaps),
        sum(map(is_jammed, bests)),
    ]


def from_nothing(workers: int) -> Table:
    with ThreadPoolExecutor(workers) as pool:
        rows = list(pool.map(_hunt, FAMILIES))
    header = ["container", "n", "runs", "mean gap", "reached", "of those, better", "jammed"]
    return Table("The hunt", header, rows)
