"""Cholesky's factorisation within the envelope of a sparse matrix.

LAPACK would do, but for its last bits, which depend on the processor.
"""

cimport cython
from libc.math cimport sqrt
from libc.string cimport memset

from pess.core.lanes cimport Doubles, total

import numpy as np

# The columns of a tile's update, and the entries of a solve, that make one unit of work.
cdef int64_t COLUMNS_A_UNIT = 7, ENTRIES_A_UNIT = 24


@cython.final
cdef class Skyline:
    """A symmetric matrix whose row i is zero before column `starts[i]`. `allocate` comes first."""

    def __init__(self, const int[::1] starts not None):
        self.size = starts.shape[0]
        self.panels = (self.size + 3) // 4
        self.first = np.empty(self.panels, dtype=np.intc)
        self.base = np.empty(self.panels, dtype=np.int64)
        cdef int64_t width, columns = 0, met = 0
        cdef int panel, row, first
        for panel in range(self.panels):
            first = 4 * panel
            for row in range(4 * panel, min(4 * panel + 4, self.size)):
                first = min(first, starts[row])
            self.first[panel] = first = max(first, 0) & ~3
            self.base[panel] = 4 * (columns - first)
            width = 4 * (panel + 1) - first
            columns += width
            # A long row meets only what the shorter ones above it hold.
            met += min(width * width // 8, columns) + 4 * width
        self.entries, self.factor_cost = 4 * columns, met // COLUMNS_A_UNIT
        self.solve_cost = self.entries // ENTRIES_A_UNIT + 4 * self.panels
        self.inverse_pivots = np.empty(4 * self.panels)
        self.values = np.empty(0)

    cdef void allocate(self):
        if not self.values.shape[0]:
            self.values = np.empty(self.entries)

    cdef void clear(self) noexcept nogil:
        cdef int row
        memset(&self.values[0], 0, self.entries * sizeof(double))
        for row in range(self.size, 4 * self.panels):
            entry(self, row, row)[0] = 1

    cdef bint factor(self, Meter meter) noexcept nogil:
        cdef Doubles a, c0, c1, c2, c3
        cdef double* mine
        cdef const double* theirs
        cdef const double* inverse
        cdef int panel, other, start, k
        cdef int64_t columns
        for panel in range(self.panels):
            columns = 0
            for other in range(self.first[panel] >> 2, panel + 1):
                start = max(self.first[panel], self.first[other])
                mine, theirs = entry(self, 4 * panel, start), entry(self, 4 * other, start)
                k = 4 * (4 * other - start)
                c0.load(mine + k)
                c1.load(mine + k + 4)
                c2.load(mine + k + 8)
                c3.load(mine + k + 12)
                for _ in range(4 * other - start):
                    a.load(mine)
                    c0 = c0 - a * Doubles(theirs[0])
                    c1 = c1 - a * Doubles(theirs[1])
                    c2 = c2 - a * Doubles(theirs[2])
                    c3 = c3 - a * Doubles(theirs[3])
                    mine += 4
                    theirs += 4
                columns += 4 * other - start + 16
                if other < panel:
                    inverse = &self.inverse_pivots[4 * other]
                    c0 = c0 * Doubles(inverse[0])
                    c1 = (c1 - c0 * Doubles(theirs[1])) * Doubles(inverse[1])
                    c2 = c2 - c0 * Doubles(theirs[2]) - c1 * Doubles(theirs[6])
                    c2 = c2 * Doubles(inverse[2])
                    c3 = c3 - c0 * Doubles(theirs[3]) - c1 * Doubles(theirs[7])
                    c3 = (c3 - c2 * Doubles(theirs[11])) * Doubles(inverse[3])
                c0.store(mine)
                c1.store(mine + 4)
                c2.store(mine + 8)
                c3.store(mine + 12)
            if meter.charge(columns // COLUMNS_A_UNIT) or not self.factor_diagonal_tile(panel):
                return False
        return True

    cdef bint factor_diagonal_tile(self, int panel) noexcept nogil:
        cdef double* tile = entry(self, 4 * panel, 4 * panel)
        cdef double inverse
        cdef int i, j, k
        for j in range(4):
            for k in range(j):
                for i in range(j, 4):
                    tile[4 * j + i] -= tile[4 * k + i] * tile[4 * k + j]
            if not tile[5 * j] > 0:
                return False
            inverse = self.inverse_pivots[4 * panel + j] = 1 / sqrt(tile[5 * j])
            for i in range(j, 4):
                tile[4 * j + i] *= inverse
        return True

    cdef void solve(self, double* vector) noexcept nogil:
        cdef Doubles a, b, even, odd
        cdef const double* row
        cdef double* own
        cdef int panel, i, j, k
        for panel in range(self.panels):
            row, own = entry(self, 4 * panel, self.first[panel]), vector + 4 * panel
            even.load(own)
            odd = Doubles(0.0)
            for k in range(self.first[panel], 4 * panel, 2):
                a.load(row)
                b.load(row + 4)
                even = even - a * Doubles(vector[k])
                odd = odd - b * Doubles(vector[k + 1])
                row += 8
            (even + odd).store(own)
            for j in range(4):
                own[j] *= self.inverse_pivots[4 * panel + j]
                for i in range(j + 1, 4):
                    own[i] -= row[4 * j + i] * own[j]
        for panel in range(self.panels - 1, -1, -1):
            row, own = entry(self, 4 * panel, 4 * panel), vector + 4 * panel
            for j in range(3, -1, -1):
                for i in range(j + 1, 4):
                    own[j] -= row[4 * j + i] * own[i]
                own[j] *= self.inverse_pivots[4 * panel + j]
            row = entry(self, 4 * panel, self.first[panel])
            b.load(own)
            for k in range(self.first[panel], 4 * panel):
                a.load(row)
                vector[k] -= total(a * b)
                row += 4
