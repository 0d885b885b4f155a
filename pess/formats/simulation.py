"""A packing as simulation programs want it: in three dimensions, and in a box."""

from pess.geometry.packing import Packing


def in_space(packing: Packing) -> list[list[float]]:
    return [[*center, 0.0][:3] for center in packing.centers.tolist()]


def bounding_halves(packing: Packing) -> list[str]:
    """Half the sides of the box around the container. For circles it is one diameter deep."""
    walls = zip(packing.container.walls, packing._halves, strict=True)
    return [*(half for axes, half in walls for _ in axes), str(packing.sphere_radius)][:3]
