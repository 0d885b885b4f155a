"""The L-BFGS loop: the paper's Algorithm 5, with any energy and any upkeep of the list."""

cimport cython
from libc.math cimport INFINITY, fabs, sqrt
from libc.stdint cimport int64_t

from pess.core.lanes cimport Doubles, highest, larger, total
from pess.core.meter cimport Meter

from .energy cimport Energy
from .goal cimport (
    CALL_COST, CONVERGED, CROWDED, CUT, HOPELESS, ITERATIONS, STALLED, WINDOW, Goal, Status,
    converged, hopeless, longest_move,
)
from .lbfgs cimport History
from .upkeep cimport Upkeep

import numpy as np

from pess.core.minimum import STATUSES, Minimum

cdef int MOST_TRIALS = 24


cdef inline double dot(const double* u, const double* v, int size) noexcept nogil:
    cdef Doubles[4] sums
    cdef Doubles a, b
    cdef int i, k
    for k in range(4):
        sums[k] = Doubles(0.0)
    for i in range(0, size, 16):
        for k in range(4):
            a.load(u + i + 4 * k)
            b.load(v + i + 4 * k)
            sums[k] = sums[k] + a * b
    return total((sums[0] + sums[1]) + (sums[2] + sums[3]))


cdef inline double largest_size(const double* u, int size) noexcept nogil:
    cdef Doubles a, b, top = Doubles(0.0)
    cdef int i
    for i in range(0, size, 8):
        a.load(u + i)
        b.load(u + i + 4)
        top = larger(top, larger(a * a, b * b))
    return sqrt(highest(top))


