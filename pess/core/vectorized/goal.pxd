# How far a descent steps and when it ends, for both minimisers.

from libc.math cimport fabs, sqrt
from libc.stdint cimport int64_t

# In the order of `pess.core.minimum.STATUSES`.
cdef enum Status:
    CONVERGED, STALLED, ITERATIONS, HOPELESS, CUT, CROWDED

cdef enum:
    # Iterations over which the rate of descent is judged.
    WINDOW = 16
    # The work of crossing from Python and back.
    CALL_COST = 1000

cdef struct Goal:
    double gtol, relative_gtol, ceiling, foresight, longest_step, bar, precision
    int64_t max_iterations


cdef inline bint hopeless(Goal goal, double value, double value_a_window_ago) noexcept nogil:
    cdef double to_come = goal.foresight * (value_a_window_ago - value)
    if to_come < goal.precision and value - to_come > goal.bar:
        return True
    return value - to_come > goal.ceiling


cdef inline bint converged(Goal goal, double gradient_norm, double elastic) noexcept nogil:
    return gradient_norm <= goal.gtol + goal.relative_gtol * sqrt(fabs(elastic))


cdef inline double longest_move(Goal goal, double gradient_norm, int size) noexcept nogil:
    """How far a coordinate may move in a step. Beyond 1, spheres would jump through each other.

    Spheres that are far outside the container may move further.
    """
    return max(goal.longest_step, 0.25 * gradient_norm / sqrt(size) - 2)
