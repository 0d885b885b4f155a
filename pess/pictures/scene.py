"""What both kinds of picture share: shells, their colours, and the cutaway."""

import numpy as np
from numpy.typing import NDArray

from pess.geometry.packing import Packing
from pess.geometry.pairs import lengths

#: From the outside in. Okabe and Ito's colours, which the colour-blind can tell apart.
SHELL_COLORS = ("#56b4e9", "#e69f00", "#009e73", "#cc79a7", "#f0e442", "#0072b2", "#d55e00")
#: The distance between concentric shells of a dense packing, in sphere radii.
_SHELL_SPACING = 1.72
_MOST_SHELLS = 40


def shells(packing: Packing) -> NDArray[np.intp]:
    """Number each sphere's shell, from 0 at the wall."""
    distances = lengths(packing.centers) / packing.sphere_radius
    layers = np.minimum(np.round((distances.max() - distances) / _SHELL_SPACING), _MOST_SHELLS)
    return np.asarray(np.unique(layers, return_inverse=True)[1])


def shell_color(shell: int) -> str:
    return SHELL_COLORS[shell % len(SHELL_COLORS)]


def in_wedge(packing: Packing) -> NDArray[np.bool_]:
    """The spheres that a cutaway removes: a wedge toward the viewer, but for the innermost."""
    _, y, z = packing.centers.T / packing.sphere_radius
    layers = shells(packing)
    return np.asarray((y < 0.5) & (z > -0.5) & (layers < layers.max()))


def caption(packing: Packing) -> str:
    return (
        f"n = {packing.n:,}, container radius {packing.radius:.10g}, "
        f"sphere radius {packing.sphere_radius:.10g}, density {packing.density:.4f}"
    )
