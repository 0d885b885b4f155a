"""Packings in JSON: the project's own files, and other people's with names of the same sense."""

import re
from collections.abc import Iterator
from itertools import chain
from typing import Any

from pess.formats import remarks, result_json
from pess.formats.columns import from_named
from pess.formats.contents import Contents, Hint, not_understood
from pess.formats.in_outline import spelled_rings
from pess.formats.names import ASIDE, AXES, Meaning, meaning_of
from pess.formats.result_json import Spelled
from pess.formats.text import Row, by_rows, is_number, plain_number
from pess.formats.unnamed import from_unnamed
from pess.geometry.containers import from_document
from pess.geometry.decimals import halved
from pess.support.checks import InputError
from pess.support.units import checked_unit


def recognizes(head: str) -> bool:
    return head.lstrip()[:1] == "{" or "".join(head[:99].split())[:2] in ("[[", "[{")


def read(content: bytes, hint: Hint) -> Contents:
    document = result_json.parse(content, keep_digits=True)
    if isinstance(document, list):
        document = {"spheres": document}
    if not isinstance(document, dict):
        raise InputError("it must be an object with the key 'centers'")
    for name in {"format_version", "n"} & set(document):
        if isinstance(document[name], Spelled):
            document[name] = int(value) if (value := float(document[name])).is_integer() else value
    result_json.check_version(document, result_json.FORMAT_VERSION)
    own = "format_version" in document
    hint = hint._replace(has_radius=hint.has_radius or len(document) > 1)
    hint = hint._replace(dimensions=None) if own else hint
    with by_rows():
        contents = _centers(document, hint)
    if (n := document.pop("n", len(contents.centers))) != len(contents.centers):
        raise InputError(f"n is {n!r:.20}, but there are {len(contents.centers):,} centers")
    if own:
        # `fit` repeats the container that was asked for, which rounding may have widened.
        asked = {"container_radius"} if "upper_bound" in document else set()
        document = {k: v for k, v in document.items() if k not in result_json.DETAILS | asked}
    if "radius" in document and (own or "sphere_radius" in document):
        contents.state("container_radius", _texts("radius", document.pop("radius")))
        document.setdefault("container_center", [0] * len(contents.centers[0]))
    if own and document.get("sphere_radius") in ("0", "0.0"):
        contents.sphere_radius = document.pop("sphere_radius")
    container = document.get("container")
    unit = checked_unit(document.pop("unit", None)) if own else None
    contents.note_unit(unit, "unit")
    if isinstance(container, dict) and container.get("shape") in ("polygon", "prism"):
        _take_outline(document.pop("container"), document.pop("unit", unit), contents)
    elif isinstance(container, dict):
        del document["container"]
        document |= {f"container_{name}": value for name, value in container.items()}
        if own and not {"container_center", "container_centre"} & set(document):
            document["container_center"] = [0] * len(contents.centers[0])
    for name, value in document.items():
        _state(name, value, contents)
    return contents


def _take_outline(container: dict[str, Any], unit: str | None, contents: Contents) -> None:
    def plain(value: Any) -> Any:
        if isinstance(value, list):
            return list(map(plain, value))
        return float(plain_number(value)) if isinstance(value, Spelled) else value

    contents.outlined = from_document({k: plain(v) for k, v in container.items()}, unit)
    if not contents.outlined.is_complete:
        raise InputError(f"the {contents.outlined.words()} lacks a measure")
    contents.halves = (str(halved(container["height"])),) if "height" in container else None
    base, rings = contents.outlined.base, [container["outline"], *container.get("holes", ())]
    contents.rings = spelled_rings(base, chain.from_iterable(chain.from_iterable(rings)))


