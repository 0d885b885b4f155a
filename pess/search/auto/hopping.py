"""Basin hopping: Metropolis walks on the estimated radius."""

import math
from collections.abc import Mapping
from typing import NamedTuple

from pess.core.elementary import log2
from pess.search.auto.moves import MOVES
from pess.search.auto.slices import TRY_COST, Slice
from pess.search.quench import SAME_BASIN, Basin, Quencher
from pess.search.space import Space


class Walk(NamedTuple):
    """Where a chain of basins stands between two slices."""

    best: Basin
    here: Basin
    #: 0 for a walk that is yet to set out from the best.
    temperature: float = 0.0


def hop(walk: Walk, chances: Mapping[str, float], work: Slice) -> Walk:
    """Walk on, drawing moves by their chances. A move earns what it takes off the best."""
    best, here, temperature = walk
    if not temperature or work.random.uniform() * work.tuning.walk_work * work.space.n < work.size:
        # The pressure may be another than before.
        here = best = work.quench(best.centers, best.radius) or best
        temperature = draw_temperature(work)
    while work.goes_on():
        move, before = work.choice(chances), work.meter.used
        margin, gain = work.tuning.least_gain * best.squeeze, 0.0
        here = step(here, move, work.quench, temperature, work, best.enthalpy - margin)
        if here.estimate + margin < best.estimate and here.enthalpy + margin > best.enthalpy:
            here = work.quench(here.centers, here.radius) or here
        if here.estimate < best.estimate:
            is_new = abs(best.enthalpy - here.enthalpy) > SAME_BASIN
            best, gain = here, is_new * (best.estimate - here.estimate)
        work.ledger.record(move, work.meter.used - before + TRY_COST, gain)
    return Walk(best, here, temperature)


def draw_temperature(work: Slice) -> float:
    # A smaller wall must move further for the same change of volume.
    leverage = Space(1).holding(work.space.n).pressure_unit / work.space.pressure_unit
    return work.log_uniform(work.tuning.temperature) / work.space.n * leverage


def step(
    here: Basin, move: str, quench: Quencher, temperature: float, work: Slice, bar: float = math.inf
) -> Basin:
    """Make a move. Return its basin if that is accepted, and else the same.

    A basin whose enthalpy is above the bar is found only roughly.
    """
    # Drawing the level of acceptance first lets the quench give up early.
    level = here.estimate - temperature * log2(1 - work.random.uniform())
    precision = work.tuning.precision * here.squeeze
    highest = level - work.tuning.least_squeeze * here.squeeze
    found = quench(*MOVES[move].make(here, work), highest, bar, precision)
    return found if found and found.estimate < level else here
