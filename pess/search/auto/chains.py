"""Which chain of basins gets the work: successive halving.

A chain climbs a ladder, on which each rung grants more work than the last. Of every few that
finish a rung, the most promising is promoted. So a newcomer meets only its equals in age, and can
never be shut out by chains that have had far more work. This follows the asynchronous successive
halving of L. Li and others (MLSys 2020).
"""

import math
from bisect import bisect, insort
from collections.abc import Callable
from dataclasses import dataclass, field

from pess.core.elementary import log2
from pess.search.auto.hopping import Walk
from pess.search.auto.starting import Start
from pess.search.auto.tuning import Tuning
from pess.search.quench import SAME_BASIN, Basin


@dataclass(eq=False)
class Chain:
    start: Start
    walk: Walk
    rung: int = 0
    #: The work that it has left on its rung.
    credit: float = 0
    busy: bool = False
    polished: bool = False
    #: Its estimate when it was last decompressed.
    decompressed: float = math.inf
    #: What it is judged by while it waits.
    promise: float = math.inf

    @property
    def basin(self) -> Basin:
        return self.walk.best


@dataclass
class _Rung:
    #: The work that it grants.
    credit: float
    #: Of all the chains that finished it, in order.
    enthalpies: list[float] = field(default_factory=list)
    #: The estimates of those that were promoted, in order.
    promoted: list[float] = field(default_factory=list)
    waiting: list[Chain] = field(default_factory=list)


class Chains:
    """`on_promotion` is told of every chain that climbs a rung."""

    def __init__(
        self, first_credit: float, tuning: Tuning, on_promotion: Callable[[Chain], None]
    ) -> None:
        self._tuning, self._on_promotion = tuning, on_promotion
        self._rungs = [_Rung(0), _Rung(first_credit)]
        self._climbing: list[Chain] = []

    def ranked(self) -> list[Chain]:
        """The best first."""
        waiting = (chain for rung in self._rungs for chain in rung.waiting)
        return sorted([*self._climbing, *waiting], key=_estimate)

    def begin(self, start: Start) -> None:
        if start.basin is not None:
            self._finish(Chain(start, Walk(start.basin, start.basin)))

    def next_to_hop(self) -> Chain | None:
        """Take the best chain that has credit. It is busy until its `update`."""
        idle = (each for each in self._climbing if not each.busy)
        if (chosen := min(idle, key=_estimate, default=None)) is not None:
            chosen.busy = True
        return chosen

    def update(self, chain: Chain, walk: Walk, work: int) -> None:
        chain.polished &= abs(walk.best.enthalpy - chain.basin.enthalpy) < SAME_BASIN
        chain.walk, chain.busy = walk, False
        chain.credit -= work
        if chain.credit <= 0:
            self._climbing.remove(chain)
            self._finish(chain)

    def _finish(self, chain: Chain) -> None:
        """Let a chain wait on its rung, unless another has finished there in the same basin."""
        rung, enthalpy = self._rungs[chain.rung], chain.basin.enthalpy
        above = bisect(rung.enthalpies, enthalpy - SAME_BASIN)
        if above < len(rung.enthalpies) and rung.enthalpies[above] < enthalpy + SAME_BASIN:
            return
        rung.enthalpies.insert(above, enthalpy)
        self._judge(chain)
        insort(rung.waiting, chain, key=_promise)
        del rung.waiting[self._tuning.waiting :]
        is_record = rung.promoted and _estimate(chain) + self._near(chain) < rung.promoted[0]
        if is_record or len(rung.promoted) < round(len(rung.enthalpies) / self._tuning.odds):
            self._promote(rung)

    def _near(self, chain: Chain) -> float:
        return self._tuning.precision * chain.basin.squeeze

    def _judge(self, chain: Chain) -> None:
        """Set its estimate back, the more so the more of its like were promoted."""
        promoted = self._rungs[chain.rung].promoted
        estimate, near = _estimate(chain), self._near(chain)
        alike = bisect(promoted, estimate + near) - bisect(promoted, estimate - near)
        chain.promise = estimate + self._tuning.crowding * log2(1 + alike) * chain.basin.squeeze

    def _promote(self, rung: _Rung) -> None:
        chain = rung.waiting.pop(0)
        insort(rung.promoted, _estimate(chain))
        for other in rung.waiting:
            self._judge(other)
        rung.waiting.sort(key=_promise)
        chain.rung += 1
        if chain.rung == len(self._rungs):
            self._rungs.append(_Rung(rung.credit * self._tuning.growth))
        chain.walk, chain.credit = Walk(chain.basin, chain.basin), self._rungs[chain.rung].credit
        self._on_promotion(chain)
        if chain.credit:
            self._climbing.append(chain)
        else:
            self._finish(chain)


def _estimate(chain: Chain) -> float:
    return chain.basin.fair_estimate


def _promise(chain: Chain) -> float:
    return chain.promise
