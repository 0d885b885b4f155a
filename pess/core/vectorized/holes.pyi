from pess.core.meter import Meter
from pess.core.minimum import Array
from pess.core.rng import Random

def find_holes(centers: Array, radius: float, most: int, random: Random, meter: Meter) -> Array: ...
