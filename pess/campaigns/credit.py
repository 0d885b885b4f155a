"""Whose a packing is: the user's own, or inherited from the catalogue or from a start."""

import math
from collections.abc import Iterable, Mapping

from pess.campaigns.folder import Held, Summary
from pess.geometry.problem import Problem
from pess.records import catalogue
from pess.records.families import family_of
from pess.records.tables import IMPROVEMENT


class Credit:
    """A packing is the user's own if it descends from searches from scratch, grafts and all.

    Any other must improve on the catalogue, and on the start of its size, by more than polish.
    Radii are the search's own.
    """

    def __init__(
        self, problem: Problem, runs: Iterable[Summary], starts: Mapping[int, Held]
    ) -> None:
        self._least_gain = IMPROVEMENT / problem.halves
        self._inherited = catalogue.radii(family_of(problem.container))
        for n, start in starts.items():
            self._inherited[n] = min(start.radius, self._inherited.get(n, math.inf))
        self._from_scratch: set[tuple[int | None, float | None]] = set()
        # A run's start is a run without one, or an earlier run of the hunt.
        for run in sorted(runs, key=lambda run: (run.start_n is not None, run.name)):
            self.learn(run)

    def learn(self, run: Summary) -> None:
        descends = run.start_n is None or (run.start_n, run.start_radius) in self._from_scratch
        if descends and not run.borrowed:
            self._from_scratch.add((run.n, run.radius))

    def is_from_scratch(self, n: int, radius: float) -> bool:
        return (n, radius) in self._from_scratch

    def is_own(self, n: int, radius: float) -> bool:
        to_beat = self._inherited.get(n, math.inf) - self._least_gain
        return radius < to_beat or self.is_from_scratch(n, radius)
