# What remains to be done to a vector q: q = scale * (q + factor * vector).
cdef struct Term:
    double scale, factor
    const float* vector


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
    # The row that takes a new pair, which counts once `admit` has passed its s . y and y . y.
    cdef int spare_row(self) noexcept nogil
    cdef void admit(self, double curvature, double square) noexcept nogil
    # Multiply q by the inverse Hessian, but for a last term that the caller's own pass adds.
    cdef Term recur(self, float* q) noexcept nogil

    # For states in double precision.
    cdef void remember(
        self, const double* direction, double length, const double* old_gradient,
        const double* new_gradient, double gradient_norm,
    ) noexcept nogil
    cdef void two_loop_recursion(
        self, const double* gradient, double gradient_norm, double* direction
    ) noexcept nogil
