"""File formats, behind one `load` and one `save`. Private to pess.

A new format is one module with `read` or `write`, and one line in a table below or in `detect.py`.
"""

import gc
import os
import warnings
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from decimal import Decimal
from functools import partial
from pathlib import Path
from typing import Any, Protocol, runtime_checkable

import numpy as np
from numpy.typing import ArrayLike

from pess.formats import (
    detect,
    dxf,
    lammps,
    npy,
    outline,
    pac,
    pck,
    radius_table,
    result_json,
    table,
    vtk,
    vtu,
    xyz,
)
from pess.formats.assume import Given, completed, typical_radius
from pess.formats.contents import Contents, Hint
from pess.formats.readings import Forks, agreed
from pess.formats.result_json import Document
from pess.geometry.containers import (
    EQUAL_SIDED,
    Container,
    checked_container,
    from_name,
    shape_with,
)
from pess.geometry.margins import enclosed, enclosing_radius, in_unit_container, with_sphere_radius
from pess.geometry.origin import checked_origin, with_origin
from pess.geometry.outlines import Polygon, Regular
from pess.geometry.packing import Packing
from pess.geometry.problem import Problem
from pess.records.families import catalogued, family_of
from pess.records.tables import packomania
from pess.search.fit.answer import Fit
from pess.search.result import Result
from pess.support.checks import (
    InputError,
    center_array,
    clearance,
    item_radius,
    length,
    real_number,
    whole_number,
)
from pess.support.files import FilePath, as_path, check_writable, read_bytes, write_atomically
from pess.support.units import UNITS

__all__ = ["FilePath", "Source", "convert", "load", "save"]

#: These two also write what is known about a packing: its search, or its author.
_ANNOTATED = (".json", ".pck")
_WRITERS: dict[str, Callable[[Packing], str | bytes]] = {
    ".csv": partial(table.write, delimiter=","),
    ".tsv": partial(table.write, delimiter="\t"),
    ".txt": partial(table.write, delimiter=" "),
    ".pac": pac.write,
    ".xyz": xyz.write,
    ".extxyz": xyz.write,
    ".npy": npy.write,
    ".data": lammps.write,
    ".lmp": lammps.write,
    ".lammps": lammps.write,
    ".vtk": vtk.write,
    ".vtu": vtu.write,
    ".dxf": dxf.write,
}
WRITABLE = (*_ANNOTATED, *_WRITERS)
#: These take only some containers.
_HOLDS = {".pac": pac.holds, ".pck": pck.holds, ".dxf": dxf.holds}
_FOR_POINTS = (".json", ".csv", ".tsv", ".txt", ".npy", ".dxf")
_WITH_DIGITS, MOST_DIGITS = (".json", ".csv", ".tsv", ".txt", ".pac", ".pck"), 1000
_WITHOUT_GAPS = (".csv", ".tsv", ".txt", ".npy", ".pac", ".pck")


@runtime_checkable
class Answer(Protocol):
    """Something with a packing in it, and more to say about it in a JSON file."""

    @property
    def packing(self) -> Packing | None: ...

    def _document(self) -> Document: ...


Source = Packing | Result | Fit | Answer | FilePath


@contextmanager
def about(path: Path) -> Iterator[None]:
    """Put the file's name before an error about its contents."""
    try:
        yield
    except InputError as error:
        raise InputError(f"{path}: {error}") from None


def _read(
    path: Path, dimensions: int | None, has_radius: bool, given: Callable[[Contents], Given]
) -> Packing:
    def reading(forks: Forks) -> Packing:
        hint = Hint(name.name, dimensions, forks, has_radius)
        contents = detect.read(content, hint)
        packing = completed(contents, given(contents), hint)
        return packing._in(packing.unit or next((u for u in contents.units if u in UNITS), None))

    content = read_bytes(path)
    with about(path), _without_collections():
        content, name = detect.unpacked(content, path)
        return agreed(reading)


@contextmanager
def _without_collections() -> Iterator[None]:
    """Python would search millions of rows for cycles again and again, which doubles the time."""
    was_enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_enabled:
            gc.enable()


