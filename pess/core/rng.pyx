"""Random numbers that are the same on every machine and with every version of NumPy."""

import numpy as np


cdef inline uint64_t scramble(uint64_t z) noexcept nogil:
    # The output function of SplitMix64 (Steele, Lea and Flood, 2014).
    z = (z ^ (z >> 30)) * 0xBF58476D1CE4E5B9ULL
    z = (z ^ (z >> 27)) * 0x94D049BB133111EBULL
    return z ^ (z >> 31)


cdef class Random:
    """A SplitMix64 stream."""

    def __init__(self, uint64_t seed):
        self.state = scramble(seed)

    cdef uint64_t bits(self) noexcept nogil:
        self.state += 0x9E3779B97F4A7C15ULL
        return scramble(self.state)

    cdef double unit(self) noexcept nogil:
        return (self.bits() >> 11) * (1.0 / 9007199254740992.0)

    cdef void ball_point(self, double* point) noexcept nogil:
        cdef int axis
        while True:
            for axis in range(3):
                point[axis] = 2 * self.unit() - 1
            if point[0] * point[0] + point[1] * point[1] + point[2] * point[2] <= 1:
                return

    def seed(self):
        """Draw a seed for an independent stream."""
        return self.bits()

    def uniform(self, double low=0.0, double high=1.0):
        return low + (high - low) * self.unit()

    def below(self, Py_ssize_t count):
        """Draw one of 0 .. count - 1."""
        return <Py_ssize_t>(self.unit() * count)

    def early(self, Py_ssize_t count):
        """Draw one of 0 .. count - 1, with a taste for low ones."""
        cdef double bound = count * self.unit()
        return <Py_ssize_t>(bound * self.unit())

    def weighted(self, weights):
        """Draw an index with a probability in proportion to its weight."""
        cdef double weight, remaining = 0
        for weight in weights:
            remaining += weight
        remaining *= self.unit()
        chosen = 0
        for index, weight in enumerate(weights):
            if weight > 0:
                chosen = index
                remaining -= weight
                if remaining < 0:
                    break
        return chosen

    def in_cube(self, Py_ssize_t count, double reach):
        """Draw points whose coordinates are uniform on (-reach, reach)."""
        points = np.empty((count, 3))
        cdef double[:, ::1] view = points
        cdef Py_ssize_t i, axis
        for i in range(count):
            for axis in range(3):
                view[i, axis] = reach * (2 * self.unit() - 1)
        return points

    def in_ball(self, Py_ssize_t count, double radius):
        """Draw points that are uniform in a ball about the origin."""
        points = np.empty((count, 3))
        cdef double[:, ::1] view = points
        cdef Py_ssize_t i
        for i in range(count):
            self.ball_point(&view[i, 0])
        return points * radius
