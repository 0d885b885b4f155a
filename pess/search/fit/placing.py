"""From a filling to an exactly feasible packing, in the user's lengths and to their decimals.

Most fillings are made for a *loose* vessel, which leaves room for every rounding. Only one that
needs all of the *exact* vessel may bring a plain container back larger, by a rounding error.
"""

import math
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from pess.core import Array
from pess.geometry.certificate import UNIT_ROUNDOFF, is_feasible, wall_overlap
from pess.geometry.margins import enclosed, in_rows, parted
from pess.geometry.origin import cleaned, with_origin
from pess.geometry.packing import Packing
from pess.geometry.problem import Problem
from pess.geometry.settling import within_asked
from pess.search.fit import regular
from pess.search.fit.vessel import Filling, Vessel
from pess.support.checks import InputError

#: The pairs of more items than this are not looked at again: a margin is what parts them.
MOST_CHECKED = 100_000
#: The few sites that lie exactly on a wider round wall are not worth an exact fit.
_WIDEST_TOUCHED = 40


class Offer(NamedTuple):
    filling: Filling
    #: That which it was made for.
    vessel: Vessel
    is_loose: bool


class Placer:
    def __init__(self, problem: Problem, decimals: int | None, origin: str) -> None:
        self.problem, self.decimals, self.origin = problem, decimals, origin
        container, exact = problem.container, Vessel.of(problem)
        self._size = float(np.abs(container.bounds()).max())
        blur = 256 * UNIT_ROUNDOFF * self._size / problem.unit
        moved = 0.0
        if decimals is not None:
            if decimals > (most := 10 - math.floor(math.log10(self._size))):
                raise InputError(f"centres this far out can be rounded to {most} decimals at most")
            moved = 0.5001 * math.sqrt(container.dimensions()) / 10**decimals / problem.unit
        # Far beyond a million items there are no coordinates to round.
        self._by_pair = 1e-12 + min(blur, 1e-7) * (exact.radius < 3e6) + moved
        self._by_wall = moved + blur * (exact.polygon is not None)
        self.loose = exact.narrowed(
            self._by_wall, self._by_pair, 1e-12 if exact.polygon is None else 3e-12
        )
        self.exact = exact if exact.polygon is None else exact.narrowed(-1e-10 - blur, 0.0)
        if exact.polygon is None and len(exact.axes[0]) > 1 and exact.rooms[0] > _WIDEST_TOUCHED:
            self.exact = replace(exact, rooms=(self.loose.rooms[0], *exact.rooms[1:]))
        #: An outline never gives way, and neither does a container for rounded centres.
        self.is_strict = decimals is not None or exact.polygon is not None

    def offer(self, filling: Filling) -> Offer:
        return Offer(filling, self.loose, True)

    def length(self, offer: Offer) -> float:
        """The user's length that is 1 in its vessel."""
        return self.problem.unit * (1 + self._by_pair * offer.is_loose)

    def size_at(self, growth: float) -> tuple[float, ...]:
        """Extents that hold what the loose vessel does once it has grown by that factor."""
        if (container := self.problem.container).base is not None:
            return tuple((np.ptp(container.bounds(), axis=0) * growth).tolist())
        return tuple(self.size_for(growth * room) for room in self.loose.rooms)

    def size_for(self, room: float) -> float:
        """The extent of a plain wall that leaves unit items this room."""
        inset = self.problem.sphere_radius + self.problem.wall_gap
        return 2 * (inset + self.problem.unit * (room * (1 + self._by_pair) + self._by_wall))

    def tidied(self, offer: Offer) -> Offer:
        """A regular layout gets pitches of as few digits as its count allows."""
        pitch = 2 * self.problem.unit
        digits = [k - math.floor(math.log10(pitch)) for k in range(2, 7)]
        digits = [k for k in digits if round(pitch, k) == round(pitch, k + 7)] or digits
        if self.decimals is not None:
            digits = sorted({min(k, self.decimals) for k in digits})
        steps = (float(f"1e{-k}") / self.length(offer) for k in digits)
        return offer._replace(filling=regular.tidied(offer.filling, offer.vessel, steps))

    def packing(self, offer: Offer) -> Packing | None:
        """None if it cannot be made feasible."""
        problem, filling = self.problem, offer.filling
        points = filling.points()[:, : problem.container.dimensions()]
        centers = (points if filling.regular else in_rows(points)) * self.length(offer)
        if (base := problem.container.base) is not None:
            centers[:, :2] += base.frame.middle
        if self.decimals is not None:
            return self._rounded(centers, self.decimals)
        is_checked = filling.n <= MOST_CHECKED
        if is_checked and (filling.regular or not offer.is_loose):
            digits = 8 - math.floor(math.log10(problem.unit))
            if is_feasible(short := Packing._of(centers.round(digits) + 0.0, problem)):
                return short
        packing = Packing._of(centers, problem)
        if is_feasible(packing) if is_checked else offer.is_loose and not wall_overlap(packing):
            return packing
        if self.is_strict:
            return None
        if is_checked or (not offer.is_loose and centers.shape[1] == 2):
            centers = parted(centers, problem)
        elif not offer.is_loose:
            centers *= 1 + UNIT_ROUNDOFF * (200 + 8 * offer.vessel.radius)
        packing = enclosed(centers, problem)
        # A row of a million may need this much. Any more is no error of rounding.
        assert np.allclose(packing.container.extents, problem.container.extents, rtol=1e-8, atol=0)
        return within_asked(packing, problem) if is_checked else packing

    def _rounded(self, centers: Array, decimals: int) -> Packing | None:
        """The centres count from the origin that they will be written with."""
        low = self.problem.container.bounds()[0] * (self.origin == "corner")
        centers = cleaned((centers - low).round(decimals) + low, self._size)
        packing = Packing._of(centers, self.problem)
        if not is_feasible(packing):
            return None
        placed = with_origin(packing, self.origin)._placed
        return packing if np.array_equal(placed, placed.round(decimals)) else None