def load(
    path: FilePath,
    *,
    sphere_radius: float | None = None,
    diameter: float | None = None,
    container_radius: float | None = None,
    center: Sequence[float] | None = None,
    container: Container | str | None = None,
    gap: float | None = None,
    wall_gap: float | None = None,
) -> Packing:
    """Read a packing, feasible or not, in the format that its extension or its content shows.

    The keywords supply what the file lacks, or overrule it. An extent of `container` that is None
    is the file's, or else the least that holds the spheres. A shape's name leaves all its extents
    so, and "cube" or "square" makes them equal. `pess.verify` lists what was assumed.
    A radius that is a `Decimal` keeps all its digits.
    The container of the result is moved to the origin.
    """

    def spelled(check: Callable[[str, object], float], name: str, value: object) -> str | None:
        if value is None:
            return None
        number = check(name, value)
        return str(value if isinstance(value, Decimal) else number)

    if container is not None and container_radius is not None:
        raise InputError("give a container's radius, or its shape and size, not both")
    origin, sphere_radius = None, item_radius(sphere_radius, diameter, None)
    if center is not None:
        if not hasattr(center, "__len__") or len(center) not in (2, 3):
            raise InputError(
                f"the center must be three numbers, or two for circles, not {center!r}"
            )
        origin = tuple(str(real_number("the center", c, -1e30, 1e30)) for c in center)
    equal_sides = isinstance(container, str) and container.lower() in EQUAL_SIDED
    container = from_name(container) if isinstance(container, str) else container
    given = Given(
        spelled(clearance if gap else length, "the sphere radius", sphere_radius),
        None if container is None else checked_container(container),
        spelled(length, "the container radius", container_radius),
        origin,
        spelled(clearance, "the gap", gap),
        spelled(clearance, "the wall gap", wall_gap),
        equal_sides,
    )
    dimensions = container.dimensions() if container else len(origin or ()) or None
    return _read(as_path(path), dimensions, sphere_radius is not None, lambda _: given)


def load_outline(path: FilePath) -> Polygon:
    """Read an outline: a DXF drawing, a result file's, or rows of vertices in rings.

    A row is `x y`, and perhaps the bulge of its edge. An empty line begins a hole.
    """
    path = as_path(path)
    content = read_bytes(path)
    with about(path):
        return outline.read(*detect.unpacked(content, path))


def load_json(path: Path) -> Any:
    content = read_bytes(path)
    with about(path):
        return result_json.parse(detect.unpacked(content, path)[0])


def load_replayable(path: FilePath) -> Result | Fit:
    path = as_path(path)
    if not path.name.lower().endswith((".json", ".json.gz")):
        raise InputError(f"{path}: only a .json result holds the seed and work of its search")
    document = load_json(path)
    with about(path):
        is_fit = isinstance(document, dict) and "upper_bound" in document
        return result_json.fit_from(document) if is_fit else result_json.result_from(document)


def load_result(path: FilePath) -> Result:
    if isinstance(result := load_replayable(path), Fit):
        raise InputError(f"{path}: it is an answer of `fit`, and not a result of `solve`")
    return result


def load_reference(path: FilePath | None, container: Container) -> Mapping[int, float]:
    """The best-known radii: from a `radius.txt`, or else from pess's copy of the table."""
    if path is None:
        return packomania(family_of(container))
    path, container = as_path(path), catalogued(container).container
    content = read_bytes(path)
    with about(path):
        return radius_table.read(detect.unpacked(content, path)[0], container)


def as_packing(source: Source) -> Packing:
    if isinstance(source, Packing):
        return source
    if isinstance(source, str | os.PathLike):
        return load(source)
    if not isinstance(source, Result | Fit | Answer):
        raise InputError(f"expected a Packing, a result or a path, not {type(source).__name__}")
    if source.packing is None:
        raise InputError("this answer has no coordinates")
    return source.packing


def listed_sources(name: str, sources: Iterable[Source] | Source | None) -> list[Source]:
    """One source stands for a list of one."""
    if isinstance(sources, str | os.PathLike | Packing | Result | Fit | Answer):
        return [sources]
    if not isinstance(sources, Iterable | None):
        raise InputError(f"{name} must be packings, results or paths, not {sources!r:.40}")
    return list(sources or ())


def as_start(source: Source | ArrayLike, problem: Problem) -> Packing:
    """Like `as_packing`, but a file may lack a sphere or its radii, and an array will do."""
    kind = type(problem.container)
    if problem.container.base is not None:
        kind = shape_with(kind.dimensions(), round_wall=False)
    if isinstance(source, str | os.PathLike):

        def given(contents: Contents) -> Given:
            if contents.outlined is not None:
                return Given(guess=True)
            if problem.container.base is not None:
                if not isinstance(
                    getattr(problem.container, "polygon", problem.container), Regular
                ):
                    return Given(None, problem.container, guess=True)
                contents.shape = contents.halves = contents.container_center = None
                return Given(None, kind(), center=("0",) * kind.dimensions(), guess=True)
            stated = contents.shape or contents.halves or problem.is_ball
            return Given(None, None if stated else kind(), equal_sides=True, guess=True)

        return _read(as_path(source), kind.dimensions(), True, given)
    if isinstance(source, Packing | Result | Fit | Answer):
        return as_packing(source)
    centers = center_array(source, columns=kind.dimensions())
    if problem.sought != "size":
        return Packing(centers, None, typical_radius(centers), container=problem.container)
    if problem.container.base is not None:
        height = 2 * float(np.abs(centers[:, -1]).max()) + 2 * problem.unit
        if (outlined := problem.container.with_size([height])).is_complete:
            return Packing(centers, None, problem.unit, container=outlined)
        return enclosed(centers, Problem(kind(), problem.unit))
    return (
        Packing(centers, enclosing_radius(centers, 1.0))
        if problem.is_ball
        else enclosed(centers, Problem(kind()))
    )


