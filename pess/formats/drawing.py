"""What a DXF drawing holds, by ezdxf: circles, points, and closed rings of lines and arcs."""

import io
import logging
import math
from collections import Counter
from collections.abc import Iterable, Iterator
from typing import Any, NamedTuple

import numpy as np

from pess.formats.limits import check_rows, check_text
from pess.geometry import rings
from pess.geometry.pairs import PairFinder, lengths
from pess.support.checks import MOST_ROWS, InputError

BINARY = b"AutoCAD Binary DXF"
#: The codes of $INSUNITS.
UNIT_CODES = {"in": 1, "ft": 2, "mm": 4, "cm": 5, "m": 6, "km": 7, "mil": 9, "yd": 10}
UNIT_CODES |= {"nm": 12, "µm": 13, "dm": 14}
#: As shares of the drawing's size: ends this near are one, and a curve's chords are this near it.
JOINING, FLATNESS = 1e-6, 1e-5
_CURVES = ("SPLINE", "ELLIPSE")
_DEEPEST_BLOCK = 20

Vertex = tuple[float, float, float]


class Path(NamedTuple):
    """Vertices with the bulge of the edge to the next. A closed one ends with its first."""

    vertices: list[Vertex]
    layer: str
    #: For each edge, whether it is a chord of a curve.
    flattened: list[bool]

    def reversed(self) -> "Path":
        points, bulges = self.vertices[::-1], [-v[2] for v in self.vertices[-2::-1]]
        vertices = [(x, y, b) for (x, y, _), b in zip(points, [*bulges, 0.0], strict=True)]
        return Path(vertices, self.layer, self.flattened[::-1])


class Circle(NamedTuple):
    """A point has the radius 0."""

    x: float
    y: float
    radius: float
    layer: str

    def path(self) -> Path:
        right, left = (self.x + self.radius, self.y, 1.0), (self.x - self.radius, self.y, 1.0)
        return Path([right, left, right], self.layer, [False] * 2)


class Drawing:
    """Of the model space, with its blocks in place."""

    def __init__(self, content: bytes) -> None:
        check_text(content, lines_each=24)
        check_rows(content.count(b"CIRCLE") - rings.MOST_EDGES)
        self.circles: list[Circle] = []
        self.paths: list[Path] = []
        self._others: Counter[str] = Counter()
        self._levels: set[float] = set()
        self._count = 0
        # ezdxf reports damage with many kinds of error.
        try:
            document = _document(content)
            entities = list(self._placed(document.modelspace(), None, 0))
            self.tolerance = FLATNESS * _size_of(entities)
            for entity, layer in entities:
                self._take(entity, layer)
            code = document.header.get("$INSUNITS")
            on_paper = sum(len(each) for each in document.layouts if not each.is_modelspace)
        except (InputError, MemoryError):
            raise
        except Exception as error:
            raise InputError(f"it is not a sound DXF file: {error!s:.100}") from None
        self.unit = next((name for name, each in UNIT_CODES.items() if each == code), None)
        self.notes = [
            f"the entities of type {kind} are ignored: {n:,}" for kind, n in self._others.items()
        ]
        self.notes += [f"the entities in paper space are ignored: {on_paper:,}"] * bool(on_paper)
        self.notes += [f"its unit, of the code {code}, is ignored"] * bool(code and not self.unit)
        if (
            self._levels
            and np.ptp(levels := sorted(self._levels)) > 1e-9 * np.abs(levels).max() + 1e-12
        ):
            raise InputError(f"it does not lie in one plane: z is {levels[0]:g} and {levels[-1]:g}")

    def _placed(
        self, entities: Iterable[Any], layer: str | None, depth: int
    ) -> Iterator[tuple[Any, str]]:
        if depth > _DEEPEST_BLOCK:
            raise InputError(f"its blocks are nested deeper than the limit of {_DEEPEST_BLOCK}")
        for entity in entities:
            own = entity.dxf.get("layer", "0").upper() if entity.dxf.is_supported("layer") else "0"
            own = layer if layer and own == "0" else own
            if entity.dxftype() != "INSERT":
                self._count += 1
                check_rows(self._count - 2 * rings.MOST_EDGES)
                yield entity, own
                continue
            for each in entity.multi_insert() if entity.mcount > 1 else [entity]:
                self._count += 1
                check_rows(self._count - MOST_ROWS)
                yield from self._placed(each.virtual_entities(), own, depth + 1)

    def _take(self, entity: Any, layer: str) -> None:
        kind, values = entity.dxftype(), entity.dxf
        sense = 1.0
        if kind in ("CIRCLE", "ARC", "LWPOLYLINE", "POLYLINE"):
            # A mirrored entity is seen from below.
            sense = math.copysign(1, values.extrusion.z)
            if math.hypot(values.extrusion.x, values.extrusion.y) > 1e-9:
                raise InputError(f"a {kind} does not lie in the plane of x and y")

        def add(points: Iterable[Any], bulges: Iterable[float], curve: bool = False) -> None:
            vertices = []
            for (x, y, z), bulge in zip(points, bulges, strict=False):
                self._levels.add(sense * z)
                vertices.append((sense * x, y, sense * bulge))
            if len(vertices) > 1:
                self.paths.append(Path(vertices, layer, [curve] * (len(vertices) - 1)))

        if kind in ("CIRCLE", "POINT"):
            x, y, z = values.center if kind == "CIRCLE" else values.location
            self._levels.add(sense * z)
            self.circles.append(
                Circle(sense * x, y, values.radius if kind == "CIRCLE" else 0.0, layer)
            )
        elif kind == "LINE":
            add([values.start, values.end], [0.0] * 2)
        elif kind == "ARC":
            span = (values.end_angle - values.start_angle) % 360 or 360
            parts = 1 + (span > 180)
            angles = (values.start_angle + span * k / parts for k in range(parts + 1))
            points = [_on_arc(values.center, values.radius, angle) for angle in angles]
            add(points, [round(math.tan(math.radians(span / parts) / 4), 15)] * (parts + 1))
        elif kind == "LWPOLYLINE" or (
            kind == "POLYLINE" and not (entity.is_polygon_mesh or entity.is_poly_face_mesh)
        ):
            if kind == "LWPOLYLINE":
                rows = [((x, y, values.elevation), b) for x, y, b in entity.get_points("xyb")]
            else:
                # The control points of a spline's frame are no part of the line.
                drawn = (v.dxf for v in entity.vertices if not v.dxf.flags & 16)
                rows = [(v.location + values.elevation, v.bulge) for v in drawn]
            rows += rows[:1] if entity.is_closed else []
            add((point for point, _ in rows), (float(bulge) for _, bulge in rows))
        elif kind in _CURVES:
            points = list(entity.flattening(self.tolerance))
            add(points, [0.0] * len(points), curve=True)
        elif not (kind == "TEXT" and values.text.endswith("written by pess")):
            self._others[kind] += 1


