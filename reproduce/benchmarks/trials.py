"""Timed searches on one core each, scored by the radius of their verified packings."""

import json
import math
import os
import subprocess
import sys
import time
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ProcessPoolExecutor, as_completed
from pathlib import Path
from typing import NamedTuple

import pess
from benchmarks import rivals
from common import store
from common.output import OUTPUT
from pess.geometry import containers
from pess.geometry.margins import certified
from pess.geometry.problem import Problem
from pess.records import catalogue
from pess.records.families import family_of
from pess.records.tables import EQUAL

BETTER = OUTPUT / "better"
_RIVALS = {"basinhopping": rivals.basinhopping_packings, "spheropack": rivals.spheropack_packings}


class Trial(NamedTuple):
    #: "auto", "sed", "basinhopping", "spheropack", "auto without" and a parameter, or "auto from"
    #: and the folder of another build.
    method: str
    n: int
    seed: int
    seconds: float
    #: Ends a search of pess early, and has no other effect on it. 0 for none. Radii here are half
    #: the container's size.
    target: float = 0.0
    #: A shape, and perhaps its extents, as in "box 9.1,12.7,auto".
    container: str = "sphere"


class Point(NamedTuple):
    """A trial, and a radius that it had reached after some time."""

    method: str
    n: int
    seed: int
    seconds: float
    target: float
    container: str
    after: float
    radius: float


Curve = list[tuple[float, float]]
Runner = Callable[[Sequence[Trial]], dict[Trial, Curve]]


#: It has a process of its own, so that it may import another build.
_PROGRAM = """
import json, sys, time, pess
seen, (arguments, shape, extents, to_beat, path) = {}, json.loads(sys.argv[1])
if shape != "Sphere":
    arguments["container"] = getattr(pess, shape)(*extents)
watch = lambda progress: seen.setdefault(progress.radius, progress) and None
pess.solve(9, work=0)  # The imports are not timed.
began = time.monotonic()
result = pess.solve(**arguments, workers=1, callback=watch)
ended = min(time.monotonic() - began, arguments["time_limit"])
for seconds, found in [*((p.seconds, p.result()) for p in seen.values()), (ended, result)]:
    print(json.dumps([seconds, found.packing.centers.tolist(), found.packing.container.size]))
if result.packing.radius < to_beat:
    pess.save(result, path)
"""


def container_of(trial: Trial) -> containers.Container:
    shape, *extents = trial.container.replace(",", " ").split()
    size = [None if each == "auto" else float(each) for each in extents]
    return containers.from_name(shape, size or None)


def _pess_radii(trial: Trial) -> Iterator[tuple[float, float | None]]:
    """Each is verified here, whichever build found it."""
    method, _, build = trial.method.partition(" from ")
    method, _, left_out = method.partition(" without ")
    problem = Problem(asked := container_of(trial))
    arguments = {
        "n": trial.n,
        "time_limit": trial.seconds,
        "seed": trial.seed,
        "method": method,
        "parameters": {left_out: False} if left_out else None,
        "target": problem.figure(trial.target) or None,
    }
    # What beats the catalogue is kept for it.
    family = family_of(asked)
    to_beat = catalogue.radii(family).get(trial.n, 0) - EQUAL if family else 0
    BETTER.mkdir(parents=True, exist_ok=True)
    path = BETTER / f"{asked.shape}-n{trial.n}-{time.time_ns()}.json"
    task = arguments, type(asked).__name__, asked.size, to_beat, str(path)
    printed = subprocess.check_output(
        [sys.executable, "-P", "-c", _PROGRAM, json.dumps(task)],
        env=os.environ | ({"PYTHONPATH": build} if build else {}),
    )
    for seconds, centers, size in map(json.loads, printed.splitlines()):
        is_feasible = pess.verify(pess.Packing(centers, container=asked.of(size))).feasible
        yield seconds, size[asked.size.index(None)] / 2 if is_feasible else None


def perform(trial: Trial) -> Curve:
    radii: list[tuple[float, float | None]]
    if rival := _RIVALS.get(trial.method):
        packings = list(rival(trial.n, trial.seed, trial.seconds))
        radii = [(t, certified(centers).radius) for t, centers in packings]
    else:
        radii = list(_pess_radii(trial))
    curve = [(0.0, math.inf)]
    for seconds, radius in radii:
        if radius is not None and radius < curve[-1][1]:
            curve.append((round(seconds, 3), radius))
    return curve


def curves(trials: Sequence[Trial], cache: Path, workers: int) -> dict[Trial, Curve]:
    """Perform the trials that the file does not hold yet."""
    points = store.read(cache, Point)
    done = {Trial(*point[:-2]) for point in points}
    with ProcessPoolExecutor(workers) as pool:
        futures = {pool.submit(perform, trial): trial for trial in trials if trial not in done}
        for future in as_completed(futures):
            points += [Point(*futures[future], *step) for step in future.result()]
            store.write(cache, Point, points)
    return {trial: sorted(p[-2:] for p in points if p[:-2] == trial) for trial in trials}


def radius_after(curve: Curve, seconds: float = math.inf) -> float:
    return min(radius for after, radius in curve if after <= seconds)
