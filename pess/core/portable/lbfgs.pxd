cdef class History:
    cdef int size, memory
    # A ring of steps s and gradient changes y. It holds `count` pairs, the last at `newest`.
    cdef float[:, ::1] steps, changes
    cdef double[::1] inverse_curvature, projection
    cdef int count, newest
    # The scalar that stands in for the inverse Hessian at the start of the recursion.
    cdef double initial_scale
    cdef float[::1] work

    cdef void forget(self) noexcept nogil
    cdef void remember(
        self, const double* direction, double length, const double* old_gradient,
        const double* new_gradient, double gradient_norm,
    ) noexcept nogil
    cdef void two_loop_recursion(
        self, const double* gradient, double gradient_norm, double* direction
    ) noexcept nogil
