from libc.stdint cimport int64_t

from .energy cimport Energy


cdef class Upkeep:
    cdef Energy energy
    # Builds since `start`, and their work since the minimiser last collected it.
    cdef int64_t builds, cost

    cdef void start(self, const double* z) noexcept nogil
    cdef void before_evaluation(self, const double* z) noexcept nogil
    # Both return whether the last evaluation may have missed a pair and must be repeated.
    cdef bint after_iteration(self, const double* z) noexcept nogil
    cdef bint confirm(self, const double* z) noexcept nogil
    cdef void build(self, const double* z, double cutoff) noexcept nogil
