"""The packings of one to four unit spheres: a point, a segment, a triangle and a tetrahedron."""

import math

import numpy as np

from pess.geometry.margins import certified
from pess.geometry.packing import Packing

MOST = 4


def closed_form(n: int) -> Packing:
    if n <= 2:
        # These two are exact in binary, and need no margin.
        return Packing([[0, 0, 0]] if n == 1 else [[-1, 0, 0], [1, 0, 0]], n)
    third = 1 / math.sqrt(3)
    triangle = [[-1, -third, 0], [1, -third, 0], [0, 2 * third, 0]]
    tetrahedron = [[1, 1, 1], [1, -1, -1], [-1, 1, -1], [-1, -1, 1]]
    return certified(np.array(triangle if n == 3 else tetrahedron, dtype=np.float64))
