"""Still pictures, with Matplotlib.

Equal spheres that do not overlap, seen in parallel projection, hide each other in the order of
their depths. So discs painted from the back to the front give exact occlusion, also as vectors.
"""

import io
import math
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection, PathCollection
from matplotlib.colors import to_rgb
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Circle, Patch, Polygon
from matplotlib.path import Path
from matplotlib.transforms import AffineDeltaTransform
from scipy.spatial import ConvexHull

from pess.analysis.backbone import backbone_of
from pess.core import Array
from pess.geometry.contacts import Contacts
from pess.geometry.packing import Packing
from pess.geometry.pairs import lengths
from pess.pictures import layers, plan
from pess.pictures.scene import (
    INK,
    LOOSE_COLOR,
    SHELL_COLORS,
    View,
    contact_lines,
    edges,
    in_scene,
    in_wedge,
    scene_radius,
    shell_color,
    shells,
)

_AZIMUTH, _ELEVATION = math.radians(22), math.radians(30)
#: Where a sphere is brightest, from its middle, in sphere radii.
_HIGHLIGHT = np.array([-0.32, 0.38])
#: A sphere is shaded by nested discs. Many small spheres need fewer each.
_MOST_DISCS, _DISCS_IN_ALL = 32, 16_000


def _projected(centers: Array) -> Array:
    """Rows of right, up, and toward the viewer."""
    ca, sa, ce, se = (f(t) for t in (_AZIMUTH, _ELEVATION) for f in (math.cos, math.sin))
    view = np.array([[ca, sa, 0], [-sa * se, ca * se, ce], [sa * ce, -ca * ce, se]])
    return np.asarray(centers @ view.T)


def _draw_container(axes: Axes, packing: Packing) -> Array:
    """Its far side goes behind the spheres, and its near edges before them. Return its reach."""
    segments, normals = (_projected(each) for each in edges(packing))
    style: dict[str, Any] = {"facecolor": "#f3f5f7", "edgecolor": "#8a949e", "linewidth": 0.8}
    if not len(segments):
        radius = scene_radius(packing)
        axes.add_patch(Circle((0, 0), radius, **style))
        return np.array([radius, radius])
    corners = segments[..., :2].reshape(-1, 2)
    if packing.container.base is None:
        axes.add_patch(Polygon(corners[ConvexHull(corners, qhull_options="QJ").vertices], **style))
    near = (normals[..., 2] > 0).any(axis=1)
    for chosen, color, order in ((~near, "#c3cad1", 1), (near, "#4d5963", 3)):
        lines = list(segments[chosen, :, :2])
        axes.add_collection(LineCollection(lines, colors=color, linewidths=0.8, zorder=order))
    return np.asarray(np.abs(corners).max(axis=0))


