"""Tables 2 to 5: the paper's method against the records, for a range of n."""

from functools import partial

import pess
from common.output import Table, difference, digits
from paper import published
from paper.modes import Evidence, Exhibit
from paper.protocols import Need
from pess.records import catalogue
from pess.records.tables import packomania

_COLUMNS = ("best", "average", "best - R*", "average - R*", "HR", "RR", "time (s)")


def exhibit(number: int, first: int, last: int) -> Exhibit:
    need = Need("sizes", range(first, last + 1))
    return Exhibit(f"table{number}", partial(_build, number, need), need)


def _our_cells(mine: pess.ReportRow, record: float, published_average: float) -> list[str]:
    def of_ten(cell: str) -> str:
        return cell if mine.runs == 10 else "-"

    hits, reached = (round((rate or 0) * mine.runs) for rate in (mine.hit_rate, mine.reach_rate))
    return [
        of_ten(digits(mine.best)),
        digits(mine.average),
        of_ten(difference(mine.best, record)),
        difference(mine.average, record),
        of_ten(f"{hits}/10"),
        f"{reached}/{mine.runs}",
        f"{mine.seconds_to_best:.2f}",
        difference(mine.average, published_average),
    ]


def _build(number: int, need: Need, evidence: Evidence) -> Table:
    paper, records = published.rows(published.SIZES), published.records_2023()
    ours, held = evidence.rows(need, records), catalogue.radii()
    rows = []
    for n in need.sizes:
        row, record = paper[n], records[n]
        cells = [str(n), digits(record), row["sed_best"], row["sed_avg"]]
        cells += [difference(float(row[name]), record) for name in ("sed_best", "sed_avg")]
        cells += [f"{row['hits_of_10']}/10", f"{row['reached_of_10']}/10", row["time_s"]]
        if mine := ours.get(n):
            cells += _our_cells(mine, record, float(row["sed_avg"]))
        else:
            cells += ["-"] * len(_COLUMNS) + ["no run"]
        rows.append([*cells, digits(held.get(n)), digits(packomania()[n])])
    return Table(
        f"Table {number}: SED against the records of 2023, n = {need.sizes[0]}..{need.sizes[-1]}",
        [
            "n",
            "R* (2023)",
            *(f"{source} {name}" for source in ("published", "our") for name in _COLUMNS),
            "our average - published",
            "pess catalogue",
            "Packomania 2026",
        ],
        rows,
        [
            evidence.budget_note(need),
            "HR: runs that hit the best. RR: runs no worse than R*. Time: until the best was "
            "found. With fewer than ten runs we give no best: one run is to be compared with the "
            "published average and RR. The catalogue comes mostly from the default search.",
        ],
    )
