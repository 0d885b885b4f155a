"""DXF, for CAD and cutting programs: outlines, and circles or points within them.

pess writes release 12, which every such program opens. The items are on the layer ITEMS, and the
outline on CONTAINER. The gaps are in a text, which outlives saving the drawing again.
"""

import re
import warnings
from collections.abc import Iterable
from decimal import Decimal

import numpy as np

from pess.formats import remarks
from pess.formats.columns import from_named
from pess.formats.contents import Cell, Contents, Hint
from pess.formats.drawing import BINARY, UNIT_CODES, Circle, Drawing, Path, closed
from pess.formats.in_outline import spelled_rings
from pess.formats.text import Row, by_rows, is_number, plain_number
from pess.geometry import rings
from pess.geometry.containers import Container, shape_with
from pess.geometry.outlines import Polygon
from pess.geometry.packing import Packing
from pess.support.checks import InputError

_ITEMS, _CONTAINER, _NOTES = "ITEMS", "CONTAINER", "NOTES"
#: A comment, or a text that pess wrote.
_REMARK = re.compile(rb"(?m)^ *999\r?\n([^\r\n]*)|^ *1\r?\n([^\r\n]*written by pess)")
#: A number with more digits than any double needs to be told apart.
_LONG_NUMBER = re.compile(rb"(?m)^ *(-?[\d.]{17,}(?:[eE][+-]?\d+)?)\r?$")


def recognizes(head: str) -> bool:
    return bool(re.match(r"(?:\s*999\s*\n.*\n)*\s*0\s*\nSECTION\s*\n", head))


def read_outline(content: bytes) -> Polygon:
    drawing = Drawing(content)
    circles = [circle for circle in drawing.circles if circle.radius and circle.layer != _ITEMS]
    if ignored := len(drawing.circles) - len(circles):
        drawing.notes.append(f"points, and circles on the layer {_ITEMS}, are ignored: {ignored:,}")
    polygon = _polygon(_own_layer([*drawing.paths, *map(Circle.path, circles)], drawing), drawing)
    for note in drawing.notes:
        warnings.warn(note, stacklevel=5)
    return polygon


def _own_layer(paths: list[Path], drawing: Drawing) -> list[Path]:
    """Where a layer is named for the outline, the others may hold anything."""
    chosen = [path for path in paths if path.layer in (_CONTAINER, "OUTLINE")] or paths
    if others := sorted({path.layer for path in paths} - {path.layer for path in chosen}):
        drawing.notes.append(f"the lines on the layers {', '.join(others)[:80]} are ignored")
    return chosen


def _polygon(paths: list[Path], drawing: Drawing) -> Polygon:
    if not paths or not (found := closed(paths)):
        raise InputError("it holds no outline: no polyline, line, arc, circle, ellipse or spline")
    arrays = [np.array(path.vertices[:-1]) for path in found]
    order = sorted(range(len(found)), key=lambda k: -np.ptp(rings.bounds(arrays[k]), axis=0).prod())
    outer, *holes = (
        _within_material(arrays[k], found[k].flattened, drawing.tolerance, is_hole=k != order[0])
        for k in order
    )
    if any(any(path.flattened) for path in found):
        within = f"{2 * drawing.tolerance:.2g}"
        drawing.notes.append(f"its curves are flattened towards the material, to within {within}")
    return Polygon(outer, holes, unit=drawing.unit)


def _within_material(
    ring: np.ndarray, flattened: list[bool], tolerance: float, *, is_hole: bool
) -> list[list[float]]:
    """Move the chords of curves inward by the most that they may lie outside."""
    chords = np.array(flattened)
    moved = chords | np.roll(chords, 1)
    if moved.any():
        distinct = rings.chords(ring).any(axis=1)
        ring, moved = ring[distinct], moved[distinct]
        first, last = rings.tangents(ring)
        before = np.roll(last, 1, axis=0)
        mitres = (before + first) / np.maximum(1 + (before * first).sum(axis=1), 0.01)[:, None]
        side = tolerance if (rings.area(ring) > 0) != is_hole else -tolerance
        ring[moved, :2] += side * mitres[moved, ::-1] * [-1, 1]
    vertices: list[list[float]] = ring.tolist()
    return vertices


