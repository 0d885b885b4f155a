"""One HTML file to explore a packing, with Plotly inside it. `page.html` builds the scene."""

import json
import math
from importlib.resources import files
from string import Template

import numpy as np

from pess.analysis.backbone import backbone_of
from pess.geometry.packing import Packing
from pess.pictures.scene import (
    View,
    caption,
    drawn_radius,
    edges,
    in_scene,
    in_wedge,
    scene_radius,
    shell_color,
    shells,
)


def template(name: str) -> Template:
    return Template(files(__package__).joinpath(name).read_text(encoding="utf-8"))


def _render_plan(packing: Packing, view: View, escaped_heading: str) -> str:
    """Circles and layers need no turning. They get their drawing, and a table of their centres."""
    from pess.pictures import still

    drawing = still.render(packing, "svg", view, None).decode()
    decimals = max(0, 5 - math.floor(math.log10(drawn_radius(packing))))
    rows = (
        f"<tr><td>{k}</td>{''.join(f'<td>{x:z.{decimals}f}</td>' for x in center)}</tr>"
        for k, center in enumerate(packing._placed.tolist(), 1)
    )
    return template("plan.html").substitute(
        heading=escaped_heading,
        caption=caption(packing),
        drawing=drawing[drawing.index("<svg") :],
        axes="".join(f"<th>{axis}</th>" for axis in "xyz"[: packing.centers.shape[1]]),
        rows="\n".join(rows),
    )


def render(packing: Packing, view: View, escaped_heading: str) -> str:
    if packing.container.dimensions() == 2 or view.layers:
        return _render_plan(packing, view, escaped_heading)
    from plotly.offline import get_plotlyjs

    contacts, layers = backbone_of(packing).contacts, shells(packing)
    scene = {
        "centers": np.round(in_scene(packing, packing.centers), 4).tolist(),
        "radius": scene_radius(packing),
        "edges": np.round(edges(packing)[0], 4).tolist(),
        "shells": layers.tolist(),
        "colors": [shell_color(shell) for shell in range(layers.max() + 1)],
        "wedge": np.flatnonzero(in_wedge(packing)).tolist(),
        "pairs": contacts.pairs.tolist(),
        "onWall": contacts.on_wall.tolist(),
        "toWall": np.round(
            contacts.outward * ((packing.sphere_radius + packing.wall_gap) / drawn_radius(packing)),
            4,
        ).tolist(),
        "loose": contacts.loose.tolist(),
    }
    return template("page.html").substitute(
        heading=escaped_heading,
        caption=caption(packing),
        contacts=f"{contacts.total:,}",
        loose=f"{len(contacts.loose):,}",
        deepest=layers.max(),
        cutaway="checked" * view.cutaway,
        network="checked" * view.contacts,
        scene=json.dumps(scene, separators=(",", ":")),
        plotly=get_plotlyjs(),
    )
