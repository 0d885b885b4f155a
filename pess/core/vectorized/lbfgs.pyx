"""The L-BFGS search direction (Liu and Nocedal, 1989).

A direction need not be exact, so the history is kept in single precision, which halves its
cost. Vectors of doubles are divided by the gradient's norm first, and so cannot underflow.
"""

cimport cython

from pess.core.lanes cimport Doubles, Floats, total

import numpy as np

from pess.core.buffers import aligned_floats


cdef inline double update_and_dot(
    float* q, double keep, double add, const float* u, const float* v, int size
) noexcept nogil:
    """Set q = keep * (q + add * u), and return q . v, in one pass."""
    cdef Floats[4] sums
    cdef Floats a, b, kept = Floats(keep), added = Floats(add)
    cdef int i, k
    for k in range(4):
        sums[k] = Floats(0.0)
    for i in range(0, size, 32):
        for k in range(4):
            a.load(q + i + 8 * k)
            b.load(u + i + 8 * k)
            a = kept * (a + added * b)
            a.store(q + i + 8 * k)
            b.load(v + i + 8 * k)
            sums[k] = sums[k] + a * b
    return total((sums[0] + sums[1]) + (sums[2] + sums[3]))


@cython.final
cdef class History:
    """The last few steps of a minimisation, for vectors whose size is a multiple of 32."""

    def __init__(self, int size, int memory):
        self.size = size
        self.memory = memory
        # One spare row takes a new pair until it has passed the curvature test.
        self.steps = aligned_floats(memory + 1, size)
        self.changes = aligned_floats(memory + 1, size)
        self.inverse_curvature = np.zeros(memory + 1)
        self.projection = np.zeros(memory + 1)
        self.work = aligned_floats(1, size)[0]

    cdef void forget(self) noexcept nogil:
        self.count = 0
        # The inverse stiffness of a sphere with a few contacts.
        self.initial_scale = 0.2

    cdef int spare_row(self) noexcept nogil:
        return (self.newest + 1) % (self.memory + 1)

    cdef void admit(self, double curvature, double square) noexcept nogil:
        if 1e-9 * square < curvature < 1e12 * square:
            self.newest = self.spare_row()
            self.inverse_curvature[self.newest] = 1 / curvature
            self.initial_scale = curvature / square
            self.count = min(self.count + 1, self.memory)

    cdef Term recur(self, float* q) noexcept nogil:
        cdef int age, row = self.newest, size = self.size
        # Each pass applies the term that the pass before it found.
        cdef const float* pending = q
        cdef double factor = 0, scale = self.initial_scale
        for age in range(self.count):
            row = self.newest - age + (self.memory + 1 if age > self.newest else 0)
            self.projection[row] = self.inverse_curvature[row] * update_and_dot(
                q, 1, factor, pending, &self.steps[row, 0], size
            )
            factor = -self.projection[row]
            pending = &self.changes[row, 0]
        for _ in range(self.count):
            factor = self.projection[row] - self.inverse_curvature[row] * update_and_dot(
                q, scale, factor, pending, &self.changes[row, 0], size
            )
            pending = &self.steps[row, 0]
            scale = 1
            row = row + 1 if row < self.memory else 0
        return Term(scale, factor, pending)

    cdef void remember(
        self, const double* direction, double length, const double* old_gradient,
        const double* new_gradient, double gradient_norm,
    ) noexcept nogil:
        cdef int i, k, row = self.spare_row()
        cdef Doubles s, y, old
        cdef Doubles[2] sy, yy
        cdef Doubles unit = Doubles(1 / gradient_norm), stretch = Doubles(length / gradient_norm)
        cdef float* step = &self.steps[row, 0]
        cdef float* change = &self.changes[row, 0]
        for k in range(2):
            sy[k] = yy[k] = Doubles(0.0)
        for i in range(0, self.size, 8):
            for k in range(2):
                s.load(direction + i + 4 * k)
                y.load(new_gradient + i + 4 * k)
                old.load(old_gradient + i + 4 * k)
                s = s * stretch
                y = (y - old) * unit
                s.write_floats(step + i + 4 * k)
                y.write_floats(change + i + 4 * k)
                sy[k] = sy[k] + s * y
                yy[k] = yy[k] + y * y
        cdef double square = total(yy[0] + yy[1])
        if 1e-12 < square < 1e24:
            self.admit(total(sy[0] + sy[1]), square)

    cdef void two_loop_recursion(
        self, const double* gradient, double gradient_norm, double* direction
    ) noexcept nogil:
        cdef int i
        cdef float* q = &self.work[0]
        cdef Doubles a, b, unit = Doubles(-1 / gradient_norm)
        for i in range(0, self.size, 4):
            a.load(gradient + i)
            (a * unit).write_floats(q + i)
        cdef Term last = self.recur(q)
        unit = Doubles(last.scale * gradient_norm)
        for i in range(0, self.size, 4):
            a.read_floats(q + i)
            b.read_floats(last.vector + i)
            ((a + Doubles(last.factor) * b) * unit).store(direction + i)
