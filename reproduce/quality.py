"""Measures the radius that the default search reaches on one core, beside other methods.

The parts in the docs take about seven core-hours. Finished trials are kept in the output folder: to
measure again, delete quality.csv, outlines.csv and counts.csv there. Packings that beat the
catalogue are kept in its `better`.
"""

import argparse
import os
from collections.abc import Callable, Mapping, Sequence
from pathlib import Path
from statistics import fmean, median

os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

import numpy as np

import pess
from benchmarks import analyses, beds, counts, hunts, outlines, races, shapes
from benchmarks.builds import other_build
from benchmarks.trials import Curve, Trial, curves, radius_after
from common.output import DOCS, OUTPUT, Table, save_figure, update_docs
from common.plotting import Figure
from paper.estimates import mean
from pess.api.arguments import worker_count
from pess.formats import load_reference
from pess.records.tables import EQUAL, IMPROVEMENT, packomania, paper_best
from pess.search.auto.settings import SWITCHES

METHODS = ("auto", "sed", "basinhopping", "spheropack")
RIVAL_SIZES, RIVAL_SECONDS = (60, 125, 239, 398), 30.0
ABLATION_SIZES, ABLATION_SECONDS = range(90, 700, 50), 8.0


class Benchmark:
    def __init__(
        self, reference: Mapping[int, float], workers: int, docs: bool, beside: str | None = None
    ) -> None:
        self.known, self.workers, self.docs = reference, workers, docs
        self.beside = beside
        #: Published results that the project does not carry.
        self.outlines: Path | None = None
        self.rectangle: Path | None = None

    def run(self, trials: Sequence[Trial]) -> dict[Trial, Curve]:
        return curves(trials, OUTPUT / "quality.csv", self.workers)

    def gaps(self, trials: Sequence[Trial]) -> list[float]:
        return [radius_after(curve) - self.known[t.n] for t, curve in self.run(trials).items()]

    def small(self) -> Table:
        rows = []
        for sizes, seconds in ((range(5, 51), 5.0), (range(51, 101), 60.0)):
            trials = [Trial("auto", n, 0, seconds, self.known[n] + EQUAL / 2) for n in sizes]
            results = self.run(trials)
            gaps = dict(zip(sizes, self.gaps(trials), strict=True))
            times = [results[trial][-1][0] for trial in trials if gaps[trial.n] <= EQUAL]
            missed = ", ".join(f"{n} ({gap:.0e})" for n, gap in gaps.items() if gap > EQUAL)
            reached = f"{len(times)} of {len(sizes)}", sum(t <= 1 for t in times)
            rows.append(
                [
                    f"{sizes[0]}..{sizes[-1]}",
                    f"{seconds:g} s",
                    *reached,
                    f"{median(times):.2f} s",
                    missed or "none",
                ]
            )
        header = ["n", "limit", "reached", "within 1 s", "median time", "missed (gap)"]
        return Table("The best-known radius, to 1e-9", header, rows)

    def medium(self) -> Table:
        results, times = self.run(races.spheres()), (2, 6, 20, 60)
        gaps = {
            seconds: [
                radius_after(curve, seconds) - self.known[t.n] for t, curve in results.items()
            ]
            for seconds in times
        }
        below = f"{sum(gap < -IMPROVEMENT for gap in gaps[times[-1]])} of {len(results)}"
        row = ["mean gap x 1000", *(f"{1e3 * fmean(gaps[t]):+.1f}" for t in times), below]
        header = ["after", *(f"{t} s" for t in times), "below Packomania"]
        return Table(f"{len(results)} sizes from 101..640", header, [row])

    def hard(self) -> Table:
        """A size whose best packing the paper's method finds in nine runs of ten."""
        n, best = 156, paper_best()[156]
        results = self.run([Trial("auto", n, seed, 120.0, best + EQUAL / 2) for seed in range(5)])
        gaps = [radius_after(curve) - best for curve in results.values()]
        others = ", ".join(f"{gap:.1e}" for gap in gaps if gap > EQUAL) or "none"
        row = [n, f"{sum(gap <= EQUAL for gap in gaps)} of 5", others]
        return Table("A hard size", ["n", "seeds that reach it", "other gaps"], [row])

    def huge(self) -> Table:
        rows = []
        for n in races.HUGE_SIZES:
            radii = [radius_after(curve) for curve in self.run(races.huge(n)).values()]
            radius = fmean(radii)
            excess = f"{radius / self.known[n] - 1:+.2%}" if n in self.known else "-"
            rows.append([f"{n:,}", f"{mean(radii):.4f}", f"{n / radius**3:.4f}", excess])
        return Table("Thousands of spheres", ["n", "R", "density", "above Packomania"], rows)

    def rivals(self) -> Table:
        results = self.run([Trial(m, n, 0, RIVAL_SECONDS) for m in METHODS for n in RIVAL_SIZES])
        figure = Figure(figsize=(11, 3.6), layout="constrained")
        times = np.geomspace(0.1, RIVAL_SECONDS, 200)
        panels = dict(zip(RIVAL_SIZES, figure.subplots(1, 4, sharey=True), strict=True))
        for trial, curve in results.items():
            gaps = [radius_after(curve, seconds) - self.known[trial.n] for seconds in times]
            axes = panels[trial.n]
            axes.step(times, gaps, where="post", label=trial.method)
            axes.set(title=f"n = {trial.n}", xlabel="seconds", xscale="log")
            axes.set_yscale("symlog", linthresh=1e-3)
            axes.set_ylim(-3e-2, 1)
            axes.axhline(0, color="black", linewidth=0.4)
        figure.supylabel("R less Packomania's R", fontsize=10)
        figure.legend(*axes.get_legend_handles_labels(), loc="outside upper center", ncols=4)
        save_figure(figure, OUTPUT, "quality")
        if self.docs:
            save_figure(figure, DOCS, "quality", ["png"], dpi=100)
        rows = [
            [
                method,
                *(f"{gap:+.1e}" for gap in self.gaps([t for t in results if t.method == method])),
            ]
            for method in METHODS
        ]
        header = [f"gap after {RIVAL_SECONDS:g} s", *(f"n = {n}" for n in RIVAL_SIZES)]
        return Table("Other methods", header, rows)

    def ablation(self) -> Table:
        def gaps_of(method: str) -> list[float]:
            return self.gaps([Trial(method, n, 0, ABLATION_SECONDS) for n in ABLATION_SIZES])

        whole = gaps_of("auto")
        rows = [["nothing", f"{1e3 * fmean(whole):+.1f}", "", ""]]
        for part in SWITCHES:
            gaps = gaps_of(f"auto without {part}")
            losses = [gap - base for gap, base in zip(gaps, whole, strict=True)]
            loss = f"{mean([1e3 * each for each in losses]):+.1f}"
            worse = f"{sum(loss > EQUAL for loss in losses)} of {len(losses)}"
            rows.append([f"`{part}`", f"{1e3 * fmean(gaps):+.1f}", loss, worse])
        return Table("Ablation", ["left out", "mean gap x 1000", "loss x 1000", "worse at"], rows)


