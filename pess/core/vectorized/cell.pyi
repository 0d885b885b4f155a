from pess.core.meter import Meter
from pess.core.minimum import Array

class Cell:
    def __init__(self, count: int, kind: str, room_y: float, room_z: float) -> None: ...
    def minimize(
        self, start: Array, pressure: float, iterations: int, meter: Meter
    ) -> tuple[Array, float]: ...
    @property
    def overlap(self) -> float: ...
