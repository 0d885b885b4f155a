from pess.core.meter import Meter
from pess.core.minimum import Array, Minimum
from pess.core.vectorized.energy import Energy
from pess.core.vectorized.upkeep import Upkeep

class Minimizer:
    def __init__(self, energy: Energy, upkeep: Upkeep, memory: int = 5) -> None: ...
    def minimize(
        self,
        centers: Array,
        radius: float,
        meter: Meter,
        *,
        pressure: float = 0.0,
        penalty: float = 0.0,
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
    @property
    def energy(self) -> Energy: ...
    @property
    def upkeep(self) -> Upkeep: ...
