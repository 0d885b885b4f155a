# The laws of motion that both kinds of dynamics follow.

from libc.math cimport sqrt

from pess.core.lanes cimport Floats, larger

cdef extern from *:
    """
    // A larger step is unstable.
    const double TIME_STEP = 0.42;
    // These keep the integration stable while deep overlaps unwind.
    const double TOP_SPEED = 0.5, TOP_WALL_SPEED = 0.02;
    // Every few steps the velocities keep this share, and the bath makes up the rest.
    const int BATH_INTERVAL = 16;
    const double BATH_KEEPS = 0.7;
    // The wall's attraction peaks at this gap, half-way to the second shell, and has this reach.
    const double PULL_GAP = 0.85, PULL_REACH = 0.55;
    """
    const double TIME_STEP, TOP_SPEED, TOP_WALL_SPEED, BATH_KEEPS, PULL_GAP, PULL_REACH
    const int BATH_INTERVAL


cdef inline double piston_mass(double load) noexcept nogil:
    return 3 * sqrt(load) + load / 9


cdef inline Floats attraction_at(Floats depth) noexcept nogil:
    """The force of a smooth step of unit energy, between the first shell and the second."""
    depth = (depth + Floats(PULL_GAP)) * Floats(1 / PULL_REACH)
    return larger(Floats(1.0) - depth * depth, Floats(0.0)) * Floats(0.75 / PULL_REACH)
