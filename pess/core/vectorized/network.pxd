cimport cython

from pess.core.meter cimport Meter
from pess.core.walls cimport Enclosure, Walls

from .cholesky cimport Skyline

cdef struct Link:
    # The other is a sphere that comes earlier in the matrix, or -1 less the number of a wall:
    # first the sides, and then the edges of the outline.
    int sphere, other
    # The gap's gradient by the sphere's centre, and its curvature across the first `axes` axes.
    double[3] normal
    double curvature
    int axes
    # The gap's rate with the radius, and the speed at which that draws the wall past the sphere.
    double rate, sway


@cython.final
cdef class Network:
    cdef int n, count, ways
    cdef Enclosure walls
    cdef Walls owner
    cdef bint extends
    cdef Link[::1] links
    # The axes that are not frozen, and each sphere's first row in the matrix.
    cdef int[3] axes
    cdef int[::1] rows
    cdef Skyline matrix
    cdef double[::1] vector
    cdef Meter meter
    # A number for each gap, which it has in any network of these spheres.
    cdef readonly object names

    cdef edges_near(self, state, double reach)
    cdef connect(
        self, const double[:, ::1] state, const Py_ssize_t[:, ::1] pairs,
        const Py_ssize_t[:, ::1] edges, double reach,
    )
    cdef inline void append(self, int sphere, int other) noexcept
    cdef row_starts(self)
    cdef check(self, const double[:, ::1] state)
    cdef check_links(self, const double[::1] values)
    cdef inline double measure(self, Link* link, const double* state) noexcept nogil
    cdef inline double measure_edge(
        self, Link* link, const double* here, double radius
    ) noexcept nogil
    cdef inline void add(self, const Link* link, double along, double across) noexcept nogil

    # These do the work of `gaps`, `rates`, `factor` and `response`, on arrays that are checked.
    cdef void find_gaps(self, const double[:, ::1] state, double[::1] out) noexcept nogil
    cdef void find_rates(self, const double[:, ::1] step, double[:, ::1] out) noexcept nogil
    cdef bint find_factor(
        self, const double[::1] stiffness, const double[::1] forces, double damping
    ) noexcept nogil
    cdef void find_response(
        self, const double[::1] forces, double pressure, double[:, ::1] out
    ) noexcept nogil
