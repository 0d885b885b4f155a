"""File formats, behind one `load` and one `save`. Private to pess.

A new format is one module with `read` or `write`, and one line in the tables below.
"""

import os
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from functools import partial
from pathlib import Path
from typing import Any, Protocol, runtime_checkable

from numpy.typing import ArrayLike

from pess.formats import lammps, npy, pac, pck, radius_table, result_json, table, vtk, xyz
from pess.formats.assume import completed
from pess.formats.contents import Contents
from pess.formats.result_json import Document
from pess.geometry.certificate import enclosing_radius, with_sphere_radius
from pess.geometry.packing import Packing
from pess.search.result import Result
from pess.support.checks import InputError, center_array, length, real_number
from pess.support.files import FilePath, as_path, check_writable, read_bytes, write_atomically

__all__ = ["FilePath", "Source", "convert", "load", "save"]

#: A file with any other extension is read as a table.
_READERS: dict[str, Callable[[bytes], Contents]] = {
    ".json": result_json.read,
    ".pac": pac.read,
    ".pck": pck.read,
    ".xyz": xyz.read,
    ".extxyz": xyz.read,
    ".npy": npy.read,
}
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
}
WRITABLE = (*_ANNOTATED, *_WRITERS)
_WRITE_ONLY = (".lmp", ".lammps", ".vtk")


@runtime_checkable
class Answer(Protocol):
    """Something with a packing in it, and more to say about it in a JSON file."""

    @property
    def packing(self) -> Packing | None: ...

    def _document(self) -> Document: ...


Source = Packing | Result | Answer | FilePath


@contextmanager
def about(path: Path) -> Iterator[None]:
    """Put the file's name before an error about its contents."""
    try:
        yield
    except InputError as error:
        raise InputError(f"{path}: {error}") from None


def _contents(path: Path) -> Contents:
    content, extension = read_bytes(path), path.suffix.lower()
    with about(path):
        if extension in _WRITE_ONLY or (extension == ".data" and b"Atoms" in content):
            raise InputError(f"pess writes {extension} files, but does not read them")
        return _READERS.get(extension, table.read)(content)


def load(
    path: FilePath,
    *,
    sphere_radius: float | None = None,
    container_radius: float | None = None,
    center: Sequence[float] | None = None,
) -> Packing:
    """Read a packing, feasible or not, in the format that the extension names.

    The keywords supply what the file lacks, or overrule it. `pess.verify` lists what was
    assumed beyond them. The container of the result is moved to the origin.
    """
    radii = [
        None if value is None else str(length(f"the {name} radius", value))
        for name, value in (("sphere", sphere_radius), ("container", container_radius))
    ]
    origin = None
    if center is not None:
        if not hasattr(center, "__len__") or len(center) != 3:
            raise InputError(f"the center must be three numbers, not {center!r}")
        origin = [str(real_number("the center", c, -1e30, 1e30)) for c in center]
    path = as_path(path)
    contents = _contents(path)
    with about(path):
        if contents.incomplete:
            raise InputError(contents.incomplete)
        return completed(contents, radii[0], radii[1], origin)


def load_json(path: Path) -> Any:
    content = read_bytes(path)
    with about(path):
        return result_json.parse(content)


def load_result(path: FilePath) -> Result:
    path = as_path(path)
    if path.suffix.lower() != ".json":
        raise InputError(f"{path}: only a .json result holds the seed and work of its search")
    document = load_json(path)
    with about(path):
        return result_json.result_from(document)


def load_reference(path: FilePath) -> Mapping[int, float]:
    path = as_path(path)
    content = read_bytes(path)
    with about(path):
        return radius_table.read(content)


def as_packing(source: Source) -> Packing:
    if isinstance(source, Packing):
        return source
    if isinstance(source, str | os.PathLike):
        return load(source)
    if not isinstance(source, Result | Answer):
        raise InputError(f"expected a Packing, a result or a path, not {type(source).__name__}")
    if source.packing is None:
        raise InputError("this answer has no coordinates")
    return source.packing


def as_start(source: Source | ArrayLike) -> Packing:
    """Like `as_packing`, but a file may lack a sphere or its radii, and an array will do."""
    if isinstance(source, str | os.PathLike):
        path = as_path(source)
        contents = _contents(path)
        with about(path):
            return completed(contents, guess=True)
    if isinstance(source, Packing | Result | Answer):
        return as_packing(source)
    centers = center_array(source)
    return Packing(centers, enclosing_radius(centers, 1.0))


def document_of(source: Packing | Result | Answer) -> Document:
    if isinstance(source, Result):
        return result_json.packing_document(source.packing, result_json.search_details(source))
    if isinstance(source, Answer):
        return source._document()
    return result_json.packing_document(with_sphere_radius(source, source.sphere_radius))


def check_output(path: FilePath) -> Path:
    """Refuse a path that `save` could not write, before any work is spent."""
    path = as_path(path)
    check_writable(path)
    if path.suffix.lower() not in WRITABLE:
        raise InputError(f"cannot write {path}: its extension must be one of {' '.join(WRITABLE)}")
    return path


def save(
    packing: Packing | Result | Answer,
    path: FilePath,
    *,
    sphere_radius: float | None = None,
    author: str = "pess",
) -> None:
    """Write a packing or a result atomically, in the format that the extension names.

    `sphere_radius` changes the units, and `author` goes into a `.pck` file. A feasible packing
    stays exactly feasible. Only `.json` keeps a result's search, and only in its own units.
    """
    if not isinstance(packing, Packing | Result | Answer):
        raise InputError(f"expected a Packing or a result to save, not {type(packing).__name__}")
    path = check_output(path)
    extension = path.suffix.lower()
    if sphere_radius is not None:
        packing = with_sphere_radius(
            as_packing(packing), length("the sphere radius", sphere_radius)
        )
    content: str | bytes
    if extension == ".json":
        content = result_json.dumps(document_of(packing))
    elif extension == ".pck":
        content = pck.write(as_packing(packing), author)
    else:
        plain = as_packing(packing)
        content = _WRITERS[extension](with_sphere_radius(plain, plain.sphere_radius))
    write_atomically(path, content)


def convert(source: FilePath, destination: FilePath) -> None:
    """Write a file in another format. For other units or missing radii, use `load` and `save`."""
    save(load(source), destination)
