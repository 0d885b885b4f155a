"""Where lines of descent begin: a layout, annealed under its symmetry and quenched without."""

import math
from collections.abc import Sequence
from typing import NamedTuple

from pess.core import Meter, Random
from pess.core.elementary import power
from pess.search.anneal import COLD, Annealer, draw_cling
from pess.search.auto.layout import Layout
from pess.search.auto.recipes import Given, Recipe, fresh_recipe
from pess.search.auto.settings import AutoSettings
from pess.search.quench import Basin, Quencher
from pess.search.space import Space
from pess.search.starts.groups import Orbits
from pess.search.starts.resize import resized

#: The share of the anneals that vary a proven recipe, and of the rest that take the user's start.
_PROVEN_SHARE, _GIVEN_SHARE = 0.3, 0.7
_FREEZING_STEPS = 1000
#: The work of one step for one sphere, and of the Python around an anneal.
_STEP_COST, _ANNEAL_COST = 1.6, 50_000


class Founder(NamedTuple):
    basin: Basin
    recipe: Recipe


def found_many(
    space: Space,
    proven: Sequence[Recipe],
    given: Given | None,
    size: int,
    work_done: int,
    settings: AutoSettings,
    random: Random,
    meter: Meter,
) -> list[Founder]:
    """Spend about `size` on anneals. `proven` holds the best recipes so far, the best first."""
    n, founders = space.n, []
    while meter.used < 0.85 * size and not meter.spend(_ANNEAL_COST):
        if proven and settings.breeding and random.uniform() < _PROVEN_SHARE:
            recipe = proven[random.early(len(proven))].varied(n, random)
        elif given is not None and random.uniform() < _GIVEN_SHARE:
            recipe = given
        else:
            recipe = fresh_recipe(space, settings, random, meter)
        layout = recipe.layout(space, random, meter)
        moving = len(layout.centers)
        # A longer anneal gains little more than a second one, so they lengthen but slowly.
        steps = 600 * n / math.sqrt(moving) * power((work_done + size) / 1e9, 0.25)
        # Mostly short, as some sizes need many tries; now and then long, as others need that.
        steps *= 0.15 + 2.8 * random.uniform() * random.uniform() * random.uniform()
        steps = 1000 + steps / 3 if space.suits_crystals else steps * (1 - 0.95 * space.bulk)
        steps = min(steps * layout.length, (size - meter.used) / (_STEP_COST * moving))
        steps = max(100, int(steps)) if settings.annealing else 0
        if basin := anneal(layout, space, steps, settings.pressure, random, meter):
            founders.append(Founder(basin, recipe))
    return founders


def anneal(
    layout: Layout, space: Space, steps: int, pressure: float, random: Random, meter: Meter
) -> Basin | None:
    annealer = Annealer(space, layout.orbits, random, meter)
    annealer.place(layout.centers, layout.radius, layout.coldness, draw_cling(space, random))
    cold = max(COLD, layout.coldness + 8)
    annealer.cool(steps, layout.coldness, cold)
    if len(layout.orbits.matrices) > 1:
        # Give up the symmetry, and mend the count.
        centers, radius = annealer.state()
        annealer = Annealer(space, Orbits.plain(space.n), random, meter)
        centers = resized(centers, radius, space, random, meter)
        annealer.place(centers, radius, cold, draw_cling(space, random))
    annealer.freeze(min(max(_FREEZING_STEPS, 30 * math.isqrt(space.n)), steps // 2), cold)
    return Quencher(space, pressure, meter)(*annealer.state())
