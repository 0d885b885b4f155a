"""Published radii, for reporting gaps. No search reads them."""

import csv
from collections.abc import Mapping
from functools import cache
from pathlib import Path

from pess.geometry.problem import Problem

PACKOMANIA_DATE = "2026-07-13"
#: Radii nearer than this are equal: the tables give ten decimals.
EQUAL = 1e-9
#: Only a gain above this is an improvement. A smaller one is mere polish.
IMPROVEMENT = 1e-6

#: `data/` is installed inside the package, and lies beside it in a checkout.
_PACKAGE = Path(__file__).parent.parent
DATA = _PACKAGE / "data" if (_PACKAGE / "data").is_dir() else _PACKAGE.parent / "data"


def read_rows(name: str) -> list[dict[str, str]]:
    with (DATA / name).open(encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file))


def column(name: str, heading: str) -> dict[int, float]:
    """One column of a table in `data/`, by n, without its empty cells."""
    return {int(row["n"]): float(row[heading]) for row in read_rows(name) if row[heading]}


@cache
def packomania() -> Mapping[int, float]:
    """The best-known container radii for unit spheres, n = 1..1000."""
    return column("packomania.csv", "radius")


@cache
def paper_best() -> Mapping[int, float]:
    """The paper's best of ten runs, n = 5..400."""
    return column("paper/tables2-5.csv", "sed_best")


def gap_of(table: Mapping[int, float], n: int, problem: Problem, radius: float) -> float | None:
    """How far a sphere's radius lies above a table's, for unit spheres, if the table has it."""
    return problem.unit_radius(radius) - table[n] if problem.is_ball and n in table else None