def document_of(source: Packing | Result | Fit | Answer) -> Document:
    if isinstance(source, Result):
        return result_json.packing_document(source.packing, result_json.search_details(source))
    if isinstance(source, Fit):
        return result_json.fit_document(source)
    if isinstance(source, Answer):
        return source._document()
    return result_json.packing_document(with_sphere_radius(source, source.sphere_radius))


def check_output(path: FilePath, problem: Problem | None = None) -> Path:
    """Refuse a path that `save` could not write, before any work is spent."""
    path = as_path(path)
    check_writable(path)
    if path.suffix.lower() not in WRITABLE:
        raise InputError(f"cannot write {path}: its extension must be one of {' '.join(WRITABLE)}")
    holds = _HOLDS.get(path.suffix.lower())
    if problem and holds and not holds(problem.container):
        raise InputError(f"cannot write {path}: that format takes no {problem.container.words()}")
    if problem and not problem.has_bodies and path.suffix.lower() not in _FOR_POINTS:
        raise InputError(f"cannot write {path}: points take one of {' '.join(_FOR_POINTS)}")
    return path


def origin_for(source: object, origin: str | None) -> str:
    default = source.origin if isinstance(source, Fit) else "center"
    return checked_origin(default if origin is None else origin)


def save(
    packing: Packing | Result | Fit | Answer,
    path: FilePath,
    *,
    sphere_radius: float | None = None,
    author: str = "pess",
    origin: str | None = None,
    digits: int | None = None,
) -> None:
    """Write a packing or a result atomically, in the format that the extension names.

    `sphere_radius` changes the units, and `author` goes into a `.pck` file. A feasible packing
    stays exactly feasible. Only `.json` keeps a result's search, and only in its own units.
    With an `origin` of "corner", the centres count from the least corner of the container's
    bounding box, except in `.json` and `.pck`. An answer of `fit` knows its own origin.

    `digits` solves a jammed packing's contacts to so many decimals, up to 1,000. Such a file is
    exactly feasible as written, and may not be once it is read into doubles.
    """
    if not isinstance(packing, Packing | Result | Fit | Answer):
        raise InputError(f"expected a Packing or a result to save, not {type(packing).__name__}")
    origin = origin_for(packing, origin)
    held = packing if isinstance(packing, Packing) else packing.packing
    path = check_output(path, held._problem if held else None)
    extension = path.suffix.lower()
    if sphere_radius is not None:
        packing = with_sphere_radius(
            as_packing(packing), length("the sphere radius", sphere_radius)
        )
    content: str | bytes
    if digits is not None:
        write_digits(refined(packing, path, digits, origin), path, author)
        return
    if extension == ".json":
        content = result_json.dumps(document_of(packing))
    elif extension == ".pck":
        content = pck.write(as_packing(packing), author)
    else:
        plain = as_packing(packing)
        content = _WRITERS[extension](
            with_origin(with_sphere_radius(plain, plain.sphere_radius), origin)
        )
    write_atomically(path, content)
    if held and extension in _WITHOUT_GAPS and (gaps := held._problem.gaps()):
        lost = " and the ".join(name.replace("_", " ") for name in gaps)
        warnings.warn(f"a {extension} file has no place for the {lost}", stacklevel=2)


def check_digits(path: FilePath, digits: object, origin: str | None) -> int:
    if as_path(path).suffix.lower() not in _WITH_DIGITS:
        raise InputError(f"cannot write {path}: more digits take one of {' '.join(_WITH_DIGITS)}")
    if origin == "corner":
        raise InputError("more digits count from the middle: leave out the origin")
    return whole_number("digits", digits, 1, MOST_DIGITS)


def refined(source: Source, path: FilePath, digits: object, origin: str | None) -> Packing:
    """To so many decimals, in the container that the path's format has."""
    from pess.analysis.digits import with_digits

    count, is_unit = check_digits(path, digits, origin), as_path(path).suffix.lower() == ".pck"
    packing = with_sphere_radius(packing := as_packing(source), packing.sphere_radius)
    return with_digits(in_unit_container(packing) if is_unit else packing, count, is_unit)


def write_digits(packing: Packing, path: FilePath, author: str) -> None:
    writers = _WRITERS | {".json": result_json.dumps_digits}
    writers[".pck"] = partial(pck.write_digits, author=author)
    write_atomically(as_path(path), writers[as_path(path).suffix.lower()](packing))


def convert(source: FilePath, destination: FilePath) -> None:
    """Write a file in another format. For other units or missing radii, use `load` and `save`."""
    save(load(source), destination)
