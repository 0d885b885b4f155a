from libc.stdint cimport int64_t


cdef class Brake:
    cdef volatile bint engaged


cdef class Meter:
    cdef Brake brake
    cdef readonly int64_t used
    # The count before the last charge: it shows whether a lower limit would have acted earlier.
    cdef int64_t used_before
    cdef int64_t ceiling

    # Charge at least two units. Return whether the work must stop.
    cdef bint charge(self, int64_t units) noexcept nogil
