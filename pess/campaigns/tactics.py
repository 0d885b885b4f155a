"""The kinds of run that a hunt can make, and how it shares its work among them."""

import math
from collections import Counter
from collections.abc import Iterable
from typing import Literal, NamedTuple

from pess.search.result import Parameters


class Tactic(NamedTuple):
    #: A run's file keeps it.
    name: str
    #: From scratch, from the size's own best packing, or from that of a size nearby.
    start: Literal["fresh", "own", "near"]
    #: In units of `unit_work`.
    length: int
    parameters: Parameters
    #: Whether it takes patches from the best packings of other sizes.
    grafts: bool = False


#: For a size that has no packing yet. Its gain says nothing about any other.
FIRST = Tactic("first", "fresh", 1, {})
NEAR = Tactic("near", "near", 1, {})
#: For a best that its own run was too short to jam. It has no search, but only the last polish.
JAM = Tactic("jam", "own", 0, {})
#: It tells apart basins that the default pressure merges or ranks wrongly.
_LOW_PRESSURE = 0.005
#: Heat would melt what a graft brings, and new starts would take its work.
_COLD: Parameters = {
    "pressure": _LOW_PRESSURE,
    **dict.fromkeys(("annealing", "symmetry", "lattices", "breeding"), False),
}
#: The shortest of each kind comes first.
TACTICS = (
    Tactic("own", "own", 1, {}),
    NEAR,
    Tactic("fresh", "fresh", 1, {}),
    Tactic("twins", "own", 4, {"pressure": _LOW_PRESSURE, "refining": 0.8}),
    Tactic("own, low pressure", "own", 4, {"pressure": _LOW_PRESSURE, "refining": 0.3}),
    Tactic("near x4", "near", 4, {}),
    Tactic("near, low pressure", "near", 4, {"pressure": _LOW_PRESSURE}),
    *(Tactic(f"fresh x{length}", "fresh", length, {}) for length in (4, 16, 64)),
    Tactic("own, grafts", "own", 4, {**_COLD, "refining": 0.2}, grafts=True),
    Tactic("near, grafts", "near", 4, _COLD, grafts=True),
    Tactic("fresh, grafts", "fresh", 4, {"pressure": 2 * _LOW_PRESSURE}, grafts=True),
)
#: A tactic is taken to have had the mean yield for this much work, before its own runs.
_PRIOR_WORK = 20


def unit_work(n: int) -> int:
    """Enough for a dozen starts, and some hopping from the best."""
    return 200_000 * (n + 50)


class Shares:
    """Gives each tactic work in proportion to the square of its recent yield.

    What a tactic has earned fades, and so one that failed is tried again in time.
    """

    def __init__(self, memory: float, *, equal_lengths: bool, grafts: bool) -> None:
        self._memory = memory
        self._tactics = [tactic for tactic in TACTICS if grafts or not tactic.grafts]
        if equal_lengths:
            kinds: dict[str, Tactic] = {}
            for tactic in self._tactics:
                kinds.setdefault(repr((tactic.start, tactic.parameters)), tactic._replace(length=1))
            self._tactics = list(kinds.values())
        self._lengths = {tactic.name: tactic.length for tactic in self._tactics}
        self._work = dict.fromkeys(self._lengths, 0.0)
        self._earned = dict.fromkeys(self._lengths, 0.0)

    def learn(self, name: str, gain: float) -> None:
        """A gain counts by its cube root: records fall by small margins as well as by large."""
        if name not in self._lengths:
            return
        fading = 1 / (1 + self._lengths[name] / self._memory)
        for table, news in ((self._work, self._lengths[name]), (self._earned, math.cbrt(gain))):
            for other in table:
                table[other] *= fading
            table[name] += news

    def in_turn(self, running: Iterable[str]) -> list[Tactic]:
        """Those that are furthest behind their share come first."""
        under_way = Counter(running)
        mean = (sum(self._earned.values()) + 1e-9) / (sum(self._work.values()) + 1)

        def lead(tactic: Tactic) -> float:
            work = self._work[tactic.name]
            rate = (self._earned[tactic.name] + mean * _PRIOR_WORK) / (work + _PRIOR_WORK)
            return (work + (under_way[tactic.name] + 0.5) * tactic.length) / (rate * rate)

        return sorted(self._tactics, key=lead)