PARTS: dict[str, Callable[[Benchmark], Table]] = {
    "beside": lambda benchmark: races.beside(benchmark.run, benchmark.beside),
    "small": Benchmark.small,
    "medium": Benchmark.medium,
    "hard": Benchmark.hard,
    "huge": Benchmark.huge,
    "shapes-small": lambda benchmark: shapes.small(benchmark.run),
    "shapes-medium": lambda benchmark: shapes.medium(benchmark.run),
    "outlines": lambda benchmark: outlines.published(benchmark.outlines, benchmark.workers),
    "rectangle": lambda benchmark: outlines.rectangle(benchmark.rectangle, benchmark.workers),
    "turned": lambda benchmark: outlines.turned(benchmark.workers),
    "hunt": lambda benchmark: hunts.from_nothing(benchmark.workers),
    "fit-known": lambda benchmark: counts.known(benchmark.workers),
    "fit-random": lambda benchmark: counts.beside_solve(benchmark.workers),
    "beds": lambda benchmark: beds.beside_spheropack(),
    "digits": lambda benchmark: analyses.digits(),
    "analyses": lambda benchmark: analyses.times(),
    "rivals": Benchmark.rivals,
    "ablation": Benchmark.ablation,
}
#: It compares two builds, and comes first so that their trials take turns.
_NOT_IN_DOCS = ("beside",)


def main() -> None:
    shown = [name for name in PARTS if name not in _NOT_IN_DOCS]
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", choices=PARTS, nargs="+")
    parser.add_argument("--outlines", type=Path, metavar="DIR", help="regions, with their best.csv")
    parser.add_argument("--rectangle", type=Path, metavar="FILE", help="radius.txt for 1 by 0.5")
    parser.add_argument("--reference", metavar="FILE", help="Packomania's radius.txt, for n > 1000")
    parser.add_argument(
        "--beside", type=other_build, metavar="DIR", help="a folder with another build of pess"
    )
    parser.add_argument("--workers", type=int, help="trials at once (default: the cores available)")
    parser.add_argument("--docs", action="store_true", help="write the tables into the docs")
    options = parser.parse_args()
    beyond = load_reference(options.reference, pess.Sphere()) if options.reference else {}
    workers = worker_count(options.workers)
    benchmark = Benchmark({**beyond, **packomania()}, workers, options.docs, options.beside)
    benchmark.outlines, benchmark.rectangle = options.outlines, options.rectangle
    # A part that needs a file is named like its option.
    for name in options.only or [name for name in PARTS if vars(options).get(name, True)]:
        try:
            table = PARTS[name](benchmark)
        except pess.InputError as error:
            parser.error(str(error))
        print(f"\n{table.title}\n\n{table.markdown()}", flush=True)
        table.save(OUTPUT, f"quality-{name}")
        if options.docs and name in shown:
            update_docs("performance.md", name, table.markdown())


if __name__ == "__main__":
    main()
