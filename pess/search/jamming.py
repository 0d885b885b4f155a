"""Jamming to round-off, by Newton's method along a path of ever harder spheres.

At a softness e, a gap g bears the force f > 0 for which (g + e f) f = e. That is a logarithmic
barrier where the gap is wide, and a spring where it is an overlap. So any state is a valid start,
loose spheres float, and redundant contacts share their load. The forces are variables of their
own, as in a primal-dual interior-point method.
"""

import math
from operator import itemgetter

import numpy as np

from pess.core import Array, Meter, network, newton
from pess.search.space import Space

#: Gaps are about as small as this at the end.
_HARDEST = 1e-14
_HARDENING = 0.2
#: After this many steps at one softness, the spheres soften again, up to a limit.
_PATIENCE, _SOFTENING, _SOFTEST = 14, 125, 1e-4
#: The spheres harden once a step promises less than this many softnesses for each of them.
_TOLERANCE = 0.3
#: Gaps are watched up to this width, and no step moves a coordinate by more than half of it.
_REACH = 0.3
#: In the space's unit. It makes forces of about 1.
PRESSURE = 4
#: The most doubles in a factor: 240 MB, which a sphere of 8,000 needs.
_MOST_ENTRIES = 30_000_000


class Jammer:
    """Starts from a packing whose contacts overlap by about `softness`."""

    def __init__(
        self, space: Space, centers: Array, radius: float, softness: float, meter: Meter
    ) -> None:
        self._space, self._meter, self._softness = space, meter, softness
        self._pressure = PRESSURE * space.pressure_unit
        state = np.vstack([centers, [radius, 0, 0]])
        self._firmest = (math.inf, state)
        self._connect(state)

    @property
    def state(self) -> tuple[Array, float]:
        """The latest centres and radius, unless the spheres were harder at an earlier balance."""
        state = min((self._softness, self._newton.state), self._firmest, key=itemgetter(0))[1]
        return state[:-1], float(state[-1, 0])

    @property
    def step_cost(self) -> float:
        """About the work of a step. It takes 30 to 100 of them."""
        if self._network.entries > _MOST_ENTRIES:
            return math.inf
        return 1.5 * self._network.factor_cost + 15_000 + 10 * len(self._newton.forces)

    def jam(self, last_work: int, to_beat: float = math.inf) -> bool:
        """Go on until the meter shows `last_work`. Return False if the radius cannot be beaten."""
        steps, patience, hardening = 0, _PATIENCE, _HARDENING
        # Far from the middle, rounding blurs the gaps sooner.
        hardest = max(_HARDEST, 5e-16 * float(np.abs(self._newton.state).max()))
        while self._meter.used < last_work and self._step():
            steps, state = steps + 1, self._newton.state
            if self._is_balanced():
                if state[-1, 0] - self._newton.slack - 10 * self._softness > to_beat:
                    return False
                self._firmest = min(self._firmest, (self._softness, state), key=itemgetter(0))
                if self._softness <= hardest:
                    break
                # Once the contacts no longer change, the path is straight.
                hardening = max(hardening / 2, 0.01) if steps <= 2 else _HARDENING
                self._softness = max(hardest, self._softness * hardening)
                steps = 0
            elif steps > patience:
                # The packing gives way. Hard spheres would crawl from one contact to the next.
                self._softness = max(self._softness, min(self._softness * _SOFTENING, _SOFTEST))
                steps, patience = 0, patience + 3
            if np.abs(state - self._anchor).max() > 0.4 * _REACH:
                self._reconnect()
        return True

    def _step(self) -> bool:
        return len(self._newton.forces) > 0 and self._newton.step(self._softness)

    def _is_balanced(self) -> bool:
        """Whether the last step began near enough to the balance at this softness."""
        tolerance = _TOLERANCE * (5 if self._newton.length == 1 else 1)
        return self._newton.promise < tolerance * self._softness * self._space.n

    def _connect(self, state: Array) -> None:
        self._anchor = state
        self._network = gaps = network.Network(state, self._space.walls, _REACH, self._meter)
        self._newton = newton.Newton(gaps, state, self._softness, self._pressure, _REACH / 2)

    def _reconnect(self) -> None:
        names, last = self._network.names, self._newton
        self._connect(last.state)
        _, new, old = np.intersect1d(self._network.names, names, True, return_indices=True)
        self._newton.forces[new], self._newton.damping = last.forces[old], last.damping
