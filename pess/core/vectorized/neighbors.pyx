"""Neighbour lists, built by a sweep along z inside the strips of a grid in x and y."""

cimport cython
from libc.math cimport sqrt

from pess.core.lanes cimport Floats, Triple, below, compress, take_column

import numpy as np

cdef double FAR = 1e15

cdef enum:
    BINS_PER_POINT = 12
    # Bins along z in one strip's width.
    BINS_PER_WIDTH = 4
    # Up to here one window over all points beats any grid.
    FEW_POINTS = 96


cdef inline int cell(NeighborList self, int axis, float coordinate) noexcept nogil:
    cdef float place = (coordinate - self.corner[axis]) * self.per_length[axis]
    # In this order a NaN lands in cell 0.
    place = place if place > 0 else 0
    return <int>(place if place < self.last_cell[axis] else self.last_cell[axis])


@cython.final
cdef class NeighborList:
    """For each of the first `rows` of `count` points, the `sources` within a cutoff."""

    def __init__(self, int rows, int count, sources):
        self.rows = rows
        self.sources = np.ascontiguousarray(sources, dtype=np.intc)
        cdef int size = self.sources.shape[0]
        self.points = np.zeros((padded(count) + 1, 4), dtype=np.float32)
        self.points[padded(count), :] = FAR
        self.filler = 4 * padded(count)
        # Room for any layout of up to 4,096 points, and for three times the neighbours of a
        # dense packing beyond. Pages that no list reaches cost no memory.
        room = min(<int64_t>padded(rows) * size, max(160 * <int64_t>rows, 1 << 24))
        self.slots = np.empty(room + 8, dtype=np.intc)
        self.first = np.zeros(padded(rows) // 8 + 1, dtype=np.intc)
        self.bin_start = np.empty(BINS_PER_POINT * size + 128, dtype=np.intc)
        self.bin_of = np.empty(size, dtype=np.intc)
        self.swept = np.full((3, size + 8), FAR, dtype=np.float32)
        self.swept_offset = np.zeros(size + 8, dtype=np.intc)
        self.chunks = np.zeros((2, size // 8 + 16), dtype=np.intc)
        self.found = np.zeros((8, size + 8), dtype=np.intc)

    cdef void lay_grid(self, float cutoff) noexcept nogil:
        """Fit strips at least as wide as the cutoff around the sources, with an empty border."""
        cdef int size = self.sources.shape[0], k, axis
        cdef float[3] low, high
        cdef float value, extent = 0, width
        cdef bint divided
        for axis in range(3):
            low[axis] = high[axis] = 0
        for k in range(size):
            for axis in range(3):
                value = self.points[self.sources[k], axis]
                low[axis] = value if value < low[axis] else low[axis]
                high[axis] = value if value > high[axis] else high[axis]
        for axis in range(3):
            self.corner[axis] = low[axis]
            extent = max(extent, high[axis], -low[axis])
        # The margin keeps rounding from hiding a neighbour.
        width = cutoff + 2e-6 * (cutoff + extent)
        while True:
            for axis in range(3):
                self.per_length[axis] = (BINS_PER_WIDTH if axis == 2 else 1) / width
                value = (high[axis] - low[axis]) * self.per_length[axis]
                divided = axis == 2 if self.one_strip else size > FEW_POINTS
                self.last_cell[axis] = <int>value if divided and 0 < value < 1e7 else 0
            if (
                (self.last_cell[0] + 3.0) * (self.last_cell[1] + 3.0)
                * (self.last_cell[2] + 1.0 + 2 * BINS_PER_WIDTH) + 2 <= self.bin_start.shape[0]
            ):
                break
            width *= 1.25
        self.y_step = <int>self.last_cell[2] + 1 + 2 * BINS_PER_WIDTH
        self.x_step = (<int>self.last_cell[1] + 3) * self.y_step

    cdef inline int locate(self, int point) noexcept nogil:
        return (
            (cell(self, 0, self.points[point, 0]) + 1) * self.x_step
            + (cell(self, 1, self.points[point, 1]) + 1) * self.y_step
            + cell(self, 2, self.points[point, 2]) + BINS_PER_WIDTH
        )

    cdef void sort_sources(self) noexcept nogil:
        cdef int size = self.sources.shape[0], k, axis, source, place, running = 0
        cdef int bins = (<int>self.last_cell[0] + 3) * self.x_step
        for k in range(bins + 2):
            self.bin_start[k] = 0
        for k in range(size):
            place = self.locate(self.sources[k])
            self.bin_of[k] = place
            self.bin_start[place + 2] += 1
        for k in range(2, bins + 2):
            running += self.bin_start[k]
            self.bin_start[k] = running
        for k in range(size):
            source = self.sources[k]
            place = self.bin_start[self.bin_of[k] + 1]
            self.bin_start[self.bin_of[k] + 1] = place + 1
            self.swept_offset[place] = 4 * source
            for axis in range(3):
                self.swept[axis, place] = self.points[source, axis]

    cdef inline int lay_chunks(self, int row) noexcept nogil:
        """Cut the row's window in each of nine strips into chunks of up to eight sources.

        Testing the windows as they come costs twice as much, in mispredicted branches.
        """
        cdef int a, b, k, start, end, middle, own, count = 0, size = self.sources.shape[0]
        cdef int* starts = &self.chunks[0, 0]
        cdef int* ends = &self.chunks[1, 0]
        if size <= FEW_POINTS:
            for k in range(padded(size) // 8):
                starts[k], ends[k] = 8 * k, size
            return padded(size) // 8
        own = self.locate(row)
        for a in range(-1, 2):
            for b in range(-1, 2):
                middle = own + a * self.x_step + b * self.y_step
                start = self.bin_start[middle - BINS_PER_WIDTH]
                end = self.bin_start[middle + BINS_PER_WIDTH + 1]
                while True:
                    for k in range(4):
                        starts[count + k] = start + 8 * k
                    for k in range(4):
                        ends[count + k] = end
                    if end - start <= 32:
                        break
                    count += 4
                    start += 32
                count += (end - start + 7) >> 3
        return count

    cdef inline int sweep_plainly(self, int row, float cutoff, int* found) noexcept nogil:
        """Like `sweep`, in the one window of a single strip."""
        cdef int middle = self.x_step + self.y_step + cell(self, 2, self.points[row, 2])
        cdef int first = self.bin_start[middle]
        cdef int end = self.bin_start[middle + 2 * BINS_PER_WIDTH + 1]
        cdef int start, near, count = 0, stride = self.swept.shape[1]
        cdef Triple[float] here, apart
        cdef Floats limit = Floats(cutoff * cutoff)
        cdef const float* swept = &self.swept[0, 0]
        cdef const int* offsets = &self.swept_offset[0]
        here.fill(&self.points[row, 0])
        # What the last chunk holds beyond the window is too far away to be taken.
        for start in range(first, end, 8):
            apart.load(swept + start, stride)
            apart = here - apart
            near = below(apart.dot(apart), limit)
            count += compress(found + count, offsets + start, near, 4 * row)
        self.cost += 1 + (end - first) // 48
        return count

    cdef inline int sweep(self, int row, float cutoff, int* found) noexcept nogil:
        """Collect the neighbours of one row, and return their number."""
        cdef int chunk, start, near, count = 0, stride = self.swept.shape[1]
        cdef Triple[float] here, apart
        cdef Floats limit = Floats(cutoff * cutoff)
        cdef const float* swept = &self.swept[0, 0]
        cdef const int* offsets = &self.swept_offset[0]
        cdef const int* starts = &self.chunks[0, 0]
        cdef const int* ends = &self.chunks[1, 0]
        if self.one_strip:
            return self.sweep_plainly(row, cutoff, found)
        cdef int chunks = self.lay_chunks(row)
        here.fill(&self.points[row, 0])
        for chunk in range(chunks):
            start = starts[chunk]
            apart.load(swept + start, stride)
            apart = here - apart
            near = below(apart.dot(apart), limit) & ((1 << min(ends[chunk] - start, 8)) - 1)
            count += compress(found + count, offsets + start, near, 4 * row)
        self.cost += 3 + chunks // 3
        return count

    cdef void build(self, double cutoff) noexcept nogil:
        cdef int[8] lengths
        cdef int block, lane, depth, k, used = 0, blocks = self.first.shape[0] - 1
        self.lay_grid(cutoff)
        self.sort_sources()
        self.cost = 2 * self.sources.shape[0]
        self.entries = 0
        self.crowded = False
        for block in range(blocks):
            depth = 0
            for lane in range(8):
                lengths[lane] = 0
                if 8 * block + lane < self.rows:
                    lengths[lane] = self.sweep(8 * block + lane, cutoff, &self.found[lane, 0])
                depth = max(depth, lengths[lane])
                self.entries += lengths[lane]
            if used + 8 * depth >= self.slots.shape[0]:
                self.crowded = True
                self.entries = 0
                self.first[:] = 0
                return
            for k in range(depth):
                take_column(
                    &self.slots[used], &self.found[0, 0], self.found.shape[1], k, lengths,
                    self.filler,
                )
                used += 8
            self.first[block + 1] = used

    cdef int64_t count_within(self, double cutoff) noexcept nogil:
        cdef int[8] own, unused
        cdef int block, lane, slot
        cdef int64_t count = 0
        cdef Triple[float] here, apart
        cdef Floats limit = Floats(<float>cutoff * <float>cutoff)
        for block in range(self.first.shape[0] - 1):
            for lane in range(8):
                own[lane] = 4 * (8 * block + lane)
            here.read_points(&self.points[0, 0], own)
            for slot in range(self.first[block], self.first[block + 1], 8):
                apart.read_points(&self.points[0, 0], &self.slots[slot])
                apart = here - apart
                count += compress(unused, own, below(apart.dot(apart), limit), -1)
        return count

    def update(self, const double[:, ::1] centers not None, double cutoff):
        """Build the list for these points."""
        if centers.shape[0] >= self.points.shape[0] or centers.shape[1] != 3:
            raise ValueError("the points do not match the list")
        cdef int i, axis
        with nogil:
            for i in range(centers.shape[0]):
                for axis in range(3):
                    self.points[i, axis] = centers[i, axis]
            self.build(cutoff)

    def closest_distance(self, const double[:, ::1] centers not None, double cutoff):
        """Return the least distance between two points, or `cutoff` if none are that near."""
        self.update(centers, cutoff)
        if self.crowded:
            return 0.0
        cdef double apart, square, least = cutoff * cutoff
        cdef int i, slot, axis
        with nogil:
            for i in range(self.rows):
                for slot in range(self.first[i >> 3] + (i & 7), self.first[(i >> 3) + 1], 8):
                    if self.slots[slot] == self.filler:
                        break
                    square = 0
                    for axis in range(3):
                        apart = centers[i, axis] - centers[self.slots[slot] >> 2, axis]
                        square += apart * apart
                    least = min(least, square)
        return sqrt(least)

    def pairs(self):
        """Return every entry as a row (point, neighbour)."""
        cdef int slot, block, count = 0, blocks = self.first.shape[0] - 1
        pairs = np.empty((self.first[blocks], 2), dtype=np.intp)
        cdef Py_ssize_t[:, ::1] out = pairs
        for block in range(blocks):
            for slot in range(self.first[block], self.first[block + 1]):
                if self.slots[slot] != self.filler:
                    out[count, 0], out[count, 1] = 8 * block + (slot & 7), self.slots[slot] >> 2
                    count += 1
        return pairs[:count]
