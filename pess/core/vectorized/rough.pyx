"""L-BFGS in single precision throughout, for minima whose E is wanted to about 1%.

It minimises the paper's E, as `minimize.pyx` does. Forces, steps and history never leave single
precision, and each pass over the state does several jobs at once.
"""

cimport cython
from libc.math cimport INFINITY, fabs, sqrt
from libc.stdint cimport int64_t
from libc.string cimport memcpy

from pess.core.lanes cimport Floats, Triple, highest, larger, total
from pess.core.meter cimport Meter
from pess.core.walls cimport Enclosure, Walls

from .forces cimport single_pairs, wall_forces
from .goal cimport (
    CALL_COST, CONVERGED, CROWDED, CUT, HOPELESS, ITERATIONS, STALLED, WINDOW, Goal, Status,
    converged, hopeless, longest_move,
)
from .lbfgs cimport History, Term
from .neighbors cimport NeighborList, padded

import numpy as np

from pess.core.buffers import aligned_floats
from pess.core.minimum import STATUSES, Minimum
from pess.core.walls import SPHERE

cdef double EPSILON = 2.0**-24
cdef int MOST_TRIALS = 12
# The list reaches a skin beyond contact. The skin is halved after CALM evaluations without a
# build, and doubled if one is due within QUICK.
cdef double WIDEST_SKIN = 0.7, THINNEST_SKIN = 0.1
cdef int CALM = 64, QUICK = 24
# A build is due once a sphere has crossed this share of the skin. A half would never miss a
# pair, but takes a third more builds. So a minimum stands only on a list that is sure.
cdef double MOST_DRIFT = 0.8


