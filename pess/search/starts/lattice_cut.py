"""How many unit spheres of the fcc lattice a sphere holds, for any radius."""

import math
from fractions import Fraction

import numpy as np

from pess.core import Array

#: Kepler's density pi / sqrt(18), from below.
_KEPLER_LOW = Fraction("0.7404804896")
#: Centres of cuts from the fcc lattice, in units of sqrt(2) / 2: a site, both kinds of hole,
#: and the middle of a contact.
_CUT_CENTERS = ((0, 0, 0), (2, 0, 0), (1, 1, 1), (1, 1, 0))
#: Past this radius, counting column by column takes more than a few seconds.
_WIDEST_COUNTED = 3000


class LatticeCut:
    """The fullest of a few round cuts from the fcc lattice, counted in whole numbers."""

    def __init__(self, ratio: Fraction) -> None:
        # The slack leaves room for the margin of exact feasibility.
        self._limit = math.floor(2 * ((ratio - 1) * (1 - Fraction(1, 10**11))) ** 2)
        if ratio > _WIDEST_COUNTED:
            # The mean count over all centres, which some centre must reach.
            self.count = math.floor(_KEPLER_LOW * (ratio - 1) ** 3)
        else:
            self.count, self._center = max((self._count(c), c) for c in _CUT_CENTERS)

    def _count(self, center: tuple[int, int, int]) -> int:
        """Sites are 2 (i, j, k) with an even sum: count the k that fit above each (i, j)."""
        steps = self._steps()
        total = 0
        for i in steps.tolist():
            room = self._limit - (2 * i - center[0]) ** 2 - (2 * steps - center[1]) ** 2
            height = np.sqrt(room[room >= 0]).astype(np.int64)
            offset = center[2] - 2 * ((i + steps[room >= 0]) % 2)
            total += int(((height + offset) // 4 + (height - offset) // 4 + 1).sum())
        return total

    def _steps(self) -> "np.ndarray[tuple[int], np.dtype[np.int64]]":
        most = math.isqrt(self._limit) // 2 + 2
        return np.arange(-most, most + 1, dtype=np.int64)

    def centers(self) -> Array:
        steps = self._steps()
        grid = np.stack(np.meshgrid(steps, steps, steps, indexing="ij"), axis=-1).reshape(-1, 3)
        sites = 2 * grid[grid.sum(axis=1) % 2 == 0] - self._center
        return np.asarray(sites[(sites * sites).sum(axis=1) <= self._limit] * math.sqrt(0.5))
