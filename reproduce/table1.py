"""Table 1: SED against PSO-BA, n = 5..50."""

from common.output import Table, difference, digits
from paper import published
from paper.modes import Evidence, Exhibit, main
from paper.protocols import Need
from pess.records.tables import EQUAL, column

NEED = Need("sizes", range(5, 51))
_FILE = "paper/table1.csv"
_PUBLISHED = [
    f"{method}_{kind}" for method in ("psoba", "sed") for kind in ("best", "avg", "time_s")
]


def build(evidence: Evidence) -> Table:
    paper, records = published.rows(_FILE), published.records_2023()
    ours = evidence.rows(NEED, records)
    best, average = column(_FILE, "psoba_best"), column(_FILE, "psoba_avg")
    rows = []
    for n in NEED.sizes:
        cells = [str(n), digits(records[n]), *(paper[n][name] for name in _PUBLISHED)]
        cells.append(difference(float(paper[n]["sed_best"]), best[n]))
        cells.append(difference(float(paper[n]["sed_avg"]), average[n]))
        if mine := ours.get(n):
            cells += [digits(mine.best), digits(mine.average), f"{mine.seconds_to_best:.2f}"]
            cells += [difference(mine.best, best[n]), difference(mine.average, average[n])]
        else:
            cells += ["-"] * 5
        marks = [("(a)", best[n] < records[n] - EQUAL), ("no run", not mine)]
        rows.append([*cells, " ".join(mark for mark, applies in marks if applies)])

    tallies = {
        "Published best": (column(_FILE, "sed_best"), best),
        "Published average": (column(_FILE, "sed_avg"), average),
        "Our best": ({n: row.best for n, row in ours.items()}, best),
        "Our average": ({n: row.average for n, row in ours.items()}, average),
    }
    counts = " ".join(
        "{}: {} better, {} equal, {} worse.".format(name, *published.tally(*pair, NEED.sizes))
        for name, pair in tallies.items()
    )
    kinds = ("best", "average", "time (s)")
    of_sed = [*kinds, "best - PSO-BA", "average - PSO-BA"]
    return Table(
        "Table 1: SED against PSO-BA, n = 5..50",
        [
            "n",
            "R* (2023)",
            *(f"published PSO-BA {kind}" for kind in kinds),
            *(f"{source} SED {kind}" for source in ("published", "our") for kind in of_sed),
            "note",
        ],
        rows,
        [
            f"SED against PSO-BA. {counts}",
            "(a) The PSO-BA radius printed here is that of n = 40, far below any known packing. "
            "The published count of worse results rests on these rows.",
            evidence.budget_note(NEED),
        ],
    )


EXHIBIT = Exhibit("table1", build, NEED)

if __name__ == "__main__":
    main(__doc__, EXHIBIT)
