"""One step of Newton's method on a network of soft gaps, without the GIL.

At a softness e, the lawful force of a gap g is the f > 0 for which (g + e f) f = e.
"""

cimport cython
from libc.math cimport fabs, sqrt

from .network cimport Network

import numpy as np

# How far one step may lower a force. Its square is how far a force may stray from its gap's.
cdef double TRUST = 3


@cython.final
cdef class Newton:
    """Lowers the enthalpy from a state, by steps of which none moves a coordinate over `stride`."""

    cdef Network network
    cdef double pressure, stride
    # Every step makes a new state, and changes the forces in place.
    cdef readonly object state, forces
    # What the last step promised to gain, and the share of it that was taken.
    cdef readonly double promise, length
    cdef public double damping
    cdef double[::1] gaps, borne, before, after, stiffness, loads
    cdef double[:, ::1] rates, way, bend

    def __init__(
        self, Network network not None, state, double softness, double pressure, double stride
    ):
        self.network, self.state, self.pressure, self.stride = network, state, pressure, stride
        self.gaps, self.damping = network.gaps(state), 1e-2
        self.borne = self.forces = np.empty(network.count)
        self.before, self.after, self.stiffness, self.loads = np.empty((4, network.count))
        self.rates = np.empty((2, network.count))
        self.way, self.bend = np.zeros((2, network.n + 1, 3))
        find_lawful(self.gaps, softness, self.borne)

    @property
    def slack(self):
        """By duality, closing all the gaps would gain no more radius than this."""
        return dot(self.borne, self.gaps) / self.pressure

    def step(self, double softness):
        """Return False, and stay put, if no step can be found or the meter runs out."""
        state = np.empty_like(self.state)
        cdef const double[:, ::1] start = self.state
        cdef double[:, ::1] end = state
        cdef bint found
        self.network.matrix.allocate()
        with nogil:
            find_lawful(self.gaps, softness, self.before)
            found = self.factor(softness)
            if found:
                self.aim()
                self.advance(start, end, softness)
                self.shift_forces()
        if found:
            self.state = state
        return found

    cdef bint factor(self, double softness) noexcept nogil:
        """Loaded contacts may buckle, so damp the Hessian until it is positive definite."""
        cdef double stiffest = 0
        cdef int k
        for k in range(self.network.count):
            self.stiffness[k] = self.borne[k] / (softness * (1 / self.before[k] + self.borne[k]))
            stiffest = max(stiffest, self.stiffness[k])
        self.damping = max(self.damping / 4, 1e-15 * stiffest, softness)
        while not self.network.find_factor(self.stiffness, self.borne, self.damping):
            if self.network.meter.used > self.network.meter.limit or not self.damping < 1e30:
                return False
            self.damping *= 4
        return True

    cdef void aim(self) noexcept nogil:
        """Spheres roll around each other and along the wall. A straight step would part them."""
        cdef int k
        self.network.find_response(self.before, self.pressure, self.way)
        self.network.find_rates(self.way, self.rates)
        self.promise = dot(self.before, self.rates[0]) - self.pressure * self.way[self.network.n, 0]
        for k in range(self.network.count):
            self.loads[k] = -self.stiffness[k] * self.rates[1, k]
        self.network.find_response(self.loads, 0, self.bend)

    cdef void advance(
        self, const double[:, ::1] start, double[:, ::1] end, double softness
    ) noexcept nogil:
        """Move along the curve as far as the enthalpy falls."""
        cdef double longest = max(largest(self.way), sqrt(0.2 * largest(self.bend)), 1e-300)
        cdef double noise = 1e-15 * largest(start) * sqrt(dot(self.before, self.before))
        cdef double length = min(1.0, self.stride / longest), rise
        cdef int _, i, a, n = self.network.n
        for _ in range(25):
            for i in range(n + 1):
                for a in range(3):
                    end[i, a] = start[i, a] + length * (self.way[i, a] + length * self.bend[i, a])
            self.network.find_gaps(end, self.gaps)
            find_lawful(self.gaps, softness, self.after)
            rise = self.pressure * (end[n, 0] - start[n, 0])
            if rise + softness * stored(self.before, self.after) < (
                noise - 0.01 * length * self.promise
            ):
                break
            length *= 0.6
        self.length = length

    cdef void shift_forces(self) noexcept nogil:
        """The forces take the whole step, so that a gap which has stopped it stiffens at once."""
        cdef double force, leash = TRUST * TRUST
        cdef int k
        for k in range(self.network.count):
            force = self.before[k] - self.stiffness[k] * self.rates[0, k]
            force = max(force, self.borne[k] / TRUST, self.after[k] / leash)
            self.borne[k] = min(force, self.after[k] * leash)


cdef void find_lawful(const double[::1] gaps, double softness, double[::1] out) noexcept nogil:
    cdef double half, larger
    cdef Py_ssize_t k
    for k in range(gaps.shape[0]):
        half = gaps[k] / (2 * softness)
        larger = fabs(half) + sqrt(half * half + 1)
        out[k] = 1 / larger if half > 0 else larger


cdef double stored(const double[::1] before, const double[::1] after) noexcept nogil:
    """The energy that the gaps take up between two sets of lawful forces, in softnesses."""
    cdef double total = 0, root
    cdef Py_ssize_t k
    for k in range(before.shape[0]):
        # The last term is the logarithm of the forces' ratio. It is good to 1% from a tenth
        # to ten, and exact to the second order near one.
        root = sqrt(sqrt(sqrt(after[k] / before[k])))
        total += (after[k] * after[k] - before[k] * before[k]) / 2 + 16 * (root - 1) / (root + 1)
    return total


cdef double dot(const double[::1] some, const double[::1] others) noexcept nogil:
    cdef double total = 0
    cdef Py_ssize_t k
    for k in range(some.shape[0]):
        total += some[k] * others[k]
    return total


cdef double largest(const double[:, ::1] rows) noexcept nogil:
    cdef double most = 0
    cdef Py_ssize_t i
    for i in range(rows.shape[0]):
        most = max(most, fabs(rows[i, 0]), fabs(rows[i, 1]), fabs(rows[i, 2]))
    return most
