"""CSV, TSV and plain text, among them Packomania's coordinate files."""

import re
from collections import Counter
from collections.abc import Sequence
from decimal import Decimal

from pess.formats.contents import Contents, check_count, check_widths, from_columns
from pess.formats.text import (
    LineError,
    Row,
    is_number,
    joined,
    number_at,
    numbered_lines,
    rows_of,
    split_cells,
    split_comment,
)
from pess.geometry.packing import Packing
from pess.support.checks import InputError

_UNIT = re.compile(r"\s*[(\[]\s*([^)\]]*?)\s*[)\]]")
_AFFIX = r"(?:pos|position|cent(?:er|re)|coord|coordinate|points?|c|p)"
_NAMES = {
    **{axis: re.compile(f"{_AFFIX}?{axis}{_AFFIX}?") for axis in "xyz"},
    "radius": re.compile(r"(?:sphere|particle)?(?:r|rad|radius|radii)"),
    "diameter": re.compile(r"(?:sphere|particle)?(?:d|dia|diam|diameter)"),
}
_INDEX = re.compile(r"|i|n|id|idx|index|no|nr|num|number|row|sphere|unnamed0")
_HINT = "add a header such as 'x y z radius' or 'index x y z'"
#: Names are not sought further down: a file with a longer preamble is something else.
_LONGEST_PREAMBLE = 200


def read(content: bytes) -> Contents:
    lines = list(numbered_lines(content))
    header = _find_header(lines)
    rows = rows_of(lines)
    if header is not None:
        first = next((k for k, row in enumerate(rows) if row.line > header.line), len(rows))
    else:
        first = next((k for k, row in enumerate(rows) if _looks_like_data(row)), len(rows))
    preamble, rows = rows[:first], rows[first:]
    if not rows:
        raise InputError("it holds no rows of x, y and z")

    incomplete = None
    if len(rows) > 1 and len(rows[0].cells) > 3 and rows[-1].cells == [str(len(rows))]:
        incomplete = (
            f"line {rows[-1].line}: the last row holds only its index, so one of the "
            f"{len(rows):,} centres is missing. `pess solve {len(rows)} --start` can put it back"
        )
        rows.pop()
    lone = [row for row in preamble if len(row.cells) == 1 and is_number(row.cells[0])]
    contents = _named(header, rows) if header else _unnamed(rows, has_radius_line=bool(lone))
    contents.incomplete = incomplete
    for row in lone:
        _apply_lone_number(row, rows, contents)
    return contents


def _key(cell: str) -> str:
    return re.sub(r"[\W_]", "", _UNIT.sub("", cell).lower())


def _column_name(cell: str) -> str | None:
    return next((name for name, pattern in _NAMES.items() if pattern.fullmatch(_key(cell))), None)


def _looks_like_data(row: Row) -> bool:
    # Generous, so that a first row with a slip in it is an error and not a title.
    numbers = sum(map(is_number, row.cells))
    return numbers >= 2 and 2 * numbers >= len([cell for cell in row.cells if cell])


def _find_header(lines: Sequence[tuple[int, str]]) -> Row | None:
    """The last line above the numbers that names an x and a y, be it in a comment."""
    header = None
    for number, line in lines[:_LONGEST_PREAMBLE]:
        content, comment = split_comment(line)
        row = Row(number, split_cells(content))
        if _looks_like_data(row) and (header or all(map(is_number, filter(None, row.cells)))):
            break
        # A space before a unit must not split a name.
        cells = split_cells(_UNIT.sub(r"(\1)", content if row.cells else comment))
        names = [_column_name(cell) for cell in cells]
        is_prose = not row.cells and not all(
            name or _INDEX.fullmatch(_key(cell)) for name, cell in zip(names, cells, strict=True)
        )
        if "x" in names and "y" in names and not is_prose:
            header = Row(number, cells)
    return header


