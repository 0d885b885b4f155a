"""Where new members of the population come from: a layout, annealed and quenched."""

import itertools
import math
from collections.abc import Sequence
from typing import NamedTuple

from pess.core import Array, Meter, Random
from pess.search.anneal import COLD, Annealer
from pess.search.auto.recipes import Given, Layout, Recipe, fresh_recipe
from pess.search.auto.settings import AutoSettings
from pess.search.quench import Basin, Quencher
from pess.search.space import Space
from pess.search.starts.groups import Orbits
from pess.search.starts.resize import resized

#: This many of the best founders are kept, to breed from.
FOUNDERS = 12
#: How often an anneal follows a fresh recipe, a founder's recipe, or a founder's own layout.
_SOURCES = (0.45, 0.25, 0.3)
_REHEAT = (19.0, 27.0)
_RELEASE_STEPS = 1000
#: The work of one step for one sphere, and of the Python around an anneal.
_STEP_COST, _ANNEAL_COST = 1.6, 50_000


class Founder(NamedTuple):
    basin: Basin
    recipe: Recipe
    #: The anneal as it stood when the basin was quenched from it.
    layout: Layout
    #: Shared by the founders that come from reheating one another.
    lineage: int


def found_many(
    space: Space,
    founders: Sequence[Founder],
    given: Given | None,
    size: int,
    work_done: int,
    settings: AutoSettings,
    random: Random,
    meter: Meter,
) -> list[Founder]:
    """Spend about `size` on anneals, and return those that match the founders so far."""
    ceiling = founders[-1].basin.enthalpy if len(founders) == FOUNDERS else math.inf
    n, results = space.n, []
    while meter.used < 0.85 * size and not meter.spend(_ANNEAL_COST):
        recipe, layout, lineage = _next_layout(space, founders, given, settings, random, meter)
        moving = len(layout.centers)
        steps = math.sqrt((work_done + size) * n * n / (400 * moving))
        # Mostly short, as some sizes need many tries; now and then long, as others need that.
        steps *= 0.15 + 2.8 * random.uniform() * random.uniform() * random.uniform()
        steps = min(steps, (size - meter.used) / (_STEP_COST * moving))
        steps = max(100, int(steps)) if settings.annealing else 0
        if outcome := anneal(layout, space, steps, settings.pressure, ceiling, random, meter):
            results.append(Founder(outcome[0], recipe, outcome[1], lineage))
    return results


def _next_layout(
    space: Space,
    founders: Sequence[Founder],
    given: Given | None,
    settings: AutoSettings,
    random: Random,
    meter: Meter,
) -> tuple[Recipe, Layout, int]:
    source = random.weighted(_SOURCES) if founders and settings.breeding else 0
    recipe: Recipe
    if source == 0:
        use_given = given is not None and random.uniform() < 0.7
        recipe = given if given and use_given else fresh_recipe(space, settings, random, meter)
    else:
        parent = founders[random.early(len(founders))]
        if source == 2:
            reheated = parent.layout._replace(coldness=random.uniform(*_REHEAT))
            return parent.recipe, reheated, parent.lineage
        recipe = parent.recipe.varied(space.n, random)
    return recipe, recipe.layout(space, random, meter), random.seed()


def anneal(
    layout: Layout,
    space: Space,
    steps: int,
    pressure: float,
    ceiling: float,
    random: Random,
    meter: Meter,
) -> tuple[Basin, Layout] | None:
    """Return the best basin on the way, if its enthalpy is below the ceiling."""
    annealer = Annealer(space, layout.orbits, random, meter)
    quench = Quencher(space, pressure, meter)
    annealer.place(layout.centers, layout.radius, layout.coldness)
    first, cooling = layout.coldness, max(COLD - layout.coldness, 8)
    order = len(layout.orbits.matrices)
    # A long anneal can afford to look into several basins as it freezes.
    looks = min(8, 1 + steps // (8000 * order))
    shares = [0.0] + [1 - 0.5 * k / looks for k in reversed(range(looks))]
    best = None
    for begin, end in itertools.pairwise(shares):
        annealer.cool(int(steps * (end - begin)), first + cooling * begin, first + cooling * end)
        centers, radius = annealer.state()
        frozen = layout._replace(centers=centers[: len(layout.centers)], radius=radius)
        if order > 1:
            release_steps = min(_RELEASE_STEPS, steps // order)
            centers, radius = _released(centers, radius, space, release_steps, random, meter)
        if basin := quench(centers, radius, ceiling):
            best, ceiling = (basin, frozen), basin.enthalpy
        if meter.exhausted:
            break
    return best


def _released(
    centers: Array, radius: float, space: Space, steps: int, random: Random, meter: Meter
) -> tuple[Array, float]:
    """Give up the symmetry, and mend the count."""
    annealer = Annealer(space, Orbits.plain(space.n), random, meter)
    annealer.place(resized(centers, radius, space, random, meter), radius, COLD)
    annealer.cool(steps, COLD, 2 * COLD)
    return annealer.state()
