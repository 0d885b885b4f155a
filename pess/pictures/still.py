"""Still pictures, with Matplotlib.

Equal spheres that do not overlap, seen in parallel projection, hide each other in the order of
their depths. So discs painted from the back to the front give exact occlusion, also as vectors.
"""

import io
import math

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import PathCollection
from matplotlib.colors import to_rgb
from matplotlib.figure import Figure
from matplotlib.patches import Circle
from matplotlib.path import Path
from matplotlib.transforms import AffineDeltaTransform

from pess.core import Array
from pess.geometry.packing import Packing
from pess.geometry.pairs import lengths
from pess.pictures.scene import in_wedge, shell_color, shells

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


def draw(axes: Axes, packing: Packing, cutaway: bool = False) -> None:
    """Draw a packing on axes, in units of the sphere radius."""
    radius = packing.radius / packing.sphere_radius
    points = _projected(packing.centers / packing.sphere_radius)
    reach = max(radius, float(lengths(points).max()) + 1)
    shown = np.flatnonzero(~in_wedge(packing)) if cutaway else np.arange(packing.n)
    shown = shown[np.argsort(points[shown, 2], kind="stable")]
    layers = shells(packing)
    palette = np.array([to_rgb(shell_color(shell)) for shell in range(layers.max() + 1)])
    # Spheres at the back lie in the shadow of those in front.
    base = palette[layers[shown]] * (0.8 + 0.2 * points[shown, 2:] / reach)

    inward = np.linspace(0, 0.92, min(max(_DISCS_IN_ALL // len(shown), 5), _MOST_DISCS))[:, None]
    light = 0.5 + 0.62 * np.sqrt(1 - (1 - inward) ** 2)
    gloss = 0.6 * inward**4
    colors = np.clip(base[:, None] * light * (1 - gloss) + gloss, 0, 1)
    discs = [Path.circle(tuple(step * _HIGHLIGHT), 1 - step) for step in inward[:, 0]]

    axes.add_patch(Circle((0, 0), radius, facecolor="#f3f5f7", edgecolor="#8a949e", linewidth=0.8))
    axes.add_collection(
        PathCollection(
            discs,
            offsets=np.repeat(points[shown, :2], len(discs), axis=0),
            offset_transform=axes.transData,
            transform=AffineDeltaTransform(axes.transData),  # type: ignore[arg-type]
            facecolors=colors.reshape(-1, 3),
            linewidths=0,
        ),
        autolim=False,
    )
    limits = (-1.02 * reach, 1.02 * reach)
    axes.set(xlim=limits, ylim=limits, aspect="equal")
    axes.set_axis_off()


def render(packing: Packing, kind: str, cutaway: bool, title: str | None, dpi: int = 300) -> bytes:
    figure = Figure(figsize=(5, 5.3 if title else 5), layout="constrained")
    axes = figure.add_subplot()
    draw(axes, packing, cutaway)
    if title:
        axes.set_title(title, fontsize=10, parse_math=False)
    stream = io.BytesIO()
    figure.savefig(stream, format=kind, dpi=dpi)
    return stream.getvalue()
