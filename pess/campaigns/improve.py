"""The record hunt: which size to search next, and from which start.

It goes by the campaign's own packings and its history, never by a table of records.
"""

import math
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import NamedTuple

from pess.campaigns.folder import Summary
from pess.campaigns.tactics import FIRST, NEAR, Shares, Tactic
from pess.records.tables import EQUAL, IMPROVEMENT
from pess.search.space import Space
from pess.search.starts import closed_form

_BALL = Space(1)
#: Packings pass to sizes this far away.
REACH = 4
#: A run that gains less is fruitless.
REAL_GAIN = 10 * IMPROVEMENT
#: Radii scatter by about this much around their trend, and so does a start's promise.
_SCATTER = 3e-3


def donor_reach(space: Space) -> int:
    """Grafts come from sizes this far away. A sphere takes none: its shells share no lattice."""
    return 0 if space.is_ball else 20


class Choice(NamedTuple):
    n: int
    #: The size whose packing is the start, or None for a search from scratch.
    start_n: int | None
    tactic: Tactic


class _Tries(NamedTuple):
    #: That of the start, when it was last tried.
    radius: float
    times: int


class Improver:
    """With `equal_lengths`, the user has set the budget of every run."""

    def __init__(
        self, sizes: Sequence[int], space: Space = _BALL, *, equal_lengths: bool = False
    ) -> None:
        self._sizes = sizes
        self._growing_axes = space.growing_axes
        self._closed_forms = closed_form.MOST if space.is_ball else 1
        memory, grafts = 600 + 2 * len(sizes), donor_reach(space) > 0
        self._shares = Shares(memory, equal_lengths=equal_lengths, grafts=grafts)
        #: By size: the runs since its last real gain.
        self._fruitless: Counter[int] = Counter()
        #: By size, start and tactic.
        self._tries: dict[tuple[int, int | None, str], _Tries] = {}

    def learn(self, run: Summary) -> None:
        self._shares.learn(run.tactic, min(run.gain, _SCATTER) if run.gain > EQUAL else 0)
        self._fruitless[run.n] = 0 if run.gain > REAL_GAIN else self._fruitless[run.n] + 1
        radius = run.start_radius or 0.0
        times = self._times_tried(run.n, run.start_n, run.tactic, radius)
        self._tries[run.n, run.start_n, run.tactic] = _Tries(radius, times + 1)

    def forget_packings(self) -> None:
        """Keep only what the tactics have earned."""
        self._fruitless.clear()
        self._tries.clear()

    def choose(
        self, radii: Mapping[int, float], barred: set[int], running: Iterable[str] = ()
    ) -> Choice | None:
        """`running` names the tactics of the runs under way."""
        sizes = [n for n in self._sizes if n not in barred]
        for n in sizes:
            if n not in radii:
                return Choice(n, None, FIRST)
        for n in reversed(sizes):
            fuller = min((m for m in range(n, n + REACH + 1) if m in radii), key=radii.__getitem__)
            if radii[fuller] < radii[n] - IMPROVEMENT:
                return Choice(n, fuller, NEAR._replace(name="fewer"))
        for tactic in self._shares.in_turn(running):
            options = (option for n in sizes for option in self._options(n, tactic, radii))
            if best := max(options, key=lambda option: option[0], default=None):
                return best[1]
        return None

    def _options(
        self, n: int, tactic: Tactic, radii: Mapping[int, float]
    ) -> Iterator[tuple[float, Choice]]:
        """Each start for this size, with what may be hoped of it."""
        starts: dict[int | None, float] = {n if tactic.start == "own" else None: 1.0}
        if tactic.start == "near":
            near = (m for m in range(n - REACH, n + REACH + 1) if m != n and m in radii)
            starts = {m: self._promise(n, m, radii) for m in near}
        # Small sizes have little left to gain, and one that has just gained may well go on.
        claim = (n > self._closed_forms) * min(1, n / 120) ** 3 / (8 + self._fruitless[n])
        for m, promise in starts.items():
            times = self._times_tried(n, m, tactic.name, 0.0 if m is None else radii[m])
            yield claim * promise / (1 + times) ** 2, Choice(n, m, tactic)

    def _times_tried(self, n: int, start_n: int | None, tactic: str, radius: float) -> int:
        """A start that has changed counts as untried. To another size, a small gain is none."""
        tries = self._tries.get((n, start_n, tactic), _Tries(radius, 0))
        return tries.times * (radius > tries.radius - (10 * EQUAL if start_n == n else 1e-4))

    def _promise(self, n: int, m: int, radii: Mapping[int, float]) -> float:
        """It grows with the lead that the packing of m would have, were it to keep its density."""
        step = (radii[m] - 0.4) / (self._growing_axes * m)
        # A structure suits its own size best: a quarter of each step is lost.
        lead = radii[n] - (radii[m] + (n - m) * step + abs(n - m) * step / 4)
        return (2 + lead / math.hypot(lead, _SCATTER)) / abs(n - m)
