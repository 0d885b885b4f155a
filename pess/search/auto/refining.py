"""A walk among the near twins of a jammed packing, for its last digits.

Jammed hopping takes only steps that gain. This walk also climbs, and never applies the pressure
of hopping, under which twins merge. It is meant for a packing that nothing else improves.
"""

from pess.core import Meter, Random
from pess.core.elementary import log2
from pess.search.auto.hopping import HOP_COST, jolted
from pess.search.auto.moves import Mover
from pess.search.auto.settings import AutoSettings
from pess.search.polish import LEAST_EFFORT, RELEASE_PRESSURES, Polisher
from pess.search.space import Candidate, Space

#: The Metropolis rule's temperature on the estimated radius is this, times 1, 2, 4 or 8.
_TEMPERATURE = 1e-5
#: Twins whose enthalpies are nearer than this count as one.
_SAME_TWIN = 2e-8
_JOLT_SHARE = 0.2


def refine(
    packing: Candidate,
    work: int,
    space: Space,
    settings: AutoSettings,
    random: Random,
    meter: Meter,
) -> Candidate:
    """Step between basins that are nearly jammed, and polish those that may beat the packing."""
    move, polish = (
        Mover(space, settings, random, meter),
        Polisher(space, work + 2 * LEAST_EFFORT, meter),
    )
    # Fewer stages make quicker steps, and more of them tell closer twins apart.
    stages = range(2 + random.below(len(RELEASE_PRESSURES) - 1))
    temperature = _TEMPERATURE * (1 << random.below(4))
    basin = polish.nearly(packing.centers, packing.radius, stages[-1:])
    if basin is None:
        return packing
    seen = [basin.enthalpy]
    while meter.used < work and not meter.spend(HOP_COST):
        if random.uniform() < _JOLT_SHARE:
            moved = jolted(basin.centers, space, random), basin.radius
        else:
            moved = move(basin)
        ceiling = basin.estimate - temperature * log2(1 - random.uniform())
        basin = polish.nearly(*moved, stages, ceiling) or basin
        if min(abs(basin.enthalpy - h) for h in seen) < _SAME_TWIN:
            continue
        seen.append(basin.enthalpy)
        if basin.estimate < packing.radius + 0.02 * basin.squeeze:
            jammed = polish(basin.centers, basin.radius, packing.radius - _SAME_TWIN, stages[-1])
            if jammed is not None and jammed.radius < packing.radius:
                packing = jammed
    return packing
