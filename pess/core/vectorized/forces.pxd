# The force laws, for one block of spheres. Each returns the energy of every lane and adds to
# the gradient. Only `wall_overlap` knows the shape of the container.

from pess.core.lanes cimport Doubles, Floats, Lanes, Triple, below, larger, root

ctypedef fused real:
    float
    double


cdef inline void wall_overlap(
    Triple[real] here, real radius, Lanes[real]* depth, Triple[real]* outward
) noexcept nogil:
    """Give the signed depth O_i0 of spheres in the wall, and its gradient."""
    cdef Lanes[real] distance = root(here.dot(here))
    # A centre at the origin has no direction, and gets the zero vector.
    cdef Lanes[real] inverse = Lanes[real](1.0) / larger(distance, Lanes[real](1e-30))
    depth[0] = distance - Lanes[real](radius - 1)
    outward[0] = here * inverse


cdef inline Doubles elastic_pairs(
    Triple[double] here, const double* points, const int* slots, int length,
    const double* shifts, Triple[double]* gradient,
) noexcept nogil:
    """The paper's law: O_ij^2. With `shifts`, each depth is first raised by its shift."""
    cdef Triple[double] apart, push
    cdef Doubles zero = Doubles(0.0), energy = zero, square, distance, overlap, shift
    cdef int slot
    push.clear()
    for slot in range(0, length, 8):
        apart.read_points(points, slots + slot)
        apart = here - apart
        square = apart.dot(apart)
        # A long list is mostly idle, and the root and the quotient cost more than the test.
        if length > 128 and shifts == NULL and not below(square, Doubles(4.0)):
            continue
        distance = root(square)
        overlap = Doubles(2.0) - distance
        if shifts != NULL:
            shift.load(shifts + slot)
            overlap = overlap + shift
        overlap = larger(overlap, zero)
        energy = energy + overlap * overlap
        push = push + apart * (overlap / larger(distance, Doubles(1e-150)))
    gradient[0] = gradient[0] - (push + push)
    return energy


cdef inline Floats single_pairs(
    Triple[float] here, const float* points, const int* slots, int length,
    Triple[float]* gradient,
) noexcept nogil:
    """The paper's law in single precision.

    A root and a quotient in a row would keep the processor waiting. So each turn of the loop
    takes the root of one slot, and the quotient of the slot before.
    """
    cdef Triple[float] apart, ahead, push
    cdef Floats zero = Floats(0.0), energy = zero, distance, distance_ahead, overlap
    cdef int slot
    if length == 0:
        return zero
    push.clear()
    apart.read_points(points, slots)
    apart = here - apart
    distance = root(apart.dot(apart))
    for slot in range(8, length, 8):
        ahead.read_points(points, slots + slot)
        ahead = here - ahead
        distance_ahead = root(ahead.dot(ahead))
        overlap = larger(Floats(2.0) - distance, zero)
        energy = energy + overlap * overlap
        push = push + apart * (overlap / larger(distance, Floats(1e-18)))
        apart, distance = ahead, distance_ahead
    overlap = larger(Floats(2.0) - distance, zero)
    push = push + apart * (overlap / larger(distance, Floats(1e-18)))
    gradient[0] = gradient[0] - (push + push)
    return energy + overlap * overlap


cdef inline Floats smooth_pairs(
    Triple[float] here, const float* points, const int* slots, int length,
    Triple[float]* gradient,
) noexcept nogil:
    """The law (4 - d^2)^2 / 16, which is O_ij^2 for small overlaps and needs no root."""
    cdef Triple[float] apart, push
    cdef Floats zero = Floats(0.0), energy = zero, lack
    cdef int slot
    push.clear()
    for slot in range(0, length, 8):
        apart.read_points(points, slots + slot)
        apart = here - apart
        lack = larger(Floats(4.0) - apart.dot(apart), zero)
        energy = energy + lack * lack
        push = push + apart * lack
    gradient[0] = gradient[0] - push * Floats(0.25)
    return energy * Floats(0.0625)
