"""Where chains begin: a layout, annealed under its symmetry and quenched without.

To add a kind of start, write a function that draws its recipe, and list it in `starts_for`.
"""

import math
from collections.abc import Callable, Mapping, Sequence
from functools import partial
from itertools import islice
from typing import NamedTuple

from pess.core.elementary import power
from pess.search.auto import crystals
from pess.search.auto.anneal import LANES, Annealer, State
from pess.search.auto.crystals import Cut, Template
from pess.search.auto.layout import Recipe
from pess.search.auto.scatter import Scatter, groups_of
from pess.search.auto.settings import AutoSettings
from pess.search.auto.slices import Slice
from pess.search.auto.tuning import Tuning
from pess.search.quench import Basin
from pess.search.space import Space
from pess.search.starts import lattices
from pess.search.starts.bands import suits_bands
from pess.search.starts.groups import point_group

#: The work of one step for one sphere that moves, or for its eight replicas.
_STEP_COST, _REPLICAS_STEP_COST = 2.5, 7
#: The work of the Python around an anneal.
_ANNEAL_COST = 60_000


class Kind(NamedTuple):
    draw: Callable[[Slice], Recipe]
    #: Its first share of the work.
    share: float


class Start(NamedTuple):
    kind: str
    recipe: Recipe
    basin: Basin | None
    work: int


def make_starts(
    kinds: Mapping[str, Kind], chances: Mapping[str, float], work_done: int, work: Slice
) -> list[Start]:
    starts, before = [], 0
    while work.goes_on():
        recipe = kinds[kind := work.choice(chances)].draw(work)
        basin = work.quench(*annealed(recipe, _cooling_steps(recipe, work_done, work), work))
        starts.append(Start(kind, recipe, basin, work.meter.used - before))
        before = work.meter.used
    return starts


def _cooling_steps(recipe: Recipe, work_done: int, work: Slice) -> int:
    """A longer anneal gains little more than a second one, so they lengthen but slowly."""
    tuning, n, order = work.tuning, work.space.n, len(point_group(recipe.group).matrices)
    longest = tuning.cooling_steps * math.sqrt(n * order)
    longest *= power((work_done + work.size) / 1e9, 1 / 4)
    longest *= 1 if recipe.is_fluid else tuning.haste
    cost = n * (_REPLICAS_STEP_COST if _takes_replicas(recipe) else _STEP_COST / order)
    steps = min(longest * work.log_uniform((1 / tuning.cooling_spread, 1)), work.size / cost)
    return int(steps) * work.settings.annealing


def _takes_replicas(recipe: Recipe) -> bool:
    return recipe.group == "C1" and not recipe.is_fluid


def _first_z(recipe: Recipe, work: Slice) -> float:
    tuning = work.tuning
    if recipe.is_fluid:
        return tuning.ordering[0]
    low, high = tuning.ordering
    chill = tuning.order * tuning.crystal_chill
    return work.random.uniform(low + chill / 2, high + chill)


def annealed(recipe: Recipe, steps: int, work: Slice) -> State:
    """Cool a layout for so many steps, and freeze it in eight replicas. Return the best."""
    tuning, replicas = work.tuning, work.replicas
    freezing = int(tuning.freezing_steps * math.sqrt(work.space.n) * tuning.haste)
    work.meter.spend(_ANNEAL_COST)
    if _takes_replicas(recipe):
        heats = [_first_z(recipe, work) for _ in range(LANES)]
    else:
        # Each replica gives up the symmetry, and mends the count in its own way.
        recipe, steps = Template(*_cooled(recipe, steps, work)), 0
        heats = [work.random.uniform(*tuning.mending) for _ in range(LANES)]
    replicas.place([layout[1:] for layout in islice(recipe.layouts(work), LANES)], heats)
    if steps:
        replicas.cool(steps, tuning.ordering[1])
    replicas.cool(freezing * work.settings.annealing, tuning.frozen)
    return next(replicas.ranked(work.pressure))


def _cooled(recipe: Recipe, steps: int, work: Slice) -> State:
    orbits, centers, radius = next(recipe.layouts(work))
    space = work.space.holding(orbits.spheres)
    annealer = Annealer(space, orbits, work.tuning, work.random, work.meter)
    annealer.place(centers, radius, _first_z(recipe, work))
    annealer.cool(steps, work.tuning.ordering[1])
    return annealer.state()


def bred(elite: Sequence[Recipe], work: Slice) -> Recipe:
    """Vary one of the recipes, which come with the best first."""
    return elite[work.random.early(len(elite))].varied(work)


def _fluid(group: str, work: Slice) -> Scatter:
    return Scatter.drawn(group, work.space, work)


def _overfilled(groups: Mapping[str, float], work: Slice) -> Scatter:
    """A fluid that orders with some spheres too many, to be given vacancies."""
    n = work.space.n
    fuller = work.space.holding(n + 2 + work.random.below(2 + int(work.tuning.overfill * n)))
    return Scatter.drawn(work.choice(groups), fuller, work)


def _shared(share: float, kinds: Mapping[str, Kind]) -> dict[str, Kind]:
    total = math.fsum(kind.share for kind in kinds.values())
    return {name: Kind(draw, share * part / total) for name, (draw, part) in kinds.items()}


def starts_for(space: Space, settings: AutoSettings, tuning: Tuning) -> dict[str, Kind]:
    """The kinds that suit a space. No fluid lives to grow the crystal of a large packing."""

    def merit(group: str) -> float:
        favour = dict(tuning.favours).get(group, 1) if space.is_ball else 1
        return favour / len(point_group(group).matrices)

    def named(layout: str, group: str) -> str:
        return layout if group == "C1" else f"{layout} under {group}"

    groups = {g: merit(g) for g in (groups_of(space.holding(1)) if settings.symmetry else ["C1"])}
    fluids = {named("fluid", g): Kind(partial(_fluid, g), m) for g, m in groups.items()}
    if space.is_ball:
        # Of all crystals, fcc has the best bulk and the best surface.
        regular = {
            named(f"{structure} cut", group): Kind(
                partial(Cut.drawn, structure, group),
                merit(group) * (1 if "fcc" in structure else 1 - tuning.bulk * tuning.bulk),
            )
            for structure, group in lattices.CUTS
            if settings.symmetry or group == "C1"
        }
    elif space.is_plain:
        regular = {"stacking": Kind(crystals.stacking, 1)}
        regular |= {"slanting bands": Kind(crystals.bands, 1)} if suits_bands(space) else {}
    else:
        regular = {"tiling": Kind(crystals.tiling, 1)}
    fluid = max(1 - tuning.bulk, 1e-9) / (1 + 2 * tuning.order)
    kinds = _shared(tuning.fluid_share * fluid, fluids) | _shared(settings.lattices, regular)
    kinds["overfilled fluid"] = Kind(
        partial(_overfilled, groups),
        tuning.overfilled_share * fluid * settings.annealing * (not space.is_ball),
    )
    return {name: kind for name, kind in kinds.items() if kind.share > 0}
