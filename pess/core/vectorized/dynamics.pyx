"""Molecular dynamics at constant pressure, in single precision, under a point group.

Only one sphere of each orbit moves. Its images are placed by the group's matrices, and take
part as neighbours. The plain case is the group that holds the identity alone.
"""

cimport cython
from libc.math cimport sqrt
from libc.stdint cimport int64_t

from pess.core.lanes cimport Floats, Triple, below, larger, total
from pess.core.meter cimport Meter
from pess.core.rng cimport Random
from pess.core.walls cimport Enclosure, Walls

from .forces cimport side_overlap, smooth_pairs, wall_forces
from .motion cimport (
    BATH_INTERVAL, BATH_KEEPS, TIME_STEP, TOP_SPEED, TOP_WALL_SPEED, attraction_at, piston_mass,
)
from .neighbors cimport NeighborList, padded

import numpy as np

from pess.core.walls import SPHERE

# The list is not exact: to meet unseen, two spheres must run head-on for 0.5 each. That is rare
# enough for the bath to absorb the kick. With a drift of 0.9 at a cutoff of 2.65, anneals fail.
cdef double CUTOFF = 3.0, MOST_DRIFT = 0.75
# The bath reads runs of one table of noise, from random offsets.
cdef int NOISE_OFFSETS = 2048


