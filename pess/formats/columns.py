"""From rows of cells to centres and a radius, with names for the columns or without."""

import re
from collections import Counter
from collections.abc import Sequence
from decimal import Decimal

from pess.formats.contents import EQUAL_ONLY, Contents, not_understood
from pess.formats.names import ASIDE, AXES, Meaning, Name, meaning_of
from pess.formats.text import LineError, Row, is_number, number_at
from pess.geometry.decimals import halved
from pess.support.checks import InputError

_RADII = (Meaning.RADIUS, Meaning.ITEM_RADIUS)
_DIAMETERS = (Meaning.DIAMETER, Meaning.ITEM_DIAMETER)
HINT = "add a header such as 'x y z radius' or 'index x y z'"


def check_count(declared: int, line: int, rows: Sequence[Row]) -> None:
    if declared != len(rows):
        raise LineError(line, f"the count is {declared:,}, but {len(rows):,} rows follow")


def check_widths(rows: Sequence[Row], width: int) -> None:
    for line, cells in rows:
        if len(cells) != width:
            kind = "short" if len(cells) < width else "long"
            raise LineError(line, f"the row is {kind}: {len(cells)} values, expected {width}")


def meanings_of(names: Sequence[str]) -> list[Name]:
    """Some names are clear only beside the others."""
    found = [meaning_of(name) for name in names]
    numbers = sorted(name.component for name in found if name.component is not None)
    if numbers in ([0, 1], [1, 2], [0, 1, 2], [1, 2, 3]):
        found = [
            name if name.component is None else Name(AXES[name.component - numbers[0]], name.unit)
            for name in found
        ]
    lowered = [name.lower() for name in names]
    if {"r", "g", "b"} <= set(lowered):
        # It is red, unless there are two.
        found[len(names) - 1 - lowered[::-1].index("r")] = Name(
            Meaning.OTHER if lowered.count("r") > 1 or "radius" in lowered else Meaning.DOUBTFUL
        )
    return found


def from_named(
    names: Sequence[str], rows: Sequence[Row], dimensions: int | None = None
) -> Contents:
    """Every column is understood, or reported, or the reason for a refusal.

    Rows may lack cells at their end that hold nothing of the packing.
    """
    if not rows:
        raise InputError("it holds no spheres")
    found = meanings_of(names)
    meanings = [name.meaning for name in found]
    for name, meaning in zip(names, meanings, strict=True):
        if meaning in (Meaning.DOUBTFUL, Meaning.POINT):
            raise not_understood("column", name)
        if meaning in AXES and meanings.count(meaning) > 1:
            raise InputError(f"the column {name[:40]!r} has the same meaning as another")
    axes = [meanings.index(axis) for axis in AXES if axis in meanings]
    if not {Meaning.X, Meaning.Y} <= set(meanings):
        raise InputError(f"its columns name no x and y: {' '.join(names)[:80]}")
    used = [k for k, meaning in enumerate(meanings) if meaning not in ASIDE]
    check_widths([row for row in rows if not max(used) < len(row.cells) <= len(names)], len(names))
    _check_decimal_marks(rows, used)

    contents = Contents([[number_at(line, cells[k]) for k in axes] for line, cells in rows])
    for k, (name, (meaning, unit, _)) in enumerate(zip(names, found, strict=True)):
        if meaning in ASIDE:
            _leave_aside(name, meaning, [r.cells[k] for r in rows if k < len(r.cells)], contents)
            numeric = k < len(rows[0].cells) and is_number(rows[0].cells[k])
            if meaning == Meaning.UNKNOWN and numeric and len(axes) == 2 and dimensions != 2:
                raise InputError(f"there is no z column, and {name[:40]!r} may be one: rename it")
            continue
        contents.note_unit(unit, name)
        if meaning in _RADII or meaning in _DIAMETERS:
            size = _common_size(rows, name, k)
            contents.set_sphere_radius(name, str(size if meaning in _RADII else halved(size)))
        elif meaning not in AXES:
            contents.state(name, [row.cells[k] for row in rows], "column")
    if contents.sphere_radius is not None:
        contents.doubts.clear()
    return contents


