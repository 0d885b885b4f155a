"""LAMMPS data files for `atom_style sphere`. Write only."""

from pess.formats.text import joined
from pess.geometry.packing import Packing


def write(packing: Packing) -> str:
    radius, diameter = packing.radius, 2 * packing.sphere_radius
    box = "".join(f"{-radius} {radius} {axis}lo {axis}hi\n" for axis in "xyz")
    head = (
        f"Spheres in a sphere of radius {radius} about the origin, written by pess\n\n"
        f"{packing.n} atoms\n1 atom types\n\n{box}\nAtoms # sphere\n\n"
    )
    centers = enumerate(packing.centers.tolist(), 1)
    return head + joined([index, 1, diameter, 1.0, *center] for index, center in centers)