@cython.final
cdef class RoughMinimizer:
    """Minimises again and again, on buffers of its own. For one thread at a time."""

    # States are laid out as `Energy` describes.
    cdef int n, stride, size
    cdef double base_radius, radius_scale, pressure
    cdef Enclosure walls
    cdef Walls owner
    cdef NeighborList neighbors
    cdef History history
    cdef Meter meter
    cdef float[:, ::1] buffers
    # Rows of `buffers`. A successful trial trades places with the state.
    cdef float* z
    cdef float* gradient
    cdef float* trial
    cdef float* trial_gradient
    cdef float* direction
    # The trial at the last build of the list.
    cdef float* anchor
    cdef float* strain
    # 1 for a sphere, 0 for padding.
    cdef float[::1] live
    cdef double value, elastic, gradient_norm
    # Of the last trial: E, |g|^2, and for the change y of the gradient, direction . y and |y|^2.
    cdef double trial_elastic, trial_square, rise, change_square
    cdef double skin, drift
    cdef int64_t age, iterations, evaluations, builds, cost
    cdef bint cut

    def __init__(self, int n, int memory=5, Walls walls not None=SPHERE):
        if n < 1 or memory < 1:
            raise ValueError("the number of spheres and the memory must be at least 1")
        self.n = n
        self.stride = padded(n)
        self.size = (3 * self.stride + 32) & ~31
        self.radius_scale = max(1.0, sqrt(walls.mass(n)) / 3)
        self.walls, self.owner = walls.enclosure, walls
        self.neighbors = NeighborList(n, n, np.arange(n))
        self.live = (np.arange(self.stride) < n).astype(np.float32)
        self.history = History(self.size, memory)
        self.buffers = aligned_floats(7, self.size)
        self.z, self.gradient = &self.buffers[0, 0], &self.buffers[1, 0]
        self.trial, self.trial_gradient = &self.buffers[2, 0], &self.buffers[3, 0]
        self.direction, self.anchor = &self.buffers[4, 0], &self.buffers[5, 0]
        self.strain = &self.buffers[6, 0]

    def minimize(
        self,
        const double[:, ::1] centers not None,
        double radius,
        Meter meter not None,
        *,
        double pressure=0.0,
        double gtol=0.0,
        double relative_gtol=0.0,
        int64_t max_iterations=100_000,
        double ceiling=INFINITY,
        double foresight=10.0,
        double longest_step=1.0,
        double bar=INFINITY,
        double precision=0.0,
    ):
        """As `Minimizer.minimize`. It ends as "stalled" where single precision cannot tell."""
        cdef int n = self.n, stride = self.stride, i, axis
        if centers.shape[0] != n or centers.shape[1] != 3:
            raise ValueError(f"expected {n} rows of 3 coordinates")
        cdef Goal goal = Goal(
            gtol, relative_gtol, ceiling - pressure * radius, foresight, longest_step,
            bar - pressure * radius, precision, max_iterations,
        )
        cdef Status status
        relaxed = np.empty((n, 3))
        cdef double[:, ::1] out = relaxed
        self.meter, self.base_radius, self.pressure = meter, radius, pressure
        with nogil:
            self.buffers[:, :] = 0
            for i in range(n):
                for axis in range(3):
                    self.z[axis * stride + i] = centers[i, axis]
            status = self.descend(goal)
            for i in range(n):
                for axis in range(3):
                    out[i, axis] = self.z[axis * stride + i]
        return Minimum(
            relaxed, self.radius(self.z), self.elastic, self.gradient_norm, STATUSES[status],
            self.iterations, self.evaluations, self.builds,
        )

    def strains(self):
        """Return each sphere's sum of squared overlaps at the last evaluation."""
        return np.array(<float[:self.n]>self.strain, dtype=np.float64)

    def last_gradient(self):
        """Return the gradient where the last run ended: by the centres, and by the radius."""
        flat = np.array(<float[:3 * self.stride + 1]>self.gradient, dtype=np.float64)
        by_centers = flat[:3 * self.stride].reshape(3, self.stride)[:, :self.n].T
        return by_centers, flat[3 * self.stride] * self.radius_scale

    cdef inline double radius(self, const float* z) noexcept nogil:
        return self.base_radius + z[3 * self.stride] / self.radius_scale

    cdef inline double round_off(self) noexcept nogil:
        """The rounding error of one overlap."""
        return EPSILON * (max(fabs(self.radius(self.z)), self.walls.farthest) + 2)

    cdef Status descend(self, Goal goal) noexcept nogil:
        self.iterations = self.evaluations = self.builds = self.age = 0
        self.cost = CALL_COST
        self.skin = WIDEST_SKIN
        self.history.forget()
        self.evaluate_afresh()
        cdef double window_value = self.value, lowest_value = self.value
        cdef int64_t progress_at = 0, failed_at = -2
        cdef bint arrived, lost_in_rounding
        while True:
            if self.neighbors.crowded:
                return CROWDED
            if self.value < lowest_value:
                lowest_value, progress_at = self.value, self.iterations
            arrived = converged(goal, self.gradient_norm, self.elastic)
            lost_in_rounding = (
                not self.gradient_norm > 2 * self.round_off() * sqrt(self.n)
                or self.iterations - progress_at > 100
            )
            if arrived or lost_in_rounding:
                if not 2 * self.drift > self.skin:
                    return CONVERGED if arrived else STALLED
                self.evaluate_afresh()
                continue
            if self.cut:
                return CUT
            if self.iterations >= goal.max_iterations:
                return ITERATIONS
            if self.iterations % WINDOW == WINDOW - 1:
                if hopeless(goal, self.value, window_value):
                    return HOPELESS
                window_value = self.value
            if not self.line_search(goal):
                # A missed pair or a poor history may be to blame, but not twice in a row.
                self.history.forget()
                self.evaluate_afresh()
                if failed_at == self.iterations - 1 and not self.cut:
                    return STALLED
                failed_at = self.iterations
                lowest_value = window_value = INFINITY
            self.iterations += 1

    cdef bint line_search(self, Goal goal) noexcept nogil:
        """Step back from the unit step until the value falls.

        Where rounding hides the decrease, the slope alone decides.
        """
        cdef double start_slope, length, value, slope
        cdef double reach = longest_move(goal, self.gradient_norm, self.size)
        length = min(1.0, reach / self.find_direction(&start_slope))
        if not -INFINITY < start_slope < 0:
            return False
        cdef double elastic = fabs(self.elastic)
        cdef double noise = 8 * self.round_off() * sqrt(elastic) + 32 * EPSILON * elastic
        for _ in range(MOST_TRIALS):
            value = self.evaluate(length, False)
            slope = start_slope + self.rise
            if value <= self.value + 1e-4 * length * start_slope or (
                value <= self.value + noise and slope <= -0.8 * start_slope
            ):
                self.accept(value)
                self.history.admit(length * self.rise, self.change_square)
                return True
            if self.cut or self.neighbors.crowded:
                return False
            length *= min(max(-start_slope / self.rise, 0.1), 0.9) if slope > 0 else 0.5
        return False

    cdef double find_direction(self, double* slope) noexcept nogil:
        """Set the direction and the slope along it. Return its largest coordinate."""
        cdef float* direction = self.direction
        cdef const float* gradient = self.gradient
        cdef Floats a, b, zero = Floats(0.0), top = zero, along = zero
        cdef int i, size = self.size
        for i in range(0, size, 8):
            a.load(gradient + i)
            (zero - a).store(direction + i)
        cdef Term last = self.history.recur(direction)
        cdef Floats scale = Floats(last.scale), factor = Floats(last.factor)
        for i in range(0, size, 8):
            a.load(direction + i)
            b.load(last.vector + i)
            a = scale * (a + factor * b)
            a.store(direction + i)
            b.load(gradient + i)
            along = along + a * b
            top = larger(top, a * a)
        slope[0] = total(along)
        return sqrt(highest(top))

    cdef void evaluate_afresh(self) noexcept nogil:
        self.accept(self.evaluate(0, True))

    cdef void accept(self, double value) noexcept nogil:
        self.z, self.trial = self.trial, self.z
        self.gradient, self.trial_gradient = self.trial_gradient, self.gradient
        self.value, self.elastic = value, self.trial_elastic
        self.gradient_norm = sqrt(self.trial_square)

    cdef double evaluate(self, double length, bint afresh) noexcept nogil:
        """Try a step of this length. Return the objective, less its part at the base radius."""
        self.move(length)
        self.age += 1
        if afresh or not self.drift <= MOST_DRIFT * self.skin:
            self.renew(min(2 * self.skin, WIDEST_SKIN) if self.age < QUICK else self.skin)
        elif self.age >= CALM and self.skin > THINNEST_SKIN:
            self.renew(self.skin / 2)
        self.find_forces()
        self.compare_gradients(length)
        self.evaluations += 1
        self.cut = self.meter.charge(
            self.cost + 40 + self.neighbors.first[self.stride >> 3] // 12
            + self.stride * (5 + self.history.memory) // 12
        )
        self.cost = 0
        return self.trial_elastic + self.pressure * self.trial[3 * self.stride] / self.radius_scale

    cdef void move(self, double length) noexcept nogil:
        cdef Triple[float] here, other
        cdef Floats farthest = Floats(0.0), stretch = Floats(length)
        cdef int i, stride = self.stride
        cdef const float* z = self.z
        cdef const float* direction = self.direction
        cdef const float* anchor = self.anchor
        cdef float* trial = self.trial
        cdef float* points = &self.neighbors.points[0, 0]
        for i in range(0, stride, 8):
            here.load(z + i, stride)
            other.load(direction + i, stride)
            here = here + other * stretch
            here.store(trial + i, stride)
            here.write_points(points + 4 * i)
            other.load(anchor + i, stride)
            other = here - other
            farthest = larger(farthest, other.dot(other))
        trial[3 * stride] = z[3 * stride] + length * direction[3 * stride]
        self.drift = sqrt(highest(farthest))

    cdef void renew(self, double skin) noexcept nogil:
        self.skin, self.drift, self.age = skin, 0, 0
        self.neighbors.build(2 + skin)
        memcpy(self.anchor, self.trial, self.size * sizeof(float))
        self.builds += 1
        self.cost += self.neighbors.cost

    cdef void find_forces(self) noexcept nogil:
        cdef Triple[float] here, slope
        cdef Floats zero = Floats(0.0), energy = zero, wall = zero, depth, live, walls, pairs
        cdef const float* points = &self.neighbors.points[0, 0]
        cdef const int* slots = &self.neighbors.slots[0]
        cdef const int* first = &self.neighbors.first[0]
        cdef const float* trial = self.trial
        cdef float* gradient = self.trial_gradient
        cdef float* strain = self.strain
        cdef int i, start, stride = self.stride
        cdef double radius = self.radius(trial)
        for i in range(0, stride, 8):
            here.load(trial + i, stride)
            live.load(&self.live[i])
            walls = wall_forces[float](&self.walls, here, radius, live, &slope, &depth)
            start = first[i >> 3]
            pairs = single_pairs(here, points, slots + start, first[(i >> 3) + 1] - start, &slope)
            slope.store(gradient + i, stride)
            (pairs + walls).store(strain + i)
            energy = energy + (pairs * Floats(0.5) + walls)
            wall = wall + depth
        # To first order, undo the rounding of the radius: it would show as steps in E + p R.
        self.trial_elastic = total(energy) + 2 * total(wall) * (<double><float>radius - radius)
        if self.pressure:
            gradient[3 * stride] = (self.pressure - 2 * total(wall)) / self.radius_scale

    cdef void compare_gradients(self, double length) noexcept nogil:
        """Write the trial's step and change of gradient where the history may take them."""
        cdef Floats zero = Floats(0.0), rise = zero, change_square = zero, square = zero
        cdef Floats stretch = Floats(length), d, g, y
        cdef const float* direction = self.direction
        cdef const float* new = self.trial_gradient
        cdef const float* old = self.gradient
        cdef int i, row = self.history.spare_row()
        cdef float* step = &self.history.steps[row, 0]
        cdef float* change = &self.history.changes[row, 0]
        for i in range(0, self.size, 8):
            d.load(direction + i)
            g.load(new + i)
            y.load(old + i)
            y = g - y
            y.store(change + i)
            (d * stretch).store(step + i)
            rise = rise + d * y
            change_square = change_square + y * y
            square = square + g * g
        self.rise, self.change_square = total(rise), total(change_square)
        self.trial_square = total(square)
