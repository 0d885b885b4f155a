"""Molecular dynamics of eight replicas of one packing, one in each vector lane.

Replicas keep nearly the same neighbours, so they share one list in which a pair stands once.
Nothing is gathered, and no two lanes write to one place.
"""

cimport cython
from libc.math cimport sqrt
from libc.stdint cimport int64_t

from pess.core.lanes cimport Couple, Floats, below, larger, root, smaller
from pess.core.meter cimport Meter
from pess.core.outline cimport Cell, estimate
from pess.core.rng cimport Random
from pess.core.walls cimport MOST_SIDES, Enclosure, Side, Walls, at

from .forces cimport Sizing, outline_forces, side_overlap, sizing_at
from .motion cimport (
    BATH_INTERVAL, BATH_KEEPS, PULL_GAP, PULL_REACH, TIME_STEP, TOP_SPEED, TOP_WALL_SPEED,
    attraction_at, piston_mass,
)
from .shared_list cimport ROW, Pairs, Point, SharedList, Solid

import numpy as np

from pess.core.buffers import aligned_floats

LANES = 8

# Velocities are kept in this unit, in which a pair's kick needs no factor.
cdef double SPEED_UNIT = TIME_STEP / 4
# The steps between two looks at the lists.
cdef int BURST = 4
# A sphere is listed for a wall within this gap, until the radius has changed by a part of it.
cdef double WALL_CUTOFF = 0.7, WALL_DRIFT = 0.1
# The bath reads one table of noise, so many floats at a time, from random offsets.
cdef int NOISE_RUN = 32 * ROW, NOISE_OFFSETS = 3 * 1024
cdef float[::1] NOISE = (
    Random(0).in_cube((NOISE_RUN + NOISE_OFFSETS) // 3, sqrt(3)).ravel().astype(np.float32)
)


@cython.final
cdef class Replicas:
    """Each has its own piston, pressure and temperature. For one thread at a time."""

    cdef int n
    cdef Enclosure walls
    cdef Walls owner
    cdef Random random
    cdef SharedList pairs
    cdef float[:, ::1] state
    cdef float* positions
    cdef float* velocities
    # For each side, and last for the outline: the rows of the spheres near it, and their number.
    cdef int[:, ::1] at_wall
    cdef int[MOST_SIDES + 1] at_wall_counts
    # A radius is the base and its lane's growth, which rounding would otherwise swallow.
    cdef double base_radius, wall_mass
    cdef float[8] growth, listed_growth, wall_speed, attraction
    cdef bint is_attracted, is_listed
    cdef int64_t burst_cost

    def __init__(self, int n, Walls walls not None, Random random not None):
        if n < 1:
            raise ValueError("the number of spheres must be at least 1")
        self.n, self.random, self.walls, self.owner = n, random, walls.enclosure, walls
        self.wall_mass = piston_mass(walls.mass(n))
        self.pairs = SharedList(n, not self.walls.free[2])
        self.state = aligned_floats(2, ROW * n)
        self.positions, self.velocities = &self.state[0, 0], &self.state[1, 0]
        self.at_wall = np.empty((self.walls.count + 1, n), dtype=np.intc)

    def place(
        self, const double[:, :, ::1] centers not None, const double[::1] radii not None,
        const double[::1] temperatures not None, const double[::1] attractions not None,
    ):
        """A sphere gains its lane's attraction, times the temperature, at the first wall."""
        if (centers.shape[0], centers.shape[1], centers.shape[2]) != (8, self.n, 3):
            raise ValueError(f"expected 8 times {self.n} rows of 3 coordinates")
        if not radii.shape[0] == temperatures.shape[0] == attractions.shape[0] == 8:
            raise ValueError("expected one number for each of the 8 lanes")
        cdef int lane, i, axis
        self.base_radius, self.is_attracted, self.is_listed = radii[0], False, False
        with nogil:
            for lane in range(8):
                self.growth[lane] = radii[lane] - radii[0]
                self.attraction[lane] = attractions[lane]
                self.is_attracted |= attractions[lane] != 0
                for i in range(self.n):
                    for axis in range(3):
                        self.positions[ROW * i + 8 * axis + lane] = centers[lane, i, axis]
            self.state[1, :] = 0
            self.wall_speed[:] = [0, 0, 0, 0, 0, 0, 0, 0]
            self.bathe(0, narrowed(&temperatures[0]))

    def centers(self):
        rows = np.asarray(self.state[0]).reshape(self.n, 3, 8)
        return np.ascontiguousarray(rows.transpose(2, 0, 1), dtype=np.float64)

    def radii(self):
        return np.array(self.growth) + self.base_radius

    def run(
        self, int64_t steps, const double[:, ::1] pressures not None,
        const double[:, ::1] temperatures not None, Meter meter not None, double keep=BATH_KEEPS,
    ):
        """Pass through the rows of the two tables, which have a column for each lane.

        At each turn of the bath, the velocities keep the share `keep`.
        """
        cdef int64_t rows = pressures.shape[0], bursts = max(steps // BURST, 1), burst, row
        cdef bint has_lanes = pressures.shape[1] == temperatures.shape[1] == 8
        if not (has_lanes and 0 < rows == temperatures.shape[0]):
            raise ValueError("expected two tables with a column for each of the 8 lanes")
        cdef Floats pressure, temperature, pull
        meter.charge(4000)
        with nogil:
            for burst in range(bursts):
                row = burst * rows // bursts
                pressure = narrowed(&pressures[row, 0])
                temperature = narrowed(&temperatures[row, 0])
                pull.load(self.attraction)
                self.keep_lists(meter)
                for _ in range(BURST):
                    self.advance(pressure, pull * temperature)
                if (burst + 1) % (BATH_INTERVAL // BURST) == 0:
                    self.bathe(keep, temperature)
                if meter.charge(self.burst_cost):
                    break

    def energies(self):
        """Return the elastic energy of each lane."""
        cdef Solid here, apart
        cdef Pairs pairs = self.pairs.near
        cdef Floats zero = Floats(0.0), energy = zero, lack, walls
        cdef float[8] found
        cdef int i, k
        for i in range(self.n):
            here.load(self.positions + ROW * i, 8)
            for k in range(pairs.first[i], pairs.first[i + 1]):
                apart.load(self.positions + pairs.others[k], 8)
                apart = here - apart
                lack = larger(Floats(4.0) - apart.dot(apart), zero)
                energy = energy + lack * lack
        self.press_walls(zero, zero, &walls)
        (energy * Floats(1 / 16.0) + walls).store(found)
        return np.array(found)

    cdef void keep_lists(self, Meter meter) noexcept nogil:
        cdef Floats grown, listed
        grown.load(self.growth)
        listed.load(self.listed_growth)
        grown = grown - listed
        if not self.is_listed or self.pairs.is_stale(self.positions):
            self.pairs.renew(self.positions, not self.is_listed, meter)
        elif not below(Floats(WALL_DRIFT * WALL_DRIFT), grown * grown):
            return
        self.list_walls()
        self.is_listed, self.listed_growth = True, self.growth
        self.burst_cost = BURST * self.step_cost()
        meter.charge(self.n * (1 + self.walls.count) // 2)

    cdef int64_t step_cost(self) noexcept nogil:
        """The parts are in ninths of a unit of work."""
        cdef int64_t pairs = self.pairs.near.first[self.n]
        cdef int64_t cost = 60 + 5 * self.n + (4 if self.pairs.is_planar else 6) * pairs
        cdef int k
        for k in range(self.walls.count):
            cost += (14 if self.walls.sides[k].round_axes else 7) * self.at_wall_counts[k]
        return (cost + 300 * self.at_wall_counts[self.walls.count]) // 9

    cdef inline Floats beyond(self, const Side* side) noexcept nogil:
        """How far a side lies beyond its place at the base radius."""
        cdef Floats growth
        growth.load(self.growth)
        return growth * Floats(side.distance.slope)

    cdef void list_walls(self) noexcept nogil:
        cdef Solid here, outward
        cdef Floats depth, least
        cdef const Side* side
        cdef float place
        cdef int k, i, used
        for k in range(self.walls.count):
            side, used = &self.walls.sides[k], 0
            place = at(side.distance, self.base_radius)
            least = self.beyond(side) - Floats(WALL_CUTOFF)
            if k == 0 and self.is_attracted:
                least = least - Floats(PULL_GAP + PULL_REACH - WALL_CUTOFF)
            for i in range(0, ROW * self.n, 24):
                here.load(self.positions + i, 8)
                side_overlap[float](side, here, place, &depth, &outward)
                self.at_wall[k, used] = i
                used += below(least, depth) != 0
            self.at_wall_counts[k] = used
        if self.walls.region != NULL:
            self.list_outline()

    cdef void list_outline(self) noexcept nogil:
        cdef const Cell* cell
        cdef Sizing[8] sizings
        cdef double depth, error, inverse
        cdef int lane, i, used = 0
        self.size_outline(sizings)
        for i in range(0, ROW * self.n, 24):
            for lane in range(8):
                inverse = sizings[lane].inverse
                depth = estimate(
                    self.walls.region, self.positions[i + lane] * inverse,
                    self.positions[i + 8 + lane] * inverse, &error, &cell,
                )
                if depth - error < sizings[lane].margin + WALL_CUTOFF * inverse:
                    self.at_wall[self.walls.count, used] = i
                    used += 1
                    break
        self.at_wall_counts[self.walls.count] = used

    cdef void size_outline(self, Sizing* sizings) noexcept nogil:
        cdef int lane
        for lane in range(8):
            sizings[lane] = sizing_at(&self.walls, self.base_radius + self.growth[lane])

    cdef inline Floats press_walls(self, Floats kick, Floats pull, Floats* stored) noexcept nogil:
        """Add the walls' forces, times `kick`, to the velocities. Return those on the piston."""
        cdef Solid here, outward, velocity
        cdef Floats zero = Floats(0.0), load = zero, energy = zero, depths, depth, overlap, beyond
        cdef float* velocities = self.velocities
        cdef const float* positions = self.positions
        cdef const int* rows
        cdef Side side
        cdef Sizing[8] sizings
        cdef float place
        cdef int k, i
        cdef bint pulls
        for k in range(self.walls.count):
            side, rows, depths = self.walls.sides[k], &self.at_wall[k, 0], zero
            place, beyond = at(side.distance, self.base_radius), self.beyond(&side)
            pulls = k == 0 and self.is_attracted
            for i in range(self.at_wall_counts[k]):
                here.load(positions + rows[i], 8)
                side_overlap[float](&side, here, place, &depth, &outward)
                depth = depth - beyond
                overlap = larger(depth, zero)
                depths = depths + overlap
                if stored != NULL:
                    energy = energy + overlap * overlap
                overlap = overlap + overlap
                if pulls:
                    overlap = overlap - attraction_at(depth) * pull
                velocity.load(velocities + rows[i], 8)
                (velocity - outward * (overlap * kick)).store(velocities + rows[i], 8)
            load = load + depths * Floats(side.distance.slope)
        if self.walls.region != NULL:
            self.size_outline(sizings)
            rows = &self.at_wall[self.walls.count, 0]
            for i in range(self.at_wall_counts[self.walls.count]):
                here.load(positions + rows[i], 8)
                outward.clear()
                energy = energy + outline_forces[float](
                    &self.walls, here, sizings, 1, Floats(1.0), &outward, &load
                )
                velocity.load(velocities + rows[i], 8)
                (velocity - outward * kick).store(velocities + rows[i], 8)
        if stored != NULL:
            stored[0] = energy
        return load + load

    cdef void advance(self, Floats pressure, Floats pull) noexcept nogil:
        """Take one leapfrog step."""
        cdef Floats speed, growth
        cdef Floats load = self.press_walls(Floats(TIME_STEP / SPEED_UNIT), pull, NULL)
        if self.pairs.is_planar:
            move_spheres(<Couple*>NULL, self.positions, self.velocities, self.pairs.near, self.n)
        else:
            move_spheres(<Solid*>NULL, self.positions, self.velocities, self.pairs.near, self.n)
        speed.load(self.wall_speed)
        speed = speed + (load - pressure) * Floats(TIME_STEP / self.wall_mass)
        speed = smaller(larger(speed, Floats(-TOP_WALL_SPEED)), Floats(TOP_WALL_SPEED))
        speed.store(self.wall_speed)
        growth.load(self.growth)
        larger(growth + speed * Floats(TIME_STEP), Floats(1 - self.base_radius)).store(self.growth)

    cdef void bathe(self, double keep, Floats temperature) noexcept nogil:
        """Mix the velocities with thermal noise."""
        cdef Floats kept = Floats(keep), velocity, kick
        cdef Floats strength = root(temperature * Floats(1 - keep * keep)) * Floats(1 / SPEED_UNIT)
        cdef const float* noise
        cdef float* velocities = self.velocities
        cdef int start, i, axis, size = ROW * self.n
        start = 0
        while start < size:
            noise = &NOISE[<int>(self.random.unit() * NOISE_OFFSETS)]
            for axis in range(3):
                if self.walls.free[axis]:
                    for i in range(8 * axis, min(NOISE_RUN, size - start), 24):
                        velocity.load(velocities + start + i)
                        kick.load(noise + i)
                        (kept * velocity + strength * kick).store(velocities + start + i)
            start += NOISE_RUN
        velocity.load(self.wall_speed)
        (velocity * kept).store(self.wall_speed)


cdef inline Floats narrowed(const double* values) noexcept nogil:
    cdef float[8] singles
    cdef Floats lanes
    cdef int lane
    for lane in range(8):
        singles[lane] = values[lane]
    lanes.load(singles)
    return lanes


cdef void move_spheres(
    Point* _kind, float* positions, float* velocities, Pairs pairs, int n
) noexcept nogil:
    """Under the law (4 - d^2)^2 / 16, which is the overlap squared where that is small.

    A sphere lists only later ones. So once its row is done it has all its kicks, and may move.
    Each turn of the inner loop measures the next pair, so that the processor need not wait.
    """
    cdef Point here, velocity, push, ahead, other
    cdef Floats square
    cdef Floats zero = Floats(0.0), four = Floats(4.0), stride = Floats(TIME_STEP * SPEED_UNIT)
    cdef Floats top = Floats(TOP_SPEED / SPEED_UNIT), bottom = zero - top
    cdef const int* entry = pairs.others
    cdef const int* end
    cdef Py_ssize_t i, row, row_ahead
    for i in range(n):
        here.load(positions + ROW * i, 8)
        velocity.load(velocities + ROW * i, 8)
        end = pairs.others + pairs.first[i + 1]
        if entry != end:
            row = entry[0]
            entry += 1
            push.load(positions + row, 8)
            push = here - push
            square = push.dot(push)
            while entry != end:
                row_ahead = entry[0]
                entry += 1
                ahead.load(positions + row_ahead, 8)
                ahead = here - ahead
                push = push * larger(four - square, zero)
                square = ahead.dot(ahead)
                velocity = velocity + push
                other.load(velocities + row, 8)
                (other - push).store(velocities + row, 8)
                push, row = ahead, row_ahead
            push = push * larger(four - square, zero)
            velocity = velocity + push
            other.load(velocities + row, 8)
            (other - push).store(velocities + row, 8)
        velocity = velocity.clipped(bottom, top)
        velocity.store(velocities + ROW * i, 8)
        (here + velocity * stride).store(positions + ROW * i, 8)
