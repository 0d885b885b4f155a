"""Slow and plain versions of what pess computes, to compare it with."""

import json
import subprocess
import sys
import time
from fractions import Fraction
from pathlib import Path

import numpy as np
from scipy.spatial import cKDTree
from scipy.spatial.distance import pdist

from pess.core import Random

ROOT = Path(__file__).parent.parent
PESS = [sys.executable, "-m", "pess"]


def layout(n, seed=0, density=0.6):
    radius = (n / density) ** (1 / 3) + 0.5
    return Random(seed).in_ball(n, radius - 1), radius


def brute_energy(centers, radius):
    pairs = np.maximum(2 - pdist(centers), 0)
    wall = np.maximum(np.linalg.norm(centers, axis=1) + 1 - radius, 0)
    return pairs @ pairs + wall @ wall


def exactly_feasible(packing):
    """In rational arithmetic, with the numbers read as doubles and as their decimals."""
    pairs = cKDTree(packing.centers).query_pairs(2.001 * packing.sphere_radius)
    for read in (Fraction, lambda number: Fraction(repr(number))):
        centers = [[read(c) for c in row] for row in packing.centers.tolist()]
        outer, inner = read(packing.radius), read(packing.sphere_radius)
        if outer < inner or any(sum(c * c for c in row) > (outer - inner) ** 2 for row in centers):
            return False
        for i, j in pairs:
            if (
                sum((a - b) ** 2 for a, b in zip(centers[i], centers[j], strict=True))
                < 4 * inner**2
            ):
                return False
    return True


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
