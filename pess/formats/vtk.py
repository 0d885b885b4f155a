"""Legacy VTK in text: points, with a `radius` scalar."""

from pess.formats import remarks
from pess.formats.columns import from_named
from pess.formats.contents import Contents, Hint, not_understood
from pess.formats.names import ASIDE, meaning_of
from pess.formats.simulation import in_space
from pess.formats.text import LineError, Row, by_rows, is_number, joined, numbered_lines
from pess.geometry.packing import Packing
from pess.support.checks import InputError

#: These arrange the points and arrays, and say nothing of them.
_STRUCTURE = (
    "ASCII DATASET VERTICES CELLS CELL_TYPES OFFSETS CONNECTIVITY POINT_DATA CELL_DATA FIELD "
    "METADATA INFORMATION NAME DATA"
)
_ARRAYS = ("SCALARS", "VECTORS", "NORMALS", "TENSORS", "COLOR_SCALARS")


def recognizes(head: str) -> bool:
    return head.lower().startswith("# vtk datafile")


def read(content: bytes, hint: Hint) -> Contents:
    lines = list(numbered_lines(content))
    blocks: list[tuple[Row, list[str]]] = []
    for number, line in lines:
        cells = line.split()
        if number > 2 and blocks and is_number(cells[0]):
            blocks[-1][1].extend(cells)
        elif number > 2 and cells[0] != "LOOKUP_TABLE":
            blocks.append((Row(number, cells), []))
    arrays = []
    for (line_number, (word, *rest)), values in blocks:
        if word in ("BINARY", "POLYGONS", "TRIANGLE_STRIPS", "LINES", "DIMENSIONS"):
            raise LineError(line_number, f"pess reads VTK files of points in text, without {word}")
        if word == "POINTS" and rest[:1] != [f"{len(values) / 3:.10g}"]:
            raise LineError(line_number, f"the count disagrees with the {len(values):,} values")
        if word not in _STRUCTURE.split():
            arrays.append((rest[0] if word in _ARRAYS and rest else word, values))
    points = [values for name, values in arrays if name == "POINTS"]
    if len(points) != 1:
        raise InputError("it needs one section of POINTS")
    with by_rows():
        rows = [Row(k // 3 + 1, points[0][k : k + 3]) for k in range(0, len(points[0]), 3)]
        contents = from_named("xyz", rows)
    for name, values in arrays:
        if name != "POINTS":
            if len(values) not in (1, len(rows)) and meaning_of(name).meaning not in ASIDE:
                raise not_understood("array", name)
            contents.state(name, values, "array", of_items=len(values) == len(rows))
    remarks.read([line for line in lines[:2] if line[0] == 2], contents)
    return contents


def write(packing: Packing) -> str:
    n = packing.n
    return (
        f"# vtk DataFile Version 3.0\n{remarks.title(packing)}\n"
        f"ASCII\nDATASET POLYDATA\nPOINTS {n} double\n"
        + joined(in_space(packing))
        + f"VERTICES {n} {2 * n}\n"
        + joined((1, index) for index in range(n))
        + f"POINT_DATA {n}\nSCALARS radius double 1\nLOOKUP_TABLE default\n"
        + f"{packing.sphere_radius}\n" * n
    )
