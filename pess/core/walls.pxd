# One side of a container: a round wall about the origin, or one flat wall.
cdef struct Side:
    # A round wall spans the first 2 or 3 axes. A flat one has 0, and an outward normal.
    int round_axes
    double[3] normal
    # It lies at the variable radius if it grows, and else at `distance`.
    bint grows
    double distance

cdef enum:
    MOST_SIDES = 6

cdef struct Enclosure:
    int count
    Side[MOST_SIDES] sides
    # 1 for an axis along which spheres may move. Along any other, all coordinates are 0.
    double[3] free
    # The distance of the farthest fixed side.
    double farthest


cdef class Walls:
    cdef Enclosure enclosure
    cdef double load

    cdef double mass(self, int n) noexcept
