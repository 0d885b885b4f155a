"""What a hunt does once it stalls: it raises challengers from scratch.

A new packing seldom beats one that dozens of runs have refined, even where it would after as many.
So challengers compete only with each other, until they stall in turn and make way for new ones.
All of this follows from the runs' summaries, and so a hunt resumes where it was.
"""

from collections.abc import Iterable, Mapping, Sequence

from pess.campaigns.folder import Summary
from pess.campaigns.improve import REAL_GAIN, Choice, Improver
from pess.search.space import Space

#: It marks the tactic of a challenger's run.
_MARK = "challenge: "
#: The share of the runs that challengers get while the bests are stalled.
_SHARE = 0.75
#: Packings are stalled when less than this share of their recent runs has gained.
_STALLED = 0.05
#: The runs for each size that count as recent.
_RECENT = 10


def is_challenge(tactic: str) -> bool:
    return tactic.startswith(_MARK)


class _Pace:
    """The share of recent runs that gained."""

    def __init__(self, sizes: int) -> None:
        self._memory, self._share = _RECENT * (sizes + 1), 2 * _STALLED

    def learn(self, gain: float) -> None:
        self._share += ((gain > REAL_GAIN) - self._share) / self._memory

    @property
    def stalled(self) -> bool:
        return self._share < _STALLED


class Contest:
    """Chooses runs for the folder's bests and for their challengers, with an `Improver` each."""

    def __init__(
        self, sizes: Sequence[int], runs: Iterable[Summary], space: Space, *, equal_lengths: bool
    ) -> None:
        self._sizes = sizes
        self._for_bests = Improver(sizes, space, equal_lengths=equal_lengths)
        self._for_challengers = Improver(sizes, space, equal_lengths=equal_lengths)
        self._pace_of_bests, self._pace_of_challengers = _Pace(len(sizes)), _Pace(len(sizes))
        #: By size: the run that holds the challenger.
        self.challengers: dict[int, Summary] = {}
        for run in runs:
            self.learn(run)

    def learn(self, run: Summary) -> None:
        if is_challenge(run.tactic):
            self._learn_challenge(run._replace(tactic=run.tactic.removeprefix(_MARK)))
        elif run.tactic:
            self._pace_of_bests.learn(run.gain)
        if run.gain or not is_challenge(run.tactic):
            self._for_bests.learn(run)

    def _learn_challenge(self, run: Summary) -> None:
        held = self.challengers.get(run.n)
        if held is None and run.start_n is not None:
            return  # It was under way when its start was dismissed.
        if run.has_centers and (held is None or run.radius < held.radius):
            self.challengers[run.n] = run
        gain = max(0.0, held.radius - run.radius) if held else 0.0
        self._for_challengers.learn(run._replace(gain=gain))
        self._pace_of_challengers.learn(gain)
        if self._pace_of_challengers.stalled:
            self.challengers.clear()
            self._for_challengers.forget_packings()
            self._pace_of_challengers = _Pace(len(self._sizes))

    def choose(
        self, bests: Mapping[int, float], barred: set[int], running: Sequence[str], chance: float
    ) -> Choice | None:
        """`running` names the tactics of the runs under way. `chance` is a draw from 0 to 1."""
        is_filled = all(n in bests or n in barred for n in self._sizes)
        if not (is_filled and self._pace_of_bests.stalled and chance < _SHARE):
            return self._for_bests.choose(bests, barred, running)
        radii = {n: run.radius for n, run in self.challengers.items()}
        challenges = (tactic.removeprefix(_MARK) for tactic in running if is_challenge(tactic))
        if (choice := self._for_challengers.choose(radii, barred, challenges)) is None:
            return None
        return choice._replace(tactic=choice.tactic._replace(name=_MARK + choice.tactic.name))
