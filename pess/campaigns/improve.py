"""The record hunt: which size to search next, and from which start.

It goes by the campaign's own packings and its history, never by a table of records.
"""

import math
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass

from pess.campaigns.folder import Summary
from pess.records.tables import IMPROVEMENT
from pess.search.space import Space
from pess.search.starts import closed_form

_BALL = Space(1)
SETTING = "improve"
#: Packings pass to sizes this far away.
REACH = 4
#: Radii scatter by about this much around their trend, and so does a start's promise.
_SCATTER = 3e-3
#: What a run of any kind is taken to gain, at first and at least.
_PRIOR_GAIN, _LEAST_GAIN = 1e-3, 1e-5


@dataclass
class _History:
    runs: int = 0
    #: Runs since the last real gain, and a running mean of the gains.
    fruitless: int = 0
    gain: float = 0.0


class Improver:
    def __init__(self, sizes: Sequence[int], runs: Iterable[Summary], space: Space = _BALL) -> None:
        self._sizes = sizes
        self._growing_axes = sum(map(len, space.growing))
        self._closed_forms = closed_form.MOST if space.is_ball else 1
        self._history: defaultdict[int, _History] = defaultdict(_History)
        #: The radius that each start (n, start_n) had when it was last tried.
        self._tried: dict[tuple[int, int], float] = {}
        #: A running mean of the gains, by the kind of start.
        self._yield = dict.fromkeys(("scratch", "own", "near"), _PRIOR_GAIN)
        for run in runs:
            self.learn(run)

    def learn(self, run: Summary) -> None:
        history = self._history[run.n]
        history.runs += 1
        history.fruitless = 0 if run.gain > 10 * IMPROVEMENT else history.fruitless + 1
        history.gain = (history.gain + min(run.gain, _SCATTER)) / 2
        if run.setting == SETTING:
            kind = {None: "scratch", run.n: "own"}.get(run.start_n, "near")
            self._yield[kind] += (run.gain - self._yield[kind]) / 20
        if run.start_n is not None and run.start_radius is not None:
            self._tried[run.n, run.start_n] = run.start_radius

    def choose(self, radii: Mapping[int, float], barred: set[int]) -> tuple[int, int | None] | None:
        """Return a size and the size to start from, which is None for a search from scratch."""
        options = [(*self._best_option(n, radii), n) for n in self._sizes if n not in barred]
        if not options:
            return None
        _, start_n, n = max(options, key=lambda option: option[0])
        return n, start_n

    def _best_option(self, n: int, radii: Mapping[int, float]) -> tuple[float, int | None]:
        """The gain to expect of the most promising start for one size."""
        near = [m for m in range(n - REACH, n + REACH + 1) if m in radii]
        if n not in radii:
            return math.inf, None
        if n <= self._closed_forms:
            return 0.0, None
        history = self._history[n]
        patience = 1 / (1 + history.fruitless)
        # Small sizes have little left to gain, and one that has just gained may well go on.
        claim = min(1, n / 200) * (0.5 + history.gain / _SCATTER / 2)
        own = max(self._yield["own"], 2 * _LEAST_GAIN) * claim
        # Once passing packings on has stopped paying, what they promise counts for less.
        trust = min(1, max(self._yield["near"], _LEAST_GAIN) / _PRIOR_GAIN)
        options: list[tuple[float, int | None]] = [
            (max(self._yield["scratch"], _LEAST_GAIN) * claim * patience, None),
            # A packing from elsewhere has yet to meet this hunt's settings.
            (own * patience**2 if history.runs else 0.5, n),
        ]
        for m in near:
            if m > n and radii[m] < radii[n] - IMPROVEMENT:
                return 1.0, m
            # The failures of other starts say little about one that is untried.
            if radii[m] < self._tried.get((n, m), math.inf) - 100 * IMPROVEMENT:
                promise = own if m == n else trust * self._promise(n, m, radii)
                options.append((promise * math.sqrt(patience), m))
        return max(options, key=lambda option: option[0])

    def _promise(self, n: int, m: int, radii: Mapping[int, float]) -> float:
        """The gain to expect from the packing of m spheres, were it to keep its density."""
        step = (radii[m] - 0.4) / (self._growing_axes * m)
        # A structure suits its own size best: a quarter of each step is lost.
        lead = radii[n] - (radii[m] + (n - m) * step + abs(n - m) * step / 4)
        scatter = _SCATTER * min(1, n / 200)
        return max(lead, 0) + scatter / 2 * math.exp(-abs(lead) / scatter)
