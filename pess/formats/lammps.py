"""LAMMPS data files. Those that pess writes are for `atom_style sphere`."""

import re

from pess.formats import remarks
from pess.formats.columns import check_count, check_widths, from_named
from pess.formats.contents import Cell, Contents, Hint, not_understood
from pess.formats.simulation import bounding_halves, in_space
from pess.formats.text import LineError, Row, is_number, joined, number_at, numbered_lines
from pess.geometry.decimals import doubled
from pess.geometry.packing import Packing
from pess.support.checks import InputError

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
    sections: dict[str, list[Row]] = {"": []}
    rows, notes, style = sections[""], [], None
    for number, line in numbered_lines(content):
        text, _, comment = ("", "", line) if number == 1 else line.partition("#")
        cells = text.split()
        if cells and not is_number(cells[0]) and not any(map(is_number, cells)):
            if (name := " ".join(cells)) in sections:
                raise LineError(number, f"a second {name[:40]!r} section")
            rows = sections[name] = []
            if name == "Atoms":
                style, comment = (number, "".join(comment.split()[:1])), ""
        elif cells:
            rows.append(Row(number, cells))
        notes += [(number, comment)] * bool(comment)
    if style is None or not sections["Atoms"]:
        raise InputError("it has no rows under an Atoms section")
    contents = _atoms(sections.pop("Atoms"), *style, "Masses" in sections, sections[""])
    _header(sections.pop(""), contents)
    for name in sections:
        if name in _SHAPE_SECTIONS:
            raise not_understood("section", name)
        contents.leave_aside("section", name)
    remarks.read(notes, contents)
    return contents


def _atoms(rows: list[Row], line: int, style: str, has_masses: bool, header: list[Row]) -> Contents:
    width, assumed = len(rows[0].cells), not style
    if assumed:
        # Spheres have their own masses.
        style = {5: "atomic", 7: "" if has_masses else "sphere"}.get(width - 3 * (width > 7), "")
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
    bounds = {}
    for line, cells in rows:
        words = " ".join(cell for cell in cells if not is_number(cell))
        if re.fullmatch(r"([xyz])lo \1hi", words) and len(cells) == 4:
            bounds[words[0]] = [number_at(line, cell) for cell in cells[:2]]
        elif words == "xy xz yz" or re.search("vec|origin", words):
            if words != "xy xz yz" or any(float(number_at(line, cell)) for cell in cells[:3]):
                contents.doubts.append(("container", f"its box is tilted, by {words!r}"))
        elif words not in ("atoms", "atom types"):
            contents.leave_aside("header line", " ".join(cells))
    if bounds:
        # LAMMPS takes these for an axis that is not given.
        low, high = zip(*(bounds.get(axis, ["-0.5", "0.5"]) for axis in "xyz"), strict=True)
        contents.cell = Cell("box", low, high)


def write(packing: Packing) -> str:
    halves = zip(bounding_halves(packing), "xyz", strict=True)
    box = "".join(f"-{half} {half} {axis}lo {axis}hi\n" for half, axis in halves)
    head = (
        f"{remarks.title(packing)}\n\n{packing.n} atoms\n1 atom types\n\n{box}\nAtoms # sphere\n\n"
    )
    diameter, centers = doubled(str(packing.sphere_radius)), enumerate(in_space(packing), 1)
    return head + joined([index, 1, diameter, 1.0, *center] for index, center in centers)
