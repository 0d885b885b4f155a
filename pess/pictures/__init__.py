"""Pictures of a packing. Its modules need the `plot` extra, and are imported when used."""

from importlib.util import find_spec

from pess.geometry.packing import Packing

MOST_DRAWN = 100_000
MOST_IN_PAGE = 20_000


def thumbnail(packing: Packing) -> bytes | None:
    """A small PNG for a notebook, or None, for which the notebook shows the text instead."""
    if find_spec("matplotlib") is None or packing.n > MOST_IN_PAGE:
        return None
    from pess.pictures import scene, still

    return still.render(packing, "png", scene.View(), None, dpi=72)
