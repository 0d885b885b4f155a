"""An outline as the kernels see it. Its time for a point grows as the logarithm of its edges."""

cimport cython

import numpy as np

EDGE_FIELDS = 13
NODE = np.dtype(
    [
        *[(name, float) for name in ("x", "y", "radius", "along_x", "along_y", "spread")],
        *[(name, np.intc) for name in ("first", "end", "skip")],
    ],
    align=True,
)
cdef int CELLS = 20_000
# Cells list no edge that is farther.
cdef double HORIZON = 0.4


@cython.final
cdef class Outline:
    """It lies within about 1 of the origin, and never changes, so threads may share it.

    `edges` has a row for each `Edge`, and `nodes` has the type `NODE`.
    """

    def __init__(self, const double[:, ::1] edges not None, const Node[::1] nodes not None):
        if edges.shape[1] != EDGE_FIELDS or not edges.shape[0] or not nodes.shape[0]:
            raise ValueError(f"expected nodes, and rows of {EDGE_FIELDS} numbers")
        cdef Region* region = &self.region
        region.edges, region.edge_count = <const Edge*>&edges[0, 0], edges.shape[0]
        region.nodes, region.node_count = &nodes[0], nodes.shape[0]
        corners = np.asarray(edges)[:, :2]
        low, spans = corners.min(axis=0), np.ptp(corners, axis=0) + 0.2
        region.left, region.bottom = low - 0.1
        region.cell = sqrt(spans[0] * spans[1] / CELLS)
        region.columns, region.rows = (spans / region.cell).astype(int) + 1
        cdef double[::1] memory = np.zeros(region.columns * region.rows * sizeof(Cell) // 8)
        cdef Cell* cell = <Cell*>&memory[0]
        region.cells, self.arrays = cell, (edges, nodes, memory)

        cdef Pressing sums
        cdef int i, j
        cdef double x, y, bound
        with nogil:
            for i in range(region.columns):
                bound = 10
                for j in range(region.rows):
                    x = region.left + (i + 0.5) * region.cell
                    y = region.bottom + (j + 0.5) * region.cell
                    find(&sums, region, NULL, x, y, 0, bound)
                    cell.depth = sums.nearest.value
                    list_edges(cell, region, x, y)
                    bound = fabs(cell.depth) + 1.01 * region.cell
                    cell += 1

    def depths(self, const double[:, :] points not None):
        """Return rows of each point's distance, which is negative outside, and its gradient."""
        found = np.empty((points.shape[0], 3))
        cdef double[:, ::1] out = found
        cdef Distance nearest
        cdef Py_ssize_t k
        with nogil:
            for k in range(points.shape[0]):
                nearest = nearest_to(&self.region, points[k, 0], points[k, 1])
                out[k, 0], out[k, 1], out[k, 2] = nearest.value, nearest.x, nearest.y
        return found

    def holds(self, const double[:, :] points not None, double margin):
        """Return whether each point lies at least so deep."""
        held = np.empty(points.shape[0], dtype=np.uint8)
        cdef unsigned char[::1] out = held
        cdef const Cell* cell
        cdef double depth, error
        cdef Py_ssize_t k
        with nogil:
            for k in range(points.shape[0]):
                depth = estimate(&self.region, points[k, 0], points[k, 1], &error, &cell)
                if fabs(depth - margin) <= error:
                    depth = nearest_to(&self.region, points[k, 0], points[k, 1]).value
                out[k] = depth >= margin
        return held.view(bool)

    def near(self, const double[:, :] points not None, double reach, double leeway, bint extend):
        """Return rows of a point and an edge in its reach, and rows of the distance and gradient.

        With a leeway below the reach, they are only the edges that face the point, or would if it
        moved so far. A point that is outside reaches further by as much.
        """
        cdef const Region* region = &self.region
        cdef const Edge* edge
        cdef const Node* node
        cdef const Cell* cell
        cdef Distance found
        cdef double x, y, depth, error, far
        cdef int place, k
        cdef Py_ssize_t point
        pairs, distances = [], []
        for point in range(points.shape[0]):
            x, y, place = points[point, 0], points[point, 1], 0
            depth = estimate(region, x, y, &error, &cell)
            if depth - error > reach:
                continue
            depth = min(nearest_to(region, x, y).value, 0)
            far = reach - depth
            while place < region.node_count:
                node = &region.nodes[place]
                if not may_face(node, x, y, far, leeway):
                    place = node.skip
                    continue
                place += 1
                for k in range(node.first, node.end):
                    edge = &region.edges[k]
                    if fabs(from_edge(edge, x, y, False).value) > far:
                        continue
                    found = from_edge(edge, x, y, extend)
                    if leeway >= reach or (
                        faces(edge, x, y, leeway) and found.value >= 3 * depth - 1e-12
                    ):
                        pairs.append((point, k))
                        distances.append((found.value, found.x, found.y))
        return np.array(pairs, dtype=np.intp).reshape(-1, 2), np.reshape(distances, (-1, 3))


cdef void list_edges(Cell* cell, const Region* region, double x, double y) noexcept nogil:
    cdef const Node* node
    cdef const Edge* edge
    cdef double u, v, before, first, last, spare = 0.7072 * region.cell
    cdef float beyond
    cdef int place = 0, k, slot
    for slot in range(LISTED + 1):
        cell.beyond[slot] = HORIZON
    while place < region.node_count:
        node = &region.nodes[place]
        if not may_face(node, x, y, cell.beyond[LISTED] + spare, spare):
            place = node.skip
            continue
        place += 1
        for k in range(node.first, node.end):
            edge = &region.edges[k]
            u, v = x - edge.x, y - edge.y
            before = u * edge.before_x + v * edge.before_y
            first = u * edge.first_x + v * edge.first_y
            last = (x - edge.end_x) * edge.last_x + (y - edge.end_y) * edge.last_y
            if min(before, first, last) > spare or max(before, first, last) < -spare:
                continue
            beyond = fabs(from_edge(edge, x, y, False).value) - spare - 1e-6
            slot = LISTED + 1
            while slot and beyond < cell.beyond[slot - 1]:
                slot -= 1
                if slot < LISTED:
                    cell.beyond[slot + 1] = cell.beyond[slot]
                if slot < LISTED - 1:
                    cell.edges[slot + 1] = cell.edges[slot]
            if slot <= LISTED:
                cell.beyond[slot] = beyond
            if slot < LISTED:
                cell.edges[slot] = k


cdef Distance nearest_to(const Region* region, double x, double y) noexcept nogil:
    cdef Pressing sums
    cdef const Cell* cell
    cdef double far
    # From so far, rounding hides which side of the outline faces the point.
    if x * x + y * y > 1e24:
        far = sqrt(x * x + y * y)
        return Distance(-far, -x / far, -y / far, 0)
    cdef double error, depth = estimate(region, x, y, &error, &cell)
    find(&sums, region, cell, x, y, 0, fabs(depth) + error)
    return sums.nearest


cdef bint faces(const Edge* edge, double x, double y, double leeway) noexcept nogil:
    """Whether the point is beside the edge, or beside the vertex with which it begins."""
    cdef double u = x - edge.x, v = y - edge.y
    return (x - edge.end_x) * edge.last_x + (y - edge.end_y) * edge.last_y < leeway and (
        u * edge.first_x + v * edge.first_y > -leeway
        or u * edge.before_x + v * edge.before_y > -leeway
    )
