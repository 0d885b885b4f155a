"""Slow and plain versions of what pess computes, to compare it with."""

import json
import subprocess
import sys
import time
from concurrent.futures import Future
from decimal import Decimal
from fractions import Fraction
from pathlib import Path

import numpy as np
from hypothesis import strategies as st
from scipy.spatial import cKDTree
from scipy.spatial.distance import pdist

import pess
from pess.campaigns import jobs
from pess.core import Meter, Random
from pess.search.auto.settings import AutoSettings
from pess.search.auto.slices import Slice
from pess.search.auto.tuning import Tuning

ROOT = Path(__file__).parent.parent
PESS = [sys.executable, "-m", "pess"]
WALLS = {
    "sphere": [(0, 1, 2)],
    "cylinder": [(0, 1), (2,)],
    "box": [(0,), (1,), (2,)],
    "circle": [(0, 1)],
    "rectangle": [(0,), (1,)],
}


def layout(n, seed=0, density=0.6):
    radius = (n / density) ** (1 / 3) + 0.5
    return Random(seed).in_ball(n, radius - 1), radius


def brute_energy(centers, radius):
    pairs = np.maximum(2 - pdist(centers), 0)
    wall = np.maximum(np.linalg.norm(centers, axis=1) + 1 - radius, 0)
    return pairs @ pairs + wall @ wall


def exactly_feasible(packing):
    """In rational arithmetic, with the numbers read as doubles and as their decimals."""
    pairs = cKDTree(packing.centers).query_pairs(1.001 * (2 * packing.sphere_radius + packing.gap))
    plain = isinstance(packing.container, pess.Sphere) and not packing.gap + packing.wall_gap
    for read in (Fraction, lambda number: Fraction(repr(number))):
        centers = [[read(c) for c in row] for row in packing.centers.tolist()]
        inner = read(packing.sphere_radius)
        halves = [read(packing.radius)] if plain else [read(s) / 2 for s in packing.container.size]
        for axes, half in zip(WALLS[packing.container.shape], halves, strict=True):
            room = half - inner - read(packing.wall_gap)
            if room < 0 or any(sum(row[k] ** 2 for k in axes) > room**2 for row in centers):
                return False
        pitch = 2 * inner + read(packing.gap)
        for i, j in pairs:
            if sum((a - b) ** 2 for a, b in zip(centers[i], centers[j], strict=True)) < pitch**2:
                return False
    return True


@st.composite
def problems(draw, *, complete=False, widest=4):
    """The keywords of `solve`, or of `fit`. Whole and half numbers of diameters make exact fits."""
    kind = draw(
        st.sampled_from([pess.Sphere, pess.Cylinder, pess.Box, pess.Circle, pess.Rectangle])
    )
    diameter = Decimal(draw(st.sampled_from(["1", "2", "0.1", "66", "0.0003", "1.7e5"])))
    gap, wall_gap = (
        diameter * Decimal(draw(st.sampled_from(["0", "0", "0.1", "1.5"]))) for _ in "ab"
    )
    counts = st.sampled_from([1, 1.001, 1.5, 2, 3, widest]) | st.floats(1, widest)
    size = [
        float(Decimal(str(draw(counts))) * (diameter + gap) - gap + 2 * wall_gap)
        for _ in WALLS[kind.shape]
    ]
    if not complete:
        for k in draw(st.sets(st.integers(0, len(size) - 1), min_size=1)):
            size[k] = None
    lengths = {"sphere_radius": diameter / 2, "gap": gap, "wall_gap": wall_gap}
    return {"container": kind(*size), **{name: float(value) for name, value in lengths.items()}}


def as_asked(packing, container):
    """Whether the fixed extents came back, but for rounding, and the others are equal."""
    sizes = list(zip(container.size, packing.container.size, strict=True))
    kept = all(asked <= found < asked * (1 + 1e-12) for asked, found in sizes if asked)
    return kept and len({found for asked, found in sizes if asked is None}) <= 1


class InlinePool:
    """Does each run at once, in this process."""

    perform = staticmethod(jobs.perform)

    def __init__(self, workers):
        pass

    def workers(self):
        return 1

    def backlog(self):
        return 0

    def submit(self, job):
        future = Future()
        try:
            future.set_result(self.perform(job))
        except RuntimeError as error:
            future.set_exception(error)
        return future

    def start_no_more(self):
        pass

    def close(self):
        pass


def read_json(path):
    return json.loads(Path(path).read_text())


def start(*arguments):
    return subprocess.Popen(
        [*PESS, *map(str, arguments)], stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True
    )


def wait_for(condition, patience=120):
    deadline = time.monotonic() + patience
    while not (value := condition()):
        assert time.monotonic() < deadline, "waited in vain"
        time.sleep(0.02)
    return value


def slice_of(space, seed=0, size=10**7, **settings):
    return Slice(space, AutoSettings(**settings), Tuning.of(space), size, Random(seed), Meter())
