"""Outlines as rows of vertices, and which reader an outline's file gets."""

import json
import re
import warnings
from itertools import groupby
from pathlib import Path

from pess.formats import drawing, dxf, headers, result_json
from pess.formats.columns import check_widths, meanings_of
from pess.formats.detect import refuse_foreign
from pess.formats.grouping import ungroup
from pess.formats.names import Meaning
from pess.formats.readings import Forks
from pess.formats.rows import data_in, likeliest_delimiter
from pess.formats.text import (
    LineError,
    Row,
    decoded,
    is_number,
    number_at,
    numbered_lines,
    split_cells,
    split_comment,
)
from pess.geometry.containers import from_document
from pess.geometry.outlines import Polygon
from pess.geometry.rings import MOST_EDGES
from pess.support.checks import InputError
from pess.support.units import UNITS


def read(content: bytes, path: Path) -> Polygon:
    refuse_foreign(content, path.suffix.lower())
    if path.suffix.lower() == ".dxf" or content.startswith(drawing.BINARY):
        return dxf.read_outline(content)
    head = re.sub(r"\r\n?", "\n", next(decoded(content), "")[:9999])
    if dxf.recognizes(head):
        return dxf.read_outline(content)
    return _from_json(content) if head.lstrip().startswith("{") else _from_rows(content)


def _from_json(content: bytes) -> Polygon:
    """A result file's, or GeoJSON."""
    document = result_json.parse(content)
    if "container" in document:
        base: Polygon | None = from_document(document["container"], document.get("unit")).base
        if base is None:
            raise InputError(f"its container has no outline: {json.dumps(document['container'])}")
        return base
    features = document.get("features", [document])
    if not isinstance(features, list) or len(features) != 1:
        raise InputError("the outline must be one feature, with one polygon")
    return Polygon(features[0])


def _from_rows(content: bytes) -> Polygon:
    lines = []
    for line in numbered_lines(content):
        lines.append(line)
        if len(lines) > 2 * MOST_EDGES:
            raise InputError(f"it has more lines than the limit of {MOST_EDGES:,} edges allows")
    delimiter, names, ring = likeliest_delimiter(lines), None, 0
    rows, rings, last = list[Row](), list[int](), 0
    for number, text in lines:
        cells = split_cells(split_comment(text)[0], delimiter)
        # An empty line parts two rings, and so does a spreadsheet's empty row.
        ring += number > last + 1 or not text.strip(',;|\t "')
        last = number
        # A first vertex with a slip in it must not pass for a title.
        if cells and (
            rows or data_in(text, delimiter) or (len(cells) == 2 and any(map(is_number, cells)))
        ):
            rows.append(Row(number, cells))
            rings.append(ring)
        elif cells and not (names := headers.header_in(text)):
            warnings.warn(f"line {number} is taken for a title: {text[:60]!r}", stacklevel=4)
    if not rows:
        raise InputError("it holds no rows of x and y")
    columns, unit = _columns(names, rows)
    # Only a spreadsheet groups thousands, and it does not part cells by spaces.
    ungroup(rows, columns if delimiter != " " else (), delimiter, forks := Forks())
    if forks.met:
        raise InputError(f"{forks.met[0]}: {forks.met[0].remedy}")
    vertices = (
        [float(number_at(line, cells[k])) for k in columns if k < len(cells)]
        for line, cells in rows
    )
    parts = groupby(zip(rings, vertices, strict=True), lambda each: each[0])
    outer, *holes = ([vertex for _, vertex in part] for _, part in parts)
    return Polygon(outer, holes, unit=unit)


def _columns(names: list[str] | None, rows: list[Row]) -> tuple[list[int], str | None]:
    """Where x, y and the bulge stand, and their unit."""
    if names is None:
        check_widths([row for row in rows if len(row.cells) not in (2, 3)], 2)
        if all(len(row.cells) == 3 for row in rows) and any(
            float(number_at(k, c[2])) for k, c in rows
        ):
            raise LineError(
                rows[0].line,
                "3 unnamed columns could be 'x y bulge', 'x y z' or 'index x y': add a header",
            )
        return [0, 1, 2], None
    found = meanings_of(names)
    meanings = [name.meaning for name in found]
    columns = [meanings.index(Meaning.X), meanings.index(Meaning.Y)]
    check_widths([r for r in rows if not max(columns) < len(r.cells) <= len(names)], len(names))
    for k, name in enumerate(names):
        if name.lower() == "bulge":
            columns.append(k)
        elif k not in columns and meanings[k] != Meaning.INDEX:
            warnings.warn(f"the column {name[:40]!r} is ignored", stacklevel=5)
    units = {found[k].unit for k in columns[:2]} - {None}
    if len(units) > 1:
        raise InputError("its x and y have different units")
    return columns, next((unit for unit in units if unit in UNITS), None)
