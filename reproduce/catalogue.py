"""Takes better packings into the catalogue, and writes its standing into the docs."""

import argparse
import io
from collections.abc import Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import NamedTuple

import numpy as np

import pess
from common import store
from common.output import COLORS, DOCS, ROOT, Table, save_figure, update_docs
from common.plotting import Figure
from pess.campaigns.folder import Folder
from pess.campaigns.report import standing
from pess.cli.options import ranges
from pess.core import Meter
from pess.formats import load_result
from pess.geometry.margins import certified
from pess.geometry.pairs import lengths
from pess.geometry.problem import Problem
from pess.records.tables import packomania, paper_best
from pess.search.jamming import Jammer
from pess.search.space import Space
from pess.support.cores import available_cores
from pess.support.files import write_atomically

FOLDER = ROOT / "data" / "catalogue"
LAST = 1000
#: A smaller gain is not worth a new file in the repository's history.
_LEAST_GAIN = 1e-11
_MOST_STEPS = 400


class Entry(NamedTuple):
    n: int
    radius: float
    #: The last search; or "removal", of the outermost sphere from the next entry.
    method: str
    seed: str
    work: str
    #: The size of the packing that it started from, or empty for a search from scratch.
    start_n: str


def _bests(path: Path) -> Iterator[tuple[Entry, pess.Packing]]:
    if path.is_file():
        result = load_result(path)
        packing, start_n = result.packing, result.start.n if result.start else ""
        if result._problem != Problem() or packing.n > LAST:
            raise pess.InputError(f"{path} is not a packing of up to {LAST:,} unit spheres")
        search = result.method, result.seed, result.work, start_n
        yield Entry(packing.n, packing.radius, *map(str, search)), packing
        return
    folder = Folder(path)
    if folder.problem != Problem():
        raise pess.InputError(f"{path} is not a campaign of unit spheres in a sphere")
    for n in folder.best_sizes():
        document = folder.best_document(n)
        if n <= LAST and "method" in document:
            method = (
                "closed form" if document["stop_reason"] == "closed form" else document["method"]
            )
            found = document["seed"], document["work"], document["campaign"]["start_n"] or ""
            yield Entry(n, document["radius"], method, *map(str, found)), folder.best_packing(n)


def is_jammed(packing: pess.Packing) -> bool:
    """Whether the contacts hold most spheres. Short of round-off, they hold none."""
    loose = pess.verify(packing).loose_spheres
    return loose is not None and loose <= packing.n / 2


def _jammed(packing: pess.Packing) -> pess.Packing:
    """Finish a polish that a short run had no time for. Soft spheres may slip into a worse twin."""
    space = Space(packing.n)
    for softness in (1e-4, 1e-5, 1e-6, 1e-8):
        if is_jammed(packing):
            break
        jammer = Jammer(space, packing.centers, packing.radius, softness, Meter())
        jammer.jam(int(_MOST_STEPS * jammer.step_cost))
        found = certified(space.measured(jammer.centers).centers)
        if found.radius < packing.radius + _LEAST_GAIN / 10:
            packing = found
    return packing


def merge(
    folders: Sequence[Path], catalogue: Path = FOLDER, to_polish: Sequence[int] = ()
) -> list[Entry]:
    entries = {entry.n: entry for entry in store.read(catalogue / "index.csv", Entry)}
    new: dict[int, pess.Packing] = {}

    def current(n: int) -> pess.Packing:
        return new.get(n) or pess.Packing(np.load(catalogue / f"{n:04}.npy"), entries[n].radius)

    for entry, packing in (best for folder in folders for best in _bests(folder)):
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
        if n + 1 in entries and entries[n].radius > (radius := entries[n + 1].radius):
            centers = current(n + 1).centers
            new[n] = pess.Packing(np.delete(centers, lengths(centers).argmax(), axis=0), radius)
            entries[n] = Entry(n, radius, "removal", "", "", str(n + 1))

    for n, packing in new.items():
        if not pess.verify(packing):
            raise pess.InputError(f"the packing of {n} spheres is not feasible")
    catalogue.mkdir(parents=True, exist_ok=True)
    for n, packing in new.items():
        stream = io.BytesIO()
        np.save(stream, packing.centers.astype("<f8"))
        write_atomically(catalogue / f"{n:04}.npy", stream.getvalue())
    store.write(catalogue / "index.csv", Entry, entries.values())
    print(f"{len(new)} entries are new or better")
    return sorted(entries.values())


def standing_table(radii: dict[int, float]) -> Table:
    rows = []
    for name, reference, first, last in (
        ("Packomania, 2026-07-13", packomania(), 5, 100),
        ("Packomania, 2026-07-13", packomania(), 101, 400),
        ("Packomania, 2026-07-13", packomania(), 401, LAST),
        ("the paper's best of ten", paper_best(), 5, 400),
    ):
        sizes = [n for n in range(first, last + 1) if n in radii]
        outcomes = [standing(radii[n], reference[n]) for n in sizes]
        gaps = np.array([radii[n] - reference[n] for n in sizes])
        counts = [outcomes.count(outcome) for outcome in ("better", "equal", "worse")]
        extremes = (f"{gap:+.1e}" for gap in (gaps.min(), gaps.mean(), gaps.max()))
        rows.append([name, f"{first}..{last}", *counts, *extremes])
    header = ["against", "n", "better", "equal", "worse", "least gap", "mean gap", "greatest gap"]
    return Table("The catalogue's standing", header, rows)


def gap_plot(radii: dict[int, float]) -> Figure:
    known = packomania()
    figure = Figure(figsize=(9, 4), layout="constrained")
    axes = figure.add_subplot(xlabel="n", ylabel="R less Packomania's R (2026-07-13)")
    for outcome, source in (("better", "catalogue"), ("equal", "table"), ("worse", "ours")):
        sizes = [n for n in radii if standing(radii[n], known[n]) == outcome]
        gaps = [radii[n] - known[n] for n in sizes]
        axes.plot(sizes, gaps, ".", color=COLORS[source], ms=4, label=f"{outcome} ({len(sizes)})")
    axes.axhline(0, color="black", linewidth=0.5)
    axes.legend(loc="lower left")
    return figure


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
        radii = {e.n: e.radius for e in merge(options.folders, to_polish=options.polish)}
    except pess.InputError as error:
        parser.error(str(error))
    table = standing_table(radii).markdown()
    print(table)
    update_docs("records.md", "standing", table)
    save_figure(gap_plot(radii), DOCS, "records", ["png"], dpi=110)


if __name__ == "__main__":
    main()
