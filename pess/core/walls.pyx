"""A container, as the kernels see it."""


cdef class Walls:
    """`walls` lists each wall's axes, and its distance from the origin, or None if it grows.

    One axis makes a pair of flat walls. Axes that no wall bounds are frozen. `load` is the number
    of spheres that would bear as much on a spherical wall, or 0 for those that there are.
    """

    def __init__(self, walls, double load=0):
        cdef Side side
        self.load = load
        for axes, distance in walls:
            side.round_axes = 0 if len(axes) == 1 else len(axes)
            side.grows, side.distance = distance is None, distance or 0
            self.enclosure.farthest = max(self.enclosure.farthest, side.distance)
            for sign in [1] if side.round_axes else [1, -1]:
                if self.enclosure.count == MOST_SIDES:
                    raise ValueError("a container has up to six sides")
                side.normal = [sign * (axis in axes) for axis in range(3)]
                self.enclosure.sides[self.enclosure.count] = side
                self.enclosure.count += 1
        self.enclosure.free = [any([k in wall[0] for wall in walls]) for k in range(3)]

    cdef double mass(self, int n) noexcept:
        return self.load or n


SPHERE = Walls([((0, 1, 2), None)])
