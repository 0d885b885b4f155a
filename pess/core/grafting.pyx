"""Grafts: a ball of one packing gives way to a ball of another, where their rims agree."""

from libc.stdint cimport int64_t

from pess.core.meter cimport Meter
from pess.core.rng cimport Random

import numpy as np

# A donor's centres are looked up in cells, of which so many span a radius. Each centre claims
# three along every axis. A box with more cells than the most for each centre wraps around.
cdef double CELLS = 1.5
cdef int MOST_CELLS = 128
# The seam holds the centres this near to the rim of the ball. Every row that crosses it has one.
cdef double SEAM = 1.3
cdef int LEAST_SEAM = 5
# Two centres are the same below this squared distance, and unrelated from 1 on.
cdef double SAME = 0.3
# One changed centre is no more than a filled hole.
cdef int LEAST_CHANGES = 2
# So many poses are tried in one ball, as finding its seam costs about as much.
cdef int POSES = 64
# A misfit is raised by this much, and by up to this share, or one perfect seam would always win.
cdef double LEAST_MISFIT = 0.1, NOISE = 0.5


cdef struct Pose:
    const double* matrix
    double shift[3]


cdef inline double apart(const double* one, const double* other) noexcept nogil:
    cdef double x = one[0] - other[0], y = one[1] - other[1], z = one[2] - other[2]
    return x * x + y * y + z * z


cdef inline void to_donor(const Pose* pose, const double* point, double* image) noexcept nogil:
    cdef const double* m = pose.matrix
    cdef double x = point[0] - pose.shift[0], y = point[1] - pose.shift[1]
    cdef double z = point[2] - pose.shift[2]
    cdef int k
    for k in range(3):
        image[k] = m[k] * x + m[3 + k] * y + m[6 + k] * z


cdef inline void to_host(const Pose* pose, const double* point, double* image) noexcept nogil:
    cdef const double* m = pose.matrix
    cdef int k
    for k in range(3):
        image[k] = m[3 * k] * point[0] + m[3 * k + 1] * point[1] + m[3 * k + 2] * point[2]
        image[k] += pose.shift[k]


cdef class Donor:
    """A packing, with the centre that is nearest to each cell of a grid. It never changes."""

    cdef const double[:, ::1] centers
    cdef double radius
    cdef double corner[3]
    cdef int64_t counts[3]
    cdef int[::1] owners

    def __init__(self, const double[:, ::1] centers not None, double radius):
        if centers.shape[1] != 3 or centers.shape[0] < 1 or not np.isfinite(centers).all():
            raise ValueError("expected rows of 3 finite coordinates")
        self.centers, self.radius = np.array(centers), radius
        low, high = np.min(centers, axis=0), np.max(centers, axis=0)
        margins = np.where(high > low, 1.5, 0.5)
        self.corner = low - margins / CELLS
        self.counts = np.minimum((high - low) * CELLS + 2 * margins, 1e6).astype(int)
        size = min(self.counts[0] * self.counts[1] * self.counts[2], MOST_CELLS * len(centers))
        self.owners = np.zeros(size, dtype=np.intc)
        cdef double[::1] distances = np.full(size, np.inf)
        cdef int i
        with nogil:
            for i in range(self.centers.shape[0]):
                self.claim(i, distances)

    cdef void claim(self, int i, double[::1] distances) noexcept nogil:
        cdef const double* center = &self.centers[i, 0]
        cdef double middle[3]
        cdef int step, k
        cdef int64_t cell
        cdef int[3] places = [1, 3, 9]
        for step in range(27):
            for k in range(3):
                cell = <int64_t> ((center[k] - self.corner[k]) * CELLS) + step // places[k] % 3 - 1
                middle[k] = self.corner[k] + (cell + 0.5) / CELLS
            cell = self.cell_of(middle)
            if cell >= 0 and apart(center, middle) < distances[cell]:
                distances[cell], self.owners[cell] = apart(center, middle), i

    cdef inline int64_t cell_of(self, const double* point) noexcept nogil:
        cdef int64_t cell = 0
        cdef double place
        cdef int k
        for k in range(3):
            place = (point[k] - self.corner[k]) * CELLS
            if not 0 <= place < self.counts[k]:
                return -1
            cell = cell * self.counts[k] + <int64_t> place
        return cell if cell < self.owners.shape[0] else cell % self.owners.shape[0]

    cdef inline const double* nearest(self, const double* point) noexcept nogil:
        """If one lies within about a radius, and else any."""
        cdef int64_t cell = self.cell_of(point)
        return &self.centers[self.owners[cell] if cell >= 0 else 0, 0]


