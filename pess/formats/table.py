"""CSV, TSV and plain text, among them the coordinate files of Packomania and of Lai."""

import re
from collections.abc import Sequence
from decimal import Decimal

from pess.formats import headers, remarks
from pess.formats.columns import check_count, from_named, from_unnamed, has_fractions
from pess.formats.contents import Contents, Hint
from pess.formats.names import unit_named
from pess.formats.text import (
    LineError,
    Row,
    is_number,
    joined,
    number_at,
    numbered_lines,
    rows_of,
    split_comment,
)
from pess.geometry.containers import EQUAL_SIDED
from pess.geometry.decimals import halved
from pess.geometry.packing import Packing
from pess.support.checks import InputError

#: Names are not sought further down: a file with a longer preamble is something else.
_LONGEST_PREAMBLE = 200


def read(content: bytes, hint: Hint) -> Contents:
    lines = dict(numbered_lines(content))
    preamble, header, rows = _parts(lines)
    notes = {number: split_comment(text)[1] for number, text in lines.items() if not text.isdigit()}
    notes = {number: comment for number, comment in notes.items() if comment}
    lone = [row for row in preamble if len(row.cells) == 1 and is_number(row.cells[0])]
    titles = [row for row in preamble if row not in lone]
    notes |= {row.line: lines[row.line] for row in titles}

    incomplete = None
    if len(rows) > 1 and len(rows[0].cells) > 3 and rows[-1].cells == [str(len(rows))]:
        incomplete = (
            f"line {rows[-1].line}: the last row holds only its index, so one of the "
            f"{len(rows):,} centres is missing. `pess solve {len(rows)} --start` can put it back"
        )
        rows.pop()
    side = rows.pop(0) if header is None and _is_count_and_side(rows) else None
    if header is not None:
        contents = _named(header, rows, lines, hint)
    else:
        if titles and titles[-1] is preamble[-1]:
            above, first = titles[-1], rows[0]
            headers.check_no_header(above, lines[above.line], first, lines[first.line])
        contents = _unnamed(rows, notes, hint, radius_known=bool(lone))
    contents.incomplete = incomplete
    for row in lone:
        _apply_lone_number(row, rows, contents)
    if side is not None:
        _apply_side(side, contents)
    remarks.read(sorted(notes.items()), contents)
    return contents


def _looks_like_data(row: Row) -> bool:
    # Generous, so that a first row with a slip in it is an error and not a title.
    numbers = sum(map(is_number, row.cells))
    return numbers >= 2 and 2 * numbers >= len([cell for cell in row.cells if cell])


def _parts(lines: dict[int, str]) -> tuple[list[Row], Row | None, list[Row]]:
    """What stands above the header, the header unless it is in a comment, and the rows."""
    rows, header, first = rows_of(lines.items()), None, None
    for place, row in enumerate(rows[:_LONGEST_PREAMBLE]):
        if _looks_like_data(row) and (header or all(map(is_number, filter(None, row.cells)))):
            break
        if names := headers.header_in(lines[row.line]):
            header, first = Row(row.line, names), place
    if first is None:
        first = next((k for k, row in enumerate(rows) if _looks_like_data(row)), len(rows))
    if not rows[first + bool(header) :]:
        raise InputError("it holds no rows of coordinates")
    return rows[:first], header, rows[first + bool(header) :]


def _named(header: Row, rows: list[Row], lines: dict[int, str], hint: Hint) -> Contents:
    names, texts = header.cells, [split_comment(lines[row.line])[0] for row in rows]
    units = len(rows) > 1 and headers.is_units_row(rows[0])
    rows[units:] = headers.aligned(names, lines[header.line], rows[units:], texts[units:])
    if units:
        for k, cell in enumerate(rows.pop(0).cells[: len(names)]):
            names[k] += f" ({unit})" if (unit := unit_named(cell)) and "(" not in names[k] else ""
    try:
        return from_named(names, rows, hint.dimensions)
    except LineError:
        raise
    except InputError as error:
        raise LineError(header.line, str(error)) from None


def _unnamed(rows: list[Row], notes: dict[int, str], hint: Hint, radius_known: bool) -> Contents:
    """The names may stand in a remark, which is then taken from the notes."""
    rows = headers.without_numbered_header(rows)
    if any("" in row.cells for row in rows[:1]):
        filled = {k for row in rows for k, cell in enumerate(row.cells) if cell}
        rows = [Row(line, [c for k, c in enumerate(cells) if k in filled]) for line, cells in rows]
    above = sorted(number for number in notes if number < rows[0].line)[-_LONGEST_PREAMBLE:]
    for number in reversed(above):
        if names := headers.names_in_remark(number, notes[number], len(rows[0].cells)):
            if not re.search(r"\b\d", notes[number]):
                del notes[number]
            return from_named(names, rows, hint.dimensions)
    last = "diameter" if hint.file_name.lower().endswith(".xyzd") else "radius"
    return from_unnamed(rows, hint.dimensions, radius_known=radius_known, last=last)


def _is_count_and_side(rows: Sequence[Row]) -> bool:
    """Lai's files begin so. Above two columns, the spelling tells it from a centre."""
    if len(rows) < 2 or len(rows[0].cells) != 2 or not rows[0].cells[0].isdigit():
        return False
    if len(rows[1].cells) == 2 and not has_fractions(rows[1:]):
        return False
    return rows[0].cells != ["0", "1"] and (
        rows[0].cells[0] == str(len(rows) - 1) or len(rows[1].cells) == 2
    )


def _apply_side(row: Row, contents: Contents) -> None:
    if int(row.cells[0]) != len(contents.centers):
        raise LineError(
            row.line,
            f"{' '.join(row.cells)} may be a centre, or a count and a side: add the header 'x y'",
        )
    dimensions = len(contents.centers[0])
    contents.shape = next(name for name, k in EQUAL_SIDED.items() if k.dimensions() == dimensions)
    contents.halves = (str(halved(number_at(row.line, row.cells[1]))),)
    contents.set_sphere_radius("a side, for a radius of 1,", "1")
    contents.assumptions.append(
        f"line {row.line} is the count and the side of a {contents.shape}, for a radius of 1"
    )


def _apply_lone_number(row: Row, rows: Sequence[Row], contents: Contents) -> None:
    """A number alone above the rows is their count, or Packomania's sphere radius."""
    number = number_at(row.line, row.cells[0])
    value = Decimal(number)
    if 0 < value < 1 or (value == 1 and len(rows) == 1):
        contents.set_sphere_radius(f"{number} on line {row.line}", number)
        contents.in_unit_container = True
        contents.assumptions.append(
            f"line {row.line} is the sphere radius, as in Packomania's files"
        )
    elif number.isdigit():
        check_count(int(number) - bool(contents.incomplete), row.line, rows)
    else:
        raise LineError(
            row.line,
            f"{number} is neither a count nor the sphere radius in a unit container: "
            "remove the line, and give --sphere-radius or --container-radius",
        )


def write(packing: Packing, delimiter: str) -> str:
    rows = ([*center, packing.sphere_radius] for center in packing.centers.tolist())
    return joined([(*"xyz"[: packing.centers.shape[1]], "radius"), *rows], delimiter)
