"""A few unit spheres in a periodic cell under pressure, with all pairs and all their images.

The cell repeats along x, by the vector (a, 0, 0). In a slab it also repeats by (b, c, 0), and in a
tube each repeat turns it about x, by the angle of the vector (p, q). The state is a row for each
sphere, and then a, b, c, p and q.
"""

cimport cython
from libc.math cimport INFINITY, ceil, fabs, floor, sqrt

from pess.core.meter cimport Meter

from .lbfgs cimport History

import numpy as np

cdef enum:
    # A cell whose spheres meet more distant repeats than this has collapsed.
    FARTHEST = 48
cdef double LONGEST_STEP = 0.4


@cython.final
cdef class Cell:
    """`room_y` and `room_z` bound the centres. A tube has `room_y` as its radius."""

    cdef int count, size
    cdef bint is_slab, is_tube
    cdef double room_y, room_z
    cdef History history
    cdef double[:, ::1] vectors
    #: Of the last state that was evaluated: the deepest overlap of a pair, and the work.
    cdef readonly double overlap
    cdef int cost

    def __init__(self, int count, str kind, double room_y, double room_z):
        self.count, self.size = count, (3 * count + 5 + 31) // 32 * 32
        self.is_slab, self.is_tube = kind == "slab", kind == "tube"
        self.room_y, self.room_z = room_y, room_z
        self.history = History(self.size, 8)
        self.vectors = np.zeros((5, self.size))

    def minimize(
        self, const double[::1] start not None, double pressure, int iterations,
        Meter meter not None,
    ):
        """Return a state of least enthalpy, and that enthalpy over the pressure."""
        if start.shape[0] != 3 * self.count + 5:
            raise ValueError(f"expected a state of {3 * self.count + 5} numbers")
        self.vectors[0, :start.shape[0]] = start
        cdef double enthalpy
        with nogil:
            enthalpy = self.descend(pressure, iterations, meter)
        return np.array(self.vectors[0, :start.shape[0]]), enthalpy / pressure

    cdef double descend(self, double pressure, int iterations, Meter meter) noexcept nogil:
        cdef double* state = &self.vectors[0, 0]
        cdef double* slope = &self.vectors[1, 0]
        cdef double* way = &self.vectors[2, 0]
        cdef double* trial = &self.vectors[3, 0]
        cdef double* trial_slope = &self.vectors[4, 0]
        cdef double norm, rate, longest, length, after
        cdef double enthalpy = self.evaluate(state, pressure, slope)
        cdef int i, _try
        self.history.forget()
        for _ in range(iterations if enthalpy < INFINITY else 0):
            norm = rate = longest = 0
            for i in range(self.size):
                norm += slope[i] * slope[i]
            norm = sqrt(norm)
            if norm < 1e-4 * pressure or meter.charge(self.cost // 2 + self.size):
                break
            self.history.two_loop_recursion(slope, norm, way)
            for i in range(self.size):
                rate += way[i] * slope[i]
                longest = max(longest, fabs(way[i]))
            length, self.cost = min(1.0, LONGEST_STEP / longest), 0
            for _try in range(30 if rate < 0 else 0):
                for i in range(self.size):
                    trial[i] = state[i] + length * way[i]
                after = self.evaluate(trial, pressure, trial_slope)
                if after <= enthalpy + 1e-4 * length * rate:
                    break
                length *= 0.3
            else:
                break
            self.history.remember(way, length, slope, trial_slope, norm)
            enthalpy = after
            for i in range(self.size):
                state[i], slope[i] = trial[i], trial_slope[i]
        self.cost = 0
        return self.evaluate(state, pressure, slope)

    cdef double evaluate(self, const double* state, double pressure, double* slope) noexcept nogil:
        cdef const double* shape = state + 3 * self.count
        cdef double* stress = slope + 3 * self.count
        cdef double[2 * FARTHEST + 1] cosines, sines
        cdef double a = shape[0], b = shape[1], c = shape[2] if self.is_slab else 1
        cdef double square = shape[3] * shape[3] + shape[4] * shape[4]
        cdef double energy = pressure * a * c, torque = 0, low = INFINITY, high = -INFINITY
        cdef double x, y, z, along, turned_y, turned_z, cosine = 1, sine = 0, force
        cdef int i, j, k, row, first_row = 0, last_row = 0
        for i in range(self.count):
            low, high = min(low, state[3 * i]), max(high, state[3 * i])
        if not (min(a, c) > 0.05 and high - low + 2 < (FARTHEST - 1) * a and square > 1e-6):
            return INFINITY
        if self.is_tube:
            turns(shape[3] / sqrt(square), shape[4] / sqrt(square), cosines, sines)
        for i in range(self.size):
            slope[i] = 0
        stress[0], stress[2] = pressure * c, pressure * a * self.is_slab
        self.overlap = 0
        for i in range(self.count):
            energy += self.walls(state + 3 * i, slope + 3 * i)
            for j in range(i, self.count):
                if self.is_slab:
                    if fabs(state[3 * j + 2] - state[3 * i + 2]) >= 2:
                        continue
                    y = state[3 * j + 1] - state[3 * i + 1]
                    first_row, last_row = <int>ceil((-2 - y) / c), <int>floor((2 - y) / c)
                # A sphere meets each of its own images once.
                for row in range(0 if i == j else first_row, last_row + 1):
                    along = state[3 * j] - state[3 * i] + row * b
                    for k in range(
                        1 if i == j and row == 0 else <int>ceil((-2 - along) / a),
                        <int>floor((2 - along) / a) + 1,
                    ):
                        if self.is_tube:
                            cosine, sine = cosines[FARTHEST + k], sines[FARTHEST + k]
                        turned_y = cosine * state[3 * j + 1] - sine * state[3 * j + 2]
                        turned_z = sine * state[3 * j + 1] + cosine * state[3 * j + 2]
                        x, y = along + k * a, turned_y + row * c - state[3 * i + 1]
                        z = turned_z - state[3 * i + 2]
                        self.cost += 2
                        if x * x + y * y + z * z >= 4:
                            continue
                        force = max(sqrt(x * x + y * y + z * z), 1e-9)
                        energy += (2 - force) * (2 - force)
                        self.overlap = max(self.overlap, 2 - force)
                        force = 2 * (force - 2) / force
                        x, y, z = force * x, force * y, force * z
                        slope[3 * i] -= x
                        slope[3 * i + 1] -= y
                        slope[3 * i + 2] -= z
                        slope[3 * j] += x
                        slope[3 * j + 1] += cosine * y + sine * z
                        slope[3 * j + 2] += cosine * z - sine * y
                        stress[0] += k * x
                        stress[1] += row * x
                        stress[2] += row * y
                        torque += k * (turned_y * z - turned_z * y)
        self.cost += self.count * (self.count + 8)
        if self.is_tube:
            stress[3], stress[4] = -torque * shape[4] / square, torque * shape[3] / square
        return energy

    cdef inline double walls(self, const double* center, double* slope) noexcept nogil:
        cdef double reach, depth, energy = 0
        cdef int axis
        if self.is_tube:
            reach = sqrt(center[1] * center[1] + center[2] * center[2])
            depth = max(reach - self.room_y, 0.0)
            for axis in range(1, 3 if depth > 0 else 0):
                slope[axis] += 2 * depth * center[axis] / reach
            return depth * depth
        for axis in range(1 + self.is_slab, 3):
            depth = max(fabs(center[axis]) - (self.room_y if axis == 1 else self.room_z), 0.0)
            slope[axis] += 2 * depth if center[axis] > 0 else -2 * depth
            energy += depth * depth
        return energy


cdef void turns(double cosine, double sine, double* cosines, double* sines) noexcept nogil:
    """Of every multiple of an angle, about the middle of each table."""
    cdef int k
    cosines[FARTHEST], sines[FARTHEST] = 1, 0
    for k in range(FARTHEST, 2 * FARTHEST):
        cosines[k + 1] = cosines[k] * cosine - sines[k] * sine
        sines[k + 1] = sines[k] * cosine + cosines[k] * sine
        cosines[2 * FARTHEST - k - 1], sines[2 * FARTHEST - k - 1] = cosines[k + 1], -sines[k + 1]
