"""`show`: a picture of a packing, or a page to explore it."""

import html
import re
from importlib.util import find_spec

from pess.api.arguments import packing_for
from pess.formats import Source, origin_for, save
from pess.geometry.origin import with_origin
from pess.geometry.packing import Packing
from pess.pictures import MOST_DRAWN, MOST_IN_PAGE
from pess.pictures.scene import View
from pess.support.checks import InputError, MissingExtraError
from pess.support.files import FilePath, as_path, check_writable, write_atomically

_STILLS = (".png", ".svg", ".pdf")


def _legible(title: object) -> str:
    """XML takes no control characters, and no text takes the stand-ins for undecodable bytes."""
    if not isinstance(title, str):
        raise InputError(f"the title must be text, not {title!r:.40}")
    spaced = re.sub(r"[\0-\t\v-\x1f\x7f-\x9f]", " ", title)
    return re.sub(r"[\ud800-\udfff\ufffe\uffff]", "\ufffd", spaced)


def is_picture(path: FilePath) -> bool:
    return as_path(path).suffix.lower() in (*_STILLS, ".html")


def check_picture(path: FilePath) -> None:
    """Refuse a path that could not be drawn to, before any work is spent."""
    path = as_path(path)
    if not is_picture(path):
        raise InputError(f"cannot draw {path}: its extension must be .png .svg .pdf .html or .dxf")
    if find_spec("plotly" if path.suffix.lower() == ".html" else "matplotlib") is None:
        raise MissingExtraError.of("drawing", "plot")
    check_writable(path)


def show(
    packing: Source | int,
    path: FilePath,
    *,
    cutaway: bool = False,
    layers: bool = False,
    contacts: bool = False,
    title: str | None = None,
    origin: str | None = None,
) -> None:
    """Draw a packing, or the catalogue's for a number of spheres. Needs the `plot` extra.

    A `.png`, `.svg` or `.pdf` is a still picture, and `.html` a page to explore, which works
    offline. Spheres are coloured by shell. `cutaway` takes a wedge out, to show the inside, and
    `layers` draws them layer by layer. `contacts` draws those, and marks the loose items.
    Circles get a flat drawing with its measures, or a `.dxf`, which needs no extra. `origin`
    is as for `save`.
    """
    path, origin = as_path(path), origin_for(packing, origin)
    extension = path.suffix.lower()
    if extension == ".dxf":
        save(packing_for(packing), path, origin=origin)
        return
    check_picture(path)
    title = None if title is None else _legible(title)
    packing = packing_for(packing)
    most = MOST_IN_PAGE if extension == ".html" else MOST_DRAWN
    if packing.n > most:
        raise InputError(f"a {extension} picture takes up to {most:,} spheres, not {packing.n:,}")
    view = View(cutaway, contacts, layers and packing.container.dimensions() == 3)
    if view.layers and (cutaway or contacts):
        raise InputError("a picture of layers takes no cutaway and no contacts")
    packing = with_origin(Packing._of(packing.centers, packing._problem)._in(packing.unit), origin)
    if extension == ".html":
        from pess.pictures import page

        heading = html.escape(
            f"{packing.n:,} {packing._problem.items()}" if title is None else title
        )
        write_atomically(path, page.render(packing, view, heading))
    else:
        from pess.pictures import still

        write_atomically(path, still.render(packing, extension[1:], view, title))
