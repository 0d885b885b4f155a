from libc.stdint cimport uint64_t


cdef class Random:
    cdef uint64_t state

    cdef uint64_t bits(self) noexcept nogil
    # Uniform on [0, 1).
    cdef double unit(self) noexcept nogil
    # Write a point that is uniform in the ball of radius 1.
    cdef void ball_point(self, double* point) noexcept nogil
