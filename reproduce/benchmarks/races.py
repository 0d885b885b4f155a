"""The default search beside that of another build: how soon does it match the other's results?

Nothing was tuned on these problems.
"""

import math
import random
from collections.abc import Sequence
from statistics import fmean

from benchmarks.trials import Runner, Trial, container_of, radius_after
from common.output import Table
from paper.estimates import mean
from pess import InputError
from pess.geometry.problem import Problem
from pess.search.space import Space

HUGE_SIZES = (1000, 2000, 10_000)
#: Fixed extents are drawn as `side` or `edge`, of about the cube or the square that holds n.
_SHAPES = (
    *("cube", "box {side},{other},auto", "box auto,auto,{side}"),
    *("cylinder", "cylinder {side},auto", "cylinder auto,{side}"),
    *("circle", "square", "rectangle {edge},auto"),
)


def spheres() -> list[Trial]:
    sizes = sorted(random.Random("race of spheres").sample(range(101, 641), 96))
    return [Trial("auto", n, 1000 + n, 60.0) for n in sizes]


def other_containers() -> list[Trial]:
    drawn, trials = random.Random("race of other containers"), []
    for k in range(48):
        n = drawn.randrange(101, 401)
        side, other = (f"{2 * math.cbrt(n) * drawn.uniform(0.5, 1.1):.2f}" for _ in range(2))
        edge = f"{2 * math.sqrt(n) * drawn.uniform(0.4, 0.9):.2f}"
        container = _SHAPES[k % len(_SHAPES)].format(side=side, other=other, edge=edge)
        trials.append(Trial("auto", n, 1000 + k, 60.0, 0.0, container))
    return trials


def huge(n: int) -> list[Trial]:
    return [Trial("auto", n, seed, 120.0) for seed in (1001, 1002, 1003)]


def _race(run: Runner, trials: Sequence[Trial], build: str) -> list[object]:
    """With two cores, both builds take each problem at the same time."""
    pairs = [(trial, trial._replace(method=f"auto from {build}")) for trial in trials]
    curves, limit = run([trial for pair in pairs for trial in pair]), int(trials[0].seconds)

    def leads(seconds: float) -> list[float]:
        """In thousandths of the volume, so that containers compare."""
        return [
            1e3
            * _growing_axes(ours)
            * math.log(radius_after(curves[theirs]) / radius_after(curves[ours], seconds))
            if radius_after(curves[ours], seconds) < math.inf
            else -math.inf
            for ours, theirs in pairs
        ]

    level = (f"{t} s" for t in range(1, limit + 1) if fmean(leads(t)) >= 0)
    half, whole = (f"{mean(leads(seconds)):+.2f}" for seconds in (limit / 2, limit))
    return [len(pairs), f"{limit} s", half, whole, next(level, "no time")]


def _growing_axes(trial: Trial) -> int:
    return Space.of(trial.n, Problem(container_of(trial))).growing_axes


def beside(run: Runner, build: str | None) -> Table:
    if build is None:
        raise InputError("this part needs --beside")
    races = {"spheres, 101..640": spheres(), "other containers, 101..400": other_containers()}
    races |= {f"{n:,} spheres": huge(n) for n in HUGE_SIZES}
    rows = [[name, *_race(run, trials, build)] for name, trials in races.items()]
    header = ["problems", "pairs", "limit", "lead at half the limit", "at the limit", "level after"]
    note = "A lead is over the other build at the limit, in thousandths of the container's volume."
    return Table("Beside another build", header, rows, [note])