def _document(content: bytes) -> Any:
    from ezdxf import recover
    from ezdxf.document import Drawing as Document
    from ezdxf.lldxf.tagger import binary_tags_loader

    logger = logging.getLogger("ezdxf")
    disabled, logger.disabled = logger.disabled, True
    try:
        if content.startswith(BINARY):
            return Document.load(binary_tags_loader(content))
        if b"EOF" not in content[-200:]:
            raise InputError("it is not a whole DXF file: it does not end with EOF")
        content = content if b"\n" in content else content.replace(b"\r", b"\n")
        document, auditor = recover.read(io.BytesIO(content.removeprefix(b"\xef\xbb\xbf")))
    finally:
        logger.disabled = disabled
    # What ezdxf mends may be an item that it has dropped.
    lost = [fix for fix in auditor.fixes if "eleted" in fix.message and "entity" in fix.message]
    if faults := [*auditor.errors, *lost]:
        raise InputError(f"it is damaged: {faults[0].message:.120}")
    return document


def _size_of(entities: list[tuple[Any, str]]) -> float:
    from ezdxf import bbox

    curves = [entity for entity, _ in entities if entity.dxftype() in _CURVES]
    return float(bbox.extents(curves, fast=True).size.magnitude) if curves else 0.0


def _on_arc(center: Any, radius: float, degrees: float) -> tuple[float, float, float]:
    x, y = (round(f(math.radians(degrees)), 15) for f in (math.cos, math.sin))
    return center.x + radius * x, center.y + radius * y, center.z


def closed(paths: list[Path]) -> list[Path]:
    """Join paths end to end. An edge that is drawn twice counts once."""
    paths = list({min(map(_course, (path, path.reversed()))): path for path in paths}.values())
    if (edges := sum(len(path.flattened) for path in paths)) > rings.MOST_EDGES:
        raise InputError(f"the outline has {edges:,} edges: the limit is {rings.MOST_EDGES:,}")
    points = np.array([vertex[:2] for path in paths for vertex in path.vertices])
    if not np.isfinite(points).all():
        raise InputError("a coordinate is not a finite number")
    reach = JOINING * float(np.ptp(points, axis=0).max())
    found, pieces = [], []
    for path in paths:
        ends = np.array([path.vertices[0][:2], path.vertices[-1][:2]])
        if lengths(ends[:1] - ends[1:])[0] > reach:
            pieces.append(path)
        elif np.ptp(np.array(path.vertices)[:, :2], axis=0).max() > reach:
            found.append(path)
    return found + list(_chained(pieces, reach))


def _course(path: Path) -> tuple[Vertex, ...]:
    return (*path.vertices[:-1], (*path.vertices[-1][:2], 0.0))


def _chained(pieces: list[Path], reach: float) -> Iterator[Path]:
    if not pieces:
        return
    # The ends of piece k have the numbers 2 k and 2 k + 1.
    ends = np.array([path.vertices[k][:2] for path in pieces for k in (0, -1)])
    pairs = PairFinder(ends).within(reach)
    counts = np.bincount(pairs.ravel(), minlength=len(ends))
    if (counts > 1).any():
        raise InputError(f"the outline branches at {rings.place(ends[(counts > 1).argmax()])}")
    if len(loose := ends[counts == 0]):
        gaps = lengths(loose[1:] - loose[0])
        raise InputError(
            f"the outline is open at {rings.place(loose[0])}: the nearest other end is "
            f"{gaps.min():.3g} away, at {rings.place(loose[1 + gaps.argmin()])}"
        )
    partners = dict([*pairs.tolist(), *pairs[:, ::-1].tolist()])
    unused = dict.fromkeys(range(len(pieces)))
    while unused:
        vertices: list[Vertex] = []
        flattened: list[bool] = []
        layer, end = pieces[first := next(iter(unused))].layer, 2 * first
        while end // 2 in unused:
            del unused[end // 2]
            piece = pieces[end // 2].reversed() if end % 2 else pieces[end // 2]
            vertices += piece.vertices[:-1]
            flattened += piece.flattened
            end = partners[end ^ 1]
        yield Path([*vertices, vertices[0]], layer, flattened)
