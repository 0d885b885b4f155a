cimport cython
from libc.stdint cimport int64_t

from pess.core.meter cimport Meter


@cython.final
cdef class Skyline:
    # Rows stand in panels of four, one to a vector lane. Panel p holds the columns from
    # first[p], a multiple of four, to the end of its diagonal tile.
    cdef int size, panels
    cdef int[::1] first
    # Entry (i, j) is values[base[i // 4] + 4 * j + i % 4].
    cdef int64_t[::1] base
    cdef double[::1] values, inverse_pivots
    cdef int64_t entries, factor_cost, solve_cost

    cdef void allocate(self)
    cdef void clear(self) noexcept nogil
    # Replace the matrix by its factor. Return False if it is not positive definite, or is cut.
    cdef bint factor(self, Meter meter) noexcept nogil
    cdef bint factor_diagonal_tile(self, int panel) noexcept nogil
    # `vector` has room for whole panels.
    cdef void solve(self, double* vector) noexcept nogil


cdef inline double* entry(Skyline matrix, int row, int column) noexcept nogil:
    return &matrix.values[matrix.base[row >> 2] + 4 * column + (row & 3)]
