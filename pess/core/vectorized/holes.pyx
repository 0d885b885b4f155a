"""Finding the places where one more sphere would overlap the least."""

from pess.core.lanes cimport Floats, Triple
from pess.core.meter cimport Meter
from pess.core.walls cimport Enclosure, Walls

from .forces cimport smooth_pairs, wall_forces
from .neighbors cimport NeighborList, padded

import numpy as np

# Probes slide downhill in a few rounds, each on a new list.
cdef int ROUNDS = 2, STEPS = 8
cdef double STEP_LENGTH = 0.3, CUTOFF = 2.8
# Probes that end nearer to each other than this found the same hole.
cdef double DISTINCT = 0.9


def find_holes(
    const double[:, ::1] centers not None, Walls walls not None, double radius, scatter,
    int most, Meter meter not None,
):
    """Return up to `most` holes, the roomiest first, by letting probes slide into them.

    `scatter(count)` draws the probes.
    """
    if centers.shape[1] != 3 or centers.shape[0] < 1 or most < 1:
        raise ValueError("expected rows of 3 coordinates, and a positive count")
    cdef int n = centers.shape[0], count = padded(2 * n + 32)
    cdef NeighborList neighbors = NeighborList(count, count + n, np.arange(count, count + n))
    probes = np.ascontiguousarray(scatter(count).T, dtype=np.float32)
    if probes.shape != (3, count):
        raise ValueError(f"expected {count} probes")
    energies = np.empty(count, dtype=np.float32)
    np.asarray(neighbors.points)[count:count + n, :3] = centers
    cdef float[:, ::1] probe_view = probes
    cdef float[::1] energy_view = energies
    with nogil:
        slide(neighbors, &walls.enclosure, probe_view, radius, energy_view)
    meter.charge(6000 + ROUNDS * (neighbors.cost + STEPS * count))
    return distinct(probes, np.argsort(energies, kind="stable"), most)


cdef void slide(
    NeighborList neighbors, const Enclosure* enclosure, float[:, ::1] probes, float radius,
    float[::1] energies,
) noexcept nogil:
    cdef Triple[float] here, slope
    cdef Floats depth, walls, pairs, one = Floats(1.0)
    cdef int i, start, _round, _step, count = probes.shape[1]
    for _round in range(ROUNDS):
        for i in range(0, count, 8):
            here.load(&probes[0, i], count)
            here.write_points(&neighbors.points[i, 0])
        neighbors.build(CUTOFF)
        for _step in range(STEPS):
            for i in range(0, count, 8):
                here.load(&probes[0, i], count)
                walls = wall_forces[float](enclosure, here, radius, one, &slope, &depth)
                start = neighbors.first[i >> 3]
                pairs = smooth_pairs(
                    here, &neighbors.points[0, 0], &neighbors.slots[start],
                    neighbors.first[(i >> 3) + 1] - start, &slope,
                )
                (pairs + walls).store(&energies[i])
                (here - slope * Floats(STEP_LENGTH)).store(&probes[0, i], count)


cdef distinct(const float[:, ::1] probes, const Py_ssize_t[::1] order, int most):
    holes = np.empty((most, 3))
    cdef double[:, ::1] view = holes
    cdef int count = 0, k, other, axis
    cdef double square, apart
    with nogil:
        for k in range(order.shape[0]):
            for other in range(count):
                square = 0
                for axis in range(3):
                    apart = view[other, axis] - probes[axis, order[k]]
                    square += apart * apart
                if square < DISTINCT * DISTINCT:
                    break
            else:
                for axis in range(3):
                    view[count, axis] = probes[axis, order[k]]
                count += 1
                if count == most:
                    break
    return holes[:count]
