import numpy as np
from numpy.typing import NDArray

from pess.core.meter import Meter
from pess.core.minimum import Array
from pess.core.rng import Random
from pess.core.walls import Walls

class Dynamics:
    def __init__(
        self,
        matrices: Array,
        images: NDArray[np.bool_],
        projectors: Array,
        random: Random,
        walls: Walls = ...,
    ) -> None: ...
    def place(
        self, centers: Array, radius: float, temperature: float, attraction: float = 0
    ) -> None: ...
    def centers(self) -> Array: ...
    def run(
        self,
        steps: int,
        pressures: Array,
        temperatures: Array,
        meter: Meter,
    ) -> None: ...
    @property
    def radius(self) -> float: ...
