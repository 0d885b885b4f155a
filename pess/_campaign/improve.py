"""The record hunt: which size to search next, and from which start.

It goes by the campaign's own packings and its history, never by a table of records.
"""

import math
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass

from pess._campaign.folder import Summary
from pess._reference import IMPROVEMENT
from pess.search import closed_form

SETTING = "improve"
#: Packings pass to sizes this far away.
REACH = 4
#: Radii scatter by about this much around their trend, and so does a start's promise.
_SCATTER = 3e-3
#: What a first search from scratch may gain on a good packing of very many spheres.
_PRIOR_GAIN = 2e-3


@dataclass
class _History:
    #: Runs since the last real gain, and a running mean of the gains.
    fruitless: int = 0
    gain: float = 0.0
    runs: int = 0


class Improver:
    def __init__(self, sizes: Sequence[int], runs: Iterable[Summary]) -> None:
        self._sizes = sizes
        self._history: defaultdict[int, _History] = defaultdict(_History)
        #: The radius that each start (n, start_n) had when it was last tried.
        self._tried: dict[tuple[int, int], float] = {}
        for run in runs:
            self.learn(run)

    def learn(self, run: Summary) -> None:
        history = self._history[run.n]
        history.runs += 1
        history.fruitless = 0 if run.gain > 10 * IMPROVEMENT else history.fruitless + 1
        history.gain = (history.gain + min(run.gain, _SCATTER)) / 2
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
        if n <= closed_form.MOST:
            return 0.0, None
        history = self._history[n]
        patience = 1 / (1 + history.fruitless)
        options: list[tuple[float, int | None]] = [
            ((_PRIOR_GAIN * min(1, n / 200) + history.gain) * patience / 2, None)
        ]
        for m in near:
            if m > n and radii[m] < radii[n] - IMPROVEMENT:
                return 1.0, m
            if radii[m] < self._tried.get((n, m), math.inf) - 100 * IMPROVEMENT:
                options.append((self._promise(n, m, radii) * math.sqrt(patience), m))
        options.append(((_PRIOR_GAIN * min(1, n / 400) + history.gain) * patience**2, n))
        return max(options, key=lambda option: option[0])

    @staticmethod
    def _promise(n: int, m: int, radii: Mapping[int, float]) -> float:
        """The gain to expect from the packing of m spheres, were it to keep its density."""
        if m == n:
            return 0.0
        step = (radii[m] - 0.4) / (3 * m)
        # A structure suits its own size best: a quarter of each step is lost.
        lead = radii[n] - (radii[m] + (n - m) * step + abs(n - m) * step / 4)
        scatter = _SCATTER * min(1, n / 200)
        return max(lead, 0) + scatter / 2 * math.exp(-abs(lead) / scatter)
