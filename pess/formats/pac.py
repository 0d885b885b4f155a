"""The `.pac` format: a container and its content, each a shape, a count, and rows of sizes."""

import re

from pess.formats import remarks
from pess.formats.columns import check_count, check_widths, from_named
from pess.formats.contents import Contents, Hint
from pess.formats.limits import check_rows
from pess.formats.text import (
    LineError,
    Row,
    count_at,
    joined,
    number_at,
    numbered_lines,
    rows_of,
    split_comment,
)
from pess.geometry.containers import SHAPES, Container, shape_with
from pess.geometry.packing import Packing
from pess.support.checks import InputError


def recognizes(head: str) -> bool:
    return bool(re.search(r"(?im)^#CONTAINER\s*$", head))


def read(content: bytes, hint: Hint) -> Contents:
    sections: dict[str, list[tuple[int, str]]] = {}
    notes: list[tuple[int, str]] = []
    current = notes
    for number, line in numbered_lines(content):
        heading = line.strip(" \t;,").upper().replace(" ", "")
        if heading in ("#CONTAINER", "#CONTENT"):
            if heading in sections:
                raise LineError(number, f"a second {heading} section")
            current = sections[heading] = []
        elif heading not in ("#PACKING", "#PACKAGE"):
            current.append((number, line))
            if current is not notes and (comment := split_comment(line)[1]):
                notes.append((number, comment))
    known = {name: kind for kind in SHAPES.values() for name in kind.pac_names}
    name, walls = _section("#CONTAINER", sections, list(known))
    kind, dimensions = known[name], known[name].dimensions()
    if len(walls) != 1:
        raise InputError(f"it has {len(walls)} containers, and pess handles one")
    # The name for equal sides takes one value.
    values = len(kind.walls) if name == kind.pac_names[0] else 1
    check_widths(walls, values + dimensions)
    _, items = _section("#CONTENT", sections, [_item_name(kind)])
    check_widths(items, 1 + dimensions)
    contents = from_named(["radius", *"xyz"[:dimensions]], items)
    numbers = tuple(number_at(walls[0].line, cell) for cell in walls[0].cells)
    contents.shape, contents.container_center = kind.shape, numbers[values:]
    contents.halves = numbers[:values] * (len(kind.walls) // values)
    remarks.read(notes, contents)
    return contents


def _item_name(kind: type[Container]) -> str:
    return shape_with(kind.dimensions(), round_wall=True).pac_names[0]


def _section(
    heading: str, sections: dict[str, list[tuple[int, str]]], names: list[str]
) -> tuple[str, list[Row]]:
    lines = sections.get(heading, [])
    check_rows(sum(1 for _, text in lines if split_comment(text)[0]) - 2)
    rows = rows_of(lines)
    if len(rows) < 3:
        raise InputError(f"it needs a {heading} section with a shape, a count and rows")
    shape, count, *rows = rows
    given = " ".join(shape.cells)
    name = next((name for name in names if name.lower() == given.lower()), None)
    if name is None:
        raise LineError(shape.line, f"the shape must be {' or '.join(names)}, not {given[:40]!r}")
    check_count(count_at(count), count.line, rows)
    return name, rows


def holds(container: Container) -> bool:
    return bool(container.pac_names)


def write(packing: Packing) -> str:
    kind = type(packing.container)
    container = " ".join([*packing._halves, *packing._middle])
    head = f"#PACKING\n#CONTAINER\n{kind.pac_names[0]}\n1\n{container}\n"
    head += f"#CONTENT\n{_item_name(kind)}\n{packing.n}\n"
    return head + joined([packing._radius_text, *center] for center in packing._placed.tolist())
