"""The project's own format: one JSON object, described in docs/formats.md."""

import json
import math
import re
from collections.abc import Mapping
from dataclasses import replace
from functools import lru_cache
from types import NoneType
from typing import Any

from pess.formats import limits
from pess.formats.text import LineError, decoded
from pess.geometry import containers
from pess.geometry.decimals import doubled
from pess.geometry.packing import Packing, half_width
from pess.geometry.problem import Problem
from pess.records.tables import gap_to_best_known, gap_to_paper
from pess.search.fit.answer import Fit
from pess.search.result import Result
from pess.search.run import Statistics
from pess.support.checks import InputError, length, real_number

#: What an earlier version can hold is still written as that.
FORMAT_VERSION = 3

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
_FIT_FIELDS: dict[str, type | tuple[type, ...]] = {
    **dict.fromkeys(("upper_bound", "in_plain_rows", "in_regular_layout"), int),
    **dict.fromkeys(("source", "layout", "origin", "version"), str),
    **dict.fromkeys(("seed", "work", "finish_work"), int),
    **dict.fromkeys(("least_size", "next_size"), (list, NoneType)),
    **{"pattern": (dict, NoneType), "decimals": (int, NoneType), "seconds": (int, float)},
    "asked_density": (float, NoneType),
}
#: What pess writes beside a packing, and that does not describe it.
DETAILS = {
    *_SEARCH_FIELDS,
    *("format_version", "density", "gap_to_paper", "gap_to_best_known", "contacts", "start"),
    *("loose_spheres", "asked_for", "source", "found_by", "campaign", "best_known", "sought"),
    *("upper_bound", "proven_maximum", "in_plain_rows", "in_regular_layout", "pattern"),
    *("least_size", "next_size", "layout", "asked_density", "decimals", "origin"),
    "statistics",
}


class Spelled(str):
    """A number in its own digits."""

    __slots__ = ()


def _without_repeats(items: list[tuple[str, Any]]) -> Document:
    document: Document = {}
    for key, value in items:
        if document.setdefault(key, value) is not value:
            raise InputError(f"the key {key[:40]!r} is given twice")
    return document


