"""Bringing a packing that rounding has widened back within its container, where it has slack."""

import math
from dataclasses import replace

import numpy as np

from pess.core import Array
from pess.geometry.certificate import doubt_of, is_feasible
from pess.geometry.margins import enclosed
from pess.geometry.packing import Packing
from pess.geometry.pairs import PairFinder, lengths
from pess.geometry.problem import Problem

#: Extents that are sought may grow by these shares, to give the items room.
_STRETCHES = (1e-13, 1e-12, 1e-11, 1e-10, 1e-9)
#: So many pairs are looked at in all, in a limited number of sweeps.
_PAIRS, _MOST_SWEEPS = 3_000_000, 1500
#: It gives up when so many sweeps have hardly lessened the overlaps.
_PATIENCE = 50


def settled(centers: Array, problem: Problem, spare: float) -> Array | None:
    """Push overlapping items apart and off the walls, until all have `spare` more than they need.

    It mends overlaps of a few rounding errors, and gives None for an exact fit.
    """
    container, pitch = problem.container, 2 * problem.unit + spare
    inset = problem.sphere_radius + problem.wall_gap + spare
    first, second = PairFinder(centers).within(pitch * (1 + 1e-7)).T
    worst = math.inf
    for sweep in range(min(max(_PAIRS // (len(first) + 1), 3), _MOST_SWEEPS)):
        centers = container.pushed_in(centers, inset)
        apart = centers[first] - centers[second]
        lacks = pitch - lengths(apart)
        if not (lacks > 0).any():
            return centers
        if sweep % _PATIENCE == 0:
            if (lack := float(lacks.clip(0).sum())) > 0.95 * worst:
                break
            worst = lack
        pushes = (apart * ((0.6 * lacks + spare / 2) / pitch)[:, None])[lacks > 0]
        np.add.at(centers, first[lacks > 0], pushes)
        np.subtract.at(centers, second[lacks > 0], pushes)
    return None


def within_asked(packing: Packing, problem: Problem) -> Packing:
    """With the fixed extents of a plain container as they were asked for, unless they are full."""
    sizes = list(zip(problem.container.size, packing.container.size, strict=True))
    if problem.container.base is not None or all(asked in (None, found) for asked, found in sizes):
        return packing
    walls, rooms = problem.container.walls, problem.rooms()
    sought = [k for axes, room in zip(walls, rooms, strict=True) if room is None for k in axes]
    is_sought = np.isin(range(packing.centers.shape[1]), sought)
    for stretch in _STRETCHES if sought else (0.0,):
        size = [asked or (found or 0) * (1 + 2 * stretch) for asked, found in sizes]
        roomier = replace(problem, container=problem.container.of(size))
        centers = packing.centers * (1 + stretch * is_sought)
        moved = settled(centers, roomier, 4 * doubt_of(packing))
        if moved is not None and is_feasible(Packing._of(moved, roomier)):
            return enclosed(moved, problem)
    return packing
