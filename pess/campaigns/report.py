"""`report`: the paper's columns for a campaign's runs, and its records as a submission."""

import io
import statistics
import warnings
import zipfile
from collections import defaultdict
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Protocol

from pess.campaigns.folder import Folder
from pess.formats import load_reference, pck
from pess.geometry.certificate import is_feasible
from pess.geometry.packing import Packing
from pess.records import catalogue
from pess.records.tables import EQUAL, IMPROVEMENT, packomania
from pess.support.checks import InputError
from pess.support.files import FilePath, as_path, check_writable, write_atomically


class Outcome(Protocol):
    @property
    def radius(self) -> float: ...

    @property
    def seconds_to_best(self) -> float: ...


@dataclass(frozen=True, kw_only=True)
class ReportRow:
    """The runs of one size and setting. What needs a reference is None without one.

    Figures are radii for a sphere, and sizes for any other container.
    """

    n: int
    setting: str
    runs: int
    reference: float | None
    best: float
    average: float
    best_difference: float | None
    average_difference: float | None
    #: HR, the share of runs that hit `best`, and RR, the share no worse than the reference.
    hit_rate: float
    reach_rate: float | None
    #: The mean time at which the runs that hit `best` found it.
    seconds_to_best: float
    #: "better" (by over 1e-6), "equal", or "worse" (by over 1e-9).
    standing: str | None


def standing(radius: float, reference: float, least_gain: float = IMPROVEMENT) -> str:
    if radius < reference - least_gain:
        return "better"
    return "equal" if radius <= reference + EQUAL else "worse"


def summarize(
    n: int, setting: str, runs: Sequence[Outcome], reference: float | None, unit: float = 1.0
) -> ReportRow:
    """Radii count as equal or better by their difference in this unit."""
    radii = [run.radius for run in runs]
    best, average = min(radii), statistics.fmean(radii)
    hits = [run for run in runs if run.radius <= best + EQUAL * unit]
    return ReportRow(
        n=n,
        setting=setting,
        runs=len(runs),
        reference=reference,
        best=best,
        average=average,
        best_difference=reference and best - reference,
        average_difference=reference and average - reference,
        hit_rate=len(hits) / len(runs),
        reach_rate=reference and sum(r <= reference + EQUAL * unit for r in radii) / len(runs),
        seconds_to_best=statistics.fmean(run.seconds_to_best for run in hits),
        standing=standing(best / unit, reference / unit) if reference else None,
    )


def _reference(path: FilePath | None) -> Mapping[int, float]:
    return packomania() if path is None else load_reference(path)


def report(folder: FilePath, *, reference: FilePath | None = None) -> list[ReportRow]:
    """Sum up a campaign's finished runs by size and setting, also while it runs.

    The reference is Packomania's table of 2026-07-13, or a newer `radius.txt` from there.
    """
    store, known = Folder(folder), _reference(reference)
    problem = store.problem
    if reference is not None and not problem.is_ball:
        raise InputError(
            "a reference table is for a sphere, and this campaign has another container"
        )
    known = {n: problem.figure(radius) for n, radius in known.items() if problem.is_ball}
    groups = defaultdict(list)
    for run in store.runs():
        if run.cut:
            warnings.warn(f"the run {run.name} was cut short, and is left out", stacklevel=2)
        else:
            groups[run.n, run.setting].append(run._replace(radius=run.figure))
    return [
        summarize(n, name, groups[n, name], known.get(n), problem.unit)
        for n, name in sorted(groups)
    ]


def save_records(
    path: FilePath,
    *,
    author: str,
    folder: FilePath | None = None,
    reference: FilePath | None = None,
) -> list[int]:
    """Write a zip of `.pck` files: every packing that beats the reference by over 1e-6.

    They come from a campaign's folder, or else from the catalogue. Return their sizes. If there
    are none, nothing is written.
    """
    path, author, known = as_path(path), pck.checked_author(author), _reference(reference)
    if path.suffix.lower() != ".zip":
        raise InputError(f"cannot write {path}: its extension must be .zip")
    check_writable(path)
    fetch: Callable[[int], Packing]
    if folder is None:
        radii, fetch = catalogue.radii(), catalogue.best
    else:
        store = Folder(folder)
        if not store.problem.is_plain:
            raise InputError("records are for spheres in a sphere, without gaps")
        radii, fetch = store.best_radii(), store.best_packing
    sizes = [n for n in radii if n in known and standing(radii[n], known[n]) == "better"]

    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w", zipfile.ZIP_DEFLATED) as archive:
        for n in sizes:
            packing = fetch(n)
            if not is_feasible(packing):
                raise InputError(f"the stored packing of {n} spheres is not feasible")
            archive.writestr(f"ssp{n}.pck", pck.write(packing, author))
    if sizes:
        write_atomically(path, stream.getvalue())
    return sizes
