"""The bests of a hunt that may not be jammed, as their runs were too short for the polish."""

from collections.abc import Iterable, Sequence

from pess.campaigns.folder import Summary
from pess.campaigns.improve import Choice
from pess.campaigns.tactics import FIRST, JAM, unit_work
from pess.records.tables import EQUAL
from pess.search.polish import usual_cost
from pess.search.space import Space

#: A best is jammed once so many runs have failed to better it. Sooner, the work would be lost.
_SETTLED = 3
#: A run that searches jams its best if it has the work of so many polishes.
_POLISHES = 3


class LooseBests:
    def __init__(self, sizes: Sequence[int], runs: Iterable[Summary], space: Space) -> None:
        self._large = {n for n in sizes if _POLISHES * usual_cost(space.holding(n)) > unit_work(n)}
        #: By size: the runs since its best was found.
        self._ages: dict[int, int] = {}
        for run in runs:
            self.learn(run)

    def learn(self, run: Summary) -> None:
        if run.tactic == JAM.name:
            self._ages.pop(run.n, None)
        elif run.n in self._large and (run.gain > EQUAL or run.tactic == FIRST.name):
            self._ages[run.n] = 0
        elif run.n in self._ages:
            self._ages[run.n] += 1

    def choose(self, barred: set[int], is_closing: bool) -> Choice | None:
        for n, age in self._ages.items():
            if n not in barred and (is_closing or age >= _SETTLED):
                return Choice(n, n, JAM)
        return None
