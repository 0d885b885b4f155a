"""Titles and comments. They may state a size, and then it counts."""

import re
from collections.abc import Iterable

from pess.formats.contents import Contents, Subject
from pess.formats.names import Meaning, meaning_of, unit_named
from pess.formats.text import LONGEST_LINE, LineError
from pess.geometry.packing import Packing
from pess.support.checks import InputError

#: As in extended XYZ: a value is in quotes, with escapes, or in brackets, or bare.
_QUOTED = r'"(?:[^"\\]|\\.)*"|\'(?:[^\'\\]|\\.)*\''
PAIR = re.compile(rf'({_QUOTED}|[^\s="]+)(?:\s*=\s*({_QUOTED}|\{{[^}}]*\}}|\[[^=]*\]|[^\s"]+))?')
_TOKEN = re.compile(r"(?<![\w.])[+-]?(?:\d+(?:[.,]\d+)?|\.\d+)(?:[eE][+-]?\d+)?|[^\W\d]\w*|[=:⌀]")
_FILLERS = {"of", "is", "are", "the", "a", "an", "with", "each", "all", "=", ":"}
_ALARMS: dict[Subject, re.Pattern[str]] = {
    "container": re.compile(
        r"contain.*|box.*|cub(?:e|oid)|cylinder|square|rectangle|tube|sides?|walls?|l[xyz]?=|"
        r"periodic|behälter"
    ),
    "spheres": re.compile(r".*(?:radi[ui]|diam|durchmesser).*|sigma|rayon|scaled?|ø|⌀|[rd]\w?="),
}
_LENGTHS = {m for m in Meaning if m.name.endswith(("RADIUS", "DIAMETER"))}
_STATED = {m for m in Meaning if m.name.startswith("CONTAINER")} | {Meaning.GAP, Meaning.WALL_GAP}


def unquoted(value: str) -> str:
    return re.sub(r"\\(.)", r"\1", value[1:-1]) if value[:1] in "\"'" else value


def values_in(value: str) -> list[str]:
    return re.findall(r"[^\s,\[\]{}]+", unquoted(value))


def describe(packing: Packing) -> str:
    """The container and the gaps, as pairs that `read` understands."""
    if packing._problem.is_plain and not packing._written:
        return f"container_radius={packing.radius}"
    container = packing.container
    place = {
        "container_size": f'"{" ".join(map(str, container.extents))}"',
        "container_center": f'"{" ".join(packing._middle)}"',
    }
    # An outline is too long for a title, and must be given again.
    pairs = {
        "container": container.shape,
        **({} if container.base else place),
        **packing._problem.gaps(),
    }
    return " ".join(f"{name}={value}" for name, value in pairs.items())


def title(packing: Packing) -> str:
    if packing._problem.is_plain and not packing._written:
        return f"Spheres in a sphere of radius {packing.radius} about the origin, written by pess"
    return f"{describe(packing)} written by pess"


def read(remarks: Iterable[tuple[int, str]], contents: Contents) -> None:
    """Take in what they state, and report the lines of those that say something else."""
    other = []
    for line, text in remarks:
        try:
            rest = read_text(f"line {line}", text, contents)
        except InputError as error:
            raise LineError(line, str(error)) from None
        if re.search(r"\w", rest) and "written by pess" not in rest:
            other.append((line, text.strip()))
    if other:
        more = f", and {len(other) - 1:,} more" if other[1:] else ""
        contents.assumptions.append(f"line {other[0][0]} is a remark{more}: {other[0][1][:60]!r}")


def read_text(where: str, text: str, contents: Contents) -> str:
    """Return what is left of a text without its pairs that describe the container."""
    text = text[:LONGEST_LINE]
    rest = PAIR.sub(lambda pair: _taken(pair, contents), text) if "=" in text else text
    _read_prose(where, rest, contents)
    return rest


def _taken(pair: re.Match[str], contents: Contents) -> str:
    if pair[2] is None or meaning_of(pair[1]).meaning not in _STATED:
        return pair[0]
    contents.state(pair[1], values_in(pair[2]))
    return ""


def _is_number(token: str) -> bool:
    return token[-1].isdigit() and not token[0].isalpha() and token[0] != "_"


def _read_prose(where: str, text: str, contents: Contents) -> None:
    """Look at the words around each number."""
    tokens = _TOKEN.findall(text)
    before: list[str] = []
    follows_number = False
    for place, token in enumerate(tokens):
        following = "".join(tokens[place + 1 : place + 2])
        if _is_number(token):
            if not _states_length(before, token, following, contents):
                _doubt(before[-4:], where, text, contents)
            before, follows_number = [], True
        elif token.lower() not in _FILLERS:
            # A single letter is a name only where it is given a value.
            given = len(token) <= 2 and following in ("=", ":")
            before.append(token.lower() + "=" * given)
            # As in "spheres of 10 mm diameter", where no number comes after the name.
            if (
                follows_number
                and len(before) <= 2
                and not any(map(_is_number, tokens[place : place + 6]))
            ):
                _doubt(before, where, text, contents)


def _states_length(words: list[str], number: str, following: str, contents: Contents) -> bool:
    unit = unit_named(following) if following != "in" else None
    if len(words) > 1 and unit_named(words[-1]):
        unit, words = unit_named(words[-1]), words[: -2 if words[-2] == "in" else -1]
    if not words or len(words[-1]) == 1:
        return False
    if re.search(r"\b(?:in|inside) (?:sphere|circle) \w+$", " ".join(words)):
        words = [*words[:-2], "container", words[-1]]
    for count in (2, 1):
        name, earlier = " ".join(words[-count:]).replace("=", ""), words[-count - 2 : -count]
        if meaning_of(name).meaning in _LENGTHS and not _alarm(earlier):
            contents.note_unit(unit, name)
            contents.state(name, [number], "remark")
            return True
    return False


def _alarm(words: list[str]) -> Subject | None:
    return next((s for s, alarm in _ALARMS.items() if any(map(alarm.fullmatch, words))), None)


def _doubt(words: list[str], where: str, text: str, contents: Contents) -> None:
    if (subject := _alarm(words)) and len(contents.doubts) < 10:
        doubt = subject, f"{where} may give a size, as {text.strip()[:80]!r}"
        contents.doubts += [doubt] * (doubt not in contents.doubts)
