"""The elastic energy and its gradient, for a fixed or a variable container radius."""

from libc.math cimport sqrt

from pess.core.lanes cimport Doubles, Triple, highest, larger, total
from pess.core.walls cimport Walls

from .forces cimport elastic_pairs, side_overlap, wall_forces
from .neighbors cimport padded

import numpy as np

from pess.core.walls import SPHERE


cdef class Energy:
    """What all forms of the energy share: the state, the radius terms and the list."""

    def __init__(self, int n, Walls walls not None=SPHERE):
        if n < 1:
            raise ValueError("an energy needs at least one sphere")
        self.n = n
        self.stride = padded(n)
        self.size = (3 * self.stride + 32) & ~31
        # This makes the wall about as stiff as one sphere.
        self.radius_scale = max(1.0, sqrt(walls.mass(n)) / 3)
        self.walls = walls.enclosure
        self.strain = np.zeros(self.stride)
        self.live = (np.arange(self.stride) < n).astype(np.float64)
        self.anchor = np.zeros(self.size)
        self.neighbors = NeighborList(n, n, np.arange(n))

    cdef double radius(self, const double* z) noexcept nogil:
        return self.base_radius + z[3 * self.stride] / self.radius_scale

    cdef double evaluate(self, const double* z, double* gradient) noexcept nogil:
        cdef double radius = self.radius(z), growth = z[3 * self.stride] / self.radius_scale
        cdef double wall = self.overlaps(z, radius, gradient)
        gradient[3 * self.stride] = 0
        if self.pressure or self.penalty:
            gradient[3 * self.stride] = (
                self.pressure + 2 * self.penalty * radius - 2 * wall
            ) / self.radius_scale
        return self.elastic + growth * (self.pressure + self.penalty * (radius + self.base_radius))

    cdef double overlaps(self, const double* z, double radius, double* gradient) noexcept nogil:
        return 0

    cdef void show_positions(self, const double* z) noexcept nogil:
        cdef int i, axis
        for i in range(self.n):
            for axis in range(3):
                self.neighbors.points[i, axis] = z[axis * self.stride + i]

    cdef void rebuild(self, const double* z, double cutoff) noexcept nogil:
        cdef int i
        self.show_positions(z)
        self.neighbors.build(cutoff)
        for i in range(self.size):
            self.anchor[i] = z[i]

    cdef double drift(self, const double* z) noexcept nogil:
        cdef Triple[double] now, then
        cdef Doubles farthest = Doubles(0.0)
        cdef int i
        for i in range(0, self.stride, 4):
            now.load(z + i, self.stride)
            then.load(&self.anchor[i], self.stride)
            now = now - then
            farthest = larger(farthest, now.dot(now))
        return sqrt(highest(farthest))


cdef class Elastic(Energy):
    """The paper's E, in double precision."""

    cdef double[:, ::1] points
    # Amounts added to the depth of each slot and of each sphere in each side; see `Augmented`.
    cdef double* pair_shifts
    cdef double[:, ::1] wall_shifts

    def __init__(self, int n, Walls walls not None=SPHERE):
        super().__init__(n, walls)
        self.epsilon = 2.0**-53
        self.points = np.array(self.neighbors.points, dtype=np.float64)
        self.wall_shifts = np.zeros((self.walls.count, self.stride))

    cdef double overlaps(self, const double* z, double radius, double* gradient) noexcept nogil:
        cdef Triple[double] here, slope
        cdef Doubles zero = Doubles(0.0), energy = zero, wall = zero, depth, live, walls, pairs
        cdef int i, start, length, stride = self.stride
        for i in range(0, stride, 4):
            here.load(z + i, stride)
            here.write_points(&self.points[i, 0])
        for i in range(0, stride, 4):
            here.load(z + i, stride)
            live.load(&self.live[i])
            walls = wall_forces[double](
                &self.walls, here, radius, live, &self.wall_shifts[0, i], stride, &slope, &depth
            )
            start = self.neighbors.first[i >> 3]
            length = self.neighbors.first[(i >> 3) + 1] - start
            start += i & 4
            pairs = elastic_pairs(
                here, &self.points[0, 0], &self.neighbors.slots[start], length,
                self.pair_shifts + start if self.pair_shifts else NULL, &slope,
            )
            slope.store(gradient + i, stride)
            (pairs + walls).store(&self.strain[i])
            energy = energy + (pairs * Doubles(0.5) + walls)
            wall = wall + depth
        self.cost = stride + self.neighbors.first[stride >> 3] // 5
        self.elastic = total(energy)
        return total(wall)


