"""Tables 2 to 5: the paper's method against the records, for a range of n."""

from collections.abc import Sequence
from functools import partial

import published
import sed_runs
from modes import Evidence, Exhibit
from output import Table, difference, digits
from pess import _catalogue
from pess._reference import packomania
from pess.search.sed import SedSettings
from protocols import Need
from sed_runs import SedRun

_COLUMNS = ("best", "average", "best - R*", "average - R*", "HR", "RR", "time (s)")
TOO_SHORT = (
    "† No run finished one call of SED, so the budget is too short to tell what the method reaches."
)
_PARTLY_SHORT = "‡ Only some runs finished one call of SED, so the average, HR and RR tell little."


def exhibit(number: int, first: int, last: int) -> Exhibit:
    need = Need("sizes", range(first, last + 1))
    return Exhibit(f"table{number}", partial(_build, number, need), need)


def _mark(runs: Sequence[SedRun]) -> str:
    """Whether all, some or no runs ended within their first call of SED, short of any target."""
    short = [r.iterations < SedSettings.s_iter and r.stop_reason != "target" for r in runs]
    return "†" if all(short) else "‡" if any(short) else ""


def cut_short(evidence: Evidence, need: Need) -> set[int]:
    return {n for (n, _), runs in evidence.cells(need).items() if _mark(runs) == "†"}


def _pace_note(runs: Sequence[SedRun]) -> list[str]:
    paces = [run.work / run.seconds / 1e6 for run in runs if run.seconds > 1]
    if not paces:
        return []
    return [
        f"Our runs did {min(paces):.0f} to {max(paces):.0f} million work per second, by machine "
        "and load, so their times compare only roughly."
    ]


def _build(number: int, need: Need, evidence: Evidence) -> Table:
    paper, records = published.rows(published.SIZES), published.records_2023()
    ours, catalogue = evidence.rows(need, records), _catalogue.radii()
    marks = {n: _mark(runs) for (n, _), runs in evidence.cells(need).items()}
    rows = []
    for n in need.sizes:
        row, record = paper[n], records[n]
        cells = [str(n), digits(record), row["sed_best"], row["sed_avg"]]
        cells += [difference(float(row[name]), record) for name in ("sed_best", "sed_avg")]
        cells += [f"{row['hits_of_10']}/10", f"{row['reached_of_10']}/10", row["time_s"]]
        if mine := ours.get(n):
            cells += [digits(mine.best), digits(mine.average)]
            cells += [difference(mine.best, record), difference(mine.average, record)]
            rates = mine.hit_rate, mine.reach_rate or 0
            cells += [f"{round(rate * mine.runs)}/{mine.runs}" for rate in rates]
            cells += [f"{mine.seconds_to_best:.2f}", marks[n]]
        else:
            cells += ["-"] * len(_COLUMNS) + ["no run"]
        rows.append([*cells, digits(catalogue.get(n)), digits(packomania()[n])])
    return Table(
        f"Table {number}: SED against the records of 2023, n = {need.sizes[0]}..{need.sizes[-1]}",
        [
            "n",
            "R* (2023)",
            *(f"{source} {name}" for source in ("published", "our") for name in _COLUMNS),
            "our note",
            "pess catalogue",
            "Packomania 2026",
        ],
        rows,
        [
            evidence.budget_note(need),
            "HR: runs that hit the best. RR: runs no worse than R*. Time: until the best was "
            "found. The catalogue comes from the default search, not from SED.",
            *_pace_note(sed_runs.needed(evidence.runs, need)),
            TOO_SHORT,
            _PARTLY_SHORT,
        ],
    )
