"""SED's walk in small: always step to the best of a few hard shakes, however much worse it is.

Under a high pressure few basins are left, and the walk finds those that are wide and tight.
"""

import math

from pess.core import Meter, Random
from pess.search.auto.founding import Founder
from pess.search.auto.hopping import HOP_COST
from pess.search.auto.scatter import Scatter
from pess.search.quench import Basin, Quencher
from pess.search.space import Space

_PRESSURE, _SHAKES, _REACH = 0.4, 12, 0.8
#: A shake that ends this near in enthalpy has fallen back.
_FALLEN_BACK = 1e-4


def roam(space: Space, work: int, pressure: float, random: Random, meter: Meter) -> list[Founder]:
    """Walk from a random layout. The best basin on the way, at `pressure`, founds a line."""
    recipe = Scatter.plain(space.n)
    layout = recipe.layout(space, random, meter)
    squeeze, release = Quencher(space, _PRESSURE, meter), Quencher(space, pressure, meter)
    here = squeeze(layout.centers, layout.radius)
    passed: list[Basin] = []
    while here is not None and meter.used < work and not meter.spend(_SHAKES * HOP_COST):
        here = _step(here, space, squeeze, random)
        ceiling = passed[-1].estimate if passed else math.inf
        if (basin := release(here.centers, here.radius, ceiling)) and basin.estimate < ceiling:
            passed.append(basin)
    return [Founder(basin, recipe) for basin in passed[-1:]]


def _step(here: Basin, space: Space, squeeze: Quencher, random: Random) -> Basin:
    best, ceiling = here, math.inf
    for _ in range(_SHAKES):
        found = squeeze(here.centers + space.shifts(space.n, _REACH, random), here.radius, ceiling)
        if found is not None and abs(found.enthalpy - here.enthalpy) > _FALLEN_BACK:
            best, ceiling = found, found.enthalpy
    return best
