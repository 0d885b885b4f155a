"""Table 6: how many results are better than the records of 2023, equal, and worse."""

import published
from comparison import cut_short
from modes import Evidence, Exhibit, main
from output import Table
from pess import _catalogue
from pess._reference import packomania, paper_best
from protocols import Need

NEED = Need("sizes", range(5, 401))
RANGES = [range(max(5, last - 49), last + 1) for last in range(50, 401, 50)]
_OUTCOMES = ("improved", "equal", "worse")


def build(evidence: Evidence) -> Table:
    records, short = published.records_2023(), cut_short(evidence, NEED)
    ours = {n: row.best for n, row in evidence.rows(NEED, records).items()}
    sources = {
        "published SED": paper_best(),
        "our SED": ours,
        "pess catalogue": _catalogue.radii(),
        "Packomania 2026": packomania(),
    }
    rows: list[list[object]] = []
    for sizes in [*RANGES, NEED.sizes]:
        counts = [k for radii in sources.values() for k in published.tally(radii, records, sizes)]
        lacking = sum(n not in ours for n in sizes), sum(n in short for n in sizes)
        rows.append([f"{sizes[0]}..{sizes[-1]}", *counts, *lacking])
    rows.append(["share", *(f"{k / len(NEED.sizes):.2%}" for k in (*counts, *lacking))])
    return Table(
        "Table 6: best results against the records of 2023",
        [
            "n",
            *(f"{source} {outcome}" for source in sources for outcome in _OUTCOMES),
            "our SED: no run",
            "our SED: too short",
        ],
        rows,
        [
            "Radii within 1e-9 are equal. Too short: no run finished one call of SED.",
            evidence.budget_note(NEED),
        ],
    )


EXHIBIT = Exhibit("table6", build, NEED)

if __name__ == "__main__":
    main(__doc__, EXHIBIT)
