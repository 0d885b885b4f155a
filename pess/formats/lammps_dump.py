"""Dumps of LAMMPS and LIGGGHTS, as text. Read only."""

import re
from decimal import Decimal

from pess.formats import remarks
from pess.formats.columns import check_count, check_widths, from_named
from pess.formats.contents import Cell, Contents, Hint
from pess.formats.text import LineError, Row, count_at, number_at, numbered_lines
from pess.geometry.decimals import EXACT
from pess.support.checks import InputError

_ITEM = re.compile(r"\s*ITEM:\s*((?:[A-Z]+(?:\s+|$))*)(.*)")
#: For each item of a frame: its own line, with the words after its name, and its rows.
Frame = dict[str, tuple[Row, list[Row]]]


def recognizes(head: str) -> bool:
    return bool(re.search(r"(?m)^\s*ITEM:", head))


def read(content: bytes, hint: Hint) -> Contents:
    frame: Frame = {}
    frames, notes = 1, []
    rows: list[Row] | None = None
    for number, line in numbered_lines(content):
        if item := _ITEM.fullmatch(line):
            name = " ".join(item[1].split())
            if "ATOMS" in frame:
                frame, frames = {}, frames + 1
            rows = []
            frame[name] = Row(number, item[2].split()), rows
        elif rows is None or line.startswith("#"):
            notes.append((number, line))
        else:
            rows.append(Row(number, line.split()))
    if "ATOMS" not in frame:
        raise InputError("its last frame has no 'ITEM: ATOMS'")
    (_, names), rows = frame.pop("ATOMS")
    check_widths(rows, len(names))
    for count in frame.pop("NUMBER OF ATOMS", (None, []))[1]:
        check_count(count_at(count), count.line, rows)
    bounds = frame.pop("BOX BOUNDS", None)
    cell, skewed = _cell(*bounds) if bounds else (None, False)
    others = _choose_coordinates(names, rows, None if skewed else cell)
    contents = from_named(names, rows, hint.dimensions)
    contents.assumptions += others
    if skewed:
        contents.doubts.append(("container", "its BOX BOUNDS are not those of an upright box"))
    elif bounds and re.search("[sm]", "".join(bounds[0].cells)):
        contents.assumptions.append("its box is shrink-wrapped, and so no container")
    else:
        contents.cell = cell
    step = "".join(row.cells[0] for row in frame.pop("TIMESTEP", (None, []))[1][:1])
    contents.took_last_of(frames, f", of timestep {step[:20]}," if step else "")
    for name in frame:
        contents.leave_aside("item", name)
    remarks.read(notes, contents)
    return contents


def _cell(head: Row, rows: list[Row]) -> tuple[Cell, bool]:
    """The box, and whether it is tilted."""
    if len(rows) != 3 or min(len(row.cells) for row in rows) < 2:
        raise LineError(head.line, "BOX BOUNDS needs three rows, each with a low and a high bound")
    low, high = (tuple(number_at(line, cells[k]) for line, cells in rows) for k in (0, 1))
    tilts = [float(number_at(line, cell)) for line, cells in rows for cell in cells[2:]]
    styles = [word for word in head.cells if re.fullmatch("[pfsm]{2}", word)]
    periodic = tuple(style == "pp" for style in [*styles, "", "", ""][:3])
    return Cell("box", low, high, periodic), any(tilts) or "abc" in head.cells


def _choose_coordinates(names: list[str], rows: list[Row], cell: Cell | None) -> list[str]:
    """Keep one kind of coordinates in the names and rows, unscaled. Return notes on the rest."""
    kinds = [kind for kind in ("", "u", "s", "su") if f"x{kind}" in names]
    spare = [k for k, name in enumerate(names) if name[0] in "xyz" and name[1:] in kinds[1:]]
    notes = [f"the column {names[k]!r} is ignored" for k in spare]
    for cells in [names, *(row.cells for row in rows)] if spare else ():
        cells[:] = [value for k, value in enumerate(cells) if k not in spare]
    for axis, letter in enumerate("xyz") if cell and kinds and "s" in kinds[0] else ():
        assert cell is not None
        if letter + kinds[0] in names:
            k = names.index(letter + kinds[0])
            low = Decimal(cell.low[axis])
            side = EXACT.subtract(Decimal(cell.high[axis]), low)
            names[k] = letter
            for line, cells in rows:
                cells[k] = str(EXACT.fma(Decimal(number_at(line, cells[k])), side, low))
    return notes
