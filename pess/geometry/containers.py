"""The plain shapes, and every shape by its name."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any

from pess.geometry.container import Axes as Axes
from pess.geometry.container import Container as Container
from pess.geometry.outlines import OUTLINE_NAMES, Polygon, Prism, named_outline
from pess.support.checks import InputError


@dataclass(frozen=True)
class Sphere(Container):
    """A spherical container."""

    diameter: float | None = None
    shape, walls, pac_names, measure = "sphere", ((0, 1, 2),), ("Sphere",), "radius"


@dataclass(frozen=True)
class Cylinder(Container):
    """A cylinder along z, with flat ends."""

    diameter: float | None = None
    height: float | None = None
    shape, walls = "cylinder", ((0, 1), (2,))


@dataclass(frozen=True)
class Box(Container):
    """A rectangular box. `Box()` leaves all three sides to `solve`, and so is a cube."""

    x: float | None = None
    y: float | None = None
    z: float | None = None
    shape, walls, pac_names = "box", ((0,), (1,), (2,)), ("CuboidAA", "CubeAA")


@dataclass(frozen=True)
class Circle(Container):
    """A circle, for circles."""

    diameter: float | None = None
    shape, walls, pac_names = "circle", ((0, 1),), ("Circle",)


@dataclass(frozen=True)
class Rectangle(Container):
    """A rectangle, for circles. `Rectangle()` leaves both sides to `solve`, and so is a square."""

    x: float | None = None
    y: float | None = None
    shape, walls, pac_names = "rectangle", ((0,), (1,)), ("RectangleAA", "SquareAA")


SHAPES: dict[str, type[Container]] = {
    kind.shape: kind for kind in (Sphere, Cylinder, Box, Circle, Rectangle)
}
#: These take one value, for all their sides.
EQUAL_SIDED: dict[str, type[Container]] = {"cube": Box, "square": Rectangle}
NAMES = (*SHAPES, *EQUAL_SIDED, *OUTLINE_NAMES)


def shape_with(dimensions: int, *, round_wall: bool) -> type[Container]:
    """The shape that is all round, or all flat."""
    walls = 1 if round_wall else dimensions
    return next(k for k in SHAPES.values() if (k.dimensions(), len(k.walls)) == (dimensions, walls))


def named(shape: object, size: Sequence[Any] | None = None) -> tuple[type[Container], list[Any]]:
    """The shape of a name, and the size with one value for each of its walls."""
    if not isinstance(shape, str) or shape.lower() not in {**SHAPES, **EQUAL_SIDED}:
        if str(shape).lower() in ("polygon", "prism", *OUTLINE_NAMES):
            raise InputError(f"its container is a {shape}, whose outline it lacks: give --outline")
        raise InputError(f"the container must be one of {', '.join(NAMES)}, not {shape!r:.40}")
    kind = {**SHAPES, **EQUAL_SIDED}[shape.lower()]
    if size is None:
        return kind, [None] * len(kind.walls)
    if shape.lower() not in EQUAL_SIDED:
        return kind, list(size)
    if len(size) != 1:
        raise InputError(f"the size of a {shape} is its side: 1 value, not {len(size)}")
    return kind, list(size) * len(kind.walls)


def from_name(shape: object, size: Sequence[Any] | None = None) -> Container:
    if isinstance(shape, str) and shape.lower() in OUTLINE_NAMES:
        return named_outline(shape.lower(), None if size is None else list(size))
    kind, values = named(shape, size)
    return kind.of(values)


def from_document(document: object, unit: str | None = None) -> Container:
    if isinstance(document, dict) and document.get("shape") in (Polygon.shape, Prism.shape):
        is_prism, outline = document["shape"] == Prism.shape, document.get("outline")
        if unknown := set(document) - {"shape", "outline", "holes", *["height"] * is_prism}:
            raise InputError(f"a {document['shape']} has no key {min(unknown)[:40]!r}")
        if is_prism and isinstance(outline, str):
            return Prism(outline, document.get("height"))  # type: ignore[arg-type]
        polygon = Polygon(outline, document.get("holes", ()), unit=unit)
        return Prism(polygon, document.get("height")) if is_prism else polygon
    if not isinstance(document, dict) or not isinstance(document.get("size"), list):
        raise InputError("a container needs a 'shape', and a list as its 'size'")
    return from_name(document.get("shape"), document["size"])


def checked_container(container: object) -> Container:
    """A shape's name stands for that shape with its size left open."""
    if isinstance(container, str):
        return from_name(container)
    if not isinstance(container, Container):
        names = ", ".join(
            f"pess.{kind.__name__}(...)" for kind in (*SHAPES.values(), Polygon, Prism)
        )
        raise InputError(f"the container must be one of {names}, not {container!r:.40}")
    return container


def sized(container: Container | str | None, size: Any) -> Container | str | None:
    """A shape's name may have its size beside it: one number, or one for each extent."""
    if size is None:
        return container
    if not isinstance(container, str | None):
        raise InputError("a size goes with a shape's name: a container has its own")
    is_list = isinstance(size, Iterable) and not isinstance(size, str)
    return from_name(container or Sphere.shape, list(size) if is_list else [size])
