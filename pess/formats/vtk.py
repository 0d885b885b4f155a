"""Legacy VTK polydata, with a `radius` scalar. Write only."""

from pess.formats.text import joined
from pess.geometry.packing import Packing


def write(packing: Packing) -> str:
    n = packing.n
    return (
        "# vtk DataFile Version 3.0\n"
        f"Spheres in a sphere of radius {packing.radius} about the origin, written by pess\n"
        f"ASCII\nDATASET POLYDATA\nPOINTS {n} double\n"
        + joined(packing.centers.tolist())
        + f"VERTICES {n} {2 * n}\n"
        + joined((1, index) for index in range(n))
        + f"POINT_DATA {n}\nSCALARS radius double 1\nLOOKUP_TABLE default\n"
        + f"{packing.sphere_radius}\n" * n
    )
