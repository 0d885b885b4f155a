"""The options that say what is packed into what."""

import argparse
import decimal
from typing import Any

import pess
from pess.cli import lengths
from pess.cli.lengths import AUTO
from pess.cli.options import Options, Parser
from pess.cli.process import note
from pess.formats import MOST_DIGITS, load_outline
from pess.geometry import containers
from pess.geometry.containers import Container
from pess.geometry.margins import with_sphere_radius
from pess.geometry.outlines import Regular
from pess.geometry.problem import Problem, typed
from pess.geometry.questions import asked
from pess.support.checks import length
from pess.support.units import UNITS

_MANY_DIGITS = decimal.Context(prec=2 * MOST_DIGITS)
_SIZES = (
    "sphere and circle: the diameter. cylinder: diameter,height. ring: the outer and inner "
    "diameter. cube, square, hexagon and triangle: the side"
)


def add(
    parser: Parser, title: str, size_help: str, *, radius: bool = False
) -> argparse._ArgumentGroup:
    parser.set_defaults(prepare=measure)
    group = parser.add_argument_group(title)
    group.add_argument(
        "--container",
        choices=containers.NAMES,
        type=str.lower,
        metavar="SHAPE",
        help=", ".join(containers.NAMES),
    )
    size = group.add_mutually_exclusive_group()
    size.add_argument(
        "--size", type=lengths.extents, metavar="A,B,C", help=f"{size_help}. {_SIZES}"
    )
    if radius:
        size.add_argument(
            "--container-radius", type=lengths.length, metavar="R", help="of a sphere or circle"
        )
    size.add_argument(
        "--outline", metavar="FILE", help="any outline: a DXF drawing, or rows of x y"
    )
    group.add_argument(
        "--height",
        type=lengths.length_or_auto,
        metavar="H",
        help="of a prism on the outline, for spheres",
    )
    item = group.add_mutually_exclusive_group()
    for holder, flag, metavar, words in (
        (item, "--sphere-radius", "r", "of the items, in any unit"),
        (item, "--diameter", "d", "the same, as a diameter. For `solve`, `auto` seeks the largest"),
        (item, "--spacing", "S", "pack points, this far apart. `auto` seeks the widest"),
        (group, "--gap", "G", "the least clearance between items"),
    ):
        holder.add_argument(flag, type=lengths.length_or_auto, metavar=metavar, help=words)
    group.add_argument("--wall-gap", type=lengths.length, metavar="G", help="and that to the wall")
    group.add_argument(
        "--units",
        type=lengths.unit,
        metavar="UNIT",
        help="of the results, and of bare numbers. A length may have its own: 60mm, 3/4in, 4'6\"",
    )
    return group


def add_for_solving(parser: Parser) -> None:
    add(
        parser,
        "what to pack (default: spheres of radius 1 in a sphere)",
        "inner measures, with `auto` for those to find (default: all)",
    )


def add_for_reading(parser: Parser) -> None:
    group = add(
        parser, "where the file does not say, or to overrule it", "inner measures", radius=True
    )
    group.add_argument("--center", type=lengths.point, metavar="X,Y,Z", help="of the container")


def measure(options: Options) -> None:
    """Read the outline, and bring all lengths to one unit. A drawing keeps its own by default."""
    if options.outline is not None and options.container is not None:
        raise pess.InputError("give an --outline or a --container, not both")
    polygon = options.polygon = None if options.outline is None else load_outline(options.outline)
    lengths.convert(options, options.units or (polygon.unit if polygon else None))
    if polygon and polygon.unit is None and options.unit and not options.units:
        raise pess.InputError(f"{options.outline} states no unit: name it with --units")
    if polygon and polygon.unit not in (None, options.unit):
        scaled = polygon.scaled(float(UNITS[polygon.unit] / UNITS[options.unit]))
        options.polygon = pess.Polygon(scaled.outline, scaled.holes, unit=options.unit)


