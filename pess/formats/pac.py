"""The `.pac` format: a container and its content, each a shape, a count, and rows `r x y z`."""

from pess.formats.contents import Contents, check_count, check_widths, from_columns
from pess.formats.text import LineError, Row, count_at, joined, numbered_lines, rows_of
from pess.geometry.packing import Packing
from pess.support.checks import InputError

_COLUMNS = {"radius": 0, "x": 1, "y": 2, "z": 3}


def read(content: bytes) -> Contents:
    sections: dict[str, list[tuple[int, str]]] = {}
    current: list[tuple[int, str]] = []
    for number, line in numbered_lines(content):
        heading = line.strip(" \t;,").upper().replace(" ", "")
        if heading in ("#CONTAINER", "#CONTENT"):
            if heading in sections:
                raise LineError(number, f"a second {heading} section")
            current = sections[heading] = []
        else:
            current.append((number, line))
    container, contents = (
        _spheres(name, rows_of(sections.get(name, []))) for name in ("#CONTAINER", "#CONTENT")
    )
    if len(container.centers) != 1:
        raise InputError(f"it has {len(container.centers)} containers, and pess handles one")
    contents.container_radius = container.sphere_radius
    contents.container_center = tuple(container.centers[0])
    return contents


def _spheres(section: str, rows: list[Row]) -> Contents:
    if len(rows) < 3:
        raise InputError(f"it needs a {section} section with a shape, a count and rows")
    shape, count, *spheres = rows
    if [cell.lower() for cell in shape.cells] != ["sphere"]:
        raise LineError(shape.line, f"the shape must be Sphere, not {' '.join(shape.cells)[:40]!r}")
    check_widths(spheres, 4)
    check_count(count_at(count), count.line, spheres)
    return from_columns(spheres, _COLUMNS)


def write(packing: Packing) -> str:
    head = (
        f"#PACKING\n#CONTAINER\nSphere\n1\n{packing.radius} 0 0 0\n#CONTENT\nSphere\n{packing.n}\n"
    )
    return head + joined([packing.sphere_radius, *center] for center in packing.centers.tolist())
