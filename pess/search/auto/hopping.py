"""Basin hopping: Metropolis walks on the estimated radius."""

from collections.abc import Callable, Iterator

from pess.core import Array, Meter, Random
from pess.core.elementary import log2
from pess.search.auto.moves import Mover, moves_for
from pess.search.auto.settings import AutoSettings
from pess.search.quench import Basin, Quencher
from pess.search.space import Space

#: Basins whose enthalpies are nearer than this count as one. Twins are told far more finely.
SAME_BASIN = 3e-6
#: The work of the Python around one hop.
HOP_COST = 4000
#: A walk's temperature is this over n, times 1, 2, .. 32. Cool walks refine a structure, and hot
#: ones leave it.
_TEMPERATURE = 0.03


def hop(
    basin: Basin, work: int, space: Space, settings: AutoSettings, random: Random, meter: Meter
) -> Basin:
    """Return the best basin on a walk, at the pressure of the settings."""
    move = Mover(space, moves_for(space, settings.annealing), random, meter)
    quench = Quencher(space, settings.pressure, meter)
    basin = quench(basin.centers, basin.radius) or basin
    for found in walk(basin, move, quench, draw_temperature(space, random), work, random, meter):
        if found.estimate < basin.estimate:
            basin = found
    return basin


def draw_temperature(space: Space, random: Random) -> float:
    # A smaller wall must move further for the same change of volume.
    leverage = Space(space.n).pressure_unit / space.pressure_unit
    return _TEMPERATURE * (1 << random.below(6)) / space.n * leverage


def walk(
    basin: Basin,
    move: Callable[[Basin], tuple[Array, float]],
    quench: Quencher,
    temperature: float,
    work: int,
    random: Random,
    meter: Meter,
) -> Iterator[Basin]:
    """Yield each basin that is stepped into."""
    while meter.used < work and not meter.spend(HOP_COST):
        # Drawing the level of acceptance first lets the quench give up early.
        level = basin.estimate - temperature * log2(1 - random.uniform())
        found = quench(*move(basin), level - 0.9 * basin.squeeze)
        if found is not None and found.estimate < level:
            yield (basin := found)
