"""What a reader takes from a file, before anything is assumed about the rest."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from decimal import Decimal

from pess.formats.text import MOST_ROWS, LineError, Row, number_at
from pess.support.checks import InputError


@dataclass
class Contents:
    """Numbers are decimal strings, with every digit of the file."""

    centers: Sequence[Sequence[str]]
    sphere_radius: str | None = None
    container_radius: str | None = None
    container_center: tuple[str, ...] | None = None
    assumptions: list[str] = field(default_factory=list)
    #: Why the file lacks a sphere. Only a start may go on without it.
    incomplete: str | None = None

    def __post_init__(self) -> None:
        if not self.centers:
            raise InputError("it holds no spheres")
        if len(self.centers) > MOST_ROWS:
            raise InputError(f"it holds more than the limit of {MOST_ROWS:,} spheres")


def check_count(declared: int, line: int, rows: Sequence[Row]) -> None:
    if declared != len(rows):
        raise LineError(line, f"the count is {declared:,}, but {len(rows):,} rows follow")


def check_widths(rows: Sequence[Row], width: int) -> None:
    for line, cells in rows:
        if len(cells) != width:
            kind = "short" if len(cells) < width else "long"
            raise LineError(line, f"the row is {kind}: {len(cells)} values, expected {width}")


def from_columns(rows: Sequence[Row], columns: Mapping[str, int]) -> Contents:
    """Read the columns "x", "y", "z", and "radius" or "diameter" if there is one."""
    _check_decimal_marks(rows, list(columns.values()))
    places = [columns[axis] for axis in "xyz"]
    contents = Contents([[number_at(line, cells[k]) for k in places] for line, cells in rows])
    radii = {
        _common_size(rows, name, columns[name])
        for name in ("radius", "diameter")
        if name in columns
    }
    if len(radii) > 1:
        raise LineError(rows[0].line, "the diameter is not twice the radius")
    contents.sphere_radius = str(radii.pop()) if radii else None
    return contents


def _common_size(rows: Sequence[Row], name: str, column: int) -> Decimal:
    """The radius that a column of radii or diameters gives to all spheres."""
    first = rows[0].cells[column]
    size = Decimal(number_at(rows[0].line, first))
    if size <= 0:
        raise LineError(rows[0].line, f"the {name} must be positive, not {first}")
    for line, cells in rows:
        if cells[column] != first and Decimal(number_at(line, cells[column])) != size:
            raise LineError(
                line,
                f"unequal radii: the {name} is {cells[column]} here and {first} on line "
                f"{rows[0].line}, and pess handles equal spheres only",
            )
    if name == "radius":
        return size
    # Halving as five tenths is exact, whatever the precision of the decimal context.
    _, digits, exponent = size.as_tuple()
    return Decimal(f"{5 * int(''.join(map(str, digits)))}e{int(exponent) - 1}")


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
