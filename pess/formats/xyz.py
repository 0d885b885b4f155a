"""Extended XYZ, as ASE and OVITO read it, and plain XYZ."""

import re

from pess.formats import table
from pess.formats.contents import Contents, check_count, check_widths, from_columns
from pess.formats.text import LineError, count_at, joined, number_at, numbered_lines, rows_of
from pess.geometry.packing import Packing
from pess.support.checks import InputError

_KEY_VALUE = re.compile(r'\b(\w+)\s*=\s*(?:"([^"]*)"|(\S+))')


def read(content: bytes) -> Contents:
    lines = list(numbered_lines(content))
    first = next((rows[0] for line in lines if (rows := rows_of([line]))), None)
    if first is None or len(first.cells) != 1:
        # Point clouds use the same extension for bare rows.
        return table.read(content)
    count = count_at(first)
    below = [line for line in lines if line[0] > first.line]
    # The line after the count is a remark, and may be blank.
    has_remark = bool(below) and (below[0][0] == first.line + 1 or "=" in below[0][1])
    line, remark = below.pop(0) if has_remark else (first.line + 1, "")
    keys = {key.lower(): quoted or bare for key, quoted, bare in _KEY_VALUE.findall(remark)}
    columns, width = _columns(line, keys.get("properties", "species:S:1:pos:R:3"))
    rows = rows_of(below)
    if len(rows) > count and len(rows[count].cells) == 1:
        raise LineError(rows[count].line, "a second frame begins, and pess reads one packing")
    check_count(count, first.line, rows)
    if not rows:
        raise InputError("it holds no spheres")
    check_widths(rows, width)
    contents = from_columns(rows, columns)
    if "container_radius" in keys:
        contents.container_radius = number_at(line, keys["container_radius"])
    return contents


def _columns(line: int, properties: str) -> tuple[dict[str, int], int]:
    if not re.fullmatch(r"(?:[^:]+:[A-Za-z]:[0-9]{1,3}:)+", properties + ":"):
        raise LineError(line, f"Properties must be name:type:count, not {properties[:60]!r}")
    fields = properties.lower().split(":")
    columns: dict[str, int] = {}
    width = 0
    for name, count in zip(fields[::3], map(int, fields[2::3]), strict=True):
        if name == "pos" and count == 3:
            columns |= {"x": width, "y": width + 1, "z": width + 2}
        elif name in ("radius", "diameter") and count == 1:
            columns[name] = width
        width += count
    if "x" not in columns:
        raise LineError(line, "Properties has no pos:R:3")
    return columns, width


def write(packing: Packing) -> str:
    side, corner = 2 * packing.radius, -packing.radius
    head = (
        f'{packing.n}\nLattice="{side} 0 0 0 {side} 0 0 0 {side}" '
        f'Origin="{corner} {corner} {corner}" Properties=species:S:1:pos:R:3:radius:R:1 '
        f'pbc="F F F" container_radius={packing.radius}\n'
    )
    return head + joined(
        ["X", *center, packing.sphere_radius] for center in packing.centers.tolist()
    )
