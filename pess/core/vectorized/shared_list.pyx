"""One list of pairs for eight replicas of a packing: those that are near in any of them."""

cimport cython
from libc.math cimport sqrt
from libc.string cimport memcpy

from pess.core.lanes cimport Couple, Floats, below, compress, highest, larger, total
from pess.core.meter cimport Meter

import numpy as np

from pess.core.buffers import aligned_floats

# Neither list is exact: to meet unseen, two spheres must run head-on. That is rare enough for the
# bath to absorb the kick.
cdef double NEAR_CUTOFF = 2.7, NEAR_DRIFT = 0.65, WIDE_CUTOFF = 3.6, WIDE_DRIFT = 1.2
# Room for each sphere's pairs. Eight unrelated packings have about 130.
cdef int MOST_PAIRS = 200


@cython.final
cdef class SharedList:
    def __init__(self, int n, bint is_planar):
        self.n, self.is_planar, self.room = n, is_planar, n * min(n, MOST_PAIRS)
        self.firsts = np.zeros((2, n + 1), dtype=np.intc)
        self.entries = np.empty((2, self.room + n), dtype=np.intc)
        self.anchors = aligned_floats(2, ROW * n)
        self.near = Pairs(&self.firsts[0, 0], &self.entries[0, 0], &self.anchors[0, 0])
        self.wide = Pairs(&self.firsts[1, 0], &self.entries[1, 0], &self.anchors[1, 0])
        self.bounds = np.zeros((4, n + 8), dtype=np.float32)
        self.bounds[0, n:] = 1e15
        self.offsets = ROW * np.arange(n + 8, dtype=np.intc)
        self.candidates = np.empty(n + 16, dtype=np.intc)

    cdef bint is_stale(self, const float* positions) noexcept nogil:
        if self.is_planar:
            return has_moved(<Couple*>NULL, positions, self.near.anchor, self.n, NEAR_DRIFT)
        return has_moved(<Solid*>NULL, positions, self.near.anchor, self.n, NEAR_DRIFT)

    cdef void renew(self, const float* positions, bint afresh, Meter meter) noexcept nogil:
        if afresh or has_moved(<Solid*>NULL, positions, self.wide.anchor, self.n, WIDE_DRIFT):
            self.widen(positions, meter)
        if self.is_planar:
            prune(<Couple*>NULL, self.wide, self.near, positions, self.n)
        else:
            prune(<Solid*>NULL, self.wide, self.near, positions, self.n)
        memcpy(self.near.anchor, positions, ROW * self.n * sizeof(float))
        meter.charge(2 * self.n + self.wide.first[self.n] // 3)

    cdef void bound(self, const float* positions) noexcept nogil:
        cdef Solid here, middle
        cdef float[3] mean
        cdef int i, axis
        for i in range(self.n):
            here.load(positions + ROW * i, 8)
            mean[0], mean[1], mean[2] = total(here.x) / 8, total(here.y) / 8, total(here.z) / 8
            for axis in range(3):
                self.bounds[axis, i] = mean[axis]
            middle.fill(mean)
            here = here - middle
            self.bounds[3, i] = sqrt(highest(here.dot(here)))

    cdef void widen(self, const float* positions, Meter meter) noexcept nogil:
        """Test the bounds of all pairs, eight at a time, and then the places of those that pass."""
        cdef Solid here, apart
        cdef Floats reach, own, cutoff = Floats(WIDE_CUTOFF * WIDE_CUTOFF)
        cdef const float* bounds = &self.bounds[0, 0]
        cdef const int* offsets = &self.offsets[0]
        cdef int* candidates = &self.candidates[0]
        cdef int* others = self.wide.others
        cdef float[3] middle
        cdef int i, j, count, used = 0, n = self.n, stride = n + 8
        self.bound(positions)
        for i in range(n):
            count = 0
            if used < self.room and not meter.charge(16 + (n - i) // 24):
                for j in range(3):
                    middle[j] = bounds[j * stride + i]
                here.fill(middle)
                own = Floats(bounds[3 * stride + i] + WIDE_CUTOFF)
                for j in range(i + 1, n, 8):
                    apart.load(bounds + j, stride)
                    apart = apart - here
                    reach.load(bounds + 3 * stride + j)
                    reach = reach + own
                    count += compress(
                        candidates + count, offsets + j, below(apart.dot(apart), reach * reach), -1
                    )
            here.load(positions + ROW * i, 8)
            for j in range(count):
                apart.load(positions + candidates[j], 8)
                apart = apart - here
                others[used] = candidates[j]
                used += below(apart.dot(apart), cutoff) != 0
            self.wide.first[i + 1] = used
        memcpy(self.wide.anchor, positions, ROW * n * sizeof(float))
        meter.charge(used // 2)


cdef bint has_moved(
    Point* _kind, const float* positions, const float* anchor, int n, double drift
) noexcept nogil:
    cdef Point here, origin
    cdef Floats farthest = Floats(0.0)
    cdef int i
    for i in range(0, ROW * n, 24):
        here.load(positions + i, 8)
        origin.load(anchor + i, 8)
        here = here - origin
        farthest = larger(farthest, here.dot(here))
    return below(Floats(drift * drift), farthest)


cdef void prune(Point* _kind, Pairs wide, Pairs near, const float* positions, int n) noexcept nogil:
    cdef Point here, apart
    cdef Floats cutoff = Floats(NEAR_CUTOFF * NEAR_CUTOFF)
    cdef int i, k, other, used = 0
    for i in range(n):
        here.load(positions + ROW * i, 8)
        for k in range(wide.first[i], wide.first[i + 1]):
            other = wide.others[k]
            apart.load(positions + other, 8)
            apart = apart - here
            near.others[used] = other
            used += below(apart.dot(apart), cutoff) != 0
        near.first[i + 1] = used
