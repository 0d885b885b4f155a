"""Tables 7 to 9: the average radius for each value of one parameter."""

from functools import partial
from statistics import fmean

from common.output import Table, digits
from paper import published
from paper.modes import Evidence, Exhibit
from paper.protocols import INSTANCES, VALUES, Need, settings_of
from pess.campaigns.plan import label


def need_of(parameter: str) -> Need:
    return Need("settings", INSTANCES, settings_of(parameter))


def exhibit(number: int, parameter: str) -> Exhibit:
    return Exhibit(f"table{number}", partial(_build, number, parameter), need_of(parameter))


def published_columns(parameter: str) -> list[dict[int, float]]:
    rows = published.rows(published.SETTINGS[parameter])
    return [{n: float(rows[n][name]) for n in INSTANCES} for name in list(rows[INSTANCES[0]])[1:]]


def our_columns(evidence: Evidence, parameter: str) -> list[dict[int, float]]:
    """For each value and n, the average radius."""
    need = need_of(parameter)
    cells = evidence.cells(need)
    return [
        {
            n: fmean(run.radius for run in runs)
            for n in INSTANCES
            if (runs := cells.get((n, label(setting))))
        }
        for setting in need.settings
    ]


def _build(number: int, parameter: str, evidence: Evidence) -> Table:
    columns = [*published_columns(parameter), *our_columns(evidence, parameter)]

    def cells(*sizes: int) -> list[str]:
        return [
            digits(fmean(column[n] for n in sizes)) if {*sizes} <= {*column} else "no run"
            for column in columns
        ]

    names = [f"{parameter} = {value:g}" for value in VALUES[parameter]]
    return Table(
        f"Table {number}: the average radius by {parameter}",
        ["n", *(f"{source} {name}" for source in ("published", "our") for name in names)],
        [*([n, *cells(n)] for n in INSTANCES), ["average", *cells(*INSTANCES)]],
        [evidence.budget_note(need_of(parameter))],
    )
