"""The basins that hopping works on, and the founders that new anneals breed from."""

from dataclasses import dataclass

from pess.search.auto.founding import FOUNDERS, Founder
from pess.search.auto.hopping import SAME_BASIN
from pess.search.quench import Basin

_MEMBERS = 32
#: A smaller gain does not renew a member's claim on the budget.
_REAL_GAIN = 1e-4


@dataclass
class Member:
    basin: Basin
    #: The work of hopping since it last improved.
    fruitless: int = 0
    polished: bool = False


class Population:
    """Both lists are sorted, the best first."""

    def __init__(self) -> None:
        self.members: list[Member] = []
        self.founders: list[Founder] = []

    def welcome(self, founders: list[Founder]) -> None:
        for new in founders:
            if any(_same(new.basin, old.basin) for old in self.founders):
                continue
            self.members.append(Member(new.basin))
            # One place for each lineage keeps the founders diverse.
            lineages: dict[int, Founder] = {}
            for founder in sorted([*self.founders, new], key=lambda f: f.basin.enthalpy):
                lineages.setdefault(founder.lineage, founder)
            self.founders = list(lineages.values())[:FOUNDERS]
        self._sort()

    def most_promising(self, work: int) -> Member:
        """Book work for a member. The k-th best may waste a k-th of what the best may."""
        ranked = enumerate(self.members, 1)
        _, member = min(ranked, key=lambda item: item[0] * (item[1].fruitless + work))
        member.fruitless += work
        return member

    def update(self, member: Member, basin: Basin) -> None:
        gain = member.basin.estimate - basin.estimate
        if gain > SAME_BASIN:
            member.basin, member.polished = basin, False
            if gain > _REAL_GAIN:
                member.fruitless = 0
            if all(member is not other for other in self.members):
                self.members.append(member)
            self._sort()

    def next_to_polish(self, to_beat: float) -> Member | None:
        """The best member that may beat this radius. Estimates are a little low, as a rule."""
        hopeful = (m for m in self.members if m.basin.estimate < to_beat + 0.1 * m.basin.squeeze)
        return next((member for member in hopeful if not member.polished), None)

    def _sort(self) -> None:
        kept: list[Member] = []
        for member in sorted(self.members, key=lambda member: member.basin.estimate):
            twin = next((old for old in kept if _same(old.basin, member.basin)), None)
            if twin is None:
                kept.append(member)
            else:
                twin.fruitless = max(twin.fruitless, member.fruitless)
                twin.polished |= member.polished
        self.members = kept[:_MEMBERS]


def _same(one: Basin, other: Basin) -> bool:
    return abs(one.enthalpy - other.enthalpy) < SAME_BASIN
