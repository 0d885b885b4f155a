"""The catalogues: this project's best packing for every n, in each of four containers.

In `data/catalogue`, `index.csv` gives each radius and how it was found, and `NNNN.npy` the centres.
The containers other than the sphere have a subfolder each. Their radius is half their size.
"""

from functools import cache
from pathlib import Path

import numpy as np

from pess.geometry.containers import Container
from pess.geometry.margins import placed, spread_apart, with_sphere_radius
from pess.geometry.packing import Packing
from pess.geometry.problem import Problem
from pess.records.families import SPHERE, Family, catalogued
from pess.records.tables import DATA, read_rows
from pess.search.starts import closed_form
from pess.support.checks import InputError, item_radius, whole_number

FOLDER = DATA / "catalogue"


def folder_of(family: Family, root: Path = FOLDER) -> Path:
    return root if family == SPHERE else root / family.name


@cache
def index(family: Family) -> dict[int, dict[str, str]]:
    return {int(row["n"]): row for row in read_rows(folder_of(family) / "index.csv")}


def radii(family: Family | None = SPHERE) -> dict[int, float]:
    return {n: float(row["radius"]) for n, row in index(family).items()} if family else {}


def stored(family: Family, n: int, radius: float, root: Path = FOLDER) -> Packing:
    centers = np.load(folder_of(family, root) / f"{n:04}.npy", allow_pickle=False)
    container = family.container
    return Packing(centers, container=container.of([2 * radius] * len(container.size)))


def details(packing: Packing) -> dict[str, object]:
    """For a file: the last search that found an entry, and the size that this started from."""
    row = index(catalogued(packing.container))[packing.n]
    numbers = {name: int(row[name]) if row[name] else None for name in ("seed", "work", "start_n")}
    return {"source": "catalogue", "found_by": {"method": row["method"], **numbers}}


def best(
    n: int,
    *,
    container: Container | str | None = None,
    sphere_radius: float = 1.0,
    diameter: float | None = None,
    gap: float = 0.0,
    wall_gap: float = 0.0,
    unit: str | None = None,
) -> Packing:
    """Return the best packing of n spheres or circles that this project has found, at once.

    The container is "sphere", the default, "cube", "circle" or "square".

    >>> round(best(13, sphere_radius=0.5).radius, 9)
    1.5
    >>> best(9, container="square", diameter=2).container
    Rectangle(x=6.0, y=6.0)
    """
    n = whole_number("n", n, 1, 10**15)
    problem = Problem.checked(container, item_radius(sphere_radius, diameter), gap, wall_gap)
    return _scaled_entry(n, problem.solvable())._in(unit)


def _scaled_entry(n: int, problem: Problem) -> Packing:
    family, sphere_radius = catalogued(problem.container), problem.sphere_radius
    if n not in index(family):
        flag, keyword = f" --container {family.name}", ", container=..."
        raise InputError(
            f"the catalogue ends at n = {family.last:,}. Search instead: "
            f"`pess solve {n}{flag * (family != SPHERE)}`, "
            f"or pess.solve({n}{keyword * (family != SPHERE)})"
        )
    packing = stored(family, n, float(index(family)[n]["radius"]))
    if problem == Problem(family.container):
        return packing
    if not problem.is_plain:
        return placed(packing._problem.unit_centers(packing.centers), problem)
    if n > closed_form.MOST:
        # This spares the search for pairs, and the import of SciPy, which takes longer still.
        return spread_apart(packing.centers, 2.0, sphere_radius)
    return with_sphere_radius(packing, sphere_radius)
