"""Packomania submissions: the sphere radius in a unit container, the authors, then `x y z`."""

from pess.formats.contents import Contents, check_widths, from_columns
from pess.formats.text import LineError, is_number, joined, number_at, numbered_lines, rows_of
from pess.geometry.certificate import in_unit_container
from pess.geometry.packing import Packing
from pess.support.checks import InputError


def read(content: bytes) -> Contents:
    rows = rows_of(numbered_lines(content))
    if len(rows) < 2:
        raise InputError("it needs the sphere radius, the authors, and rows of x, y and z")
    first, *rows = rows
    if len(first.cells) != 1:
        raise LineError(first.line, "expected the sphere radius alone")
    if sum(map(is_number, rows[0].cells)) < 2:
        del rows[0]
    check_widths(rows, 3)
    contents = from_columns(rows, {"x": 0, "y": 1, "z": 2})
    contents.sphere_radius, contents.container_radius = number_at(first.line, first.cells[0]), "1"
    contents.container_center = ("0", "0", "0")
    return contents


def checked_author(author: object) -> str:
    if not isinstance(author, str) or not author.isprintable() or not author.strip()[:1].isalpha():
        raise InputError(f"the author must be one line that begins with a letter, not {author!r}")
    return author.strip()


def write(packing: Packing, author: str) -> str:
    unit = in_unit_container(packing)
    return f"{unit.sphere_radius}\n{checked_author(author)}\n" + joined(unit.centers.tolist())
