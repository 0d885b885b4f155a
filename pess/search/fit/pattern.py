"""A regular layout in the user's lengths, as numbers and in words."""

import math
from collections.abc import Iterable
from typing import Any

import numpy as np

from pess.core import Array
from pess.search.fit.regular import Grid, Regular, Rings
from pess.search.fit.vessel import Vessel

Pattern = dict[str, Any]


def _short(value: float) -> float:
    return float(f"{value:.9g}") + 0.0


def _place(point: Array, length: float) -> list[float]:
    """Without what the margins for rounding have added."""
    return [_short(x) for x in point.round(7 - math.floor(math.log10(length))).tolist()]


def _said(values: Iterable[float]) -> str:
    return ", ".join(f"{value:z.9g}" for value in values)


def _counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'s' * (count != 1)}"


def _named(way: tuple[float, ...]) -> str:
    if max(way) > 1 - 1e-12:
        return "along " + "xyz"[int(np.argmax(way))]
    return f"at {math.degrees(math.atan2(way[1], way[0])):.7g}° to x"


def _rows_of(counts: list[int]) -> str:
    if len(counts) > 1 and {*counts[::2]} == {counts[0]} != {*counts[1::2]} == {counts[1]}:
        return f"{len(counts):,} rows of {counts[0]:,} and {counts[1]:,} in turn"
    ends = dict.fromkeys((min(counts), max(counts)))
    return f"{_counted(len(counts), 'row')} of {' to '.join(f'{end:,}' for end in ends)}"


def _of_grid(grid: Grid, vessel: Vessel, length: float, centers: Array) -> Pattern:
    places, spans = grid.rows(vessel)
    first_layer, first_row = map(int, places[0])
    # The first row and the first layer count as the ones that are not shifted.
    (a, b, c), (stagger, u, v) = (length * np.array(each) for each in (grid.pitches, grid.shifts))
    stagger, turn = (-stagger if first_row % 2 else stagger) % a, -1 if first_layer % 2 else 1
    layers, rows = int(places[-1, 0]) - first_layer + 1, []
    for layer in range(min(layers, 2)):
        parts = places[:, 0] == first_layer + layer
        row_of = np.unique(places[parts, 1], return_inverse=True)[1]
        rows.append(np.bincount(row_of, np.ptp(spans[parts], axis=1) + 1).astype(int).tolist())
    shift = [_short(turn * u % a), _short(turn * v)]
    pattern: Pattern = {
        "kind": "rows",
        "layers": layers,
        "rows": rows,
        "pitch": [_short(pitch) for pitch in (a, b, c)[: centers.shape[1]]],
        "row_shift": _short(stagger),
        **({"layer_shift": shift} if layers > 1 else {}),
        "first_center": _place(centers[0], length),
        "directions": [
            list(way[: centers.shape[1]]) for way in grid.directions[: centers.shape[1]]
        ],
    }
    along, has_rows = _named(grid.directions[0]), max(map(len, rows)) > 1
    words = [_rows_of(rows[0]) + f" {along}" * (along != "along x")]
    words[0] += f", every other shifted by {_said([stagger])}" * bool(stagger and has_rows)
    words.append(f"pitch {_said([a])} along" + f" and {_said([b])} across" * has_rows)
    if layers > 1:
        words[0] = (
            f"{layers:,} layers, {_said([c])} apart {_named(grid.directions[2])}, of {words[0]}"
        )
        moved = "every other layer is shifted by {:.9g} along and {:.9g} across".format(*shift)
        words += [moved + f", and has {_rows_of(rows[1])}" * (rows[1] != rows[0])] * any(shift)
    words.append(f"the first centre at {_said(pattern['first_center'])}")
    is_cut = vessel.polygon is not None or len(vessel.axes[0]) > 1
    return {"words": "; ".join(words + ["every place that fits is filled"] * is_cut), **pattern}


def _of_rings(rings: Rings, length: float, centers: Array) -> Pattern:
    radii, rise = [_short(length * radius) for radius in rings.radii], _short(length * rings.rise)
    middle = _place(centers[0] - length * rings.radii[0] * np.eye(centers.shape[1])[0], length)
    parts = [
        f"{count} on a circle of diameter {_said([2 * radius])}" if radius else "1 in the middle"
        for count, radius in zip(rings.counts, radii, strict=True)
    ]
    words = f"{', '.join(parts)}; about {_said(middle)}, and each ring begins on the side of +x"
    if rings.layers > 1:
        words = f"{rings.layers:,} layers, {_said([rise])} apart along z, of {words}"
        words += "; every other layer is turned by half a step" * rings.is_turned
    stack = {"layer_pitch": rise, "turned": rings.is_turned} if rings.layers > 1 else {}
    numbers = {"counts": list(rings.counts), "radii": radii, "center": middle}
    return {"words": words, "kind": "rings", "layers": rings.layers, **numbers, **stack}


def described(layout: Regular, vessel: Vessel, length: float, centers: Array) -> Pattern:
    """`length` is 1 to the layout, and `centers` are its own, as they are written."""
    if isinstance(layout, Rings):
        return _of_rings(layout, length, centers)
    return _of_grid(layout, vessel, length, centers)
