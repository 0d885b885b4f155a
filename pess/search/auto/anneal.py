"""Annealed molecular dynamics, of one packing under a point group or of eight replicas.

The state of an anneal is given by Z, the reduced pressure. Circles order at about half the Z of
spheres, and their scale is bent to suit.
"""

from collections.abc import Iterator, Sequence

import numpy as np

from pess.core import Array, Meter, Random, dynamics, replicas
from pess.search.auto.tuning import Tuning
from pess.search.space import Space
from pess.search.starts.groups import Orbits

#: Centres, and the container's radius.
State = tuple[Array, float]

LANES = replicas.LANES
#: The temperature at which Z and the pressure are 1.
_HEAT = 0.41
#: From this Z on, that of circles is not bent.
_PLANE_FREEZES = 42
#: The stages of an anneal, and how far it has come in each.
_STAGES = 128
_PROGRESS = (1 + np.arange(_STAGES)[:, None]) / _STAGES


class _Annealer:
    def __init__(self, space: Space, tuning: Tuning, random: Random, meter: Meter) -> None:
        self._space, self._tuning, self._random, self._meter = space, tuning, random, meter
        self._z = np.empty(0)

    def cool(self, steps: int, last: float) -> None:
        """Raise Z to `last`, slowly at first: one over its root falls at an even rate.

        Every region then finds the best of its small rearrangements at once, where hops would
        take them one by one.
        """
        first, self._z = 1 / np.sqrt(self._z), np.maximum(self._z, last)
        path = first + (1 / np.sqrt(self._z) - first) * _PROGRESS
        if steps:
            self._run(steps, *self._conditions(1 / (path * path)))

    def _run(self, steps: int, pressures: Array, temperatures: Array) -> None:
        raise NotImplementedError

    def _conditions(self, z: Array) -> tuple[Array, Array]:
        """The pressures and the temperatures."""
        pressure = self._tuning.anneal_pressure * np.minimum(1, self._tuning.hardening / z)
        bent = z * np.minimum(z / _PLANE_FREEZES, 1) if self._space.is_layer else z
        return pressure * self._space.pressure_unit, _HEAT * pressure / bent

    def _attraction(self) -> float:
        """It fades with the bulk, as it would peel a crystal's surface."""
        drawn = self._random.uniform(*self._tuning.attraction)
        return drawn * (1 - self._tuning.bulk) if self._space.is_ball else 0.0


class Annealer(_Annealer):
    """One packing, of which one sphere of each orbit moves."""

    def __init__(
        self, space: Space, orbits: Orbits, tuning: Tuning, random: Random, meter: Meter
    ) -> None:
        super().__init__(space, tuning, random, meter)
        self._system = dynamics.Dynamics(*orbits, random, space.walls)
        self._held = len(orbits.projectors)

    def place(self, centers: Array, radius: float, z: float) -> None:
        """Start from one centre for each orbit. Their order is not kept."""
        held, free = centers[: self._held], centers[self._held :]
        # Spheres at a wall have short lists, and a block of eight is as slow as its longest.
        ordered = np.concatenate([held, free[self._space.reaches(free).argsort(kind="stable")]])
        self._z = np.array([z])
        self._system.place(ordered, radius, self._conditions(self._z)[1][0], self._attraction())

    def state(self) -> State:
        """All centres, led by one for each orbit."""
        return self._system.centers(), self._system.radius

    def _run(self, steps: int, pressures: Array, temperatures: Array) -> None:
        self._system.run(steps, pressures[:, 0], temperatures[:, 0], self._meter)


class ReplicaAnnealer(_Annealer):
    """Eight packings at once. It is fast where a sphere has about the same neighbours in all."""

    def __init__(self, space: Space, tuning: Tuning, random: Random, meter: Meter) -> None:
        super().__init__(space, tuning, random, meter)
        self._system = replicas.Replicas(space.n, space.walls, random)

    def place(self, states: Sequence[State], z: Sequence[float]) -> None:
        centers, radii = map(np.array, zip(*states, strict=True))
        self._z, attractions = np.array(z), np.array([self._attraction() for _ in z])
        self._system.place(centers, radii, self._conditions(self._z)[1], attractions)

    def ranked(self, pressure: float) -> Iterator[State]:
        """Drain the heat at this pressure, and return the replicas by their enthalpy."""
        system, load = self._system, pressure * self._space.pressure_unit
        conditions = np.full((1, LANES), load), np.zeros((1, LANES))
        for steps, keep in self._tuning.draining:
            system.run(steps, *conditions, self._meter, keep)
        centers, radii = system.centers(), system.radii()
        order = (radii + system.energies() / load).argsort(kind="stable")
        return ((centers[lane], float(radii[lane])) for lane in order)

    def _run(self, steps: int, pressures: Array, temperatures: Array) -> None:
        self._system.run(steps, pressures, temperatures, self._meter)
