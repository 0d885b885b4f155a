"""Lengths as people type them: with fractions, mixed numbers and units."""

import math
import re
from fractions import Fraction
from typing import NamedTuple

from pess.support.checks import InputError

_INCH = Fraction("25.4")
#: In millimetres.
UNITS = {
    **{"nm": Fraction(1, 10**6), "µm": Fraction(1, 1000), "mm": Fraction(1), "cm": Fraction(10)},
    **{"dm": Fraction(100), "m": Fraction(1000), "km": Fraction(10**6)},
    **{"mil": _INCH / 1000, "in": _INCH, "ft": 12 * _INCH, "yd": 36 * _INCH},
}
_OTHER_NAMES = {
    "µm": "[u\u03bc]m|microns?",
    "mm": "millimet(?:er|re)s?",
    "cm": "centimet(?:er|re)s?",
    "m": "met(?:er|re)s?",
    "mil": "mils|thou",
    "in": "inch(?:es)?|[\"\u2033\u201d]|''",
    "ft": "foot|feet|['\u2032\u2019]",
    "yd": "yards?",
}
FORMS = """66, 1.5e-3, 3/4, 6-3/8, 60mm, 1.2m, 3/4in, 6-3/8", 4' or 4'6\""""
_LONGEST = 1100
_VULGAR = {"½": "1/2", "¼": "1/4", "¾": "3/4", "⅛": "1/8", "⅜": "3/8", "⅝": "5/8", "⅞": "7/8"}
_PART = re.compile(
    r"(?:(?:(?P<whole>\d+)(?:\s+|-))?(?P<top>\d+)\s*/\s*(?P<bottom>0*[1-9]\d*)"
    r"|(?P<decimal>(?:\d+\.?\d*|\.\d+)(?:e[+-]?\d{1,3})?))\s*(?P<unit>[^\d\s./-]*)\s*",
    re.ASCII,
)


def unit_named(text: str) -> str | None:
    name = text.strip().lower()
    others = (unit for unit, names in _OTHER_NAMES.items() if re.fullmatch(names, name))
    return name if name in UNITS else next(others, None)


def checked_unit(unit: object) -> str | None:
    if unit is not None and not (isinstance(unit, str) and unit in UNITS):
        raise InputError(f"the unit must be one of {', '.join(UNITS)}, not {unit!r:.20}")
    return unit


class Length(NamedTuple):
    value: Fraction
    #: None for a bare number.
    unit: str | None

    @classmethod
    def read(cls, text: str) -> "Length":
        """Feet may be followed by inches, and the length is then in inches."""
        rest = "".join(
            f" {_VULGAR[c]}" if c in _VULGAR else c for c in text.lower()[:_LONGEST]
        ).strip()
        sign, rest = (-1, rest[1:]) if rest.startswith("-") else (1, rest.removeprefix("+"))
        parts: list[Length] = []
        while (match := _PART.match(rest)) and (unit_named(match["unit"]) or not match["unit"]):
            value = Fraction(match["decimal"] or f"{match['top']}/{match['bottom']}")
            parts.append(cls(value + int(match["whole"] or 0), unit_named(match["unit"])))
            rest = re.sub(r"^-(?=\d)", "", rest[match.end() :])
        units = [part.unit for part in parts]
        if rest or len(text) > _LONGEST or not (len(parts) == 1 or units == ["ft", "in"]):
            raise InputError(f"must be a finite length such as {FORMS}, not {text[:40]!r}")
        return cls(sign * Fraction(sum(part.exactly(units[-1], None) for part in parts)), units[-1])

    def exactly(self, unit: str | None, bare: str | None) -> Fraction:
        """In that unit, where a bare number is in the other."""
        own = self.unit or bare
        return self.value if own is None or unit is None else self.value * UNITS[own] / UNITS[unit]


def rounded(value: Fraction, *, upward: bool) -> float:
    """The nearest double whose decimals are not on the other side, so an exact fit stays one."""
    if abs(value) > 10**300:
        return math.inf
    near = float(value)
    is_beyond = Fraction(str(near)) < value if upward else Fraction(str(near)) > value
    return math.nextafter(near, math.inf if upward else -math.inf) if is_beyond and near else near
