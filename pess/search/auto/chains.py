"""Which chain of basins gets the work: successive halving.

A chain climbs a ladder, on which each rung grants more work than the last. It is promoted once it
ranks among the best of all that ever finished its rung. So a newcomer meets only its equals in
age, and can never be shut out by chains that have had far more work. This is the asynchronous
successive halving of L. Li and others (MLSys 2020).
"""

import math
from bisect import bisect, insort
from dataclasses import dataclass, field

from pess.search.auto.hopping import Walk
from pess.search.auto.tuning import Tuning
from pess.search.quench import SAME_BASIN, Basin

#: The chains that may wait on one rung. Any more would hardly ever be promoted.
_WAITING = 24


@dataclass(eq=False)
class Chain:
    walk: Walk
    rung: int = 0
    #: The work that it has left on its rung.
    credit: float = 0
    busy: bool = False
    polished: bool = False
    #: Its estimate when it was last decompressed.
    decompressed: float = math.inf

    @property
    def basin(self) -> Basin:
        return self.walk.best


@dataclass
class _Rung:
    #: Of all the chains that finished it, in order.
    results: list[float] = field(default_factory=list)
    enthalpies: list[float] = field(default_factory=list)
    waiting: list[Chain] = field(default_factory=list)


class Chains:
    def __init__(self, first_credit: float, tuning: Tuning) -> None:
        self._credits, self._tuning = [first_credit], tuning
        self._rungs = [_Rung()]
        self._climbing: list[Chain] = []

    @property
    def started(self) -> int:
        """The number of distinct starts."""
        return len(self._rungs[0].results)

    def ranked(self) -> list[Chain]:
        """The best first."""
        waiting = (chain for rung in self._rungs for chain in rung.waiting)
        return sorted([*self._climbing, *waiting], key=_estimate)

    def start(self, basin: Basin) -> int | None:
        """Return how many starts were better, or None if the basin was one already."""
        return self._finish(Chain(Walk(basin, basin)))

    def next_to_hop(self) -> Chain | None:
        """Take the best chain that has credit. It is busy until its `update`."""
        for rung, credit in zip(self._rungs, self._credits, strict=True):
            places = round(len(rung.results) / self._tuning.odds)
            while (
                places and rung.waiting and _estimate(rung.waiting[0]) <= rung.results[places - 1]
            ):
                chain = rung.waiting.pop(0)
                chain.walk, chain.credit = Walk(chain.basin, chain.basin), credit
                chain.rung += 1
                self._climbing.append(chain)
        chosen = min(
            (each for each in self._climbing if not each.busy), key=_estimate, default=None
        )
        if chosen is not None:
            chosen.busy = True
        return chosen

    def update(self, chain: Chain, walk: Walk, work: int) -> None:
        chain.polished &= abs(walk.best.enthalpy - chain.basin.enthalpy) < SAME_BASIN
        chain.walk, chain.busy = walk, False
        chain.credit -= work
        if chain.credit <= 0:
            self._climbing.remove(chain)
            self._finish(chain)

    def _finish(self, chain: Chain) -> int | None:
        """Rank a chain on its rung, unless another has finished there in the same basin."""
        if chain.rung == len(self._rungs):
            self._rungs.append(_Rung())
            self._credits.append(self._credits[-1] * self._tuning.growth)
        rung, enthalpy = self._rungs[chain.rung], chain.basin.enthalpy
        above = bisect(rung.enthalpies, enthalpy - SAME_BASIN)
        if above < len(rung.enthalpies) and rung.enthalpies[above] < enthalpy + SAME_BASIN:
            return None
        rung.enthalpies.insert(above, enthalpy)
        rung.results.insert(rank := bisect(rung.results, _estimate(chain)), _estimate(chain))
        insort(rung.waiting, chain, key=_estimate)
        del rung.waiting[_WAITING:]
        return rank


def _estimate(chain: Chain) -> float:
    return chain.basin.fair_estimate