def _leave_aside(name: str, meaning: Meaning, cells: list[str], contents: Contents) -> None:
    values = set(cells) - {""}
    counts = meaning == Meaning.INDEX and all(re.fullmatch(r"\d+(?:[.,]0*)?", v) for v in values)
    if counts or not values:
        return
    contents.leave_aside("column", name or "without a name")
    if meaning == Meaning.OTHER:
        if re.search("type|species|element|mass", name.lower()) and len(values) > 1:
            contents.assumptions.append(f"all spheres are equal, though {name!r} is not")
    elif len(values) == 1 and re.fullmatch(r"[\d.,]*[1-9][\d.,]*", value := values.pop()):
        contents.doubts.append(
            ("spheres", f"the column {name[:40]!r} is {value}, as a radius may be")
        )


def _common_size(rows: Sequence[Row], name: str, column: int) -> Decimal:
    first = rows[0].cells[column]
    size = Decimal(number_at(rows[0].line, first))
    if size <= 0:
        raise LineError(rows[0].line, f"the {name} must be positive, not {first}")
    for line, cells in rows:
        if cells[column] != first and Decimal(number_at(line, cells[column])) != size:
            raise LineError(
                line,
                f"unequal radii: the {name} is {cells[column]} here and {first} in the first row, "
                f"and {EQUAL_ONLY}",
            )
    return size


def _check_decimal_marks(rows: Sequence[Row], places: Sequence[int]) -> None:
    """Beside decimal points a comma may group thousands, and the other way round."""
    comma, point = (
        next((row.line for row in rows if any(mark in row.cells[k] for k in places)), None)
        for mark in ",."
    )
    if comma and point:
        raise LineError(
            max(comma, point),
            f"decimal commas (line {comma}) are mixed with decimal points (line {point})",
        )


def is_index(rows: Sequence[Row]) -> bool:
    firsts = [row.cells[0] for row in rows]
    if not all(map(is_number, firsts)):
        return False
    values = [float(number_at(row.line, first)) for row, first in zip(rows, firsts, strict=True)]
    return values[0] in (0, 1) and values == [values[0] + k for k in range(len(rows))]


def _values(rows: Sequence[Row], column: int) -> set[float]:
    return {float(number_at(line, cells[column])) for line, cells in rows}


def is_constant(rows: Sequence[Row], column: int) -> bool:
    """Whether a column could be the radius of equal spheres."""
    values = _values(rows, column)
    return len(values) == 1 and values.pop() > 0


def has_fractions(rows: Sequence[Row], first_column: int = 0) -> bool:
    return all(re.search("[.,eE]", cell) for row in rows for cell in row.cells[first_column:])


def from_unnamed(
    rows: Sequence[Row], dimensions: int | None, *, radius_known: bool = False, last: str = "radius"
) -> Contents:
    """Tell the columns by their number and their values, or refuse where that is ambiguous."""
    if not rows:
        raise InputError("it holds no spheres")
    width = Counter(len(row.cells) for row in rows).most_common(1)[0][0]
    check_widths(rows, width)
    layouts = _layouts(rows, width, dimensions, radius_known)
    if len(layouts) != 1:
        meant = " or ".join(map(repr, layouts)) or "several things"
        raise LineError(rows[0].line, f"{width} unnamed columns could be {meant}: {HINT}")
    names = layouts[0].replace("radius", last).split()
    try:
        contents = from_named(names, rows)
    except LineError as error:
        if last not in names:
            raise
        raise InputError(f"{error}. If the last column is no {last}, {HINT}") from None
    if width > 3 or "z" not in names:
        contents.assumptions.append(f"the columns are {' '.join(names)}")
    return contents


def _layouts(
    rows: Sequence[Row], width: int, dimensions: int | None, radius_known: bool
) -> list[str]:
    indexed, several = is_index(rows), len(rows) > 1
    # Whole numbers beside fractions are an index by their very spelling.
    surely = indexed and all(row.cells[0].isdigit() for row in rows) and has_fractions(rows, 1)
    if width == 2:
        return ["x y"]
    if width == 3:
        circles = ["index x y"] * indexed + ["x y radius"] * is_constant(rows, 2)
        if dimensions == 3 or not (circles and (several or dimensions == 2)):
            return ["x y z"]
        return circles[:1] if surely else circles + ["x y z"] * (dimensions is None)
    if width == 4:
        constant = is_constant(rows, 3)
        if dimensions == 2 and indexed and constant:
            return ["index x y radius"]
        if indexed and (radius_known or not constant):
            return ["index x y z"]
        first = ["index x y z"] * indexed + ["radius x y z"] * (several and is_constant(rows, 0))
        return [*first, "x y z radius"]
    return ["index x y z radius"] if width == 5 and indexed else []
