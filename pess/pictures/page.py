"""One HTML file to explore a packing, with Plotly inside it. `page.html` builds the scene."""

import json
import math
from importlib.resources import files
from string import Template

import numpy as np
from plotly.offline import get_plotlyjs

from pess.geometry.certificate import pair_overlap, wall_overlap
from pess.geometry.contacts import Contacts, find_contacts
from pess.geometry.packing import Packing
from pess.geometry.pairs import PairFinder
from pess.pictures.scene import (
    caption,
    drawn_radius,
    edges,
    in_scene,
    in_wedge,
    scene_radius,
    shell_color,
    shells,
)


def _contacts(packing: Packing) -> Contacts:
    """As `verify` counts them: to within the packing's own worst overlap."""
    finder = PairFinder(packing.centers)
    if finder.closest[0] <= packing._problem.unit:
        nothing = np.zeros(0, dtype=np.intp)
        return Contacts(nothing.reshape(0, 2), nothing, np.zeros((0, 3)), nothing)
    depths = [o.depth for o in (pair_overlap(packing, finder), wall_overlap(packing)) if o]
    return find_contacts(packing, max(depths, default=0.0), finder)


def _template(name: str) -> Template:
    return Template(files(__package__).joinpath(name).read_text(encoding="utf-8"))


def _render_plan(packing: Packing, escaped_heading: str) -> str:
    """Circles need no turning. They get their drawing, and a table of their centres."""
    from pess.pictures import still

    drawing = still.render(packing, "svg", False, None).decode()
    decimals = max(0, 5 - math.floor(math.log10(drawn_radius(packing))))
    rows = (
        f"<tr><td>{k}</td><td>{x:z.{decimals}f}</td><td>{y:z.{decimals}f}</td></tr>"
        for k, (x, y) in enumerate(packing._placed.tolist(), 1)
    )
    return _template("plan.html").substitute(
        heading=escaped_heading,
        caption=caption(packing),
        drawing=drawing[drawing.index("<svg") :],
        rows="\n".join(rows),
    )


def render(packing: Packing, cutaway: bool, escaped_heading: str) -> str:
    if packing.container.dimensions() == 2:
        return _render_plan(packing, escaped_heading)
    contacts, layers = _contacts(packing), shells(packing)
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
    return _template("page.html").substitute(
        heading=escaped_heading,
        caption=caption(packing),
        contacts=f"{contacts.total:,}",
        loose=f"{len(contacts.loose):,}",
        deepest=layers.max(),
        cutaway="checked" if cutaway else "",
        scene=json.dumps(scene, separators=(",", ":")),
        plotly=get_plotlyjs(),
    )
