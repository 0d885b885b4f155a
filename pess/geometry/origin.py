"""Moving the origin to the least corner of a container's bounding box, which rounds the centres."""

import math
from dataclasses import replace
from decimal import Decimal

import numpy as np

from pess.core import Array
from pess.geometry.certificate import doubt_of, is_feasible
from pess.geometry.decimals import EXACT
from pess.geometry.outlines import Polygon, Prism
from pess.geometry.packing import Packing, Written
from pess.geometry.problem import Problem
from pess.geometry.settling import settled
from pess.support.checks import InputError

ORIGINS = ("center", "corner")


def checked_origin(origin: object) -> str:
    origin = "center" if origin == "centre" else origin
    if not isinstance(origin, str) or origin not in ORIGINS:
        raise InputError(f"the origin must be 'center' or 'corner', not {origin!r:.20}")
    return origin


def cleaned(centers: Array, reach: float) -> Array:
    """Without the last digits, which are rounding errors where the centres have few."""
    return np.round(centers, 12 - math.floor(math.log10(reach))) + 0.0


def _moved(packing: Packing, clean: bool) -> Packing:
    container, (low, high) = packing.container, packing.container.bounds()
    halves, walls = packing._halves, container.walls
    middle = [half for axes, half in zip(walls, halves, strict=True) for _ in axes]
    if (base := container.base) is not None:
        corner = [Decimal(str(value)) for value in low.tolist()]
        polygon = base.shifted(lambda x, axis: float(EXACT.subtract(Decimal(str(x)), corner[axis])))
        container = polygon if isinstance(container, Polygon) else Prism(polygon, *container.size)
        middle = ["0", "0", *middle]
    centers = packing.centers - low
    centers = cleaned(centers, float(np.abs([low, high]).max())) if clean else centers
    lengths = map(str, packing._problem.lengths())
    written = Written(centers, tuple(middle), halves, *lengths)  # type: ignore[arg-type]
    moved = Packing._from_written(container, written, centers - list(map(float, middle)))
    return moved._in(packing.unit)


def with_origin(packing: Packing, origin: str) -> Packing:
    """Its `_placed` centres count from that origin. What was feasible stays so."""
    if origin == "center":
        return packing
    if is_feasible(moved := _moved(packing, True)):
        return moved
    if is_feasible(moved := _moved(packing, False)) or not is_feasible(packing):
        return moved
    problem, spare = packing._problem, 4 * doubt_of(moved)
    if (centers := settled(packing.centers, problem, spare)) is not None:
        return _moved(Packing._of(centers, problem)._in(packing.unit), False)
    # In an exact fit, the container gives way by a rounding error, or within an outline the items.
    if packing.container.base is not None:
        less = Problem(problem.container, *(max(x - 2 * spare, 0.0) for x in problem.lengths()))
        centers = problem.container.pushed_in(packing.centers, spare)
        return _moved(Packing._of(centers, less)._in(packing.unit), False)
    factor = 1 + spare / problem.unit
    wider = problem.container.of([x * factor + 2 * spare for x in problem.container.extents])
    roomier = Packing._of(packing.centers * factor, replace(problem, container=wider))
    return _moved(roomier._in(packing.unit), False)
