from collections.abc import Callable

from pess.core.meter import Meter
from pess.core.minimum import Array
from pess.core.walls import Walls

def find_holes(
    centers: Array,
    walls: Walls,
    radius: float,
    scatter: Callable[[int], Array],
    most: int,
    meter: Meter,
) -> Array: ...