cdef class Grafter:
    """Seeks grafts that leave n spheres.

    A donor is posed by one of the container's `symmetries`. If it has another radius, it is also
    shifted along the axes that are 1 in `grows`, until the two walls meet at the ball.
    """

    cdef int n, seam_size
    cdef const double[:, :, ::1] symmetries
    cdef double grows[3]
    cdef Random random
    cdef const double[:, ::1] host
    cdef const double* middle
    cdef double radius, reach, misfit
    cdef int[::1] seam
    cdef double[:, ::1] trial, best
    cdef int64_t work

    def __init__(
        self, int n, const double[:, :, ::1] symmetries not None, grows, Random random not None
    ):
        if n < 1 or symmetries.shape[0] < 1 or np.shape(symmetries)[1:] != (3, 3):
            raise ValueError("expected a positive count, and matrices of 3 by 3")
        self.n, self.symmetries, self.grows, self.random = n, symmetries, grows, random
        self.trial, self.best = np.empty((n, 3)), np.empty((n, 3))

    def graft(
        self, const double[:, ::1] host not None, double radius, donors, double reach, int balls,
        Meter meter not None,
    ):
        """Try so many balls of about this reach on each donor. Return the best fit, or None."""
        if host.shape[1] != 3 or host.shape[0] < 1:
            raise ValueError("expected rows of 3 coordinates")
        self.host, self.radius, self.seam = host, radius, np.empty(len(host), dtype=np.intc)
        self.misfit, self.work = 1, 0
        cdef Donor donor
        cdef int _ball, _pose
        for each in donors:
            donor = <Donor?> each
            with nogil:
                for _ball in range(balls):
                    self.draw_ball(reach)
                    for _pose in range(min(POSES, self.symmetries.shape[0])):
                        self.try_pose(donor)
        meter.charge(3000 + self.work)
        return np.array(self.best) if self.misfit < 1 else None

    cdef void draw_ball(self, double reach) noexcept nogil:
        cdef int i, count = self.host.shape[0]
        self.reach = reach * (1 + self.random.unit() / 4)
        self.middle = &self.host[<int> (self.random.unit() * count), 0]
        cdef double inner = self.reach - SEAM, outer = self.reach + SEAM, square
        self.seam_size = 0
        for i in range(count):
            square = apart(&self.host[i, 0], self.middle)
            if inner * inner < square < outer * outer:
                self.seam[self.seam_size] = i
                self.seam_size += 1
        self.work += count // 2

    cdef void try_pose(self, Donor donor) noexcept nogil:
        if self.seam_size < LEAST_SEAM:
            return
        cdef Pose pose
        cdef double image[3]
        cdef int k
        pose.matrix = &self.symmetries[<int> (self.random.unit() * self.symmetries.shape[0]), 0, 0]
        for k in range(3):
            pose.shift[k] = self.middle[k] * self.grows[k] * (self.radius - donor.radius)
            pose.shift[k] /= max(self.radius - 1, 1)
        cdef double weight = (1 + NOISE * self.random.unit()) / self.seam_size
        cdef double misfit = LEAST_MISFIT * weight
        for k in range(self.seam_size):
            to_donor(&pose, &self.host[self.seam[k], 0], image)
            misfit += min(apart(image, donor.nearest(image)), 1) * weight
            self.work += 2
            if misfit >= self.misfit:
                return
        self.work += self.host.shape[0] + donor.centers.shape[0]
        if self.join(donor, &pose):
            self.misfit = misfit
            self.best[:, :] = self.trial

    cdef bint join(self, Donor donor, const Pose* pose) noexcept nogil:
        """Fill `trial`. Return whether it has n spheres, and differs from the host."""
        cdef double middle[3]
        cdef double image[3]
        cdef const double* partner
        cdef double square = self.reach * self.reach, distance
        cdef int i, k, count = 0, lacking = self.n - self.host.shape[0]
        cdef int changes = max(lacking, -lacking)
        to_donor(pose, self.middle, middle)
        for i in range(self.host.shape[0]):
            to_donor(pose, &self.host[i, 0], image)
            partner = donor.nearest(image)
            distance = apart(image, partner)
            # A centre goes with its partner, or one that straddles the rim would come twice.
            if apart(partner if distance < 1 else image, middle) < square:
                changes += distance > SAME
                continue
            if count == self.n:
                return False
            for k in range(3):
                self.trial[count, k] = self.host[i, k]
            count += 1
        if changes < LEAST_CHANGES:
            return False
        for i in range(donor.centers.shape[0]):
            if apart(&donor.centers[i, 0], middle) < square:
                if count == self.n:
                    return False
                to_host(pose, &donor.centers[i, 0], &self.trial[count, 0])
                count += 1
        return count == self.n