cdef class Augmented(Elastic):
    """E with a Lagrange multiplier on every contact: the method of multipliers.

    Each contact is made deeper by a shift, which takes over the force that its overlap bore.
    Minimising and calling `transfer` in turn drives the overlaps to zero at a finite pressure.
    A loose sphere simply has no shifts, and redundant contacts share their load.
    """

    cdef double[::1] shifts
    # The contacts that have a shift, as (sphere, offset of the other), to outlive a build.
    cdef int[:, ::1] contacts
    cdef double[::1] contact_shifts
    cdef int contact_count

    def __init__(self, int n, Walls walls not None=SPHERE):
        super().__init__(n, walls)
        self.shifts = np.zeros(self.neighbors.slots.shape[0])
        self.pair_shifts = &self.shifts[0]
        self.contacts = np.empty((16 * n, 2), dtype=np.intc)
        self.contact_shifts = np.empty(16 * n)

    cdef void rebuild(self, const double* z, double cutoff) noexcept nogil:
        cdef int k, i, slot
        Energy.rebuild(self, z, cutoff)
        for slot in range(self.neighbors.first[self.stride >> 3]):
            self.shifts[slot] = 0
        for k in range(self.contact_count):
            i = self.contacts[k, 0]
            for slot in range(
                self.neighbors.first[i >> 3] + (i & 7), self.neighbors.first[(i >> 3) + 1], 8
            ):
                if self.neighbors.slots[slot] == self.contacts[k, 1]:
                    self.shifts[slot] = self.contact_shifts[k]

    def transfer(self, double radius):
        """Move the overlaps of the last evaluation into the shifts. Return the largest change."""
        cdef int i, j, slot, axis, side
        cdef double square, shift, change = 0
        cdef int[4] own
        cdef Triple[double] here, outward
        cdef Doubles depth, old, new, live
        with nogil:
            self.contact_count = 0
            for i in range(self.n):
                for slot in range(
                    self.neighbors.first[i >> 3] + (i & 7), self.neighbors.first[(i >> 3) + 1], 8
                ):
                    j = self.neighbors.slots[slot] >> 2
                    square = 0
                    for axis in range(3):
                        shift = self.points[i, axis] - self.points[j, axis]
                        square += shift * shift
                    shift = max(0.0, self.shifts[slot] + (2 - sqrt(square)))
                    change = max(change, abs(shift - self.shifts[slot]))
                    self.shifts[slot] = shift
                    if shift > 0 and self.contact_count < self.contacts.shape[0]:
                        self.contacts[self.contact_count, 0] = i
                        self.contacts[self.contact_count, 1] = 4 * j
                        self.contact_shifts[self.contact_count] = shift
                        self.contact_count += 1
            for i in range(0, self.stride, 4):
                for j in range(4):
                    own[j] = 4 * (i + j)
                here.read_points(&self.points[0, 0], own)
                live.load(&self.live[i])
                for side in range(self.walls.count):
                    side_overlap[double](&self.walls.sides[side], here, radius, &depth, &outward)
                    old.load(&self.wall_shifts[side, i])
                    new = larger(old + depth, Doubles(0.0)) * live
                    new.store(&self.wall_shifts[side, i])
                    change = max(change, highest(larger(new - old, old - new)))
        return change

    def unload(self, double factor):
        """Scale every shift, to go with a pressure that is lower by this factor."""
        cdef int k
        for k in range(self.contact_count):
            self.contact_shifts[k] *= factor
        np.asarray(self.wall_shifts)[:] *= factor
