"""Spheres layer by layer, as one would load them."""

import math

import numpy as np
from matplotlib.collections import EllipseCollection
from matplotlib.figure import Figure
from matplotlib.patches import Polygon

from pess.analysis.shells import Shells, layers_of
from pess.geometry.packing import Packing
from pess.pictures.scene import INK, SHELL_COLORS, drawn_radius
from pess.support.checks import InputError

_MOST_LAYERS, _MOST_NUMBERED = 120, 150
#: In item radii. A packing without thinner layers is cut into slices this thick.
_THICKEST = 1.6


def _layers(packing: Packing) -> Shells:
    layers, thickest = layers_of(packing), _THICKEST * packing._problem.unit
    spreads = (np.ptp(layers.values[layers.numbers == k]) for k in range(layers.numbers.max() + 1))
    if max(spreads) < thickest:
        return layers
    heights = packing.centers[:, 2]
    slices = (heights - heights.min()) // thickest
    return Shells(np.unique(slices, return_inverse=True)[1], "z", heights)


def draw(figure: Figure, packing: Packing) -> None:
    """Each layer lies over a pale copy of the one before. Spheres bear their rows' numbers."""
    (numbers, along, _), radius = _layers(packing), drawn_radius(packing)
    if (count := int(numbers.max()) + 1) > _MOST_LAYERS:
        raise InputError(f"a picture takes up to {_MOST_LAYERS} layers, and not {count:,}")
    axis = "xyz".index(along)
    flat = [k for k in range(3) if k != axis]
    low, high = (corner[flat] for corner in packing.container.bounds())
    rings = (
        packing.container.section() if axis == 2 else [high * [[-1, -1], [1, -1], [1, 1], [-1, 1]]]
    )
    aspect = float(np.clip((high - low)[1] / (high - low)[0], 0.2, 2.5))
    columns = min(count, max(1, round(math.sqrt(count * aspect))))
    rows, side = math.ceil(count / columns), max(7 / columns, 1.7) / max(aspect, 1) ** 0.5
    figure.set_size_inches(max(side * columns, 4.5), (side * aspect + 0.25) * rows + 0.7)
    # The width of a circle on paper, in points, about.
    width = 130 * side * radius / (high - low)[0]
    for layer in range(count):
        axes, own = figure.add_subplot(rows, columns, layer + 1), np.flatnonzero(numbers == layer)
        for number, ring in enumerate(rings):
            axes.add_patch(
                Polygon(
                    ring, edgecolor=INK, linewidth=0.9, facecolor="#dfe3e7" if number else "none"
                )
            )
        for shown, fill, edge in (
            (layer - 1, "#eef0f2", "#c3cad1"),
            (layer, SHELL_COLORS[0] + "99", INK),
        ):
            places = packing.centers[numbers == shown][:, flat]
            style = {"facecolors": fill, "edgecolors": edge, "linewidths": min(0.5, width / 25)}
            axes.add_collection(
                EllipseCollection(
                    2 * radius,
                    2 * radius,
                    0,
                    units="xy",
                    offsets=places,
                    offset_transform=axes.transData,
                    **style,
                )
            )
        for row in own.tolist() if len(own) <= _MOST_NUMBERED and width > 10 else ():
            x, y = packing.centers[row, flat]
            axes.text(x, y, str(row + 1), ha="center", va="center", fontsize=min(8, width / 2.8))
        heights = packing._placed[own, axis]
        ends = dict.fromkeys(
            f"{round(end / radius, 6) * radius:z.4g}" for end in (heights.min(), heights.max())
        )
        axes.set_title(
            f"layer {layer + 1}: {len(own):,} at {along} = {' to '.join(ends)}", fontsize=8
        )
        margin = 0.02 * (high - low).max()
        axes.set(
            xlim=(low[0] - margin, high[0] + margin),
            ylim=(low[1] - margin, high[1] + margin),
            aspect="equal",
        )
        axes.set_axis_off()
