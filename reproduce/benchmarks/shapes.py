"""The default search in the cube, the circle and the square. Gaps are relative."""

import random
from collections.abc import Sequence
from statistics import fmean, median
from typing import NamedTuple

from benchmarks.trials import Runner, Trial, radius_after
from common.output import Table
from pess.records.families import FAMILIES, SPHERE, Family
from pess.records.tables import packomania

_FAMILIES = [family for family in FAMILIES if family != SPHERE]
_REACHED = 1e-9
#: The mean seconds of a run to its result, on their machine, from X. Lai, J.-K. Hao, R. Xiao and
#: F. Glover (INFORMS Journal on Computing, 2023).
_PUBLISHED = {
    "cube": {60: 77, 70: 6590, 80: 1782, 90: 1113, 100: 63},
    "square": {60: 93, 70: 177, 80: 151, 90: 80, 100: 326},
}


class _Outcome(NamedTuple):
    gap: float
    #: When the run last gained.
    seconds: float

    @property
    def reached(self) -> bool:
        return self.gap <= _REACHED


def _outcomes(
    run: Runner, family: Family, sizes: Sequence[int], seconds: float
) -> dict[int, _Outcome]:
    known = packomania(family)
    trials = [
        Trial("auto", n, 0, seconds, known[n] * (1 + _REACHED / 2), family.name) for n in sizes
    ]
    return {
        trial.n: _Outcome(radius_after(curve) / known[trial.n] - 1, curve[-1][0])
        for trial, curve in run(trials).items()
    }


def _missed(outcomes: dict[int, _Outcome]) -> str:
    return ", ".join(f"{n} ({o.gap:.0e})" for n, o in outcomes.items() if not o.reached) or "none"


def small(run: Runner) -> Table:
    rows, notes = [], []
    for family in _FAMILIES:
        seconds = 60.0 if family.container.dimensions() == 3 else 30.0
        outcomes = _outcomes(run, family, range(2, 101), seconds)
        times = [o.seconds for o in outcomes.values() if o.reached]
        reached = f"{len(times)} of 99", sum(t <= 1 for t in times), f"{median(times):.2f} s"
        rows.append([family.name, f"{seconds:g} s", *reached, _missed(outcomes)])
        for n, theirs in _PUBLISHED.get(family.name, {}).items():
            ours = f"{outcomes[n].seconds:.1f} s" if outcomes[n].reached else "missed"
            notes.append([family.name, n, ours, f"{theirs:,.0f} s"])
    header = ["container", "limit", "reached", "within 1 s", "median time", "missed (gap)"]
    beside = Table("", ["container", "n", "pess", "Lai and others, on another machine"], notes)
    return Table("n = 2..100", header, rows, [beside.markdown().strip()])


def medium(run: Runner) -> Table:
    rows = []
    for family in _FAMILIES:
        sizes = sorted(random.Random(f"medium {family.name}").sample(range(101, 401), 12))
        outcomes = _outcomes(run, family, sizes, 120.0)
        reached = ", ".join(str(n) for n, o in outcomes.items() if o.reached) or "none"
        mean = fmean(o.gap for o in outcomes.values())
        rows.append([family.name, f"{mean:+.1e}", reached, _missed(outcomes)])
    return Table(
        "12 sizes from 101..400", ["container", "mean gap", "reached", "missed (gap)"], rows
    )
