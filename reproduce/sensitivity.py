"""Tables 7 to 9: the average radius for each value of one parameter."""

from functools import partial
from statistics import fmean

import published
from modes import Evidence, Exhibit
from output import Table, digits
from pess._campaign.plan import label
from pess.search.sed import SedSettings
from protocols import INSTANCES, VALUES, Need, settings_of


def need_of(parameter: str) -> Need:
    return Need("settings", INSTANCES, settings_of(parameter))


def exhibit(number: int, parameter: str) -> Exhibit:
    return Exhibit(f"table{number}", partial(_build, number, parameter), need_of(parameter))


def our_columns(evidence: Evidence, parameter: str) -> list[dict[int, tuple[float, bool]]]:
    """For each value and n: the average radius, and whether a run got as far as S_iter."""
    need = need_of(parameter)
    cells = evidence.cells(need)
    return [
        {
            n: (fmean(run.radius for run in runs), any(run.iterations >= s_iter for run in runs))
            for n in INSTANCES
            if (runs := cells.get((n, label(setting))))
        }
        for setting in need.settings
        for s_iter in [setting.get("s_iter", SedSettings().s_iter)]
    ]


def _build(number: int, parameter: str, evidence: Evidence) -> Table:
    paper, ours = published.rows(published.SETTINGS[parameter]), our_columns(evidence, parameter)
    theirs = {n: [float(cell) for cell in list(paper[n].values())[1:]] for n in INSTANCES}

    def cell(column: dict[int, tuple[float, bool]], sizes: list[int]) -> str:
        if not all(n in column for n in sizes):
            return "no run"
        mark = "" if all(column[n][1] for n in sizes) else " †"
        return digits(fmean(column[n][0] for n in sizes)) + mark

    rows = [[n, *map(digits, theirs[n]), *(cell(c, [n]) for c in ours)] for n in INSTANCES]
    means = [digits(fmean(column)) for column in zip(*theirs.values(), strict=True)]
    rows.append(["average", *means, *(cell(column, list(INSTANCES)) for column in ours)])
    names = [f"{parameter} = {value:g}" for value in VALUES[parameter]]
    return Table(
        f"Table {number}: the average radius by {parameter}",
        ["n", *(f"{source} {name}" for source in ("published", "our") for name in names)],
        rows,
        [
            evidence.budget_note(need_of(parameter)),
            "† No run reached S_iter iterations, so the budget is too short to tell the settings "
            "apart. An average has the mark if any of its cells has.",
        ],
    )