def draw(
    axes: Axes, packing: Packing, cutaway: bool = False, contacts: Contacts | None = None
) -> None:
    """Draw on axes, in units of the sphere radius. Contacts show between shrunken spheres."""
    radius = scene_radius(packing)
    points = _projected(in_scene(packing, packing.centers))
    reach = max(radius, float(lengths(points).max()) + 1)
    shown = np.flatnonzero(~in_wedge(packing)) if cutaway else np.arange(packing.n)
    shown = shown[np.argsort(points[shown, 2], kind="stable")]
    depths = shells(packing)
    palette = np.array([to_rgb(shell_color(shell)) for shell in range(depths.max() + 1)])
    # Spheres at the back lie in the shadow of those in front.
    own, size = palette[depths], 1.0
    if contacts is not None:
        own[contacts.loose], size = to_rgb(LOOSE_COLOR), 0.35
        is_shown = np.append(
            np.isin(contacts.pairs, shown).all(axis=1), np.isin(contacts.on_wall, shown)
        )
        lines = _projected(in_scene(packing, contact_lines(packing, contacts)[is_shown]))
        # The farther a line, the paler.
        greys = np.clip(0.55 - 0.4 * lines[:, :, 2].mean(axis=1) / reach, 0, 1)[:, None] * np.ones(
            3
        )
        order = np.argsort(-greys[:, 0], kind="stable")
        axes.add_collection(
            LineCollection(
                list(lines[order, :, :2]), colors=greys[order], linewidths=0.7, zorder=1.5
            )
        )
    base = own[shown] * (0.8 + 0.2 * points[shown, 2:] / reach)

    inward = np.linspace(0, 0.92, min(max(_DISCS_IN_ALL // len(shown), 5), _MOST_DISCS))[:, None]
    light = 0.5 + 0.62 * np.sqrt(1 - (1 - inward) ** 2)
    gloss = 0.6 * inward**4
    colors = np.clip(base[:, None] * light * (1 - gloss) + gloss, 0, 1)
    discs = [
        Path.circle(tuple(size * step * _HIGHLIGHT), size * (1 - step)) for step in inward[:, 0]
    ]

    corner = _draw_container(axes, packing)
    axes.add_collection(
        PathCollection(
            discs,
            offsets=np.repeat(points[shown, :2], len(discs), axis=0),
            offset_transform=axes.transData,
            transform=AffineDeltaTransform(axes.transData),  # type: ignore[arg-type]
            facecolors=colors.reshape(-1, 3),
            linewidths=0,
            zorder=2,
        ),
        autolim=False,
    )
    x, y = 1.02 * np.maximum(corner, np.abs(points[:, :2]).max(axis=0) + 1)
    axes.set(xlim=(-x, x), ylim=(-y, y), aspect="equal")
    axes.set_axis_off()


def _key(packing: Packing, contacts: Contacts | None, is_shaded: bool) -> list[Any]:
    key: list[Any] = []
    if is_shaded:
        counts, colors = np.bincount(shells(packing)).tolist(), len(SHELL_COLORS)
        names = ["at the wall", *(f"shell {k}" for k in range(2, colors + 1))]
        for shell, (name, count) in enumerate(zip(names, counts, strict=False)):
            again = ", and colours repeat" * (len(counts) > colors == shell + 1)
            key.append(Patch(color=shell_color(shell), label=f"{name}: {count:,}{again}"))
    if contacts is not None:
        key.append(Line2D([], [], color=INK, linewidth=1, label=f"contacts: {contacts.total:,}"))
        key.append(Patch(color=LOOSE_COLOR, label=f"loose: {len(contacts.loose):,}"))
    return key


def _draw_whole(figure: Figure, packing: Packing, view: View) -> None:
    axes, is_flat = figure.add_subplot(), packing.container.dimensions() == 2
    contacts = backbone_of(packing).contacts if view.contacts else None
    if is_flat:
        plan.draw(axes, packing, contacts)
    else:
        draw(axes, packing, view.cutaway, contacts)
    spans = np.ptp([axes.get_xlim(), axes.get_ylim()], axis=1)
    width, height = np.maximum((5.5 if is_flat else 5) * spans / spans.max(), (4.2, 1.2))
    if key := _key(packing, contacts, not is_flat):
        below = {"loc": "upper center", "bbox_to_anchor": (0.5, 0), "ncols": 3}
        axes.legend(handles=key, frameon=False, fontsize=8, **below)  # type: ignore[call-overload]
    figure.set_size_inches(width, height + 0.4 + 0.2 * math.ceil(len(key) / 3))


def saved(figure: Figure, kind: str, dpi: int = 300) -> bytes:
    stream = io.BytesIO()
    figure.savefig(stream, format=kind, dpi=dpi)
    return stream.getvalue()


def render(packing: Packing, kind: str, view: View, title: str | None, dpi: int = 300) -> bytes:
    figure, is_flat = Figure(layout="constrained"), packing.container.dimensions() == 2
    if view.layers:
        layers.draw(figure, packing)
    else:
        _draw_whole(figure, packing, view)
    figure.supxlabel(plan.legend(packing, is_flat or view.layers), fontsize=8, parse_math=False)
    if title:
        figure.suptitle(title, fontsize=10, parse_math=False)
        figure.set_figheight(figure.get_figheight() + 0.3)
    return saved(figure, kind, dpi)
