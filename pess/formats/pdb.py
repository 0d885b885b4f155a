"""The Protein Data Bank's format, as Packmol writes it. Read only."""

import re

from pess.formats import remarks
from pess.formats.columns import from_named
from pess.formats.contents import Cell, Contents, Hint, not_understood
from pess.formats.limits import check_rows
from pess.formats.text import LineError, Row, number_at, numbered_lines
from pess.support.checks import MOST_ROWS

_TEXT = ("HEADER", "TITLE", "REMARK", "COMPND", "AUTHOR")
_ATOMS, _MODEL_END = (b"ATOM", b"HETATM"), re.compile(rb"\n(?:END|MODEL)")


def recognizes(head: str) -> bool:
    return bool(re.search(r"(?m)^(?:ATOM  |HETATM).{24}(?:[ \d-]{4}\.\d{3}){3}", head))


def read(content: bytes, hint: Hint) -> Contents:
    rows: list[Row] = []
    for model in _MODEL_END.split(content) if content.count(b"\n") > MOST_ROWS else ():
        check_rows(model.count(b"\nATOM") + model.count(b"\nHETATM") + model.startswith(_ATOMS))
    notes, others, box, frames, ended = [], {}, None, 1, False
    for number, line in numbered_lines(content):
        record = line[:6].strip()
        if record.startswith(("ATOM", "HETATM")):
            if ended:
                rows, frames, ended = [], frames + 1, False
            # The columns are fixed, and their numbers may run into each other.
            fields = [line[k : k + 8] for k in (30, 38, 46)]
            if not all(
                re.fullmatch(r" *-?\d*\.\d+", field) and len(field) == 8 for field in fields
            ):
                raise LineError(number, "x, y and z must stand in the columns 31 to 54")
            rows.append(Row(number, [*map(str.strip, fields), line[12:16].strip() or "X"]))
            if line[54:66].split() not in ([], ["1.00"], ["1.00", "0.00"], ["0.00", "0.00"]):
                others["occupancy and temperature factor"] = "pair of columns"
        elif record in ("END", "ENDMDL", "MODEL"):
            ended = bool(rows)
        elif record in _TEXT:
            notes.append((number, line[6:]))
        elif record == "CRYST1":
            box = Row(number, line[6:54].split())
        elif record.startswith(("SCALE", "ORIGX", "MTRIX")):
            raise LineError(number, str(not_understood("record", record)))
        elif not re.fullmatch(r"[A-Z][A-Z\d]{2,}", line[:6].rstrip()):
            raise LineError(number, f"{line[:6]!r} is not the name of a record")
        elif record != "TER":
            others[record] = "record"
    contents = from_named(["x", "y", "z", "element"], rows)
    for name, kind in others.items():
        contents.leave_aside(kind, name)
    if box is not None:
        _apply_cell(box, contents)
    contents.took_last_of(frames)
    remarks.read(notes, contents)
    return contents


def _apply_cell(box: Row, contents: Contents) -> None:
    values = [number_at(box.line, cell) for cell in box.cells]
    if list(map(float, values[:3])) in ([1, 1, 1], [0, 0, 0]):
        contents.leave_aside("empty record", "CRYST1")
    elif list(map(float, values[3:])) == [90, 90, 90]:
        contents.cell = Cell("CRYST1", ("0", "0", "0"), tuple(values[:3]), (True, True, True))
    else:
        contents.doubts.append(("container", "its CRYST1 is not an upright box"))