@cython.final
cdef class Minimizer:
    """Minimises one energy again and again, on buffers of its own. For one thread at a time."""

    cdef readonly Energy energy
    cdef readonly Upkeep upkeep
    cdef History history
    cdef Meter meter
    cdef double[:, ::1] buffers
    # Rows of `buffers`. A successful trial trades places with the state.
    cdef double* z
    cdef double* gradient
    cdef double* trial
    cdef double* trial_gradient
    cdef double* direction
    cdef double value, gradient_norm
    cdef int64_t iterations, evaluations
    cdef bint cut

    def __init__(self, Energy energy not None, Upkeep upkeep not None, int memory=5):
        if memory < 1:
            raise ValueError("the memory must be at least 1")
        self.energy = upkeep.energy = energy
        self.upkeep = upkeep
        self.history = History(energy.size, memory)
        self.buffers = np.zeros((5, energy.size))
        self.z, self.gradient = &self.buffers[0, 0], &self.buffers[1, 0]
        self.trial, self.trial_gradient = &self.buffers[2, 0], &self.buffers[3, 0]
        self.direction = &self.buffers[4, 0]

    def minimize(
        self,
        const double[:, ::1] centers not None,
        double radius,
        Meter meter not None,
        *,
        double pressure=0.0,
        double penalty=0.0,
        double gtol=0.0,
        double relative_gtol=0.0,
        int64_t max_iterations=100_000,
        double ceiling=INFINITY,
        double foresight=10.0,
        double longest_step=1.0,
        double bar=INFINITY,
        double precision=0.0,
    ):
        """Minimise E + pressure * R + penalty * R^2; with neither term, E at a fixed radius.

        The run converges at |g| <= gtol + relative_gtol * sqrt(E). It is given up as hopeless
        once `foresight` times its recent descent would not take it below `ceiling`, or
        once that is less than `precision` and would not take it below `bar`. No step moves a
        coordinate further than `longest_step`.
        """
        cdef int n = self.energy.n, stride = self.energy.stride, i, axis
        if centers.shape[0] != n or centers.shape[1] != 3:
            raise ValueError(f"expected {n} rows of 3 coordinates")
        cdef double constant = (pressure + penalty * radius) * radius
        cdef Goal goal = Goal(
            gtol, relative_gtol, ceiling - constant, foresight, longest_step, bar - constant,
            precision, max_iterations,
        )
        cdef Status status
        relaxed = np.empty((n, 3))
        cdef double[:, ::1] out = relaxed
        self.meter = meter
        self.energy.base_radius = radius
        self.energy.pressure = pressure
        self.energy.penalty = penalty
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
            relaxed, self.energy.radius(self.z), self.energy.elastic, self.gradient_norm,
            STATUSES[status], self.iterations, self.evaluations, self.upkeep.builds,
        )

    def strains(self):
        """Return each sphere's sum of squared overlaps at the last evaluation."""
        return np.array(self.energy.strain[:self.energy.n])

    def last_gradient(self):
        """Return the gradient where the last run ended: by the centres, and by the radius."""
        cdef int stride = self.energy.stride
        flat = np.array(<double[:3 * stride + 1]>self.gradient)
        by_centers = flat[:3 * stride].reshape(3, stride)[:, :self.energy.n].T
        return by_centers, flat[3 * stride] * self.energy.radius_scale

    cdef double evaluate(self, const double* z, double* gradient) noexcept nogil:
        self.upkeep.before_evaluation(z)
        cdef double value = self.energy.evaluate(z, gradient)
        self.evaluations += 1
        self.cut = self.meter.charge(
            self.energy.cost + self.upkeep.cost + 50 + self.energy.n * self.history.memory // 5
        )
        self.upkeep.cost = 0
        return value

    cdef void evaluate_state(self) noexcept nogil:
        self.value = self.evaluate(self.z, self.gradient)
        self.gradient_norm = sqrt(dot(self.gradient, self.gradient, self.energy.size))

    cdef double round_off(self) noexcept nogil:
        """The rounding error of one overlap."""
        cdef double reach = max(fabs(self.energy.radius(self.z)), self.energy.walls.farthest)
        return self.energy.epsilon * (reach + 2)

    cdef double noise(self) noexcept nogil:
        """A generous estimate of the rounding error of the objective."""
        cdef double elastic = fabs(self.energy.elastic)
        return 8 * self.round_off() * sqrt(elastic) + 32 * self.energy.epsilon * elastic

    cdef Status descend(self, Goal goal) noexcept nogil:
        self.iterations = self.evaluations = self.upkeep.builds = 0
        self.upkeep.cost = CALL_COST
        self.history.forget()
        self.upkeep.start(self.z)                                         # lines 1-2
        self.evaluate_state()
        cdef Status status
        cdef int64_t confirmed_at = 0
        cdef double before
        while True:
            status = self.iterate(goal)
            if self.iterations == confirmed_at or status == CROWDED:
                return status
            confirmed_at = self.iterations
            before = self.value
            if not self.upkeep.confirm(self.z):
                return status
            self.evaluate_state()
            if status == STALLED and self.value <= before + self.noise():
                return status

    cdef Status iterate(self, Goal goal) noexcept nogil:
        cdef double window_value = self.value, lowest_value = self.value
        cdef double lowest_norm = INFINITY
        cdef int64_t progress_at = self.iterations
        while True:                                                       # line 3
            if self.energy.neighbors.crowded:
                return CROWDED
            if converged(goal, self.gradient_norm, self.energy.elastic):  # line 16
                return CONVERGED
            if self.cut:
                return CUT
            if self.iterations >= goal.max_iterations:
                return ITERATIONS

            if self.gradient_norm < lowest_norm or self.value < lowest_value - self.noise():
                lowest_norm = min(lowest_norm, self.gradient_norm)
                lowest_value = self.value
                progress_at = self.iterations
            if (
                self.iterations - progress_at > 200 + self.energy.n
                or not self.gradient_norm > 0.5 * self.round_off() * sqrt(self.energy.n)
            ):
                return STALLED
            if self.iterations % WINDOW == WINDOW - 1:
                if hopeless(goal, self.value, window_value):
                    return HOPELESS
                window_value = self.value

            self.history.two_loop_recursion(                              # line 4
                self.gradient, self.gradient_norm, self.direction
            )
            if not self.line_search(goal):                                # lines 5-6
                self.evaluate_state()
                if self.history.count == 0 and not self.cut:
                    return STALLED
                self.history.forget()
                continue
            self.iterations += 1
            if self.upkeep.after_iteration(self.z):                       # lines 7-15
                self.evaluate_state()

    cdef bint line_search(self, Goal goal) noexcept nogil:
        """Step to a point that meets the Wolfe conditions. The unit step mostly does.

        Where rounding hides the decrease, the slope alone decides: the approximate Wolfe
        conditions of Hager and Zhang (2005).
        """
        cdef int size = self.energy.size, i, attempt
        cdef double start_slope = dot(self.gradient, self.direction, size)
        if not -INFINITY < start_slope < 0:
            return False
        cdef double noise = self.noise()
        cdef double reach = longest_move(goal, self.gradient_norm, size)
        cdef double longest = reach / largest_size(self.direction, size)
        cdef double length = min(1.0, longest), low = 0, high = INFINITY
        cdef double low_slope = start_slope, high_slope = 0, value, slope, share
        cdef bint descends, flattens
        cdef Doubles a, b
        for attempt in range(MOST_TRIALS):
            for i in range(0, size, 4):
                a.load(self.z + i)
                b.load(self.direction + i)
                (a + Doubles(length) * b).store(self.trial + i)
            value = self.evaluate(self.trial, self.trial_gradient)
            slope = dot(self.trial_gradient, self.direction, size)
            descends = value <= self.value + 1e-4 * length * start_slope or (
                value <= self.value + noise and slope <= -0.8 * start_slope
            )
            flattens = slope >= 0.9 * start_slope or length >= longest
            if descends and (flattens or attempt >= MOST_TRIALS // 2):
                self.accept(length, value)
                return True
            if self.cut or self.energy.neighbors.crowded:
                return False
            if descends:
                low, low_slope = length, slope
            else:
                high, high_slope = length, slope
            if high == INFINITY:
                length = min(4 * length, longest)
            else:
                share = low_slope / (low_slope - high_slope) if high_slope > 0 else 0.5
                length = low + (high - low) * min(max(share, 0.1), 0.9)
        return False

    cdef void accept(self, double length, double value) noexcept nogil:
        self.history.remember(
            self.direction, length, self.gradient, self.trial_gradient, self.gradient_norm
        )
        self.z, self.trial = self.trial, self.z
        self.gradient, self.trial_gradient = self.trial_gradient, self.gradient
        self.value = value
        self.gradient_norm = sqrt(dot(self.gradient, self.gradient, self.energy.size))
