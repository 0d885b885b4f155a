"""Basin hopping: on the enthalpy, and at the last on the jammed radius."""

from pess.core import Array, Meter, Random
from pess.core.elementary import log2
from pess.search.auto.knobs import K
from pess.search.auto.moves import Mover
from pess.search.auto.settings import AutoSettings
from pess.search.polish import LEAST_EFFORT, Polisher
from pess.search.quench import Basin, Quencher
from pess.search.space import Candidate, Space

#: Basins whose enthalpies are nearer than this count as one.
SAME_BASIN = 3e-6
#: The work of the Python around one hop.
HOP_COST = 4000
#: The Metropolis rule's temperature on the enthalpy is this over n, times 1, 2, .. 32. Cool walks
#: refine a structure, and hot ones leave it.
_TEMPERATURE = 0.03


def hop(
    basin: Basin, work: int, space: Space, settings: AutoSettings, random: Random, meter: Meter
) -> Basin:
    """Walk from basin to basin by the Metropolis rule. Return the best one seen."""
    move, quench = Mover(space, settings, random, meter), Quencher(space, settings.pressure, meter)
    temperature = K["T"] * (1 << random.below(6)) / space.n
    # A smaller wall must move further for the same change of volume.
    temperature *= Space(space.n).pressure_unit / space.pressure_unit
    # The basin may be from another pressure.
    best = basin = quench(basin.centers, basin.radius) or basin
    while meter.used < work and not meter.spend(HOP_COST):
        # Drawing the level of acceptance first lets the quench give up early.
        level = basin.estimate - temperature * log2(1 - random.uniform())
        found = quench(*move(basin), level - 0.9 * basin.squeeze)
        if found is not None and found.estimate < level:
            basin = found
        if basin.estimate < best.estimate:
            best = basin
    return best


def jolted(centers: Array, space: Space, random: Random) -> Array:
    """Shake gently, to change a few contacts and leave the structure as it is."""
    reach = 0.5 * random.uniform() * random.uniform() + 0.01
    return centers + space.shifts(len(centers), reach, random)


def hop_jammed(
    packing: Candidate,
    work: int,
    space: Space,
    settings: AutoSettings,
    random: Random,
    meter: Meter,
) -> Candidate:
    """Look for a near twin that jams at a smaller radius: under pressure, twins swap or merge."""
    move, quench = Mover(space, settings, random, meter), Quencher(space, settings.pressure, meter)
    polish = Polisher(space, 4 * work + LEAST_EFFORT, meter)
    basin = quench(packing.centers, packing.radius)
    if basin is None:
        return packing
    seen = [basin.enthalpy]
    while meter.used < work and not meter.spend(HOP_COST):
        to_beat = packing.radius - 2e-7
        if random.uniform() < 0.5:
            centers = jolted(packing.centers, space, random)
            jammed = polish(centers, packing.radius, to_beat, random.below(2))
        else:
            found = quench(*move(basin), to_beat - 0.7 * basin.squeeze)
            if found is None or min(abs(found.enthalpy - h) for h in seen) < SAME_BASIN / 10:
                continue
            seen.append(found.enthalpy)
            basin = found
            jammed = polish(found.centers, found.radius, to_beat)
        if jammed is not None and jammed.radius < packing.radius:
            packing = jammed
    return packing
