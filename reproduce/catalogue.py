"""Takes better packings into the catalogues, and writes their standing into the docs."""

import argparse
import io
import sys
from collections.abc import Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import NamedTuple

import numpy as np

import pess
from common import store
from common.output import DOCS, ROOT, save_figure, update_docs
from common.standing import gap_plot, is_jammed, standing_table
from pess.campaigns.folder import Folder
from pess.cli.options import ranges
from pess.core import Meter
from pess.formats import load_json, load_result
from pess.geometry.margins import placed
from pess.geometry.pairs import lengths
from pess.geometry.problem import Problem
from pess.records.catalogue import folder_of, stored
from pess.records.families import FAMILIES, Family, catalogued
from pess.search.jamming import Jammer
from pess.search.space import Space
from pess.support.cores import available_cores
from pess.support.files import write_atomically

FOLDER = ROOT / "data" / "catalogue"
#: A smaller gain is not worth a new file in the repository's history.
_LEAST_GAIN = 1e-11
_MOST_STEPS = 1000


class Entry(NamedTuple):
    n: int
    #: Half the container's size.
    radius: float
    #: The last search; or "removal", of the outermost sphere from the next entry.
    method: str
    seed: str
    work: str
    #: The size of the packing that it started from, or empty for a search from scratch.
    start_n: str


Found = tuple[Entry, pess.Packing]


def _found(result: pess.Result) -> Found:
    method = "closed form" if result.stop_reason == "closed form" else result.method
    search = method, result.seed, result.work, result.start.n if result.start else ""
    return Entry(result.packing.n, result.packing.radius, *map(str, search)), result.packing


def _bests(path: Path) -> Iterator[Found]:
    files = [path]
    if not path.is_file():
        files = [file for _, file in Folder(path).bests().values() if "method" in load_json(file)]
    for result in map(load_result, files):
        family = catalogued(result.container)
        if result._problem != Problem(family.container):
            raise pess.InputError(f"{path} does not hold items of radius 1 without gaps")
        if result.packing.n > family.last:
            print(f"{path}: n = {result.packing.n} is past the catalogue's end", file=sys.stderr)
        else:
            yield _found(result)


def _jammed(packing: pess.Packing) -> pess.Packing:
    """Finish a polish that a short run had no time for. Soft spheres may slip to a worse state."""
    problem = Problem(type(packing.container)())
    space = Space.of(packing.n, problem)
    for softness in (1e-7, 1e-4, 1e-5, 1e-6, 1e-8, 1e-10):
        if is_jammed(packing):
            return packing
        centers = problem.unit_centers(packing.centers)
        jammer = Jammer(space, centers, packing.radius, softness, Meter())
        jammer.jam(int(_MOST_STEPS * jammer.step_cost))
        found = placed(space.measured(*jammer.state).centers, problem)
        if found.radius < packing.radius + _LEAST_GAIN / 10:
            packing = found
    if not is_jammed(packing):
        print(f"{packing!r} could not be jammed: search on from it", file=sys.stderr)
    return packing


def _merge(
    family: Family, found: Sequence[Found], root: Path, to_polish: Sequence[int]
) -> list[Entry]:
    folder = folder_of(family, root)
    entries = {entry.n: entry for entry in store.read(folder / "index.csv", Entry)}
    new: dict[int, pess.Packing] = {}

    def current(n: int) -> pess.Packing:
        return new.get(n) or stored(family, n, entries[n].radius, root)

    for entry, packing in found:
        if entry.n not in entries or entry.radius < entries[entry.n].radius - _LEAST_GAIN:
            entries[entry.n], new[entry.n] = entry, packing
    with ThreadPoolExecutor(available_cores()) as pool:
        olds = [current(n) for n in sorted({*new, *to_polish}) if n in entries]
        for old, packing in zip(olds, pool.map(_jammed, olds), strict=True):
            if packing is not old:
                n = packing.n
                entries[n], new[n] = entries[n]._replace(radius=packing.radius), packing
    # Fewer spheres never need more room.
    for n in sorted(entries, reverse=True):
        if n + 1 in entries and entries[n].radius > entries[n + 1].radius:
            fuller = current(n + 1)
            centers = np.delete(fuller.centers, lengths(fuller.centers).argmax(), axis=0)
            new[n] = pess.Packing(centers, container=fuller.container)
            entries[n] = Entry(n, fuller.radius, "removal", "", "", str(n + 1))

    for packing in new.values():
        if not pess.verify(packing):
            raise pess.InputError(f"{packing!r} is not feasible")
    for n, packing in new.items():
        stream = io.BytesIO()
        np.save(stream, packing.centers.astype("<f8"))
        folder.mkdir(parents=True, exist_ok=True)
        write_atomically(folder / f"{n:04}.npy", stream.getvalue())
    if new:
        store.write(folder / "index.csv", Entry, entries.values())
    print(f"{family.name}: {len(new)} entries are new or better")
    return sorted(entries.values())


def merge(
    paths: Sequence[Path], root: Path = FOLDER, to_polish: Sequence[int] = ()
) -> dict[Family, list[Entry]]:
    found: dict[Family, list[Found]] = {family: [] for family in FAMILIES}
    for best in (best for path in paths for best in _bests(path)):
        found[catalogued(best[1].container)].append(best)
    return {family: _merge(family, found[family], root, to_polish) for family in FAMILIES}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument(
        "folders", nargs="*", type=Path, metavar="PATH", help="campaigns' folders, or result files"
    )
    parser.add_argument(
        "--polish", type=ranges, default=[], metavar="LIST", help="jam these sizes too"
    )
    options = parser.parse_args()
    try:
        merged = merge(options.folders, to_polish=options.polish)
    except pess.InputError as error:
        parser.error(str(error))
    catalogues = {family: {e.n: e.radius for e in entries} for family, entries in merged.items()}
    table = standing_table(catalogues).markdown()
    print(table)
    update_docs("records.md", "standing", table)
    save_figure(gap_plot(catalogues), DOCS, "records", ["png"], dpi=100)


if __name__ == "__main__":
    main()
