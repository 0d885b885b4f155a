"""CSV, TSV and plain text, among them the coordinate files of Packomania and of Lai."""

import re
from collections.abc import Sequence
from decimal import Decimal

import numpy as np

from pess.formats import headers, remarks
from pess.formats.columns import check_count, check_widths, from_named
from pess.formats.contents import Contents, Hint
from pess.formats.names import unit_named
from pess.formats.rows import Body, data_in, is_numeric, likeliest_delimiter, limited
from pess.formats.text import (
    LineError,
    Row,
    is_number,
    joined,
    number_at,
    numbered_lines,
    numbers_in,
    split_cells,
    split_comment,
)
from pess.formats.unnamed import from_unnamed, has_fractions, has_ids
from pess.geometry.containers import EQUAL_SIDED
from pess.geometry.decimals import halved
from pess.geometry.packing import Packing
from pess.support.checks import InputError

#: Names are not sought further down: a file with a longer preamble is something else.
_LONGEST_PREAMBLE = 200


def read(content: bytes, hint: Hint) -> Contents:
    lines = limited(numbered_lines(content), _LONGEST_PREAMBLE)
    preamble, header, place = _head(lines)
    texts = dict(lines[: place + _LONGEST_PREAMBLE])
    body = Body(lines[place:], header and (texts[header.line], header.cells), hint.forks)
    if not (rows := body.rows):
        raise InputError("it holds no rows of coordinates")
    notes = {number: split_comment(text)[1] for number, text in lines[:place]} | body.comments
    if header and "#" in "".join(header.cells):
        del notes[header.line]
    notes = {number: comment for number, comment in notes.items() if comment}
    lone = [row for row in preamble if len(row.cells) == 1 and is_number(row.cells[0])]
    sizes = [row for row in preamble if _is_named_size(row)]
    titles = [row for row in preamble if row not in lone and row not in sizes]
    notes |= {row.line: texts[row.line] for row in titles}

    incomplete = None
    if len(rows) > 1 and len(rows[0].cells) > 3 and rows[-1].cells == [str(len(rows))]:
        incomplete = (
            f"line {rows[-1].line}: the last row holds only its index, so one of the "
            f"{len(rows):,} centres is missing. `pess solve {len(rows)} --start` can put it back"
        )
        rows.pop()
    side = rows.pop(0) if header is None and _is_count_and_side(rows, hint) else None
    if header is not None:
        contents = _named(header, rows, body.delimiter, hint)
    else:
        if titles and titles[-1] is preamble[-1]:
            above, first = titles[-1], rows[0]
            headers.check_no_header(above, texts[above.line], first, texts.get(first.line, ""))
        states_size = bool(lone or sizes) or any(re.search(r"\d", note) for note in notes.values())
        contents = _unnamed(rows, notes, hint._replace(has_radius=hint.has_radius or states_size))
    contents.incomplete = incomplete
    for row in lone:
        _apply_lone_number(row, rows, contents)
    for _, (name, value) in sizes:
        contents.state(name, [value])
    if side is not None:
        _apply_side(side, contents)
    remarks.read(sorted(notes.items()), contents)
    return contents


def _is_named_size(row: Row) -> bool:
    """Such as `r 0.25`, with which Packomania's files of rectangles begin."""
    return len(row.cells) == 2 and row.cells[0].lower() in ("r", "d") and is_number(row.cells[1])


def _head(lines: Sequence[tuple[int, str]]) -> tuple[list[Row], Row | None, int]:
    """What stands above the header, the header unless it is in a comment, and where both end."""
    above: list[tuple[int, Row]] = []
    header, first_data, delimiter = None, None, likeliest_delimiter(lines)
    for place, (number, text) in enumerate(lines):
        cells = split_cells(split_comment(text)[0])
        if data := data_in(text, delimiter):
            first_data = len(above) if first_data is None else first_data
            if header or all(map(is_numeric, filter(None, data))):
                break
        if names := headers.header_in(text):
            header = len(above), place, Row(number, names)
        if cells:
            above.append((place, Row(number, cells)))
        if len(above) > _LONGEST_PREAMBLE:
            break
    if header is not None:
        return [row for _, row in above[: header[0]]], header[2], header[1] + 1
    if first_data is None:
        raise InputError("it holds no rows of coordinates")
    titles = above[:first_data]
    return [row for _, row in titles], None, titles[-1][0] + 1 if titles else 0


def _named(header: Row, rows: list[Row], delimiter: str, hint: Hint) -> Contents:
    names = header.cells
    units = len(rows) > 1 and headers.is_units_row(rows[0])
    rows[units:] = headers.aligned(names, rows[units:], delimiter)
    if units:
        for k, cell in enumerate(rows.pop(0).cells[: len(names)]):
            names[k] += f" ({unit})" if (unit := unit_named(cell)) and "(" not in names[k] else ""
    try:
        return from_named(names, rows, hint.dimensions)
    except LineError:
        raise
    except InputError as error:
        raise LineError(header.line, str(error)) from None


def _unnamed(rows: list[Row], notes: dict[int, str], hint: Hint) -> Contents:
    """The names may stand in a remark, which is then taken from the notes."""
    rows = headers.without_numbered_header(rows)
    if any("" in row.cells for row in rows[:1]):
        filled = {k for row in rows for k, cell in enumerate(row.cells) if cell}
        rows = [Row(line, [c for k, c in enumerate(cells) if k in filled]) for line, cells in rows]
    above = sorted(number for number in notes if number < rows[0].line)[-_LONGEST_PREAMBLE:]
    ids = bool(above) and has_ids(rows)
    for number in reversed(above):
        if names := headers.names_in_remark(number, notes[number], len(rows[0].cells), ids):
            if not re.search(r"\b\d", notes[number]):
                del notes[number]
            return from_named(names, rows, hint.dimensions)
    last = "diameter" if hint.file_name.lower().endswith(".xyzd") else "radius"
    return from_unnamed(rows, hint, last=last)


def _is_count_and_side(rows: Sequence[Row], hint: Hint) -> bool:
    """Lai's files begin so. Above two columns, it may be a centre too."""
    (line, first), rest = rows[0], rows[1:]
    if not rest or len(first) != 2 or not first[0].isdigit() or not int(first[0][:20]):
        return False
    if first[0] != str(len(rest)):
        # It stands out as a count, and then the count is wrong.
        return len(rest[0].cells) == 2 and has_fractions(rest)
    if len(rest[0].cells) != 2:
        return True
    check_widths(rest, 2)
    span = max(np.ptp(np.array(numbers_in(rest, k), dtype=np.float64)) for k in (0, 1))
    if span > (side := float(number_at(line, first[1]))) or side < 2:
        return False
    options = "a centre", "a count and a side"
    subject = f"line {line}: {' '.join(first)}"
    return has_fractions(rest) or hint.forks.choose(subject, options, "add the header 'x y'") == 1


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
    size = {"radius": packing._radius_text} if packing.sphere_radius else {}
    rows = ([*center, *size.values()] for center in packing._placed.tolist())
    return joined([(*"xyz"[: packing.centers.shape[1]], *size), *rows], delimiter)
