from libc.stdint cimport int64_t


cdef class Brake:
    cdef volatile bint engaged


cdef class Meter:
    cdef Brake brake
    cdef readonly int64_t used
    cdef readonly int64_t limit

    # Charge at least two units. Return whether the work must stop.
    cdef bint charge(self, int64_t units) noexcept nogil
