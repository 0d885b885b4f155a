cimport cython

from pess.core.lanes cimport Couple, Triple
from pess.core.meter cimport Meter

cdef enum:
    # The floats of one sphere: its x in the eight replicas, then its y and its z.
    ROW = 24

ctypedef Triple[float] Solid
ctypedef fused Point:
    Solid
    Couple

# Each pair stands once. Sphere i has the later spheres from `others[first[i]]` up to
# `others[first[i + 1]]`, as the offsets of their rows.
cdef struct Pairs:
    int* first
    int* others
    # The positions from which it was made.
    float* anchor


@cython.final
cdef class SharedList:
    cdef int n, room
    cdef bint is_planar
    # `near` is pruned from `wide`, which is seldom built.
    cdef Pairs near, wide
    cdef int[:, ::1] firsts, entries
    cdef float[:, ::1] anchors
    # The middle of each sphere's eight places, and the radius about it that holds them.
    cdef float[:, ::1] bounds
    cdef int[::1] offsets, candidates

    # Whether a sphere has moved so far that `near` may miss a pair.
    cdef bint is_stale(self, const float* positions) noexcept nogil
    cdef void renew(self, const float* positions, bint afresh, Meter meter) noexcept nogil
    cdef void bound(self, const float* positions) noexcept nogil
    cdef void widen(self, const float* positions, Meter meter) noexcept nogil
