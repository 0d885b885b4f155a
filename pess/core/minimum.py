"""What a minimisation returns."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]
STATUSES = ("converged", "stalled", "iterations", "hopeless", "cut", "crowded")


class Minimum(NamedTuple):
    """Where a minimisation of the elastic energy ended. Its spheres may overlap."""

    centers: Array
    radius: float
    #: E, the sum of the squared overlaps.
    energy: float
    gradient_norm: float
    #: "converged", "stalled" (in round-off) or "iterations"; inside a search, also
    #: "hopeless", "cut" or "crowded".
    status: str
    iterations: int
    evaluations: int
    neighbor_builds: int
