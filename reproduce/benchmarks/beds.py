"""Random beds in a cylinder as wide as it is high, beside spheropack's, in one run on one core."""

import time
import warnings
from statistics import fmean, median

import numpy as np

import pess
from common.output import Table
from pess.analysis.surroundings import local_structure
from pess.core import Array

_SIZES, _SEEDS = (1000, 10_000), range(3)
#: From the fastest. Those that jam below our density are not charged for.
_GROWTH_RATES = (0.3, 0.1, 0.03, 0.01, 0.003)

#: Seconds of the processor, the density, and the share in crystalline surroundings.
Bed = tuple[float, float, float]


def _ordered(centers: Array) -> float:
    return 1 - local_structure(centers)["other"] / len(centers)


def _ours(n: int, seed: int) -> Bed:
    began = time.process_time()
    packing = pess.solve(n, container="cylinder", layout="random", seed=seed, workers=1).packing
    return time.process_time() - began, packing.density, _ordered(packing.centers)


def _theirs(n: int, density: float, seed: int) -> Bed:
    """The least time of the two fastest rates that reach the density. Each run stops there."""
    import spheropack

    reached: list[Bed] = []
    for rate in _GROWTH_RATES:
        began, cylinder = time.process_time(), spheropack.Cylinder(1.0, 1.0, capped=True)
        with warnings.catch_warnings(action="ignore"):
            bed = spheropack.pack(
                n, container=cylinder, density=density, growth_rate=rate, seed=seed
            )
        if bed.density >= density * (1 - 1e-9):
            reached.append(
                (time.process_time() - began, bed.density, _ordered(np.asarray(bed.positions)))
            )
        if len(reached) == 2:
            break
    return min(reached)


def beside_spheropack() -> Table:
    _ours(20, 0)  # The imports are not timed.
    rows = []
    for n in _SIZES:
        ours = [_ours(n, seed) for seed in _SEEDS]
        theirs = [_theirs(n, bed[1], seed) for bed, seed in zip(ours, _SEEDS, strict=True)]
        times = [median(bed[0] for bed in beds) for beds in (ours, theirs)]
        orders = (f"{fmean(bed[2] for bed in beds):.1%}" for beds in (ours, theirs))
        seconds = (f"{each:.2f} s" for each in times)
        density = f"{fmean(bed[1] for bed in ours):.3f}"
        rows.append([f"{n:,}", density, *orders, *seconds, f"{times[1] / times[0]:.1f}"])
    header = ["n", "density", "crystalline, pess", "spheropack", "time, pess", "spheropack"]
    return Table("Random beds", [*header, "times as fast"], rows)