def read(content: bytes, hint: Hint) -> Contents:
    drawing = Drawing(content)
    items, walls = _parted(drawing)
    if not items:
        raise InputError("it holds no circles. To use it as a container, give it as --outline")
    texts = [] if content.startswith(BINARY) else _LONG_NUMBER.findall(content)
    numbers = [plain_number(text) for text in map(bytes.decode, set(texts)) if is_number(text)]
    # ezdxf gives doubles, and exact checks need the digits too.
    digits = {float(number): number for number in sorted(numbers)}

    def spelled(values: Iterable[float]) -> list[str]:
        return [digits.get(value) or str(value) for value in values]

    names = ["x", "y", "radius"][: 2 + any(item.radius for item in items)]
    with by_rows():
        rows = [Row(k, spelled(item[:3])[: len(names)]) for k, item in enumerate(items, 1)]
        contents = from_named(names, rows)
    contents.sphere_radius = contents.sphere_radius or "0"
    paths = _own_layer([*drawing.paths, *map(Circle.path, walls)], drawing)
    found = dict.fromkeys(b"".join(each) for each in _REMARK.findall(content))
    for text in (each.decode(errors="replace") for each in found):
        # The outline is what is drawn, which may have been edited since.
        ours = re.sub(r'\bcontainer\w*=(?:"[^"]*"|\S+)', "", text) if paths else text
        remarks.read_text("a comment", ours, contents)
    if len(paths) == len(walls) == 1:
        x, y, radius = spelled(walls[0][:3])
        contents.halves, contents.container_center = (radius,), (x, y)
    elif paths:
        polygon = _polygon(paths, drawing)
        _apply_outline(polygon, spelled_rings(polygon, numbers), contents)
    contents.assumptions += drawing.notes
    if drawing.unit is not None:
        contents.note_unit(drawing.unit, "$INSUNITS")
        contents.assumptions += [f"its unit is {drawing.unit}"] * (contents.outlined is None)
    return contents


def _parted(drawing: Drawing) -> tuple[list[Circle], list[Circle]]:
    """The circles that are items, and those that are walls."""
    circles = drawing.circles
    solid = [circle for circle in circles if circle.radius]
    if 0 < len(solid) < len(circles) and all(c.radius or c.layer != _ITEMS for c in circles):
        drawing.notes.append(
            f"the entities of type POINT are ignored: {len(circles) - len(solid):,}"
        )
        circles = solid
    walls = [circle for circle in circles if circle.layer in (_CONTAINER, "OUTLINE")]
    items = [circle for circle in circles if circle.layer not in (_CONTAINER, "OUTLINE")]
    if len(items) > 1 and not (walls or drawing.paths):
        largest = max(items, key=lambda circle: circle.radius)
        others = [circle for circle in items if circle is not largest]
        inside = (np.hypot(c.x - largest.x, c.y - largest.y) < largest.radius for c in others)
        if largest.radius > max(circle.radius for circle in others) and all(inside):
            drawing.notes.append("its largest circle is the container")
            return others, [largest]
    return items, walls


def _apply_outline(polygon: Polygon, spelled: list[list[list[str]]], contents: Contents) -> None:
    """An upright rectangle is that plain container."""
    corners = {tuple(vertex) for vertex in spelled[0]}
    ends = [sorted({corner[k] for corner in corners}, key=Decimal) for k in (0, 1)]
    if polygon.holes or {*map(len, corners), *map(len, ends)} != {2} or len(corners) != 4:
        contents.outlined, contents.rings = polygon, spelled
        return
    box = Cell("outline", *zip(*ends, strict=True))
    contents.shape = shape_with(2, round_wall=False).shape
    contents.halves, contents.container_center = box.halves(), box.center()


def holds(container: Container) -> bool:
    return container.dimensions() == 2


def _entity(kind: str, layer: str, x: object, y: object, *more: tuple[int, object]) -> str:
    groups = ((0, kind), (8, layer), (10, x), (20, y), (30, 0), *more)
    return "".join(f"{code}\n{value}\n" for code, value in groups)


def _polyline(ring: Iterable[tuple[object, ...]]) -> str:
    vertices = (
        _entity("VERTEX", _CONTAINER, x, y, *((42, b) for b in bulge)) for x, y, *bulge in ring
    )
    head = _entity("POLYLINE", _CONTAINER, 0, 0, (66, 1), (70, 1))
    return f"{head}{''.join(vertices)}0\nSEQEND\n8\n{_CONTAINER}\n"


def _outline(packing: Packing) -> str:
    if (base := packing.container.base) is not None:
        return "".join(map(_polyline, (base.outline, *base.holes)))
    if len(halves := packing._halves) == 1:
        x, y = packing._middle
        return _entity("CIRCLE", _CONTAINER, x, y, (40, halves[0]))
    xs, ys = packing._ends
    return _polyline((xs[i], ys[j]) for i, j in ((0, 0), (1, 0), (1, 1), (0, 1)))


def write(packing: Packing) -> str:
    radius, gaps = packing.sphere_radius, packing._problem.gaps()
    kind, size = ("CIRCLE", [(40, radius)]) if radius else ("POINT", [])
    items = "".join(_entity(kind, _ITEMS, x, y, *size) for x, y in packing._placed.tolist())
    header = "9\n$ACADVER\n1\nAC1009\n"
    header += f"9\n$INSUNITS\n70\n{UNIT_CODES[packing.unit]}\n" if packing.unit else ""
    note = ""
    if gaps:
        low, high = np.array(packing._ends, dtype=float).T
        height = float(f"{(high - low).max() / 80:.2g}")
        text = " ".join([*(f"{name}={value}" for name, value in gaps.items()), "written by pess"])
        note = _entity("TEXT", _NOTES, low[0], low[1] - 2 * height, (40, height), (1, text))
    return (
        f"0\nSECTION\n2\nHEADER\n{header}0\nENDSEC\n"
        f"0\nSECTION\n2\nENTITIES\n{_outline(packing)}{items}{note}0\nENDSEC\n0\nEOF\n"
    )
