"""Judges the paper's claims by the stored runs, and writes the verdicts into the docs."""

import math
from collections import defaultdict
from statistics import fmean, stdev

import figure7
import published
import sensitivity
import table1
import table6
from comparison import cut_short
from modes import Evidence
from output import Table, update_docs
from pess._reference import paper_best
from pess.search.sed import SedSettings
from protocols import INSTANCES, VALUES

_UNTOLD = "cannot be told at this budget"


def _small_records(evidence: Evidence) -> list[str]:
    rows = evidence.rows(table1.NEED, published.records_2023())
    missed = [n for n in table1.NEED.sizes if n not in rows or not rows[n].reach_rate]
    always = sum(row.reach_rate == 1 for row in rows.values())
    runs = sum(row.runs for row in rows.values())
    ours = f"{46 - len(missed)} of 46 reached, {always} of them by every run ({runs} runs in all)"
    ours += f"; missed at n = {', '.join(map(str, missed))}" if missed and rows else ""
    return ["All 46 records for n = 5..50 are reached", ours, _UNTOLD if missed else "reproduced"]


def _counts(evidence: Evidence) -> list[str]:
    records, sizes = published.records_2023(), table6.NEED.sizes
    best = {n: row.best for n, row in evidence.rows(table6.NEED, records).items()}
    short = cut_short(evidence, table6.NEED)
    told = [n for n in best if n not in short]
    theirs, ours = (published.tally(radii, records, sizes) for radii in (paper_best(), best))
    words = "{} improved, {} equal, {} worse".format
    return [
        f"Table 6: {words(*theirs)} (recounted from its columns)",
        f"{words(*ours)}. Only at {len(told)} sizes did a run finish a call of SED or reach its "
        f"target. There we have {words(*published.tally(best, records, told))}, and the paper "
        f"{words(*published.tally(paper_best(), records, told))}",
        "reproduced" if ours[0] >= theirs[0] and ours[2] <= theirs[2] else _UNTOLD,
    ]


def _best_setting(evidence: Evidence, parameter: str) -> list[str]:
    default = getattr(SedSettings(), parameter)
    claim = f"{parameter} = {default:g} gives the least average radius"
    columns = sensitivity.our_columns(evidence, parameter)
    if any(len(column) < len(INSTANCES) for column in columns):
        return [claim, "not every cell has a run", _UNTOLD]
    means = [fmean(radius for radius, _ in column.values()) for column in columns]
    told = [reached for column in columns for _, reached in column.values()]
    ours = ", ".join(f"{v:g}: {mean:.4f}" for v, mean in zip(VALUES[parameter], means, strict=True))
    ours += f". A run reached S_iter in {sum(told)} of {len(told)} cells"
    wins = VALUES[parameter][means.index(min(means))] == default
    return [claim, ours, _UNTOLD if not all(told) else "reproduced" if wins else "not reproduced"]


def _verdict(value: float, error: float, least: float) -> str:
    """Whether a value is above `least`, if it is more than two standard errors away."""
    if abs(value - least) <= 2 * error:
        return _UNTOLD
    return "reproduced" if value > least else "not reproduced"


def _deferring(evidence: Evidence) -> list[str]:
    """The claim is for every n, so the worst hundred of sizes decides."""
    hundreds = defaultdict(list)
    for pair in evidence.minimisations:
        hundreds[(pair.n - 1) // 100].append(pair.deferring_ratio)
    worst = min(hundreds.values(), key=fmean)
    error = stdev(worst) / math.sqrt(len(worst))
    shares = ", ".join(f"{fmean(hundreds[k]):.0%}" for k in sorted(hundreds))
    return [
        "ANM defers over 50% of rebuilds, for n = 10..1000",
        f"By hundreds of n: {shares}",
        _verdict(fmean(worst), error, 0.5),
    ]


def _saving(evidence: Evidence) -> list[str]:
    """The two descents of a pair part ways and differ in length, so the sizes are pooled."""
    pairs = [pair for pair in evidence.minimisations if pair.n >= min(figure7.PUBLISHED)]
    total = sum(pair.rebuild_seconds for pair in pairs)
    ratio = sum(pair.seconds for pair in pairs) / total
    error = math.hypot(*(pair.seconds - ratio * pair.rebuild_seconds for pair in pairs)) / total
    return [
        "ANM saves over 30% of the time, for n = 200..1000",
        f"{1 - ratio:.1%}, with a standard error of {error:.1%}, over {len(pairs)} pairs",
        _verdict(1 - ratio, error, 0.3),
    ]


def build(evidence: Evidence) -> Table:
    rows = [_small_records(evidence), _counts(evidence)]
    rows += [_best_setting(evidence, parameter) for parameter in VALUES]
    hours = sum(run.seconds for run in evidence.runs) / 3600
    return Table(
        "The paper's claims",
        ["claim", "our figure", "verdict"],
        [*rows, _deferring(evidence), _saving(evidence)],
        [
            f"The {len(evidence.runs):,} stored runs took {hours:.1f} core-hours.",
            "Tables 1 to 6. " + evidence.budget_note(table6.NEED),
            "Tables 7 to 9, for each setting. " + evidence.budget_note(sensitivity.need_of("c")),
        ],
    )


if __name__ == "__main__":
    update_docs("reproduction.md", "claims", build(Evidence()).markdown())
