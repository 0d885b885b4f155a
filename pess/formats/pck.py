"""Packomania submissions: the sphere radius in a unit container, the authors, then the centres."""

from decimal import Decimal

from pess.formats import remarks
from pess.formats.columns import check_widths, from_named, is_constant
from pess.formats.contents import Contents, Hint, same_length
from pess.formats.limits import check_rows
from pess.formats.text import (
    LineError,
    is_number,
    joined,
    number_at,
    numbered_lines,
    rows_of,
    split_comment,
)
from pess.geometry.containers import Container
from pess.geometry.margins import in_unit_container
from pess.geometry.packing import Packing
from pess.records.families import family_of
from pess.support.checks import InputError

_LONGEST_AUTHOR = 2000


def read(content: bytes, hint: Hint) -> Contents:
    lines = dict(numbered_lines(content))
    check_rows(sum(1 for text in lines.values() if split_comment(text)[0]) - 2)
    rows = rows_of(lines.items())
    if len(rows) < 2:
        raise InputError("it needs the sphere radius, the authors, and rows of x, y and z")
    first, *rows = rows
    if len(first.cells) != 1:
        raise LineError(first.line, "expected the sphere radius alone")
    radius, authors = number_at(first.line, first.cells[0]), None
    if lines[rows[0].line][:1].isalpha() or sum(map(is_number, rows[0].cells)) < 2:
        authors = lines.pop(rows.pop(0).line)
    width = len(rows[0].cells) if rows else 3
    check_widths(rows, min(max(width, 2), 4))
    ends_in_radius = width == 4 or (
        len(rows) > 1
        and is_constant(rows, -1)
        and same_length(radius, number_at(0, rows[0].cells[-1]))
    )
    names = [*"xyz"[: max(2, width - ends_in_radius)], "radius"][:width]
    contents = from_named(names, rows)
    contents.set_sphere_radius(f"{radius} on line {first.line}", radius)
    contents.in_unit_container = True
    contents.container_center = ("0",) * len(contents.centers[0])
    if authors is not None:
        contents.assumptions.append(f"its authors are {authors[:60]!r}")
    remarks.read(((k, split_comment(text)[1]) for k, text in lines.items()), contents)
    return contents


def checked_author(author: object) -> str:
    if not isinstance(author, str) or not author.isprintable() or not author.strip()[:1].isalpha():
        raise InputError(f"the author must be one line that begins with a letter, not {author!r}")
    if len(author) > _LONGEST_AUTHOR:
        raise InputError(f"the author is longer than the limit of {_LONGEST_AUTHOR:,} characters")
    return author.strip()


def holds(container: Container) -> bool:
    return family_of(container) is not None


def write(packing: Packing, author: str) -> str:
    unit = in_unit_container(packing)
    rows = (map(_positional, center) for center in unit.centers.tolist())
    return f"{_positional(unit.sphere_radius)}\n{checked_author(author)}\n" + joined(rows)


def write_digits(unit: Packing, author: str) -> str:
    """For one that is in the unit container, and has its decimals spelled out."""
    return f"{unit._radius_text}\n{checked_author(author)}\n" + joined(unit._placed.tolist())


def _positional(number: float) -> str:
    """Packomania's hints show no exponents. A number that would take too many digits is 0."""
    return f"{Decimal(str(number if abs(number) > 1e-150 else 0.0)):f}"
