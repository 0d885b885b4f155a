"""The project's own format: one JSON object, described in docs/formats.md."""

import json
import re
from collections.abc import Mapping
from typing import Any

import numpy as np

from pess.formats.contents import Contents
from pess.formats.text import LineError, decode, plain_number
from pess.geometry.packing import Packing
from pess.records.tables import gap, packomania, paper_best
from pess.search.result import Result
from pess.support.checks import InputError, real_number

FORMAT_VERSION = 1
DEEPEST_NESTING = 50

Document = dict[str, Any]

#: The fields of a search, as `Result` names them, and the types that a file must give.
_SEARCH_FIELDS: dict[str, type | tuple[type, ...]] = {
    "method": str,
    "seed": int,
    "parameters": dict,
    "work": int,
    "finish_work": int,
    "iterations": int,
    "seconds": (int, float),
    "seconds_to_best": (int, float),
    "stop_reason": str,
    "version": str,
}
_STRING = re.compile(r'"(?:[^"\\]++|\\.?)*+"?', re.DOTALL)


class _Spelled(float):
    """A float that remembers its digits."""

    __slots__ = ("text",)

    def __init__(self, text: str) -> None:
        self.text = text


def _without_repeats(items: list[tuple[str, Any]]) -> Document:
    document: Document = {}
    for key, value in items:
        if document.setdefault(key, value) is not value:
            raise InputError(f"the key {key[:40]!r} is given twice")
    return document


def parse(content: bytes, *, keep_digits: bool = False) -> Any:
    text = decode(content)
    marks = np.frombuffer(re.sub(r"[^\[\]{}]+", "", _STRING.sub("", text)).encode(), np.uint8)
    if np.cumsum(np.where(np.isin(marks, list(b"[{")), 1, -1)).max(initial=0) > DEEPEST_NESTING:
        raise InputError(f"it is nested deeper than the limit of {DEEPEST_NESTING} levels")
    try:
        return json.loads(
            text, parse_float=_Spelled if keep_digits else None, object_pairs_hook=_without_repeats
        )
    except json.JSONDecodeError as error:
        raise LineError(error.lineno, f"not valid JSON: {error.msg}") from None
    except InputError:
        raise
    except ValueError:
        raise InputError("it holds an integer with thousands of digits") from None


def check_version(document: Mapping[str, Any], newest: int) -> None:
    version = document.get("format_version", newest)
    if isinstance(version, bool) or not isinstance(version, int | float):
        raise InputError(f"format_version must be a number, not {version!r:.20}")
    if version not in range(1, newest + 1):
        raise InputError(
            f"it has the format version {version!r:.20}, and this pess reads up to {newest}: "
            "upgrade pess"
        )


def _digits(name: str, value: object) -> str:
    if isinstance(value, bool) or not isinstance(value, int | float):
        raise InputError(f"{name} must be a number, not {value!r:.40}")
    try:
        return plain_number(value.text if isinstance(value, _Spelled) else str(value))
    except InputError as error:
        raise InputError(f"{name}: {error}") from None


def _point(name: str, row: object) -> tuple[str, ...]:
    if not isinstance(row, list) or len(row) != 3:
        raise InputError(f"{name} must be a list of x, y and z, not {row!r:.60}")
    return tuple(_digits(name, value) for value in row)


def read(content: bytes) -> Contents:
    document = parse(content, keep_digits=True)
    if isinstance(document, list):
        document = {"centers": document}
    if not isinstance(document, dict):
        raise InputError("it must be an object with the key 'centers'")
    check_version(document, FORMAT_VERSION)
    rows = document.get("centers")
    if not isinstance(rows, list):
        raise InputError("it has no list of 'centers'")
    if document.get("n", len(rows)) != len(rows):
        raise InputError(f"n is {document['n']!r:.20}, but there are {len(rows):,} centers")
    contents = Contents([_point(f"row {k} of centers", row) for k, row in enumerate(rows, 1)])
    if "sphere_radius" in document:
        contents.sphere_radius = _digits("sphere_radius", document["sphere_radius"])
    if "radius" in document:
        contents.container_radius = _digits("radius", document["radius"])
        contents.container_center = ("0", "0", "0")
    if "container_center" in document:
        contents.container_center = _point("container_center", document["container_center"])
    return contents


def packing_from(document: object) -> Packing:
    if not isinstance(document, dict) or not {"centers", "radius", "sphere_radius"} <= {*document}:
        raise InputError("a packing needs 'centers', 'radius' and 'sphere_radius'")
    return Packing(document["centers"], document["radius"], document["sphere_radius"])


def result_from(document: object) -> Result:
    if not isinstance(document, dict) or "method" not in document:
        raise InputError("it is not the result of a search: it names no method and seed")
    check_version(document, FORMAT_VERSION)
    for name, kind in _SEARCH_FIELDS.items():
        if not isinstance(document.get(name), kind):
            raise InputError(f"the field {name!r} is missing or of the wrong type")
    for name in ("seconds", "seconds_to_best"):
        real_number(name, document[name], 0)
    return Result(
        packing=packing_from(document),
        start=packing_from(document["start"]) if document.get("start") else None,
        **{name: document[name] for name in _SEARCH_FIELDS},
    )


def packing_document(packing: Packing, details: Mapping[str, Any] | None = None) -> Document:
    sizes = (packing.n, packing.radius, packing.sphere_radius)
    return {
        "format_version": FORMAT_VERSION,
        "n": packing.n,
        "radius": packing.radius,
        "sphere_radius": packing.sphere_radius,
        "density": packing.density,
        "gap_to_paper": gap(paper_best(), *sizes),
        "gap_to_best_known": gap(packomania(), *sizes),
        **(details or {}),
        "centers": packing.centers.tolist(),
    }


def search_details(result: Result) -> Document:
    details = {"contacts": result.contacts, "loose_spheres": result.loose_spheres}
    details |= {name: getattr(result, name) for name in _SEARCH_FIELDS}
    start = result.start and {
        "radius": result.start.radius,
        "sphere_radius": result.start.sphere_radius,
        "centers": result.start.centers.tolist(),
    }
    return {**details, "start": start}


def dumps(document: Mapping[str, Any]) -> str:
    """One key to a line, and one centre to a line."""
    lines = []
    for key, value in document.items():
        text = json.dumps(value, allow_nan=False)
        if key == "centers" and value:
            text = "[\n    " + text[1:-1].replace("], [", "],\n    [") + "\n  ]"
        lines.append(f"  {json.dumps(key)}: {text}")
    return "{\n" + ",\n".join(lines) + "\n}\n"
