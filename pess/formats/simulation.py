"""A packing as simulation programs want it: in three dimensions, and in a box."""

from pess.geometry.packing import Packing


def in_space(packing: Packing) -> list[list[float]]:
    return [[*center, 0.0][:3] for center in packing._placed.tolist()]


def bounding_box(packing: Packing) -> list[tuple[str, str]]:
    """The two ends of each axis. For circles, the box is one diameter deep."""
    radius = str(packing.sphere_radius)
    return [*packing._ends, (f"-{radius}", radius)][:3]
