"""Searches among near-degenerate minima: packings of one structure that differ in a few contacts.

They swap rank as the pressure goes to zero, and so are judged on the jammed radius.
"""

from collections.abc import Callable, Mapping
from itertools import islice

from pess.core.elementary import cbrt
from pess.geometry.pairs import lengths
from pess.search.auto.anneal import LANES
from pess.search.auto.hopping import draw_temperature, step
from pess.search.auto.moves import moves_for
from pess.search.auto.settings import AutoSettings
from pess.search.auto.slices import LONG, Slice
from pess.search.auto.tuning import Tuning
from pess.search.jamming import Jammer
from pess.search.polish import LEAST_EFFORT, RELEASE_PRESSURES, Polisher, usual_cost
from pess.search.quench import SAME_BASIN, Quencher
from pess.search.space import Candidate, Space, better

#: A smaller gain is only rounding.
_LEAST_GAIN = 1e-10
#: Of Newton's method, for one perturbed packing.
_MOST_STEPS = 200


def refine(packing: Candidate, chances: Mapping[str, float], work: Slice) -> Candidate:
    """Spend the slice on one search. A gain counts by its cube root, as last digits matter."""
    found = REFINEMENTS[name := work.choice(chances)](packing, work)
    gain = packing.radius - found.radius
    work.ledger.record(name, work.meter.used, cbrt(gain) if gain > _LEAST_GAIN else 0.0)
    return found


def _effort(size: int) -> int:
    """For one polish in a slice of this size."""
    return LONG * size + LEAST_EFFORT


def anneal_cold(best: Candidate, work: Slice) -> Candidate:
    """Warm it too little to change its structure, and freeze it until it is nearly hard.

    Every region then picks the best of its minima at once, as they rank near jamming.
    """
    tuning, polish = work.tuning, Polisher(work.space, _effort(work.size), work.meter)
    while work.goes_on():
        work.replicas.place([best] * LANES, [work.log_uniform(tuning.warming)] * LANES)
        work.replicas.cool(int(work.log_uniform(tuning.warming_steps)), tuning.hard)
        for state in islice(work.replicas.ranked(RELEASE_PRESSURES[1]), tuning.polished_replicas):
            best = better(best, polish(*state, best.radius - _LEAST_GAIN, 1) or best)
    return best


def hop_gently(best: Candidate, work: Slice) -> Candidate:
    """Walk at a low pressure, and polish every basin that may win."""
    pressure = work.log_uniform(work.tuning.low_pressure)
    share = pressure / AutoSettings.pressure / work.tuning.gentleness
    quench = Quencher(work.space, pressure, work.meter)
    polish = Polisher(work.space, _effort(work.size), work.meter)
    stage = sum(each > pressure / 2 for each in RELEASE_PRESSURES)
    chances = {name: 1.0 for name, move in moves_for(work.donors).items() if move.is_gentle}
    seen: list[float] = []
    basin, temperature = quench(*best), share * draw_temperature(work)
    while basin and work.goes_on():
        basin = step(basin, work.choice(chances), quench, temperature, work)
        if not basin.may_beat(best.radius):
            continue
        if all(abs(basin.enthalpy - other) > share * SAME_BASIN for other in seen):
            seen.append(basin.enthalpy)
            jammed = polish(basin.centers, basin.radius, best.radius - _LEAST_GAIN, stage)
            best = better(best, jammed or best)
    return best


def rejam(best: Candidate, work: Slice) -> Candidate:
    """Perturb all or a patch, and jam it again with spheres that are nearly hard from the start.

    It tells apart the minima that any quench under pressure would merge.
    """
    space, tuning, random, meter = work.space, work.tuning, work.random, work.meter
    while work.goes_on():
        centers, radius = best
        if random.below(2):
            centers = centers + space.shifts(space.n, work.log_uniform(tuning.nudge), random)
        else:
            reach = random.uniform(*tuning.patch_radius) + 1
            near = lengths(centers - centers[random.below(space.n)]) < reach
            centers = centers + space.shifts(space.n, random.uniform(), random) * near[:, None]
        if random.uniform() < tuning.settled_first:
            most = 2 * tuning.settling
            centers = work.minimizer.minimize(centers, radius, meter, max_iterations=most).centers
        jammer = Jammer(space, centers, radius, work.log_uniform(tuning.softness), meter)
        last_work = meter.used + int(min(_MOST_STEPS * jammer.step_cost, _effort(work.size)))
        if jammer.jam(last_work, radius - _LEAST_GAIN):
            best = better(best, space.measured(*jammer.state))
    return best


REFINEMENTS: dict[str, Callable[[Candidate, Slice], Candidate]] = {
    "low-temperature anneal": anneal_cold,
    "low-pressure hopping": hop_gently,
    "perturb and re-jam": rejam,
}


def affordable(space: Space, size: int) -> float:
    """From 0 to 1: how well a slice of this size holds the polishes that judge a refinement."""
    share = size / (size + usual_cost(space))
    return share * share


def first_shares(
    space: Space, settings: AutoSettings, tuning: Tuning, size: int
) -> dict[str, float]:
    cheap, jams = affordable(space, size), usual_cost(space) < _effort(size)
    suits = settings.annealing, cheap, cheap * jams * tuning.rejam_share
    return dict(zip(REFINEMENTS, map(float, suits), strict=True))
