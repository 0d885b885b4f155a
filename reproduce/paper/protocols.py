"""Which runs of the paper's method stand behind the tables: ours, and the paper's own."""

from collections.abc import Sequence
from typing import NamedTuple

from pess.campaigns.plan import departures_of
from pess.search.result import Parameters

#: The instances and the values of Tables 7 to 9.
INSTANCES = (60, 85, 125, 140, 177, 199, 205, 212, 239, 257, 285, 316, 364, 398)
VALUES: dict[str, Sequence[float]] = {
    "s_iter": (500, 600, 700, 800, 900, 1000),
    "c": (5, 6, 7, 8, 9),
    "theta": (0.6, 0.7, 0.8, 0.9, 1.0),
}
#: Of one screened minimisation, for each sphere and with its share of the adjustments, on a
#: 2 GHz Xeon. It only serves to state a cost.
_SCREENED_SECONDS = 2.6e-5


def paper_hours(n: int) -> int:
    """T_cut of the paper."""
    return 2 if n <= 100 else 6 if n <= 200 else 12


def paper_seconds(n: int) -> float:
    """About what one minimisation took in the paper, by a power law through its Figure 7."""
    return float(0.66 * (n / 200) ** 2.05)


def paper_minimizations(n: int) -> float:
    """About how many a run of the paper had time for."""
    return 3600 * paper_hours(n) / paper_seconds(n)


class Block(NamedTuple):
    """Runs with one budget: exact ones for `hours`, or screened ones at an `effort`.

    An effort of 1 is as many minimisations as a run of the paper had time for.
    """

    sizes: Sequence[int]
    seeds: int
    effort: float | None = None
    hours: float | None = None
    stops_at_best_known: bool = False

    def minimizations(self, n: int) -> int:
        return round((self.effort or 0) * paper_minimizations(n))

    def seconds(self, n: int) -> float:
        """At most. A run that stops at the best-known radius is over far sooner."""
        return 3600 * (self.hours or 0) + _SCREENED_SECONDS * n * self.minimizations(n)

    def describe(self) -> str:
        first, last = min(self.sizes), max(self.sizes)
        span = f"n = {first}" if first == last else f"n = {first}..{last}"
        share = "" if self.effort == 1 else f"{self.effort or 0:.0%} of "
        length = f"of {self.hours:g} h" if self.hours else f"at {share}the paper's effort"
        stop = ", or to the best-known radius" if self.stops_at_best_known else ""
        return f"{span}: {self.seeds} run{'s' * (self.seeds > 1)} {length}{stop}"


def describe(blocks: Sequence[Block]) -> str:
    return "; ".join(block.describe() for block in blocks) + "."


def _paper(sizes: Sequence[int]) -> list[Block]:
    return [Block([n for n in sizes if paper_hours(n) == h], 10, hours=h) for h in (2, 6, 12)]


_SMALL = Block(range(5, 101), 10, effort=1, stops_at_best_known=True)

#: By budget, and by study: "sizes" for Tables 1 to 6, and "settings" for Tables 7 to 9.
PROTOCOLS: dict[str, dict[str, list[Block]]] = {
    "stored": {
        "sizes": [_SMALL, Block(range(101, 401), 1, effort=1)],
        "settings": [Block(INSTANCES, 1, effort=0.5)],
    },
    "effort": {
        "sizes": [_SMALL, Block(range(101, 401), 10, effort=1)],
        "settings": [Block(INSTANCES, 10, effort=1)],
    },
    "paper": {"sizes": _paper(range(5, 401)), "settings": _paper(INSTANCES)},
}


class Need(NamedTuple):
    """The runs that a table or figure is built from."""

    study: str
    sizes: Sequence[int]
    settings: Sequence[Parameters] = ({},)

    def blocks(self, budget: str) -> list[Block]:
        narrowed = (
            block._replace(sizes=[n for n in block.sizes if n in self.sizes])
            for block in PROTOCOLS[budget][self.study]
        )
        return [block for block in narrowed if block.sizes]


def settings_of(parameter: str) -> list[Parameters]:
    return [departures_of("sed", {parameter: value}) for value in VALUES[parameter]]