def _container(options: Options) -> Container | None:
    base = options.polygon or _named(options)
    if options.height is None:
        return base
    if not isinstance(base, pess.Polygon | Regular):
        raise pess.InputError("--height is for an --outline, a ring, a hexagon or a triangle")
    return pess.Prism(base, None if options.height == AUTO else options.height)


def _named(options: Options) -> Container | None:
    size, radius = options.size, getattr(options, "container_radius", None)
    if options.container is None and size is None:
        return None
    if options.container is None and len(size) > 1:
        raise pess.InputError(f"a size of {len(size)} values needs --container to name its shape")
    kind = containers.from_name(options.container or pess.Sphere.shape, size)
    if radius is None:
        return kind
    if len(kind.walls) != 1:
        raise pess.InputError(f"a {options.container} has no one radius: give its --size")
    return kind.of([2 * length("the container radius", radius)])


def given(options: Options, *, may_seek: bool = False) -> dict[str, Any]:
    """The keywords of the library for those options that were given. `auto` becomes None."""
    radius, gap, container = options.sphere_radius, options.gap, _container(options)
    if (diameter := options.diameter) is not None:
        radius = AUTO if diameter == AUTO else length("the diameter", diameter) / 2
    if (spacing := options.spacing) is not None:
        if gap is not None:
            raise pess.InputError("the spacing of points is their gap: leave out --gap")
        radius, gap = 0.0, AUTO if spacing == AUTO else length("the spacing", spacing)
    if AUTO in (radius, gap) and not may_seek:
        raise pess.InputError("only `solve` and `campaign` can seek the items' size or spacing")
    values = {
        "container": container,
        "container_radius": None if container else getattr(options, "container_radius", None),
        "sphere_radius": radius,
        "gap": gap,
        "wall_gap": options.wall_gap,
    }
    return {k: None if v == AUTO else v for k, v in values.items() if v is not None}


def _with_defaults(values: dict[str, Any]) -> dict[str, Any]:
    defaults = {"container": None, "sphere_radius": 1.0, "gap": 0.0, "wall_gap": 0.0}
    return {name: values.get(name, default) for name, default in defaults.items()}


def problem_of(options: Options, values: dict[str, Any] | None = None) -> Problem:
    return Problem.checked(**_with_defaults(given(options) if values is None else values))


def question_of(options: Options, values: dict[str, Any] | None = None) -> Problem:
    """What `solve` is to find."""
    return asked(**_with_defaults(given(options, may_seek=True) if values is None else values))


def read_file(options: Options) -> pess.Packing:
    """In the file's own unit. One that states none is taken to be in that of the options."""
    packing = _loaded(options)
    if packing.unit not in (None, options.unit) and options.unit and lengths.typed(options):
        lengths.convert(options, packing.unit)
        packing = _loaded(options)
    if packing.unit is None and options.unit and not options.units:
        note(f"assumed: {options.file} is in {options.unit}; --units names another")
    return packing._in(packing.unit or options.unit)


def in_units(packing: pess.Packing, unit: str | None) -> pess.Packing:
    if unit is None or packing.unit in (None, unit):
        return packing
    if not packing.sphere_radius:
        raise pess.InputError(f"points cannot be brought to another unit than their {packing.unit}")
    ratio = UNITS[packing.unit] / UNITS[unit]
    return with_sphere_radius(packing, float(typed(packing.sphere_radius) * ratio))._in(unit)


def _loaded(options: Options) -> pess.Packing:
    values = given(options)
    if options.container in containers.EQUAL_SIDED and None in values["container"].size:
        values["container"] = options.container
    # A file of many decimals may need as many of a radius.
    for name, value in lengths.typed(options):
        exact = value.exactly(options.unit, options.units) / (1 + (name == "diameter"))
        key = name.replace("diameter", "sphere_radius")
        if key.endswith("_radius") and key in values and exact.denominator > 10**16:
            values[key] = _MANY_DIGITS.divide(exact.numerator, exact.denominator)
    return pess.load(options.file, center=options.center, **values)
