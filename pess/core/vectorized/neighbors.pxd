cimport cython
from libc.stdint cimport int64_t


cdef inline int padded(int count) noexcept nogil:
    """Round up to whole blocks of eight."""
    return (count + 7) & ~7


@cython.final
cdef class NeighborList:
    # Positions, four floats a point. The last point is the filler, far from all others.
    cdef float[:, ::1] points
    # The first `rows` points get a list. Their neighbours are sought among `sources`.
    cdef int rows
    cdef int[::1] sources

    # Rows stand in blocks of eight, one to a vector lane. The k-th neighbour of row i is
    # slots[first[i // 8] + 8 * k + i % 8], stored as its offset in `points` (4 * index).
    # Short rows end in the filler. Every pair is listed from both sides, so that a kernel
    # only gathers and never scatters.
    cdef int[::1] slots
    cdef int[::1] first
    cdef int filler
    cdef readonly int64_t entries
    # Set when `slots` was too small; the list is then empty.
    cdef readonly bint crowded
    # The work of the last build.
    cdef int64_t cost

    # The grid: strips along z, each cut into bins, and the sources sorted by bin.
    cdef float[3] corner
    cdef float[3] per_length
    cdef float[3] last_cell
    cdef int x_step, y_step
    # Set for the paper's plain sweep along z, which costs n^(5/3): the grid is then one strip.
    cdef public bint one_strip
    cdef int[::1] bin_start
    cdef int[::1] bin_of
    cdef float[:, ::1] swept
    cdef int[::1] swept_offset
    # Scratch: the starts and ends of one row's chunks, and the finds of one block.
    cdef int[:, ::1] chunks, found

    cdef void build(self, double cutoff) noexcept nogil
    # Count the listed entries that are within `cutoff` at the present positions.
    cdef int64_t count_within(self, double cutoff) noexcept nogil
    cdef void lay_grid(self, float cutoff) noexcept nogil
    cdef int locate(self, int point) noexcept nogil
    cdef void sort_sources(self) noexcept nogil
    cdef int lay_chunks(self, int row) noexcept nogil
    cdef int sweep_plainly(self, int row, float cutoff, int* found) noexcept nogil
    cdef int sweep(self, int row, float cutoff, int* found) noexcept nogil
