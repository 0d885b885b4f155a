"""LAMMPS data files. Those that pess writes are for `atom_style sphere`."""

import re

from pess.formats import remarks
from pess.formats.columns import check_count, check_widths, from_named
from pess.formats.contents import Cell, Contents, Hint, not_understood
from pess.formats.limits import check_rows
from pess.formats.simulation import bounding_box, in_space
from pess.formats.text import (
    LineError,
    Row,
    is_number,
    joined,
    number_at,
    numbered_lines,
    spaced_rows,
)
from pess.geometry.decimals import doubled
from pess.geometry.packing import Packing
from pess.support.checks import MOST_ROWS, InputError

#: The columns before x, y and z.
_STYLES = {
    "sphere": "id type diameter density",
    "bpm/sphere": "id mol type diameter density",
    "atomic": "id type",
    "charge": "id type q",
    "full": "id mol type q",
    **dict.fromkeys(("angle", "bond", "molecular"), "id mol type"),
}
_SHAPE_SECTIONS = ("Ellipsoids", "Lines", "Triangles", "Bodies")


def recognizes(head: str) -> bool:
    return all(re.search(p, head) for p in (r"(?m)^\s*\d+\s+atoms\b", r"\bxlo\s+xhi\b|\nAtoms\b"))


def read(content: bytes, hint: Hint) -> Contents:
    sections: dict[str, list[tuple[int, str]]] = {"": []}
    lines, notes, style = sections[""], [], None
    for number, line in numbered_lines(content, lines_each=3):
        text, _, comment = ("", "", line) if number == 1 else line.partition("#")
        if text and not text.lstrip()[:1].isdigit() and _is_heading(words := text.split()):
            if (name := " ".join(words)) in sections:
                raise LineError(number, f"a second {name[:40]!r} section")
            lines = sections[name] = []
            if name == "Atoms":
                style, comment = (number, "".join(comment.split()[:1])), ""
        elif text.strip():
            lines.append((number, text))
            if len(lines) > MOST_ROWS and lines is sections.get("Atoms"):
                check_rows(len(lines))
        notes += [(number, comment)] * bool(comment)
    if style is None or not sections["Atoms"]:
        raise InputError("it has no rows under an Atoms section")
    header, atoms = spaced_rows(sections.pop("")), spaced_rows(sections.pop("Atoms"))
    contents = _atoms(atoms, *style, "Masses" in sections, header)
    _header(header, contents)
    for name in sections:
        if name in _SHAPE_SECTIONS:
            raise not_understood("section", name)
        contents.leave_aside("section", name)
    remarks.read(notes, contents)
    return contents


def _is_heading(words: list[str]) -> bool:
    return bool(words) and not any(map(is_number, words))


def _atoms(rows: list[Row], line: int, style: str, has_masses: bool, header: list[Row]) -> Contents:
    width, assumed = len(rows[0].cells), not style
    if assumed:
        # Spheres have their own masses.
        flags = width > 7 and all(re.fullmatch(r"-?\d+", c) for r in rows for c in r.cells[-3:])
        style = {5: "atomic", 7: "" if has_masses else "sphere"}.get(width - 3 * flags, "")
    if style not in _STYLES:
        raise LineError(
            line,
            f"the atom style, after 'Atoms #', is {style[:20]!r}: pess reads {', '.join(_STYLES)}",
        )
    names = [*_STYLES[style].split(), "x", "y", "z"]
    names += ["ix", "iy", "iz"] * (width == len(names) + 3)
    check_widths(rows, len(names))
    for number, cells in header:
        if cells[1:] == ["atoms"] and cells[0].isdigit():
            check_count(int(cells[0]), number, rows)
    contents = from_named(names, rows)
    contents.assumptions += [f"the atom style is {style}"] * assumed
    return contents


def _header(rows: list[Row], contents: Contents) -> None:
    bounds, is_tilted = {}, False
    general = {"avec": ["1", "0", "0"], "bvec": ["0", "1", "0"], "cvec": ["0", "0", "1"]}
    general["abc origin"], is_general = ["0", "0", "0"], False
    for line, cells in rows:
        words = " ".join(cell for cell in cells if not is_number(cell))
        numbers = [number_at(line, cell) for cell in cells if is_number(cell)]
        if re.fullmatch(r"([xyz])lo \1hi", words) and len(numbers) == 2:
            bounds[words[0]] = numbers
        elif words in general and len(numbers) == 3:
            general[words], is_general = numbers, True
        elif words == "xy xz yz":
            is_tilted |= any(map(float, numbers))
        elif re.search("vec|origin|[xyz](?:lo|hi)", words):
            raise LineError(line, f"{' '.join(cells)[:60]!r} is no line of a box")
        elif words not in ("atoms", "atom types"):
            contents.leave_aside("header line", " ".join(cells))
    if is_general:
        *edges, origin = general.values()
        contents.cell = Cell.spanned("box", [value for edge in edges for value in edge], origin)
    elif bounds:
        # LAMMPS takes these for an axis that is not given.
        low, high = zip(*(bounds.get(axis, ["-0.5", "0.5"]) for axis in "xyz"), strict=True)
        contents.cell = Cell("box", low, high)
    if is_tilted or (is_general and contents.cell is None):
        contents.doubts.append(("container", "its box is tilted"))


def write(packing: Packing) -> str:
    ends = zip(bounding_box(packing), "xyz", strict=True)
    box = "".join(f"{low} {high} {axis}lo {axis}hi\n" for (low, high), axis in ends)
    head = (
        f"{remarks.title(packing)}\n\n{packing.n} atoms\n1 atom types\n\n{box}\nAtoms # sphere\n\n"
    )
    diameter, centers = doubled(str(packing.sphere_radius)), enumerate(in_space(packing), 1)
    return head + joined([index, 1, diameter, 1.0, *center] for index, center in centers)
