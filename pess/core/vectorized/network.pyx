"""The gaps that may close, and the linear algebra of Newton's method on them.

A state has a row for each sphere, and a last row that begins with the container's radius.
"""

cimport cython
from libc.math cimport sqrt
from libc.stdint cimport int64_t

from pess.core.meter cimport Meter
from pess.core.outline cimport Distance, from_edge
from pess.core.walls cimport Side, Walls, at

from .cholesky cimport Skyline, entry
from .neighbors cimport NeighborList

import numpy as np

LINK = np.dtype(
    [
        ("sphere", np.intc), ("other", np.intc), ("normal", float, 3), ("curvature", float),
        ("axes", np.intc), ("rate", float), ("sway", float),
    ],
    align=True,
)
# A centre that keeps less than this from an outline can reach into its corners.
cdef double NEARLY_ON_WALL = 0.1


@cython.final
cdef class Network:
    """All gaps between spheres, and to walls, that are below `reach`. For one thread at a time."""

    def __init__(self, state, Walls walls not None, double reach, Meter meter not None):
        state = np.ascontiguousarray(state)
        centers = state[:len(state) - 1]
        self.n, self.walls, self.meter = len(centers), walls.enclosure, meter
        self.owner = walls
        cdef int axis
        for axis in range(3):
            if self.walls.free[axis]:
                self.axes[self.ways] = axis
                self.ways += 1
        # In the order of the longest axis, neighbours are near each other in the matrix.
        along = centers.T.copy()
        order = along[(along.max(axis=1) - along.min(axis=1)).argmax()].argsort(kind="stable")
        self.rows = (self.ways * order.argsort()).astype(np.intc)

        listing = NeighborList(self.n, self.n, np.arange(self.n))
        listing.update(centers, 2 + reach)
        self.connect(state, listing.pairs(), self.edges_near(state, reach), reach)
        self.matrix = Skyline(self.row_starts())
        self.vector = np.zeros(4 * self.matrix.panels)
        meter.charge(11_500 + (40 + self.walls.count) * self.n)

    cdef edges_near(self, state, double reach):
        if self.walls.region == NULL:
            return np.empty((0, 2), dtype=np.intp)
        cdef double radius = state[self.n, 0], scale = at(self.walls.scale, radius)
        cdef double margin = max(at(self.walls.margin, radius), 0.0)
        self.extends = margin < NEARLY_ON_WALL
        pairs, _ = self.owner.outline.near(
            state[:self.n] / scale, (margin + reach) / scale, 0.9 * reach / scale, self.extends
        )
        return np.ascontiguousarray(pairs, dtype=np.intp)

    cdef connect(
        self, const double[:, ::1] state, const Py_ssize_t[:, ::1] pairs,
        const Py_ssize_t[:, ::1] edges, double reach,
    ):
        """Link each pair once, then the sides that are within reach, and then the edges."""
        self.check(state)
        cdef Py_ssize_t k, most = pairs.shape[0] + self.n * self.walls.count + edges.shape[0]
        cdef int sphere, side
        self.links = np.zeros(most, dtype=LINK)
        for k in range(pairs.shape[0]):
            if self.rows[pairs[k, 0]] > self.rows[pairs[k, 1]]:
                self.append(pairs[k, 0], pairs[k, 1])
        cdef Link trial
        for sphere in range(self.n):
            for side in range(self.walls.count):
                trial.sphere, trial.other = sphere, -1 - side
                if self.measure(&trial, &state[0, 0]) < reach:
                    self.append(sphere, -1 - side)
        for k in range(edges.shape[0]):
            self.append(edges[k, 0], -1 - self.walls.count - edges[k, 1])

        self.names = np.empty(self.count, dtype=np.int64)
        cdef int64_t[::1] names = self.names
        cdef int64_t one, other
        for k in range(self.count):
            one, other = self.links[k].sphere, self.links[k].other
            names[k] = (max(one, other) << 32) + min(one, other)

    cdef inline void append(self, int sphere, int other) noexcept:
        self.links[self.count].sphere, self.links[self.count].other = sphere, other
        self.count += 1

    cdef row_starts(self):
        """The first column of each row of the matrix. The last row, the radius's, is full."""
        cdef int[::1] starts = np.zeros(self.ways * self.n + 1, dtype=np.intc)
        cdef int k, row
        for row in range(self.ways * self.n):
            starts[row] = row - row % self.ways
        for k in range(self.count):
            if self.links[k].other >= 0:
                row = self.rows[self.links[k].sphere]
                starts[row] = min(starts[row], self.rows[self.links[k].other])
        for row in range(self.ways * self.n):
            starts[row] = starts[row - row % self.ways]
        return starts

    @property
    def factor_cost(self):
        return self.matrix.factor_cost

    @property
    def entries(self):
        """The size of the factor, in doubles."""
        return self.matrix.entries

    cdef check(self, const double[:, ::1] state):
        if state.shape[0] != self.n + 1 or state.shape[1] != 3:
            raise ValueError(f"expected {self.n + 1} rows of 3 numbers")

    cdef check_links(self, const double[::1] values):
        if values.shape[0] != self.count:
            raise ValueError(f"expected a number for each of {self.count} gaps")

    def gaps(self, const double[:, ::1] state not None):
        """Measure the gaps. The other methods work at the state that was measured last."""
        self.check(state)
        gaps = np.empty(self.count)
        self.find_gaps(state, gaps)
        return gaps

    cdef void find_gaps(self, const double[:, ::1] state, double[::1] out) noexcept nogil:
        cdef int k
        for k in range(self.count):
            out[k] = self.measure(&self.links[k], &state[0, 0])
        self.meter.charge(1500 + self.count)

    cdef inline double measure(self, Link* link, const double* state) noexcept nogil:
        cdef const double* here = state + 3 * link.sphere
        cdef const Side* side
        cdef double distance, room
        cdef int axis
        if link.other >= 0:
            link.axes = 3
            for axis in range(3):
                link.normal[axis] = here[axis] - state[3 * link.other + axis]
            distance = normalise(link)
            return distance - 2
        if -1 - link.other >= self.walls.count:
            return self.measure_edge(link, here, state[3 * self.n])
        side = &self.walls.sides[-1 - link.other]
        link.axes, link.rate = side.round_axes, side.distance.slope
        room = at(side.distance, state[3 * self.n]) - 1
        if not side.round_axes:
            for axis in range(3):
                link.normal[axis] = -side.normal[axis]
            return room + dot(link.normal, here)
        for axis in range(3):
            link.normal[axis] = -here[axis] if axis < link.axes else 0
        distance = normalise(link)
        link.curvature = -link.curvature
        return room - distance

    cdef inline double measure_edge(
        self, Link* link, const double* here, double radius
    ) noexcept nogil:
        cdef double scale = at(self.walls.scale, radius), x = here[0] / scale, y = here[1] / scale
        cdef Distance found = from_edge(
            &self.walls.region.edges[-1 - link.other - self.walls.count], x, y, self.extends
        )
        link.normal[0], link.normal[1], link.normal[2] = found.x, found.y, 0
        # Right at a vertex, the curvature says nothing of a step's worth of wall.
        link.axes, link.curvature = 2, min(max(found.curvature / scale, -100.0), 100.0)
        link.rate = (
            self.walls.scale.slope * (found.value - x * found.x - y * found.y)
            - self.walls.margin.slope
        )
        link.sway = self.walls.scale.slope * (y * found.x - x * found.y)
        return scale * found.value - at(self.walls.margin, radius)

    def rates(self, const double[:, ::1] step not None):
        """Return the terms of first and of second order in the change of the gaps along a step."""
        self.check(step)
        rates = np.empty((2, self.count))
        self.find_rates(step, rates)
        return rates

    cdef void find_rates(self, const double[:, ::1] step, double[:, ::1] out) noexcept nogil:
        cdef double[3] move
        cdef double along, square
        cdef const Link* link
        cdef int k, axis
        for k in range(self.count):
            link, square = &self.links[k], 0
            for axis in range(3):
                move[axis] = step[link.sphere, axis]
                if link.other >= 0:
                    move[axis] -= step[link.other, axis]
                if axis < link.axes:
                    square += move[axis] * move[axis]
            along = dot(link.normal, move)
            out[0, k] = along + link.rate * step[self.n, 0]
            square -= along * along
            if link.sway:
                along = link.normal[0] * move[1] - link.normal[1] * move[0]
                along -= link.sway * step[self.n, 0]
                square = along * along
            out[1, k] = link.curvature * square / 2
        self.meter.charge(500 + self.count // 3)

    def factor(
        self, const double[::1] stiffness not None, const double[::1] forces not None,
        double damping,
    ):
        """Factor the Hessian of springs that bear these forces, with `damping` on its diagonal.

        Return False if it is not positive definite, or if the meter runs out.
        """
        self.check_links(stiffness)
        self.check_links(forces)
        self.matrix.allocate()
        return self.find_factor(stiffness, forces, damping)

    cdef bint find_factor(
        self, const double[::1] stiffness, const double[::1] forces, double damping
    ) noexcept nogil:
        cdef int k
        self.matrix.clear()
        for k in range(self.matrix.size):
            entry(self.matrix, k, k)[0] = damping
        for k in range(self.count):
            self.add(&self.links[k], stiffness[k], forces[k] * self.links[k].curvature)
        self.meter.charge(1500 + 2 * self.count + self.matrix.entries // 50)
        return self.matrix.factor(self.meter)

    cdef inline void add(self, const Link* link, double along, double across) noexcept nogil:
        cdef int mine = self.rows[link.sphere], last = self.matrix.size - 1, theirs = 0, a, b
        cdef double term, part
        if link.other >= 0:
            theirs = self.rows[link.other]
        for a in range(self.ways):
            part = link.normal[self.axes[a]]
            for b in range(a + 1):
                term = (along + across) * part * link.normal[self.axes[b]]
                if a == b and self.axes[a] < link.axes:
                    term -= across
                entry(self.matrix, mine + a, mine + b)[0] += term
                if link.other >= 0:
                    entry(self.matrix, theirs + a, theirs + b)[0] += term
                    entry(self.matrix, mine + a, theirs + b)[0] = -term
                    entry(self.matrix, mine + b, theirs + a)[0] = -term
            if link.rate:
                entry(self.matrix, last, mine + a)[0] += along * link.rate * part
        if link.rate:
            entry(self.matrix, last, last)[0] += along * link.rate * link.rate
        if link.sway:
            entry(self.matrix, last, mine)[0] -= across * link.sway * link.normal[1]
            entry(self.matrix, last, mine + 1)[0] += across * link.sway * link.normal[0]
            entry(self.matrix, last, last)[0] -= across * link.sway * link.sway

    def response(self, const double[::1] forces not None, double pressure):
        """Return the step by which the factored springs would give way to these loads."""
        self.check_links(forces)
        if not self.matrix.values.shape[0]:
            raise ValueError("nothing has been factored")
        step = np.zeros((self.n + 1, 3))
        self.find_response(forces, pressure, step)
        return step

    cdef void find_response(
        self, const double[::1] forces, double pressure, double[:, ::1] out
    ) noexcept nogil:
        cdef int k, a, last = self.matrix.size - 1
        cdef const Link* link
        cdef double push
        self.vector[:] = 0
        self.vector[last] = -pressure
        for k in range(self.count):
            link = &self.links[k]
            for a in range(self.ways):
                push = forces[k] * link.normal[self.axes[a]]
                self.vector[self.rows[link.sphere] + a] += push
                if link.other >= 0:
                    self.vector[self.rows[link.other] + a] -= push
            if link.rate:
                self.vector[last] += forces[k] * link.rate
        self.matrix.solve(&self.vector[0])
        for k in range(self.n):
            for a in range(self.ways):
                out[k, self.axes[a]] = self.vector[self.rows[k] + a]
        out[self.n, 0] = self.vector[last]
        self.meter.charge(500 + self.count // 2 + self.matrix.solve_cost)


cdef inline double dot(const double* a, const double* b) noexcept nogil:
    return a[0] * b[0] + a[1] * b[1] + a[2] * b[2]


cdef inline double normalise(Link* link) noexcept nogil:
    """Scale the normal to unit length, and return the length that it had."""
    cdef double length = sqrt(dot(link.normal, link.normal))
    cdef int axis
    link.curvature = 1 / length if length > 1e-150 else 0
    for axis in range(3):
        link.normal[axis] *= link.curvature
    return length
