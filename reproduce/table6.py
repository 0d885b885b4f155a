"""Table 6: how many results are better than the records of 2023, equal, and worse."""

from common.output import Table
from paper import published
from paper.estimates import best_of_ten, run_for_run
from paper.modes import Evidence, Exhibit, main
from paper.protocols import Need
from pess.records.tables import paper_best

NEED = Need("sizes", range(5, 401))
RANGES = [range(max(5, last - 49), last + 1) for last in range(50, 401, 50)]


def build(evidence: Evidence) -> Table:
    records = published.records_2023()
    ours = evidence.rows(NEED, records)
    best = best_of_ten(ours)
    rows: list[list[object]] = []
    for sizes in [*RANGES, NEED.sizes]:
        counts = [
            "{} / {} / {}".format(*published.tally(radii, records, sizes))
            if all(n in radii for n in sizes)
            else "-"
            for radii in (paper_best(), best)
        ]
        single = ["-", "no run", "-"]
        if one := run_for_run(ours, sizes):
            reached = (f"{k:.1f} of {one.sizes}" for k in (one.paper_reached, one.reached))
            single = [*reached, f"{one.excess:+.1f}"]
        rows.append([f"{sizes[0]}..{sizes[-1]}", *counts, *single])
    return Table(
        "Table 6: results against the records of 2023",
        [
            "n",
            "published, best of ten",
            "ours, best of ten",
            "published, one run reaches the record",
            "ours, one run reaches the record",
            "our R less the published average, x 1000",
        ],
        rows,
        [
            "Best of ten: improved / equal / worse, where radii within 1e-9 are equal. One run: "
            "the sum of RR, over the sizes at which we have a run.",
            evidence.budget_note(NEED),
        ],
    )


EXHIBIT = Exhibit("table6", build, NEED)

if __name__ == "__main__":
    main(__doc__, EXHIBIT)
