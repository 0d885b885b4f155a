"""Packomania's `radius.txt`: rows of n and the sphere radius in a unit container. Read only."""

from pess.formats.columns import check_widths
from pess.formats.text import (
    LineError,
    Row,
    count_at,
    is_number,
    number_at,
    numbered_lines,
    rows_of,
)
from pess.support.checks import InputError


def read(content: bytes) -> dict[int, float]:
    """Return the container radius for unit spheres, by n."""
    rows = rows_of(numbered_lines(content))
    first = next((k for k, row in enumerate(rows) if is_number(row.cells[0])), None)
    if first is None:
        raise InputError("it holds no rows of n and a radius")
    check_widths(rows[first:], 2)
    radii: dict[int, float] = {}
    for line, (count, cell) in rows[first:]:
        n, radius = count_at(Row(line, [count])), float(number_at(line, cell))
        if n < 1 or not (radius > 1e-9 and n * radius**3 <= 1):
            raise LineError(line, f"{cell} is no radius of {n} spheres in a unit container")
        if radii.setdefault(n, 1 / radius) != 1 / radius:
            raise LineError(line, f"a second, different radius for n = {n}")
    return radii
