"""What one slice of the search works with."""

import math
from collections.abc import Mapping, Sequence
from functools import cached_property

import numpy as np

from pess.core import Array, Meter, Random
from pess.core.elementary import power
from pess.core.grafting import Donor, Grafter
from pess.search.auto.anneal import ReplicaAnnealer
from pess.search.auto.ledger import Ledger
from pess.search.auto.settings import AutoSettings
from pess.search.auto.tuning import Range, Tuning
from pess.search.quench import Basin, Quencher, QuickMinimizer, quick_minimizer
from pess.search.space import Space
from pess.search.starts.resize import roomiest_holes
from pess.search.symmetries import symmetries_of

#: The work of the Python around one try of a move.
TRY_COST = 8000
#: A polish may take so many slices, and a search under `refining` takes so many.
LONG = 4


class Slice:
    """Its random numbers, its meter, its tools and its own ledger. One thread has it."""

    def __init__(
        self,
        space: Space,
        settings: AutoSettings,
        tuning: Tuning,
        size: int,
        random: Random,
        meter: Meter,
        donors: Sequence[Donor] = (),
    ) -> None:
        self.space, self.settings, self.tuning = space, settings, tuning
        #: The work that it should take.
        self.size = size
        self.random, self.meter = random, meter
        #: The packings from which grafts are taken.
        self.donors = donors
        self.ledger = Ledger()
        #: At which basins are quenched.
        self.pressure = settings.pressure * (tuning.plane_pressure if space.is_layer else 1)
        self._surveyed: Basin | None = None
        self._holes = np.empty((0, 3))

    def goes_on(self) -> bool:
        """Whether there is work left for another try, which it charges for."""
        return self.meter.used < self.size and not self.meter.spend(TRY_COST)

    def choice(self, chances: Mapping[str, float]) -> str:
        return list(chances)[self.random.weighted(list(chances.values()))]

    def log_uniform(self, ends: Range) -> float:
        return ends[0] * power(ends[1] / ends[0], self.random.uniform())

    @cached_property
    def quench(self) -> Quencher:
        return Quencher(self.space, self.pressure, self.meter)

    @cached_property
    def minimizer(self) -> QuickMinimizer:
        return quick_minimizer(self.space)

    @cached_property
    def replicas(self) -> ReplicaAnnealer:
        return ReplicaAnnealer(self.space, self.tuning, self.random, self.meter)

    @cached_property
    def _grafter(self) -> Grafter:
        space = self.space
        return Grafter(space.n, symmetries_of(space.holding(1)), space.grows.tolist(), self.random)

    def grafted(self, host: Array, radius: float) -> Array | None:
        """Give about n spheres a donor's patch that leaves n, if any fits."""
        least = self.tuning.patch_radius[1]
        # The widest patches leave little of the host, and so bring another structure.
        reach = self.log_uniform((least, max(least, 2 * float(np.abs(host).max()))))
        balls = 1 + self.random.below(self.tuning.graft_balls)
        return self._grafter.graft(host, radius, self.donors, reach, balls, self.meter)

    def hole(self, basin: Basin) -> Array:
        """Draw one of the roomiest holes of a basin, which is surveyed once."""
        if basin is not self._surveyed:
            most = 2 * math.isqrt(self.space.n)
            self._holes = roomiest_holes(
                self.space, basin.centers, basin.radius, most, self.random, self.meter
            )
            self._surveyed = basin
        return np.asarray(self._holes[self.random.early(len(self._holes))])
