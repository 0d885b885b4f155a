"""Which runs of the paper's method stand behind the tables: ours, and the paper's own."""

from collections.abc import Sequence
from typing import NamedTuple

from pess._campaign.plan import departures_of
from pess._result import Parameters

#: The instances and the values of Tables 7 to 9.
INSTANCES = (60, 85, 125, 140, 177, 199, 205, 212, 239, 257, 285, 316, 364, 398)
VALUES: dict[str, Sequence[float]] = {
    "s_iter": (500, 600, 700, 800, 900, 1000),
    "c": (5, 6, 7, 8, 9),
    "theta": (0.6, 0.7, 0.8, 0.9, 1.0),
}
#: On the machine of docs/performance.md.
WORK_PER_SECOND = 130_000_000


class Block(NamedTuple):
    """Runs with one budget: `work` for ours, so that they replay, and hours for the paper's."""

    sizes: Sequence[int]
    seeds: int
    work: int | None = None
    hours: float | None = None
    stops_at_best_known: bool = False
    first_seed: int = 0

    @property
    def seed_range(self) -> range:
        return range(self.first_seed, self.first_seed + self.seeds)

    @property
    def seconds(self) -> float:
        return 3600 * (self.hours or 0) + (self.work or 0) / WORK_PER_SECOND

    def describe(self) -> str:
        length = (
            f"{self.hours:g} h"
            if self.hours
            else f"{self.work:,} work (about {self.seconds:.0f} s)"
        )
        more = " more" if self.first_seed else ""
        runs = f"{self.seeds}{more} run{'s' * (self.seeds > 1)}"
        return f"{_span(self.sizes)}, {runs} of {length}"


def _span(sizes: Sequence[int]) -> str:
    first, last = min(sizes), max(sizes)
    return f"n = {first}" if first == last else f"n = {first}..{last}"


def describe(blocks: Sequence[Block]) -> str:
    text = "; ".join(block.describe() for block in blocks) + "."
    if stopping := [n for block in blocks if block.stops_at_best_known for n in block.sizes]:
        text += f" Runs for {_span(stopping)} stop at Packomania's radius of 2026."
    return text


def _paper(sizes: Sequence[int]) -> list[Block]:
    ranges = ((5, 100, 2), (101, 200, 6), (201, 400, 12))
    return [Block([n for n in sizes if a <= n <= b], 10, hours=hours) for a, b, hours in ranges]


#: By budget, and by study: "sizes" for Tables 1 to 6, and "settings" for Tables 7 to 9.
PROTOCOLS: dict[str, dict[str, list[Block]]] = {
    "stored": {
        "sizes": [
            Block(range(5, 51), 10, work=2_000_000_000, stops_at_best_known=True),
            # Enough for the first call of SED, whose container is too tight to find a record in.
            Block(range(51, 61), 10, work=5_000_000_000, stops_at_best_known=True),
            Block(range(61, 101), 1, work=5_000_000_000, stops_at_best_known=True),
            Block(range(61, 101), 9, work=1_000_000_000, stops_at_best_known=True, first_seed=1),
            Block(range(101, 401), 1, work=1_500_000_000),
        ],
        # Only at the two smallest instances can a run afford to reach S_iter.
        "settings": [
            Block(INSTANCES[:2], 1, work=5_000_000_000),
            Block(INSTANCES[2:], 1, work=1_500_000_000),
        ],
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