def _named(header: Row, rows: Sequence[Row]) -> Contents:
    cells = header.cells
    if len(rows[0].cells) == len(cells) + 1 and _is_index(rows):
        cells = ["", *cells]
    names = [_column_name(cell) for cell in cells]
    columns = {name: k for k, name in enumerate(names) if name}
    if "z" not in columns:
        raise LineError(header.line, "there is no z column: pess packs in three dimensions")
    if len(columns) < sum(map(bool, names)):
        raise LineError(header.line, "two columns have the same meaning")
    units = {match[1] for k in columns.values() if (match := _UNIT.search(cells[k]))}
    if len(units) > 1:
        raise LineError(
            header.line, f"the columns have different units: {', '.join(sorted(units))}"
        )
    # Cells right of the last needed one may be empty, and so absent.
    needed = max(columns.values()) + 1
    check_widths([row for row in rows if not needed <= len(row.cells) <= len(cells)], len(cells))
    contents = from_columns(rows, columns)
    for name, cell in zip(names, cells, strict=True):
        if not name and not _INDEX.fullmatch(_key(cell)):
            contents.assumptions.append(f"the column {cell[:40]!r} is ignored")
    return contents


def _is_index(rows: Sequence[Row]) -> bool:
    firsts = [re.sub(r"[.,]0*$", "", row.cells[0]) for row in rows]
    if not all(map(is_number, firsts)):
        return False
    values = [float(number_at(row.line, first)) for row, first in zip(rows, firsts, strict=True)]
    return values[0] in (0, 1) and values == [values[0] + k for k in range(len(rows))]


def _is_constant(rows: Sequence[Row], column: int) -> bool:
    """Whether a column could be the radius of equal spheres."""
    values = {float(number_at(line, cells[column])) for line, cells in rows}
    return len(values) == 1 and values.pop() > 0


def _unnamed(rows: Sequence[Row], has_radius_line: bool) -> Contents:
    width = Counter(len(row.cells) for row in rows).most_common(1)[0][0]
    check_widths(rows, width)
    line, indexed = rows[0].line, _is_index(rows)
    if width == 2:
        raise LineError(line, "the rows have two values: pess packs in three dimensions")
    if width == 3:
        if len(rows) > 4 and (indexed or _is_constant(rows, 2)):
            raise LineError(
                line,
                "these look like circles in two dimensions, with an index or a radius; "
                "if not, add the header 'x y z'",
            )
        return from_columns(rows, {"x": 0, "y": 1, "z": 2})
    if width == 5 and indexed:
        contents = from_columns(rows, {"x": 1, "y": 2, "z": 3, "radius": 4})
    elif width != 4:
        raise LineError(line, f"{width} unnamed columns could mean several things: {_HINT}")
    elif indexed and (has_radius_line or not _is_constant(rows, 3)):
        return from_columns(rows, {"x": 1, "y": 2, "z": 3})
    elif indexed or (_is_constant(rows, 0) and len(rows) > 1):
        other = "index x y z" if indexed else "radius x y z"
        raise LineError(
            line,
            f"four unnamed columns could be '{other}' or 'x y z radius': add either as a header",
        )
    else:
        try:
            contents = from_columns(rows, {"x": 0, "y": 1, "z": 2, "radius": 3})
        except LineError as error:
            raise InputError(f"{error}. If the fourth column is no radius, {_HINT}") from None
    if not has_radius_line:
        contents.assumptions.append("the last column is the radius")
    return contents


def _apply_lone_number(row: Row, rows: Sequence[Row], contents: Contents) -> None:
    """A number alone above the rows is their count, or Packomania's sphere radius."""
    number = number_at(row.line, row.cells[0])
    value = Decimal(number)
    if 0 < value < 1 or (value == 1 and len(rows) == 1):
        # Packomania prints the radius in the rows with fewer digits.
        in_rows = contents.sphere_radius
        if in_rows is not None and abs(float(in_rows) / float(number) - 1) > 1e-6:
            raise LineError(row.line, f"the sphere radius is {number}, but {in_rows} in the rows")
        contents.sphere_radius, contents.container_radius = number, "1"
        contents.assumptions.append(
            f"line {row.line} is the sphere radius, in Packomania's container of radius 1"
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
    return joined([("x", "y", "z", "radius"), *rows], delimiter)
