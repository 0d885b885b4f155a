"""Jamming to round-off, by Newton's method along a path of ever harder spheres.

At a softness e, a gap g bears the force f > 0 for which (g + e f) f = e. That is a logarithmic
barrier where the gap is wide, and a spring where it is an overlap. So any state is a valid start,
loose spheres float, and redundant contacts share their load. The forces are variables of their
own, as in a primal-dual interior-point method.
"""

import math
from operator import itemgetter

import numpy as np

from pess.core import Array, Meter, contacts, network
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
#: How far one step may lower a force. Its square is how far a force may stray from its gap's.
_TRUST = 3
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
        self._state = np.vstack([centers, [radius, 0, 0]])
        self._firmest, self._damping = (math.inf, self._state), 1e-2
        self._connect()

    @property
    def state(self) -> tuple[Array, float]:
        """The latest centres and radius, unless the spheres were harder at an earlier balance."""
        state = min((self._softness, self._state), self._firmest, key=itemgetter(0))[1]
        return state[:-1], float(state[-1, 0])

    @property
    def step_cost(self) -> float:
        """About the work of a step. It takes 30 to 100 of them."""
        if self._network.entries > _MOST_ENTRIES:
            return math.inf
        return 1.5 * self._network.factor_cost + 15_000 + 10 * len(self._gaps)

    def jam(self, last_work: int, to_beat: float = math.inf) -> bool:
        """Go on until the meter shows `last_work`. Return False if the radius cannot be beaten."""
        steps, patience, hardening = 0, _PATIENCE, _HARDENING
        # Far from the middle, rounding blurs the gaps sooner.
        hardest = max(_HARDEST, 5e-16 * float(np.abs(self._state).max()))
        while self._meter.used < last_work and len(self._gaps) and self._factor():
            steps += 1
            if self._step():
                # By duality, closing all the gaps would gain no more than this.
                gain = contacts.dot(self._forces, self._gaps) / self._pressure
                if self._state[-1, 0] - gain - 10 * self._softness > to_beat:
                    return False
                self._firmest = min(self._firmest, (self._softness, self._state), key=itemgetter(0))
                if self._softness <= hardest:
                    break
                # Once the contacts no longer change, the path is straight.
                hardening = max(hardening / 2, 0.01) if steps <= 2 else _HARDENING
                self._soften(max(hardest, self._softness * hardening))
                steps = 0
            elif steps > patience:
                # The packing gives way. Hard spheres would crawl from one contact to the next.
                self._soften(max(self._softness, min(self._softness * _SOFTENING, _SOFTEST)))
                steps, patience = 0, patience + 3
            if np.abs(self._state - self._anchor).max() > 0.4 * _REACH:
                self._reconnect()
        return True

    def _connect(self) -> None:
        self._anchor = self._state
        self._network = network.Network(self._state, self._space.walls, _REACH, self._meter)
        self._measure()
        self._forces = self._lawful.copy()

    def _reconnect(self) -> None:
        names, forces = self._network.names, self._forces
        self._connect()
        _, new, old = np.intersect1d(self._network.names, names, True, return_indices=True)
        self._forces[new] = forces[old]

    def _measure(self) -> None:
        self._gaps = self._network.gaps(self._state)
        self._soften(self._softness)

    def _soften(self, softness: float) -> None:
        """Take this softness, and the forces that go with the gaps at it."""
        self._softness, self._lawful = softness, contacts.lawful_forces(self._gaps, softness)

    def _factor(self) -> bool:
        """Loaded contacts may buckle, so damp the Hessian until it is positive definite."""
        self._stiffness = contacts.stiffness(self._forces, self._lawful, self._softness)
        self._damping = max(self._damping / 4, 1e-15 * self._stiffness.max(), self._softness)
        while not self._network.factor(self._stiffness, self._forces, self._damping):
            if self._meter.exhausted or not self._damping < 1e30:
                return False
            self._damping *= 4
        return True

    def _step(self) -> bool:
        """Return whether the packing was near enough to its balance at this softness."""
        springs, lawful = self._network, self._lawful
        step = springs.response(lawful, self._pressure)
        opening, curving = springs.rates(step)
        promise = contacts.dot(lawful, opening) - self._pressure * step[-1, 0]
        # Spheres roll around each other and along the wall. A straight step would part them.
        bend = springs.response(-self._stiffness * curving, 0)
        length = self._advance(step, bend, promise)
        # The forces take the whole step, so that a gap which has stopped it stiffens at once.
        contacts.follow(self._forces, lawful - self._stiffness * opening, self._lawful, _TRUST)
        tolerance = _TOLERANCE * (5 if length == 1 else 1)
        return bool(promise < tolerance * self._softness * self._space.n)

    def _advance(self, step: Array, bend: Array, promise: float) -> float:
        """Move along the curve as far as the enthalpy falls. Return that share of it."""
        start, before = self._state, self._lawful
        longest = max(np.abs(step).max(), math.sqrt(0.2 * np.abs(bend).max()))
        length = min(1.0, _REACH / 2 / max(longest, 1e-300))
        noise = 1e-15 * np.abs(start).max() * math.sqrt(contacts.dot(before, before))
        for _ in range(25):
            self._state = start + length * (step + length * bend)
            self._measure()
            stored = contacts.stored(before, self._lawful)
            rise = self._pressure * (self._state[-1, 0] - start[-1, 0]) + self._softness * stored
            if rise < noise - 0.01 * length * promise:
                break
            length *= 0.6
        return float(length)
