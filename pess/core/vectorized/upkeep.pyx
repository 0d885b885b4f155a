"""When a minimisation rebuilds its neighbour list."""

from libc.math cimport fabs


cdef class Upkeep:
    """The interface of a policy. One instance serves one minimiser."""

    cdef void start(self, const double* z) noexcept nogil:
        pass

    cdef void before_evaluation(self, const double* z) noexcept nogil:
        pass

    cdef bint after_iteration(self, const double* z) noexcept nogil:
        return False

    cdef bint confirm(self, const double* z) noexcept nogil:
        return False

    cdef void build(self, const double* z, double cutoff) noexcept nogil:
        self.energy.rebuild(z, cutoff)
        self.builds += 1
        self.cost += self.energy.neighbors.cost


cdef class ANM(Upkeep):
    """Adaptive neighbour maintenance: lines 1-2 and 7-15 of the paper's Algorithm 5.

    With `adaptive` off, the list is rebuilt at every iteration, as in the paper's Figure 7.
    """

    cdef double l_cut
    cdef bint adaptive
    # The paper's cnt and len, and its N_rec: the builds that line 9 made.
    cdef readonly int64_t count, length, reconstructions

    def __init__(self, double l_cut=4.0, bint adaptive=True):
        self.l_cut = l_cut
        self.adaptive = adaptive

    cdef void start(self, const double* z) noexcept nogil:
        self.count, self.length, self.reconstructions = 0, 1, 0           # line 1
        self.build(z, self.l_cut)                                         # line 2

    cdef bint after_iteration(self, const double* z) noexcept nogil:
        self.count += 1                                                   # line 7
        if self.count < self.length:                                      # line 8
            return False
        cdef bint may_have_missed = 2 * self.energy.drift(z) > self.l_cut - 2
        cdef int64_t before = self.energy.neighbors.entries, surviving = -1
        if self.adaptive:
            self.energy.show_positions(z)
            surviving = self.energy.neighbors.count_within(self.l_cut)
            self.cost += before // 8
        self.build(z, self.l_cut)                                         # line 9
        self.reconstructions += 1
        # The lists are equal if every old pair is still near and there are no more of them.
        cdef bint changed = not before == surviving == self.energy.neighbors.entries
        if changed:                                                       # line 10
            self.count, self.length = 0, 1                                # line 11
        else:
            self.count, self.length = 0, 2 * self.length                  # line 13
        return changed and may_have_missed

    cdef bint confirm(self, const double* z) noexcept nogil:
        # Deferring by count can miss a pair, so a minimum stands only on a fresh list.
        self.build(z, self.l_cut)
        return True


cdef class Verlet(Upkeep):
    """Lists with a skin, rebuilt by distance moved. No evaluation ever misses a pair.

    The skin thins as the spheres come to rest, which shortens the lists.
    """

    cdef double skin, widest
    cdef int64_t age

    def __init__(self, double skin=0.7):
        self.widest = skin

    cdef void start(self, const double* z) noexcept nogil:
        self.skin = self.widest
        self.renew(z)

    cdef void before_evaluation(self, const double* z) noexcept nogil:
        cdef double moved = 2 * self.energy.drift(z)
        self.age += 1
        if not moved <= self.skin:
            if self.age < 24:
                self.skin = min(2 * self.skin, self.widest)
            self.renew(z)
        elif self.age >= 64 and self.skin > 0.05:
            self.skin /= 2
            self.renew(z)

    cdef void renew(self, const double* z) noexcept nogil:
        # The list is built in single precision; the margin covers that rounding.
        cdef double extent = 2
        cdef int i
        for i in range(3 * self.energy.stride):
            extent = max(extent, fabs(z[i]))
        self.build(z, 2 + self.skin + 5e-7 * extent)
        self.age = 0
