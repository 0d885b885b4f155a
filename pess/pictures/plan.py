"""A flat drawing of circles, with the measures that a workshop needs."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import EllipseCollection, LineCollection
from matplotlib.patches import Circle, Rectangle

from pess.geometry.packing import Packing
from pess.pictures.scene import SHELL_COLORS

_INK = "#1d252c"
_MOST_NUMBERED, _MOST_MARKED = 300, 3000


def measure(length: float) -> str:
    return f"{length:.7g}"


def limits(packing: Packing) -> tuple[tuple[float, float], tuple[float, float]]:
    """The container and the circles, with margins for the measures."""
    halves = np.maximum(
        _halves(packing), np.abs(packing.centers).max(axis=0) + packing.sphere_radius
    )
    (x, y), margin = halves, 0.2 * halves.max()
    return (-x - margin, x + margin / 4), (-y - margin, y + margin / 4)


def _halves(packing: Packing) -> tuple[float, float]:
    extents = packing.container.extents
    return extents[0] / 2, extents[-1] / 2


def legend(packing: Packing) -> str:
    diameter = measure(2 * packing.sphere_radius)
    gaps = (f"{k.replace('_', ' ')} ≥ {measure(v)}" for k, v in packing._problem.gaps().items())
    parts = [f"{packing.n:,} \u00d7 Ø{diameter}", *gaps, f"{packing.density:.1%} of the area"]
    return "   ·   ".join(parts) + "\nInner measures. Coordinates count from the middle."


def draw(axes: Axes, packing: Packing) -> None:
    (x, y), radius, is_round = _halves(packing), packing.sphere_radius, len(packing._halves) == 1
    outline = Circle((0, 0), x) if is_round else Rectangle((-x, -y), 2 * x, 2 * y)
    outline.set(fill=False, edgecolor=_INK, linewidth=1.3, zorder=3)
    axes.add_patch(outline)
    # The width of a circle on paper, in points, about.
    width = 330 * radius / max(x, y)
    axes.add_collection(
        EllipseCollection(
            *(2 * radius, 2 * radius, 0),
            units="xy",
            offsets=packing.centers,
            offset_transform=axes.transData,
            facecolors=SHELL_COLORS[0] + "55",
            edgecolors=_INK,
            linewidths=min(0.5, width / 25),
        )
    )
    if packing.n <= _MOST_MARKED:
        arms = 0.14 * radius * np.array([[[-1, 0], [1, 0]], [[0, -1], [0, 1]]])
        marks = (packing.centers[:, None, None] + arms).reshape(-1, 2, 2)
        axes.add_collection(
            LineCollection(list(marks), colors=_INK, linewidths=min(0.4, width / 40))
        )
    if packing.n <= _MOST_NUMBERED and width > 12:
        for number, (across, up) in enumerate(packing.centers, 1):
            place = across, up + 0.5 * radius
            axes.text(*place, str(number), ha="center", va="center", fontsize=min(8, width / 4.2))

    out = 0.11 * max(x, y)
    for line in ([[-x - out / 4, 0], [x + out / 4, 0]], [[0, -y - out / 4], [0, y + out / 4]]):
        axes.plot(*np.transpose(line), "-.", color="#8a949e", linewidth=0.4)
    _dimension(axes, x, 0 if is_round else -y, -y - out, "Ø" * is_round, upright=False)
    if not is_round:
        _dimension(axes, y, -x, -x - out, "", upright=True)
    horizontal, vertical = limits(packing)
    axes.set(xlim=horizontal, ylim=vertical, aspect="equal")
    axes.set_axis_off()


def _dimension(
    axes: Axes, half: float, edge: float, level: float, sign: str, upright: bool
) -> None:
    """A measure from -half to half, led out from the edge to a level beside it."""

    def at(along: float, across: float) -> tuple[float, float]:
        return (across, along) if upright else (along, across)

    for end in (-half, half):
        leader = np.transpose([at(end, edge), at(end, level + 0.04 * (level - edge))])
        axes.plot(*leader, color=_INK, linewidth=0.4)
    arrow = {"arrowstyle": "<|-|>", "color": _INK, "linewidth": 0.5, "shrinkA": 0, "shrinkB": 0}
    axes.annotate("", at(-half, level), at(half, level), arrowprops=arrow)
    axes.annotate(
        sign + measure(2 * half),
        at(0, level),
        at(0, -7),
        textcoords="offset points",
        ha="center",
        va="center",
        rotation=90 * upright,
        fontsize=9,
    )
