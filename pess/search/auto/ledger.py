"""Where the work of a search went, what it earned, and how further work is shared."""

from collections.abc import Mapping
from functools import reduce
from typing import NamedTuple


class Account(NamedTuple):
    tries: int = 0
    work: int = 0
    successes: int = 0
    earned: float = 0.0

    def plus(self, other: "Account") -> "Account":
        return Account(
            self.tries + other.tries,
            self.work + other.work,
            self.successes + other.successes,
            self.earned + other.earned,
        )


class Ledger(dict[str, Account]):
    """An account for each of some rivals, such as the starts or the moves."""

    def record(self, name: str, work: int, earned: float = 0.0) -> None:
        self[name] = self.get(name, Account()).plus(Account(1, work, int(earned > 0), earned))

    def include(self, other: Mapping[str, Account]) -> None:
        for name, account in other.items():
            self[name] = self.get(name, Account()).plus(account)

    def chances(self, shares: Mapping[str, float], prior_successes: float) -> dict[str, float]:
        """Weights to draw with, so that each rival gets its share of the work times its yield.

        A yield is what it earned for its work, over the mean. Each counts as having had the mean
        yield for some successes, so that none is shut out by bad luck. One that is yet untried is
        taken to be as cheap as any.
        """
        total = reduce(Account.plus, self.values(), Account())
        if not total.tries:
            return dict(shares)
        prior = prior_successes * total.earned / total.successes if total.successes else 1.0
        cheapest, chances = min(each.work / each.tries for each in self.values()) + 1, {}
        for name, share in shares.items():
            tries, work, _, earned = self.get(name, Account())
            expected = total.earned * work / max(total.work, 1)
            cost = (work + cheapest) / (tries + 1)
            chances[name] = share * (earned + prior) / (expected + prior) / cost
        return chances
