"""The paper's figures, from `data/paper`."""

from collections import Counter
from collections.abc import Iterable, Mapping

from pess.campaigns.report import standing
from pess.records.tables import EQUAL, column, read_rows

SIZES = "paper/tables2-5.csv"
SETTINGS = {
    "s_iter": "paper/table7_s_iter.csv",
    "c": "paper/table8_c.csv",
    "theta": "paper/table9_theta.csv",
}


def rows(name: str) -> dict[int, dict[str, str]]:
    return {int(row["n"]): row for row in read_rows(name) if row["n"].isdigit()}


def records_2023() -> dict[int, float]:
    """R*: Packomania's radii as the paper found them."""
    return column(SIZES, "packomania_2023")


def tally(
    radii: Mapping[int, float], reference: Mapping[int, float], sizes: Iterable[int]
) -> tuple[int, int, int]:
    """How many radii are better, equal and worse. As in the paper, any gain counts."""
    counts = Counter(standing(radii[n], reference[n], EQUAL) for n in sizes if n in radii)
    return counts["better"], counts["equal"], counts["worse"]
