"""Who gets the work: successive halving among lines of descent.

A line climbs a ladder, on which each rung grants more work than the last. It climbs once it ranks
among the best of all that ever finished its rung. So a newcomer meets only its equals in age, and
can never be shut out by lines that have had far more work. This is the asynchronous successive
halving of L. Li and others (MLSys 2020).
"""

import math
from bisect import bisect, insort
from collections.abc import Iterable
from dataclasses import dataclass, field

from pess.search.auto.founding import Founder
from pess.search.auto.hopping import SAME_BASIN
from pess.search.auto.recipes import Recipe
from pess.search.quench import Basin

#: One line in so many climbs, and then gets so many times the work. So each rung takes a little
#: less of the whole than the one below.
_ODDS, _GROWTH = 3.5, 3
_PROVEN = 12
#: The lines that may wait on one rung. Any more would hardly ever climb.
_WAITING = 24


@dataclass(eq=False)
class Line:
    basin: Basin
    rung: int = 0
    #: The work that it has left on its rung.
    credit: float = 0
    busy: bool = False
    polished: bool = False
    #: Its estimate when a packing was last drafted from it.
    drafted: float = math.inf


@dataclass
class _Rung:
    #: Of all the lines that finished it, in order.
    results: list[float] = field(default_factory=list)
    enthalpies: list[float] = field(default_factory=list)
    waiting: list[Line] = field(default_factory=list)


class Population:
    def __init__(self, first_credit: int) -> None:
        self._first_credit = first_credit
        self._rungs: list[_Rung] = []
        self._climbing: list[Line] = []
        self._proven: list[tuple[float, Recipe]] = []

    @property
    def lines(self) -> list[Line]:
        return [*self._climbing, *(line for rung in self._rungs for line in rung.waiting)]

    @property
    def proven(self) -> list[Recipe]:
        """The recipes of the best founders, the best first."""
        return [recipe for _, recipe in self._proven]

    def welcome(self, founders: list[Founder]) -> None:
        for founder in founders:
            if self._finish(Line(founder.basin)):
                insort(self._proven, (founder.basin.estimate, founder.recipe), key=lambda p: p[0])
        del self._proven[_PROVEN:]

    def next_to_climb(self) -> Line | None:
        """Take the best line that has credit. It is busy until its `update`."""
        for rung in self._rungs:
            places = int(len(rung.results) / _ODDS + 0.5)
            while (
                places and rung.waiting and _estimate(rung.waiting[0]) <= rung.results[places - 1]
            ):
                line = rung.waiting.pop(0)
                line.credit = self._first_credit * _GROWTH**line.rung
                line.rung += 1
                self._climbing.append(line)
        chosen = min(
            (line for line in self._climbing if not line.busy), key=_estimate, default=None
        )
        if chosen is not None:
            chosen.busy = True
        return chosen

    def update(self, line: Line, work: int, basin: Basin) -> None:
        line.polished &= abs(basin.enthalpy - line.basin.enthalpy) < SAME_BASIN
        line.basin, line.busy = basin, False
        line.credit -= work
        if line.credit <= 0:
            self._climbing.remove(line)
            self._finish(line)

    def _finish(self, line: Line) -> bool:
        """Rank a line on its rung, unless another has finished there in the same basin."""
        if line.rung == len(self._rungs):
            self._rungs.append(_Rung())
        rung, enthalpy = self._rungs[line.rung], line.basin.enthalpy
        above = bisect(rung.enthalpies, enthalpy - SAME_BASIN)
        if above < len(rung.enthalpies) and rung.enthalpies[above] < enthalpy + SAME_BASIN:
            return False
        rung.enthalpies.insert(above, enthalpy)
        insort(rung.results, _estimate(line))
        insort(rung.waiting, line, key=_estimate)
        del rung.waiting[_WAITING:]
        return True


def ranked(populations: Iterable[Population]) -> list[Line]:
    """All their lines, the best first."""
    return sorted((line for each in populations for line in each.lines), key=_estimate)


def _estimate(line: Line) -> float:
    """With its usual shortfall made up, so that basins at different pressures compare."""
    return line.basin.estimate + 0.06 * line.basin.squeeze