@cython.final
cdef class Dynamics:
    """Spheres of unit mass in a container whose wall is a piston. For one thread at a time.

    `matrices` are the group's, the identity first. `images[g, i]` tells whether matrix g gives
    a new image of sphere i. The first spheres are held on an axis or a plane by `projectors`.
    """

    cdef int rows, stride
    cdef float[:, ::1] positions, velocities, anchor
    cdef float[::1] orbit_sizes, live, noise
    cdef float[:, :, ::1] matrices, projectors
    cdef NeighborList neighbors
    cdef Enclosure walls
    cdef Walls owner
    cdef Random random
    cdef readonly double radius
    cdef double wall_speed, wall_mass, attraction

    def __init__(
        self, matrices, images, projectors, Random random not None, Walls walls not None=SPHERE
    ):
        order, self.rows = images.shape
        if matrices.shape != (order, 3, 3) or len(projectors) > self.rows:
            raise ValueError("the matrices, images and projectors do not match")
        self.stride = padded(self.rows)
        self.matrices = np.ascontiguousarray(matrices, dtype=np.float32)
        self.projectors = np.ascontiguousarray(projectors, dtype=np.float32)
        shown = np.zeros((order, self.stride), dtype=np.float32)
        shown[:, :self.rows] = images
        self.live = shown[0]
        self.orbit_sizes = shown.sum(axis=0)
        self.neighbors = NeighborList(self.rows, shown.size, np.flatnonzero(shown))
        self.wall_mass = piston_mass(walls.mass(self.neighbors.sources.shape[0]))
        self.walls, self.owner = walls.enclosure, walls
        self.positions, self.velocities, self.anchor = np.zeros(
            (3, 3, self.stride), dtype=np.float32
        )
        self.random = random
        self.noise = random.in_cube(self.stride + NOISE_OFFSETS, sqrt(3)).ravel().astype(np.float32)

    def place(
        self, const double[:, ::1] centers not None, double radius, double temperature,
        double attraction=0,
    ):
        """Start from one centre for each orbit, with fresh velocities.

        A sphere gains the attraction, times the temperature, in the shell at the first wall.
        """
        if centers.shape[0] != self.rows or centers.shape[1] != 3:
            raise ValueError(f"expected {self.rows} rows of 3 coordinates")
        cdef int i, axis
        for i in range(self.rows):
            for axis in range(3):
                self.positions[axis, i] = centers[i, axis]
        self.radius, self.wall_speed, self.attraction = radius, 0, attraction
        self.bathe(0, temperature)
        self.place_images()

    def centers(self):
        """Return the centres of all spheres, images included."""
        return np.asarray(self.neighbors.points)[self.neighbors.sources, :3].astype(np.float64)

    def run(
        self, int64_t steps, const double[:] pressures not None,
        const double[:] temperatures not None, Meter meter not None,
    ):
        """Pass through the stages that the two arrays describe, in equal numbers of steps."""
        if not 0 < pressures.shape[0] == temperatures.shape[0]:
            raise ValueError("expected a pressure and a temperature for each stage")
        cdef int64_t step, stage, cost = 4000
        cdef bint stale = True
        with nogil:
            for step in range(steps):
                if stale:
                    self.neighbors.build(CUTOFF)
                    self.copy_anchor()
                    cost += 2 * self.neighbors.cost
                stage = step * pressures.shape[0] // steps
                stale = self.advance(pressures[stage], self.attraction * temperatures[stage])
                if step % BATH_INTERVAL == BATH_INTERVAL - 1:
                    self.bathe(BATH_KEEPS, temperatures[stage])
                self.place_images()
                cost += 14 + self.stride * (6 + self.walls.count) // 4
                cost += self.neighbors.points.shape[0] // 6
                if meter.charge(cost):
                    break
                cost = 0

    cdef void copy_anchor(self) noexcept nogil:
        cdef Triple[float] here
        cdef int i
        for i in range(0, self.stride, 8):
            here.load(&self.positions[0, i], self.stride)
            here.store(&self.anchor[0, i], self.stride)

    cdef bint advance(self, double pressure, double pull) noexcept nogil:
        """Take one leapfrog step. Return whether the list has gone stale."""
        cdef Triple[float] here, slope, velocity, origin
        cdef Floats zero = Floats(0.0), wall = zero, farthest = zero, depth, orbit_size, live
        cdef Floats time_step = Floats(TIME_STEP)
        cdef int i, start, stride = self.stride
        for i in range(0, stride, 8):
            here.load(&self.positions[0, i], stride)
            orbit_size.load(&self.orbit_sizes[i])
            live.load(&self.live[i])
            wall_forces[float](&self.walls, here, self.radius, live, &slope, &depth)
            wall = wall + (depth + depth) * orbit_size
            if pull:
                slope = slope - self.pulled(here, pull)
            start = self.neighbors.first[i >> 3]
            smooth_pairs(
                here, &self.neighbors.points[0, 0], &self.neighbors.slots[start],
                self.neighbors.first[(i >> 3) + 1] - start, &slope,
            )
            velocity.load(&self.velocities[0, i], stride)
            velocity = (velocity - slope * time_step).clipped(Floats(-TOP_SPEED), Floats(TOP_SPEED))
            velocity.store(&self.velocities[0, i], stride)
            here = here + velocity * time_step
            here.store(&self.positions[0, i], stride)
            origin.load(&self.anchor[0, i], stride)
            here = here - origin
            farthest = larger(farthest, here.dot(here))
        self.wall_speed += TIME_STEP * (total(wall) - pressure) / self.wall_mass
        self.wall_speed = min(max(self.wall_speed, -TOP_WALL_SPEED), TOP_WALL_SPEED)
        self.radius = max(1.0, self.radius + TIME_STEP * self.wall_speed)
        return below(Floats(MOST_DRIFT * MOST_DRIFT), farthest)

    cdef inline Triple[float] pulled(self, Triple[float] here, double energy) noexcept nogil:
        cdef Triple[float] outward
        cdef Floats depth
        side_overlap[float](&self.walls.sides[0], here, self.radius, &depth, &outward)
        return outward * (attraction_at(depth) * Floats(energy))

    cdef void bathe(self, double keep, double temperature) noexcept nogil:
        """Mix the velocities with thermal noise, and put held spheres back in their places."""
        cdef Floats kick, velocity, live, strength
        cdef int i, axis, offset
        for axis in range(3):
            strength = Floats(self.walls.free[axis] * sqrt(temperature * (1 - keep * keep)))
            offset = <int>(self.random.unit() * (self.noise.shape[0] - self.stride))
            for i in range(0, self.stride, 8):
                kick.load(&self.noise[offset + i])
                live.load(&self.live[i])
                velocity.load(&self.velocities[axis, i])
                ((Floats(keep) * velocity + strength * kick) * live).store(
                    &self.velocities[axis, i]
                )
        self.wall_speed *= keep
        for i in range(self.projectors.shape[0]):
            project(&self.projectors[i, 0, 0], &self.positions[0, i], self.stride)
            project(&self.projectors[i, 0, 0], &self.velocities[0, i], self.stride)

    cdef void place_images(self) noexcept nogil:
        cdef Triple[float] here, image
        cdef Triple[float] to_x, to_y, to_z
        cdef int i, g, stride = self.stride
        for i in range(0, stride, 8):
            here.load(&self.positions[0, i], stride)
            here.write_points(&self.neighbors.points[i, 0])
        for g in range(1, self.matrices.shape[0]):
            to_x.fill(&self.matrices[g, 0, 0])
            to_y.fill(&self.matrices[g, 1, 0])
            to_z.fill(&self.matrices[g, 2, 0])
            for i in range(0, stride, 8):
                here.load(&self.positions[0, i], stride)
                image.x = to_x.dot(here)
                image.y = to_y.dot(here)
                image.z = to_z.dot(here)
                image.write_points(&self.neighbors.points[g * stride + i, 0])


cdef inline void project(const float* matrix, float* vector, int stride) noexcept nogil:
    cdef float x = vector[0], y = vector[stride], z = vector[2 * stride]
    cdef int axis
    for axis in range(3):
        vector[axis * stride] = (
            matrix[3 * axis] * x + matrix[3 * axis + 1] * y + matrix[3 * axis + 2] * z
        )
