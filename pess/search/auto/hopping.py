"""Basin hopping: Metropolis walks on the estimated radius."""

from collections.abc import Callable, Iterator

from pess.core import Array, Meter, Random
from pess.core.elementary import log2
from pess.search.auto.moves import GENTLE_MOVES, Mover, moves_for
from pess.search.auto.settings import LEAST_PRESSURE, AutoSettings
from pess.search.polish import LEAST_EFFORT, Polisher
from pess.search.quench import Basin, Quencher
from pess.search.space import Candidate, Space

#: Basins whose enthalpies are nearer than this count as one. Twins are told far more finely.
SAME_BASIN = 3e-6
#: The work of the Python around one hop.
HOP_COST = 4000
#: A walk's temperature is this over n, times 1, 2, .. 32. Cool walks refine a structure, and hot
#: ones leave it. Among twins it is a tenth.
_TEMPERATURE = 0.03
#: Of walks among twins, as shares of the least pressure of hopping. Each merges other twins.
_TWIN_PRESSURES = (3, 1, 0.3, 0.1)


def hop(
    basin: Basin, work: int, space: Space, settings: AutoSettings, random: Random, meter: Meter
) -> Basin:
    """Return the best basin on a walk, at the pressure of the settings."""
    move = Mover(space, moves_for(space, settings.annealing), random, meter)
    quench = Quencher(space, settings.pressure, meter)
    basin = quench(basin.centers, basin.radius) or basin
    for found in _walk(basin, move, quench, _temperature(space, random), work, random, meter):
        if found.estimate < basin.estimate:
            basin = found
    return basin


def hop_jammed(
    packing: Candidate, work: int, space: Space, random: Random, meter: Meter
) -> Candidate:
    """Look for a near twin that jams at a smaller radius: under pressure, twins swap or merge."""
    move = Mover(space, GENTLE_MOVES, random, meter)
    share = _TWIN_PRESSURES[random.below(len(_TWIN_PRESSURES))]
    quench = Quencher(space, share * LEAST_PRESSURE, meter)
    temperature = share * _temperature(space, random) / 10
    polish = Polisher(space, 4 * work + LEAST_EFFORT, meter)
    start = quench(packing.centers, packing.radius)
    seen: list[float] = []
    if start is None:
        return packing
    for basin in _walk(start, move, quench, temperature, work, random, meter):
        is_new = all(abs(basin.enthalpy - other) > share * SAME_BASIN / 30 for other in seen)
        if is_new and basin.may_beat(packing.radius):
            seen.append(basin.enthalpy)
            to_beat = packing.radius - 1e-10
            jammed = polish(
                basin.centers, basin.radius, to_beat, 1 + random.below(2) + (share < 0.5)
            )
            if jammed is not None and jammed.radius < packing.radius:
                packing = jammed
    return packing


def _temperature(space: Space, random: Random) -> float:
    # A smaller wall must move further for the same change of volume.
    leverage = Space(space.n).pressure_unit / space.pressure_unit
    return _TEMPERATURE * (1 << random.below(6)) / space.n * leverage


def _walk(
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
