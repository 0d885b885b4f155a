"""The catalogue: this project's best packing for every n up to 1,000.

`data/catalogue/index.csv` gives each radius and how it was found, and `NNNN.npy` the centres.
"""

from functools import cache

import numpy as np

from pess.geometry.margins import placed, spread_apart, with_sphere_radius
from pess.geometry.packing import Packing
from pess.geometry.problem import Problem
from pess.records.tables import DATA, read_rows
from pess.search.starts import closed_form
from pess.support.checks import InputError, whole_number

FOLDER = DATA / "catalogue"


@cache
def index() -> dict[int, dict[str, str]]:
    return {int(row["n"]): row for row in read_rows("catalogue/index.csv")}


def radii() -> dict[int, float]:
    return {n: float(row["radius"]) for n, row in index().items()}


def provenance(n: int) -> dict[str, str | int | None]:
    """How the entry was found: its last search, and the size that this started from, if any."""
    row = index()[n]
    numbers = {name: int(row[name]) if row[name] else None for name in ("seed", "work", "start_n")}
    return {"method": row["method"], **numbers}


def best(n: int, *, sphere_radius: float = 1.0, gap: float = 0.0, wall_gap: float = 0.0) -> Packing:
    """Return the best packing of n spheres that this project has found, without a search.

    >>> round(best(13, sphere_radius=0.5).radius, 9)
    1.5
    """
    n = whole_number("n", n, 1, 10**15)
    problem = Problem.checked(None, sphere_radius, gap, wall_gap)
    sphere_radius = problem.sphere_radius
    if n not in index():
        raise InputError(
            f"the catalogue ends at n = {max(index()):,}. "
            f"Search instead: `pess solve {n}`, or pess.solve({n})"
        )
    centers = np.load(FOLDER / f"{n:04}.npy", allow_pickle=False)
    if not problem.is_plain:
        return placed(centers, problem)
    if n > closed_form.MOST and sphere_radius != 1:
        # This spares the search for pairs, and the import of SciPy, which takes longer still.
        return spread_apart(centers, 2.0, sphere_radius)
    return with_sphere_radius(Packing(centers, float(index()[n]["radius"])), sphere_radius)
