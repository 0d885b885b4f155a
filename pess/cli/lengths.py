"""Lengths in options: reading them, and bringing all to one unit."""

import argparse
import re
from fractions import Fraction
from typing import Any

import pess
from pess.cli.options import Options
from pess.support.units import FORMS, UNITS, Length, rounded, unit_named

#: Stands for a value that is sought, as None stands for one that is not given.
AUTO = "auto"
#: The options that are lengths. The first that has a unit gives that of the results.
_NAMES = (
    *("diameter", "sphere_radius", "spacing", "size", "container_radius", "height"),
    *("gap", "wall_gap", "target", "tolerance", "scale_to", "center"),
)
#: Where no double holds them, these are rounded up and the others down.
_OF_CONTAINERS = ("size", "container_radius", "height")


def length(text: str) -> Length:
    try:
        return Length.read(text)
    except pess.InputError as error:
        try:
            return Length(Fraction(str(float(text))), None)
        except ValueError:
            raise argparse.ArgumentTypeError(str(error)) from None


def length_or_auto(text: str) -> Length | str:
    return AUTO if text.strip().lower() == AUTO else length(text)


def extents(text: str) -> list[Length | None]:
    parts = (length_or_auto(part) for part in re.split("[,xX\u00d7]", text))
    try:
        return [part if isinstance(part, Length) else None for part in parts]
    except argparse.ArgumentTypeError:
        raise argparse.ArgumentTypeError(
            f"must be `auto` or finite lengths such as {FORMS}, with commas or an x between them, "
            f"not {text[:60]!r}"
        ) from None


def point(text: str) -> list[Length]:
    if text.count(",") not in (1, 2):
        raise argparse.ArgumentTypeError(f"must be numbers X,Y,Z, or X,Y for circles, not {text!r}")
    return [length(part) for part in text.split(",")]


def unit(text: str) -> str:
    if (name := unit_named(text)) is None:
        raise argparse.ArgumentTypeError(f"must be one of {', '.join(UNITS)}, not {text[:40]!r}")
    return name


def typed(options: Options) -> list[tuple[str, Length]]:
    """Every length that was given, with its option."""
    values = vars(options).setdefault("typed", {k: vars(options).get(k) for k in _NAMES})
    lists = ((name, value if type(value) is list else [value]) for name, value in values.items())
    return [(name, each) for name, row in lists for each in row if isinstance(each, Length)]


def convert(options: Options, to_unit: str | None) -> None:
    """Make numbers of all lengths, in the given unit or else in their own, as `options.unit`."""
    given = [(name, each) for name, each in typed(options) if each.value]
    named = next(((name, each.unit) for name, each in given if each.unit), None)
    bare = next((name for name, each in given if each.unit is None), None)
    if named and bare and options.units is None:
        flag, other = (f"--{name.replace('_', '-')}" for name in (bare, named[0]))
        raise pess.InputError(
            f"{flag} has a bare number, where {other} has a unit: give every length a unit, "
            "as in 60mm, 1.2m, 3/4in or 4'6\", or name that of the bare numbers with --units"
        )
    options.unit = to_unit or options.units or (named[1] if named else None)

    def number(name: str, value: Any) -> Any:
        if type(value) is list:
            return [number(name, each) for each in value]
        if not isinstance(value, Length):
            return value
        exact, halves = value.exactly(options.unit, options.units), 1 + (name == "diameter")
        if exact == value.value and (10**2200 * exact).denominator == 1 and abs(exact) < 10**300:
            return float(exact)
        return halves * rounded(exact / halves, upward=name in _OF_CONTAINERS)

    vars(options).update({k: number(k, v) for k, v in options.typed.items() if v is not None})
