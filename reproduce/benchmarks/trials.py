"""Timed searches on one core each, scored by the feasible radius of their coordinates."""

import json
import math
import os
import subprocess
import sys
from collections.abc import Iterator, Sequence
from concurrent.futures import ProcessPoolExecutor, as_completed
from pathlib import Path
from typing import NamedTuple

import numpy as np

import pess
from benchmarks import rivals
from common import store
from pess.core import Array


class Trial(NamedTuple):
    #: "auto", "sed", "basinhopping", "spheropack", "auto without" and a parameter, or "auto from"
    #: and the folder of another build.
    method: str
    n: int
    seed: int
    seconds: float
    #: Ends a search of pess early, and has no other effect on it. 0 for none.
    target: float = 0.0


class Point(NamedTuple):
    """A trial, and a radius that it had reached after some time."""

    method: str
    n: int
    seed: int
    seconds: float
    target: float
    after: float
    radius: float


Curve = list[tuple[float, float]]


#: It has a process of its own, so that it may import another build.
_PROGRAM = """
import json, sys, time, pess
seen, arguments = {}, json.loads(sys.argv[1])
watch = lambda progress: seen.setdefault(progress.radius, progress) and None
pess.solve(9, work=0)  # The imports are not timed.
began = time.monotonic()
result = pess.solve(**arguments, workers=1, callback=watch)
ended = min(time.monotonic() - began, arguments["time_limit"])
for seconds, found in [*((p.seconds, p.result()) for p in seen.values()), (ended, result)]:
    print(json.dumps([seconds, found.packing.centers.tolist()]))
"""


def _pess_packings(trial: Trial) -> Iterator[tuple[float, Array]]:
    method, _, build = trial.method.partition(" from ")
    method, _, left_out = method.partition(" without ")
    arguments = {
        "n": trial.n,
        "time_limit": trial.seconds,
        "seed": trial.seed,
        "method": method,
        "parameters": {left_out: False} if left_out else None,
        "target": trial.target or None,
    }
    printed = subprocess.check_output(
        [sys.executable, "-P", "-c", _PROGRAM, json.dumps(arguments)],
        env=os.environ | ({"PYTHONPATH": build} if build else {}),
    )
    for seconds, centers in map(json.loads, printed.splitlines()):
        yield seconds, np.array(centers)


def perform(trial: Trial) -> Curve:
    if trial.method == "basinhopping":
        packings = rivals.basinhopping_packings(trial.n, trial.seed, trial.seconds)
    elif trial.method == "spheropack":
        packings = rivals.spheropack_packings(trial.n, trial.seed, trial.seconds)
    else:
        packings = _pess_packings(trial)
    curve = [(0.0, math.inf)]
    for seconds, centers in list(packings):
        radius = pess.verify(pess.Packing(centers, 1)).feasible_radius
        if radius is not None and radius < curve[-1][1]:
            curve.append((round(seconds, 3), radius))
    return curve


def curves(trials: Sequence[Trial], cache: Path, workers: int) -> dict[Trial, Curve]:
    """Perform the trials that the file does not hold yet."""
    points = store.read(cache, Point)
    done = {Trial(*point[:5]) for point in points}
    with ProcessPoolExecutor(workers) as pool:
        futures = {pool.submit(perform, trial): trial for trial in trials if trial not in done}
        for future in as_completed(futures):
            points += [Point(*futures[future], *step) for step in future.result()]
            store.write(cache, Point, points)
    return {trial: sorted(p[5:] for p in points if p[:5] == trial) for trial in trials}


def radius_after(curve: Curve, seconds: float = math.inf) -> float:
    return min(radius for after, radius in curve if after <= seconds)
