"""A flat drawing of circles, with the measures that a workshop needs."""

import re
import textwrap

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import EllipseCollection, LineCollection
from matplotlib.patches import Polygon

from pess.geometry.contacts import Contacts
from pess.geometry.packing import Packing
from pess.pictures.scene import INK, LOOSE_COLOR, SHELL_COLORS, contact_lines, drawn_radius

_MOST_NUMBERED, _MOST_MARKED = 300, 3000


def measure(length: float) -> str:
    return f"{length:.7g}"


def limits(packing: Packing) -> tuple[tuple[float, float], tuple[float, float]]:
    """The container and the circles, with margins for the measures."""
    (low, high), radius = packing.container.bounds(), drawn_radius(packing)
    low = np.minimum(low, packing.centers.min(axis=0) - radius)
    high = np.maximum(high, packing.centers.max(axis=0) + radius)
    margin = 0.1 * (high - low).max()
    return (low[0] - margin, high[0] + margin / 4), (low[1] - margin, high[1] + margin / 4)


def legend(packing: Packing, with_origin: bool = True) -> str:
    gaps = [f"{k.replace('_', ' ')} ≥ {measure(v)}" for k, v in packing._problem.gaps().items()]
    size = f"{packing.n:,} \u00d7 Ø{measure(2 * packing.sphere_radius)}"
    whole = "area" if packing.centers.shape[1] == 2 else "volume"
    parts = [size, *gaps, f"{packing.density:.1%} of the {whole}"]
    if not packing.sphere_radius:
        parts = [f"{packing.n:,} points", gaps[0].replace("gap", "spacing"), *gaps[1:]]
    measures = f"Inner measures{f', in {packing.unit}' * bool(packing.unit)}. "
    if packing.centers.shape[1] == 3:
        words = re.sub(r"\d+\.\d{8,}", lambda x: measure(float(x[0])), packing.container.words())
        unit = f" {packing.unit}" * bool(packing.unit and not packing.container.base)
        measures = f"In a {words}{unit}. "
    low = [float(end) for end, _ in packing._ends]
    if not any(low):
        origin = "Coordinates count from the lower left corner."
    elif packing.container.base is None:
        origin = "Coordinates count from the middle."
    else:
        origin = f"The outline's coordinates begin at {', '.join(map(measure, low))}."
    return "   ·   ".join(parts) + "\n" + textwrap.fill(measures + origin * with_origin, 70)


def draw(axes: Axes, packing: Packing, contacts: Contacts | None = None) -> None:
    container, radius = packing.container, drawn_radius(packing)
    low, high = container.bounds()
    for number, ring in enumerate(container.section()):
        fill, order = ("#dfe3e7", 0.5) if number else ("none", 3)
        axes.add_patch(Polygon(ring, edgecolor=INK, linewidth=1.3, facecolor=fill, zorder=order))
    # The width of a circle on paper, in points, about.
    width = 660 * radius / (high - low).max()
    colors = np.full(packing.n, SHELL_COLORS[0] + "55")
    if contacts is not None:
        colors[contacts.loose] = LOOSE_COLOR + "77"
        lines = list(contact_lines(packing, contacts))
        axes.add_collection(
            LineCollection(lines, colors=INK, linewidths=min(1, width / 16), zorder=2)
        )
    axes.add_collection(
        EllipseCollection(
            *(2 * radius, 2 * radius, 0),
            units="xy",
            offsets=packing.centers,
            offset_transform=axes.transData,
            facecolors=colors.tolist(),
            edgecolors=INK,
            linewidths=min(0.5, width / 25),
        )
    )
    if packing.n <= _MOST_MARKED and contacts is None:
        arms = 0.14 * radius * np.array([[[-1, 0], [1, 0]], [[0, -1], [0, 1]]])
        marks = (packing.centers[:, None, None] + arms).reshape(-1, 2, 2)
        axes.add_collection(
            LineCollection(list(marks), colors=INK, linewidths=min(0.4, width / 40))
        )
    # A point's number stands beside it.
    lift, width = (0.5, width) if packing.sphere_radius else (2.2, 3 * width)
    if packing.n <= _MOST_NUMBERED and width > 12 and contacts is None:
        for number, (across, up) in enumerate(packing.centers, 1):
            place = across, up + lift * radius
            axes.text(*place, str(number), ha="center", va="center", fontsize=min(8, width / 4.2))

    out, is_round = 0.055 * (high - low).max(), container.walls == ((0, 1),)
    if container.base is None:
        for line in np.array([[low - out / 4, high + out / 4]]) * np.eye(2)[:, None]:
            axes.plot(*line.T, "-.", color="#8a949e", linewidth=0.4)
    edge, sign = (0, "Ø") if is_round else (low[1], "")
    _dimension(axes, (low[0], high[0]), edge, low[1] - out, sign, upright=False)
    if not is_round:
        _dimension(axes, (low[1], high[1]), low[0], low[0] - out, "", upright=True)
    horizontal, vertical = limits(packing)
    axes.set(xlim=horizontal, ylim=vertical, aspect="equal")
    axes.set_axis_off()


def _dimension(
    axes: Axes, ends: tuple[float, float], edge: float, level: float, sign: str, upright: bool
) -> None:
    """A measure between two ends, led out from the edge to a level beside it."""

    def at(along: float, across: float) -> tuple[float, float]:
        return (across, along) if upright else (along, across)

    for end in ends:
        leader = np.transpose([at(end, edge), at(end, level + 0.04 * (level - edge))])
        axes.plot(*leader, color=INK, linewidth=0.4)
    arrow = {"arrowstyle": "<|-|>", "color": INK, "linewidth": 0.5, "shrinkA": 0, "shrinkB": 0}
    axes.annotate("", at(ends[0], level), at(ends[1], level), arrowprops=arrow)
    axes.annotate(
        sign + measure(ends[1] - ends[0]),
        at(sum(ends) / 2, level),
        at(0, -7),
        textcoords="offset points",
        ha="center",
        va="center",
        rotation=90 * upright,
        fontsize=9,
    )
