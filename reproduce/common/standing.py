"""The state of the catalogues, and how they stand beside the published tables."""

from collections.abc import Mapping

import numpy as np

import pess
from common.output import COLORS, Table
from common.plotting import Figure
from pess.campaigns.report import standing
from pess.geometry.problem import Problem
from pess.records.families import SPHERE, Family
from pess.records.tables import packomania, paper_best

Radii = Mapping[int, float]


def is_jammed(packing: pess.Packing) -> bool:
    """Short of round-off, the contacts hold nothing. Between flat walls, one row may bear all."""
    loose, n = pess.verify(packing).loose_spheres, packing.n
    return n == 1 or (loose is not None and loose <= (n / 2 if packing._problem.is_ball else n - 1))


def _gaps(family: Family, radii: Radii, table: Radii) -> dict[int, float]:
    """In the sphere's radius, or in the size of another container."""
    halves = Problem(family.container).halves
    return {n: halves * (radius - table[n]) for n, radius in radii.items() if n in table}


def standing_table(catalogues: Mapping[Family, Radii]) -> Table:
    rows = []
    for family, radii in catalogues.items():
        spans = [(1, 100), (101, 400), *([(401, family.last)] if family.last > 400 else [])]
        parts = [(f"Packomania, {family.date}", packomania(family), *span) for span in spans]
        if family == SPHERE:
            parts.append(("the paper's best of ten", paper_best(), 5, 400))
        for name, table, first, last in parts:
            gaps = [gap for n, gap in _gaps(family, radii, table).items() if first <= n <= last]
            outcomes = [standing(gap, 0) for gap in gaps]
            counts = [outcomes.count(outcome) for outcome in ("better", "equal", "worse")]
            extremes = (f"{gap:+.1e}" for gap in (min(gaps), np.mean(gaps), max(gaps)))
            rows.append([family.name, name, f"{first}..{last}", *counts, *extremes])
    header = ["container", "against", "n", "better", "equal", "worse"]
    return Table("The standing", [*header, "least gap", "mean gap", "greatest gap"], rows)


def gap_plot(catalogues: Mapping[Family, Radii]) -> Figure:
    figure = Figure(figsize=(10, 6.5), layout="constrained")
    panels = figure.subplot_mosaic([["sphere"] * 3, ["cube", "circle", "square"]])
    for family, radii in catalogues.items():
        axes, gaps = panels[family.name], _gaps(family, radii, packomania(family))
        axes.set(xlabel="n", title=f"{family.name}, against the table of {family.date}")
        axes.title.set_fontsize(10)
        for outcome, source in (("better", "catalogue"), ("equal", "table"), ("worse", "ours")):
            sizes = [n for n, gap in gaps.items() if standing(gap, 0) == outcome]
            label = f"{outcome} ({len(sizes)})"
            axes.plot(sizes, [gaps[n] for n in sizes], ".", color=COLORS[source], ms=4, label=label)
        axes.axhline(0, color="black", linewidth=0.5)
        axes.legend(fontsize=8)
    figure.supylabel("our radius or size, less Packomania's", fontsize=10)
    return figure
