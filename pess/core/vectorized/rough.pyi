from pess.core.meter import Meter
from pess.core.minimum import Array, Minimum
from pess.core.walls import Walls

class RoughMinimizer:
    def __init__(self, n: int, memory: int = 5, walls: Walls = ...) -> None: ...
    def minimize(
        self,
        centers: Array,
        radius: float,
        meter: Meter,
        *,
        pressure: float = 0.0,
        gtol: float = 0.0,
        relative_gtol: float = 0.0,
        max_iterations: int = 100_000,
        ceiling: float = ...,
        foresight: float = 10.0,
        longest_step: float = 1.0,
        bar: float = ...,
        precision: float = 0.0,
    ) -> Minimum: ...
    def strains(self) -> Array: ...
    def last_gradient(self) -> tuple[Array, float]: ...
