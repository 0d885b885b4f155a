from collections.abc import Iterable, Sequence

from pess.core.meter import Meter
from pess.core.minimum import Array
from pess.core.rng import Random

class Donor:
    def __init__(self, centers: Array, radius: float) -> None: ...

class Grafter:
    def __init__(
        self, n: int, symmetries: Array, grows: Sequence[float], random: Random
    ) -> None: ...
    def graft(
        self,
        host: Array,
        radius: float,
        donors: Iterable[Donor],
        reach: float,
        balls: int,
        meter: Meter,
    ) -> Array | None: ...
