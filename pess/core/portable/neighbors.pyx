"""Neighbour lists, built by a sweep along z inside the strips of a grid in x and y."""

cimport cython

from pess.core.lanes cimport Floats, Triple, below, compress, take_column

import numpy as np

cdef double FAR = 1e15
cdef int BINS_PER_POINT = 8
# Up to here one window over all points beats any grid.
cdef int FEW_POINTS = 96


cdef inline int cell(NeighborList self, int axis, float coordinate) noexcept nogil:
    cdef float place = (coordinate - self.corner[axis]) * self.per_length[axis]
    cdef float last = self.shape[axis] - 1
    # In this order a NaN lands in cell 0.
    place = place if place > 0 else 0
    return <int>(place if place < last else last)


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
        self.bin_start = np.empty(BINS_PER_POINT * size + 2, dtype=np.intc)
        self.bin_of = np.empty(size, dtype=np.intc)
        self.swept = np.zeros((3, size + 8), dtype=np.float32)
        self.swept_offset = np.zeros(size + 8, dtype=np.intc)
        self.found = np.zeros((8, size + 8), dtype=np.intc)

    cdef float lay_grid(self, float cutoff) noexcept nogil:
        """Fit a grid around the sources. Return the size of the largest coordinate."""
        cdef int size = self.sources.shape[0], k, axis
        cdef float[3] high
        cdef float value, extent = 0, width = 1.3 * cutoff, step
        for axis in range(3):
            self.corner[axis] = high[axis] = 0
        for k in range(size):
            for axis in range(3):
                value = self.points[self.sources[k], axis]
                self.corner[axis] = value if value < self.corner[axis] else self.corner[axis]
                high[axis] = value if value > high[axis] else high[axis]
        while True:
            for axis in range(3):
                extent = max(extent, high[axis], -self.corner[axis])
                step = width / 4 if axis == 2 else width
                value = (high[axis] - self.corner[axis]) / step
                self.shape[axis] = 1 + <int>value if size > FEW_POINTS and value < 1e6 else 1
                self.per_length[axis] = 1 / step
            if <double>self.shape[0] * self.shape[1] * self.shape[2] <= BINS_PER_POINT * size:
                return extent
            width *= 1.25

    cdef void sort_sources(self) noexcept nogil:
        cdef int size = self.sources.shape[0], k, axis, source, place
        cdef int bins = self.shape[0] * self.shape[1] * self.shape[2]
        for k in range(bins + 2):
            self.bin_start[k] = 0
        for k in range(size):
            source = self.sources[k]
            place = 0
            for axis in range(3):
                place = place * self.shape[axis] + cell(self, axis, self.points[source, axis])
            self.bin_of[k] = place
            self.bin_start[place + 2] += 1
        for k in range(2, bins + 2):
            self.bin_start[k] += self.bin_start[k - 1]
        for k in range(size):
            source = self.sources[k]
            place = self.bin_start[self.bin_of[k] + 1]
            self.bin_start[self.bin_of[k] + 1] = place + 1
            self.swept_offset[place] = 4 * source
            for axis in range(3):
                self.swept[axis, place] = self.points[source, axis]

    cdef inline int sweep(self, int row, float cutoff, float reach, int* found) noexcept nogil:
        """Collect the neighbours of one row from its window in each nearby strip."""
        cdef int[3] low, high
        cdef int axis, a, b, strip, k, end, near, count = 0, tested = 0
        cdef int stride = self.swept.shape[1]
        cdef Triple[float] here, apart
        cdef Floats limit = Floats(cutoff * cutoff)
        here.fill(&self.points[row, 0])
        for axis in range(3):
            low[axis] = cell(self, axis, self.points[row, axis] - reach)
            high[axis] = cell(self, axis, self.points[row, axis] + reach) + 1
        for a in range(low[0], high[0]):
            for b in range(low[1], high[1]):
                strip = (a * self.shape[1] + b) * self.shape[2]
                k = self.bin_start[strip + low[2]]
                end = self.bin_start[strip + high[2]]
                while True:
                    apart.load(&self.swept[0, k], stride)
                    apart = here - apart
                    near = below(apart.dot(apart), limit) & ((1 << min(end - k, 8)) - 1)
                    count += compress(found + count, &self.swept_offset[k], near, 4 * row)
                    tested += 1
                    k += 8
                    if k >= end:
                        break
        self.cost += 4 + tested // 2
        return count

    cdef void build(self, double cutoff) noexcept nogil:
        cdef int[8] lengths
        cdef int block, lane, depth, k, used = 0, blocks = self.first.shape[0] - 1
        # The windows reach a little further, so that rounding cannot hide a neighbour.
        cdef float reach = cutoff + 1e-6 * (cutoff + self.lay_grid(cutoff))
        self.sort_sources()
        self.cost = 2 * self.sources.shape[0]
        self.entries = 0
        self.crowded = False
        for block in range(blocks):
            depth = 0
            for lane in range(8):
                lengths[lane] = 0
                if 8 * block + lane < self.rows:
                    lengths[lane] = self.sweep(
                        8 * block + lane, cutoff, reach, &self.found[lane, 0]
                    )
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

    def pairs(self):
        """Return every entry as a row (point, neighbour)."""
        first = np.asarray(self.first)
        slots = np.asarray(self.slots)[:first[len(first) - 1]]
        block = np.repeat(np.arange(len(first) - 1), np.diff(first))
        rows = 8 * block + np.arange(len(slots)) % 8
        return np.column_stack([rows, slots // 4])[slots != self.filler]