def parse(content: bytes, *, keep_digits: bool = False) -> Any:
    limits.check_json(piece.encode() for piece in decoded(content))
    text = "".join(decoded(content))
    try:
        # A lattice repeats its coordinates, which then share their memory.
        number = lru_cache(4096)(Spelled) if keep_digits else None
        return json.loads(
            text, parse_float=number, parse_int=number, object_pairs_hook=_without_repeats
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


def packing_from(document: object) -> Packing:
    keys = {*document} if isinstance(document, dict) else set()
    if not {"centers", "sphere_radius"} <= keys or not {"radius", "container"} & keys:
        raise InputError("a packing needs 'centers', 'sphere_radius', and 'radius' or 'container'")
    assert isinstance(document, dict)
    return Packing._of(document["centers"], problem_from(document))._in(document.get("unit"))


def problem_from(document: Document) -> Problem:
    """The complete one that a file's packing solves."""
    problem = Problem.from_document(document)
    if "container" in document:
        return problem
    radius = length("the container radius", document["radius"])
    return replace(problem, container=containers.Sphere(2 * radius))


def asked_for(document: Document) -> containers.Container:
    if "asked_for" not in document:
        return containers.Sphere() if "sought" not in document else problem_from(document).container
    return containers.from_document(document["asked_for"], document.get("unit"))


def _check_fields(document: Document, fields: Mapping[str, type | tuple[type, ...]]) -> None:
    check_version(document, FORMAT_VERSION)
    for name, kind in fields.items():
        if not isinstance(document.get(name), kind):
            raise InputError(f"the field {name!r} is missing or of the wrong type")


def fit_from(document: Document) -> Fit:
    if "seed" not in document:
        raise InputError("it is an answer of `fit` from before pess 0.3, which kept no seed")
    _check_fields(document, _FIT_FIELDS | {"n": int})
    keys = {"radius": "container_radius", "container": "asked_for"}
    asked = {key: document[name] for key, name in keys.items() if name in document}
    if not {"radius", "container"} & {*asked, *document}:
        raise InputError("it names no 'container'")
    problem, values = problem_from(document | asked), {k: document.get(k) for k in _FIT_FIELDS}
    fields: Document = {k: tuple(v) if isinstance(v, list) else v for k, v in values.items()}
    return Fit(
        n=document["n"],
        container_radius=half_width(problem.container),
        packing=packing_from(document) if document.get("centers") else None,
        start=packing_from(document["start"]) if document.get("start") else None,
        unit=document.get("unit"),
        **problem.keywords(),
        **fields,
    )


def _statistics_from(rows: object) -> Statistics:
    def is_cell(value: object) -> bool:
        return isinstance(value, str | int) or (isinstance(value, float) and math.isfinite(value))

    if not isinstance(rows, list) or not all(
        isinstance(row, dict) and all(map(is_cell, row.values())) for row in rows
    ):
        raise InputError("the field 'statistics' must list rows of names and finite numbers")
    return tuple(rows)


def result_from(document: object) -> Result:
    if not isinstance(document, dict) or "method" not in document:
        raise InputError("it is not the result of a search: it names no method and seed")
    _check_fields(document, _SEARCH_FIELDS)
    for name in ("seconds", "seconds_to_best"):
        real_number(name, document[name], 0)
    return Result(
        packing=packing_from(document),
        statistics=_statistics_from(document.get("statistics", [])),
        start=packing_from(document["start"]) if document.get("start") else None,
        container=asked_for(document),
        sought=document.get("sought", "size"),
        **{name: document[name] for name in _SEARCH_FIELDS},
    )


def version_for(problem: Problem) -> int:
    if problem.container.base is not None or problem.sought != "size" or not problem.sphere_radius:
        return 3
    return 1 if problem.is_plain else 2


def container_keys(container: containers.Container) -> Document:
    unit = container.base and container.base.unit
    return {"container": container.document(), **({"unit": unit} if unit else {})}


def _container_keys(problem: Problem) -> Document:
    where = container_keys(problem.container)
    return {
        **({"radius": problem.container.extents[0] / 2} if problem.is_plain else where),
        "sphere_radius": problem.sphere_radius,
        **problem.gaps(),
    }


def head(n: int, problem: Problem, unit: str | None) -> Document:
    """The first keys of any file, for n spheres in a container of a complete size."""
    named = {"unit": unit} if unit else {}
    return {"format_version": version_for(problem), "n": n, **_container_keys(problem), **named}


def packing_document(packing: Packing, details: Mapping[str, Any] | None = None) -> Document:
    sizes = packing.n, packing._problem, packing.radius
    return {
        **head(packing.n, packing._problem, packing.unit),
        "density": packing.density,
        "gap_to_paper": gap_to_paper(*sizes),
        "gap_to_best_known": gap_to_best_known(*sizes),
        **(details or {}),
        "centers": packing.centers.tolist(),
    }


def search_details(result: Result) -> Document:
    details: Document = {"contacts": result.contacts, "loose_spheres": result.loose_spheres}
    if result.sought != "size":
        details |= {"format_version": 3, "sought": result.sought}
    elif not result._problem.is_plain:
        details["asked_for"] = result.container.document()
    details |= {name: getattr(result, name) for name in _SEARCH_FIELDS}
    details |= {"statistics": list(result.statistics)} if result.statistics else {}
    return {**details, "start": _start_keys(result.start)}


def _start_keys(start: Packing | None) -> Document | None:
    if start is None:
        return None
    return {**_container_keys(start._problem), "centers": start.centers.tolist()}


def fit_document(answer: Fit) -> Document:
    problem, details = answer._problem, Document()
    if problem.is_plain:
        details["container_radius"] = answer.container_radius
    elif answer.container.base is None:
        # An outline never comes back larger than it was asked for.
        details["asked_for"] = answer.container.document()
    details["proven_maximum"] = answer.n == answer.upper_bound
    details |= {name: getattr(answer, name) for name in _FIT_FIELDS}
    details["start"] = _start_keys(answer.start)
    if answer.packing is not None:
        return packing_document(answer.packing, details)
    first = head(answer.n, problem, answer.unit)
    return {**first, "density": answer.density, **details, "centers": None if answer.n else []}


def dumps_digits(packing: Packing) -> str:
    """With the decimals that it has spelled out. Strings with a mark become bare numbers."""
    assert packing._written is not None
    document, written = packing_document(packing), packing._written
    numbers = {"sphere_radius": written.sphere_radius, "gap": written.gap}
    numbers |= {"wall_gap": written.wall_gap, "radius": "".join(written.halves[:1])}
    document |= {name: f"#{text}" for name, text in numbers.items() if name in document}
    if "container" in document:
        document["container"]["size"] = [f"#{doubled(half):f}" for half in written.halves]
    document["centers"] = ("#" + written.centers).tolist()
    return re.sub(r'"#([^"]*)"', r"\1", dumps(document))


def dumps(document: Mapping[str, Any]) -> str:
    """One key to a line, and one centre or one row of statistics to a line."""
    lines = []
    for key, value in document.items():
        text = json.dumps(value, allow_nan=False)
        if key == "centers" and value:
            text = "[\n    " + text[1:-1].replace("], [", "],\n    [") + "\n  ]"
        elif key == "statistics":
            text = "[\n    " + ",\n    ".join(map(json.dumps, value)) + "\n  ]"
        lines.append(f"  {json.dumps(key)}: {text}")
    return "{\n" + ",\n".join(lines) + "\n}\n"