def _centers(document: dict[str, Any], hint: Hint) -> Contents:
    """Take the centres out of the document."""
    meanings = {name: meaning_of(name).meaning for name in document}
    lists = [name for name in document if isinstance(document[name], list | dict)]
    if {Meaning.X, Meaning.Y} <= {meanings[name] for name in lists}:
        columns = {name: document.pop(name) for name in lists if meanings[name] in AXES}
        cells = [
            _texts(name, [*c.values()] if isinstance(c, dict) else c) for name, c in columns.items()
        ]
        if len(set(map(len, cells))) > 1:
            raise InputError(f"{', '.join(columns)} differ in length")
        return from_named(list(columns), _numbered(map(list, zip(*cells, strict=True))))
    name = next((name for name in lists if meanings[name] == Meaning.POINT), None)
    if name is None or not isinstance(rows := document.pop(name), list):
        raise InputError(f"it has no list of 'centers', but the keys {', '.join(meanings)[:80]}")
    if rows and isinstance(rows[0], dict):
        records = [dict(_flattened(row)) if isinstance(row, dict) else {} for row in rows]
        names = list(dict.fromkeys(name for record in records for name in record))
        cells = [[record.get(name, "") for name in names] for record in records]
        return from_named(names, _numbered(cells), hint.dimensions)
    kinds = {str} if {*map(type, rows)} - {list} else {*map(type, chain.from_iterable(rows))}
    if kinds & {str, list, dict}:
        k, row = next((k, row) for k, row in enumerate(rows, 1) if not _is_flat(row))
        raise InputError(f"row {k} of {name} must be a list of x, y and z, not {row!r:.60}")
    numbered = _numbered(rows if kinds == {Spelled} else (list(map(str, row)) for row in rows))
    # Rows of items may hold an id or a size. Rows of centres are what they seem.
    of_items = re.match("sphere|particle|ball|circle|dis[ck]|atom", name.lower())
    width = len(rows[0]) if rows else 0
    if width in (2, 3) and hint.dimensions != 2 and not (of_items and name.isalpha()):
        contents = from_named("xyz"[:width], numbered)
    else:
        contents = from_unnamed(numbered, hint)
    contents.note_unit(meaning_of(name).unit, name)
    return contents


def _is_flat(row: object) -> bool:
    return isinstance(row, list) and not {*map(type, row)} & {str, list, dict}


def _numbered(rows: Any) -> list[Row]:
    return list(map(Row._make, enumerate(rows, 1)))


def _flattened(record: dict[str, Any], prefix: str = "") -> Iterator[tuple[str, str]]:
    for name, value in record.items():
        if isinstance(value, list):
            value = {str(k): each for k, each in enumerate(value)}
        if isinstance(value, dict):
            yield from _flattened(value, f"{prefix}{name}_")
        else:
            yield prefix + name, _text(value)


def _text(value: object) -> str:
    return str(value).strip()


def _texts(name: str, value: object) -> list[str]:
    values = value if isinstance(value, list) else [value]
    if any(isinstance(each, list | dict) for each in values):
        raise not_understood("key", name)
    return list(map(_text, values))


def _state(name: str, value: object, contents: Contents) -> None:
    meaning = meaning_of(name).meaning
    if meaning not in ASIDE:
        # pandas writes a column as an object, by the numbers of its rows.
        if isinstance(value, dict) and value and all(map(str.isdigit, value)):
            value = list(value.values())
        texts = _texts(name, value)
        contents.state(name, texts, of_items=isinstance(value, list))
        if name == "radius" and len(texts) == 1 and is_number(texts[0]):
            contents.radius_is_outer = True
        return
    contents.leave_aside("key", name)
    for inner in value if isinstance(value, list) else [value]:
        if isinstance(inner, str) and not isinstance(inner, Spelled):
            remarks.read_text(f"the key {name[:40]!r}", inner, contents)
        elif isinstance(inner, list):
            _state(name, inner, contents)
        for key, each in inner.items() if isinstance(inner, dict) else ():
            if meaning_of(key).meaning not in ASIDE:
                raise not_understood("key", f"{name}.{key}")
            _state(name, each, contents)
