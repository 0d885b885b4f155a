"""One HTML file to explore a packing, with Plotly inside it. `page.html` builds the scene."""

import json
from importlib.resources import files
from string import Template

import numpy as np
from plotly.offline import get_plotlyjs

from pess.geometry.certificate import pair_overlap, wall_overlap
from pess.geometry.contacts import Contacts, find_contacts
from pess.geometry.packing import Packing
from pess.geometry.pairs import PairFinder
from pess.pictures.scene import caption, in_wedge, shell_color, shells


def _contacts(packing: Packing) -> Contacts:
    """As `verify` counts them: to within the packing's own worst overlap."""
    finder = PairFinder(packing.centers)
    if finder.closest[0] <= packing.sphere_radius:
        nothing = np.zeros(0, dtype=np.intp)
        return Contacts(nothing.reshape(0, 2), nothing, nothing)
    depths = [o.depth for o in (pair_overlap(packing, finder), wall_overlap(packing)) if o]
    return find_contacts(packing, max(depths, default=0.0), finder)


def render(packing: Packing, cutaway: bool, escaped_heading: str) -> str:
    contacts, layers = _contacts(packing), shells(packing)
    scene = {
        "centers": np.round(packing.centers / packing.sphere_radius, 4).tolist(),
        "radius": packing.radius / packing.sphere_radius,
        "shells": layers.tolist(),
        "colors": [shell_color(shell) for shell in range(layers.max() + 1)],
        "wedge": np.flatnonzero(in_wedge(packing)).tolist(),
        "pairs": contacts.pairs.tolist(),
        "onWall": contacts.on_wall.tolist(),
        "loose": contacts.loose.tolist(),
    }
    template = Template(files(__package__).joinpath("page.html").read_text(encoding="utf-8"))
    return template.substitute(
        heading=escaped_heading,
        caption=caption(packing),
        contacts=f"{contacts.total:,}",
        loose=f"{len(contacts.loose):,}",
        deepest=layers.max(),
        cutaway="checked" if cutaway else "",
        scene=json.dumps(scene, separators=(",", ":")),
        plotly=get_plotlyjs(),
    )
