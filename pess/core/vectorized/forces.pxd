# The force laws, for one block of spheres. Each returns the energy of every lane and adds to
# the gradient.

from pess.core.lanes cimport Doubles, Floats, Lanes, Triple, below, larger, root
from pess.core.outline cimport Pressing, press
from pess.core.walls cimport Enclosure, Side, at

ctypedef fused real:
    float
    double

# An outline's scale at some radius, its inverse, and the margin in the outline's own units.
cdef struct Sizing:
    double scale, inverse, margin


cdef inline Lanes[real] from_middle(Triple[real] here, Triple[real]* outward) noexcept nogil:
    cdef Lanes[real] distance = root(here.dot(here))
    # A centre at the origin has no direction, and gets the zero vector.
    outward[0] = here * (Lanes[real](1.0) / larger(distance, Lanes[real](1e-30)))
    return distance


cdef inline void side_overlap(
    const Side* side, Triple[real] here, real place, Lanes[real]* depth, Triple[real]* outward
) noexcept nogil:
    """Give the signed depth O_i0 of spheres in a side that lies at this place, and its gradient."""
    cdef Lanes[real] distance
    if side.round_axes:
        if side.round_axes == 2:
            here.z = Lanes[real](0.0)
        distance = from_middle[real](here, outward)
    else:
        outward.x = Lanes[real](side.normal[0])
        outward.y = Lanes[real](side.normal[1])
        outward.z = Lanes[real](side.normal[2])
        distance = here.dot(outward[0])
    depth[0] = distance - Lanes[real](place - 1)


cdef inline Sizing sizing_at(const Enclosure* walls, double radius) noexcept nogil:
    cdef double scale = max(at(walls.scale, radius), 1e-3), inverse = 1 / scale
    return Sizing(scale, inverse, max(at(walls.margin, radius), 0.0) * inverse)


cdef inline Lanes[real] outline_forces(
    const Enclosure* walls, Triple[real] here, const Sizing* sizings, int stride,
    Lanes[real] live, Triple[real]* gradient, Lanes[real]* on_growing,
) noexcept nogil:
    """Lane by lane, as each has other edges near it, and most have none.

    With a stride of 0 the lanes share one sizing.
    """
    cdef real[8] xs, ys, lives, energies, by_x, by_y, loads
    cdef double scale, inverse, margin
    cdef Pressing sums
    cdef int k
    here.x.store(xs)
    here.y.store(ys)
    live.store(lives)
    for k in range(32 // sizeof(real)):
        energies[k] = by_x[k] = by_y[k] = loads[k] = 0
        scale, inverse = sizings[k * stride].scale, sizings[k * stride].inverse
        margin = sizings[k * stride].margin
        if lives[k] and press(&sums, walls.region, xs[k] * inverse, ys[k] * inverse, margin):
            energies[k] = scale * scale * sums.energy
            by_x[k], by_y[k] = 2 * scale * sums.x, 2 * scale * sums.y
            loads[k] = scale * (
                walls.scale.slope * sums.support - walls.margin.slope * sums.overlap
            )
    cdef Lanes[real] part
    part.load(by_x)
    gradient.x = gradient.x - part
    part.load(by_y)
    gradient.y = gradient.y - part
    part.load(loads)
    on_growing[0] = on_growing[0] + part
    part.load(energies)
    return part


cdef inline Lanes[real] side_forces(
    const Enclosure* walls, Triple[real] here, real radius, Lanes[real] live,
    Triple[real]* gradient, Lanes[real]* on_growing, bint is_plain,
) noexcept nogil:
    """`is_plain` is a constant where it is called. The general case would cost a box 4%."""
    cdef Lanes[real] zero = Lanes[real](0.0), energy = zero, depth
    cdef const Side* side
    cdef real place
    cdef Sizing sizing
    cdef Triple[real] outward
    cdef int k
    gradient.clear()
    on_growing[0] = zero
    for k in range(walls.count):
        side = &walls.sides[k]
        if is_plain:
            place = radius if side.grows else <real>side.distance.base
        else:
            place = <real>at(side.distance, radius)
        side_overlap[real](side, here, place, &depth, &outward)
        depth = larger(depth, zero) * live
        gradient[0] = gradient[0] + outward * (depth + depth)
        energy = energy + depth * depth
        if not is_plain:
            on_growing[0] = on_growing[0] + depth * Lanes[real](side.distance.slope)
        elif side.grows:
            on_growing[0] = on_growing[0] + depth
    if not is_plain and walls.region != NULL:
        sizing = sizing_at(walls, radius)
        energy = energy + outline_forces[real](walls, here, &sizing, 0, live, gradient, on_growing)
    return energy


cdef inline Lanes[real] wall_forces(
    const Enclosure* walls, Triple[real] here, real radius, Lanes[real] live,
    Triple[real]* gradient, Lanes[real]* on_growing,
) noexcept nogil:
    """Set the gradient, and the sum of the depths times the rates at which they fall with R."""
    cdef Lanes[real] depth
    cdef Triple[real] outward, apart
    cdef Lanes[real] apart_depth, energy
    if walls.sides[0].round_axes != 3 or not walls.sides[0].grows:
        # Variables of its own let the caller's stay in registers.
        if walls.is_plain:
            energy = side_forces[real](walls, here, radius, live, &apart, &apart_depth, True)
        else:
            energy = side_forces[real](walls, here, radius, live, &apart, &apart_depth, False)
        gradient[0], on_growing[0] = apart, apart_depth
        return energy
    # The loop over sides would cost a sphere 5% of its speed.
    depth = from_middle[real](here, &outward) - Lanes[real](radius - 1)
    depth = larger(depth, Lanes[real](0.0)) * live
    gradient[0], on_growing[0] = outward * (depth + depth), depth
    return depth * depth


cdef inline Doubles elastic_pairs(
    Triple[double] here, const double* points, const int* slots, int length,
    Triple[double]* gradient,
) noexcept nogil:
    """The paper's law: O_ij^2."""
    cdef Triple[double] apart, push
    cdef Doubles zero = Doubles(0.0), energy = zero, square, distance, overlap
    cdef int slot
    push.clear()
    for slot in range(0, length, 8):
        apart.read_points(points, slots + slot)
        apart = here - apart
        square = apart.dot(apart)
        # A long list is mostly idle, and the root and the quotient cost more than the test.
        if length > 128 and not below(square, Doubles(4.0)):
            continue
        distance = root(square)
        overlap = larger(Doubles(2.0) - distance, zero)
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
