"""Measures the radius that the default search reaches on one core, beside other methods.

The parts in the docs take about seven core-hours. Finished trials are kept in the output folder: to
measure again, delete quality.csv, outlines.csv and counts.csv there. Packings that beat the
catalogue are kept in its `better`.
"""

import argparse
import os
import random
from collections.abc import Callable, Mapping, Sequence
from pathlib import Path
from statistics import fmean, median

os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

import numpy as np

import pess
from benchmarks import analyses, beds, counts, hunts, outlines, shapes
from benchmarks.builds import other_build
from benchmarks.trials import Curve, Trial, curves, radius_after
from common.output import DOCS, OUTPUT, Table, save_figure, update_docs
from common.plotting import Figure
from paper.estimates import mean
from paper.protocols import INSTANCES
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
        self.methods = ["auto", *([f"auto from {beside}"] if beside else [])]

    def run(self, trials: Sequence[Trial]) -> dict[Trial, Curve]:
        return curves(trials, OUTPUT / "quality.csv", self.workers)

    def gaps(self, trials: Sequence[Trial]) -> list[float]:
        return [radius_after(curve) - self.known[t.n] for t, curve in self.run(trials).items()]

    def small(self) -> Table:
        rows = []
        for sizes, seconds, target in ((range(5, 51), 5.0, 46), (range(51, 101), 60.0, 50)):
            trials = [Trial("auto", n, 0, seconds, self.known[n] + EQUAL / 2) for n in sizes]
            results = self.run(trials)
            gaps = dict(zip(sizes, self.gaps(trials), strict=True))
            times = [results[trial][-1][0] for trial in trials if gaps[trial.n] <= EQUAL]
            missed = ", ".join(f"{n} ({gap:.0e})" for n, gap in gaps.items() if gap > EQUAL)
            reached = f"{len(times)} of {len(sizes)}", target, sum(t <= 1 for t in times)
            rows.append(
                [
                    f"{sizes[0]}..{sizes[-1]}",
                    f"{seconds:g} s",
                    *reached,
                    f"{median(times):.2f} s",
                    missed or "none",
                ]
            )
        header = ["n", "limit", "reached", "target", "within 1 s", "median time", "missed (gap)"]
        return Table("The best-known radius, to 1e-9", header, rows)

    def medium(self) -> Table:
        """Both builds take each size at the same time, where there are two cores."""
        sizes = sorted(random.Random(1).sample(range(101, 641), 24))
        results = self.run([Trial(method, n, 0, 60.0) for n in sizes for method in self.methods])

        def gaps(method: str, seconds: float = 60.0) -> list[float]:
            reached = (radius_after(results[Trial(method, n, 0, 60.0)], seconds) for n in sizes)
            return [1e3 * (r - self.known[n]) for n, r in zip(sizes, reached, strict=True)]

        times, notes = (2, 6, 20, 60), []
        rows = [
            [
                name,
                *(f"{fmean(gaps(method, seconds)):+.1f}" for seconds in times),
                f"{sum(gap < -1e3 * IMPROVEMENT for gap in gaps(method))} of {len(sizes)}",
            ]
            for name, method in zip(("this build", "the other"), self.methods, strict=False)
        ]
        for other in map(gaps, self.methods[1:]):
            lead = mean(np.subtract(other, gaps("auto")).tolist())
            level = (f"after {t} s" for t in range(1, 61) if fmean(gaps("auto", t)) <= fmean(other))
            notes.append(
                f"At 60 s this build leads by **{lead:.1f}**, and the target is 3. It matches "
                f"the other's last mean **{next(level, 'at no time')}**, and the target is 6 s."
            )
        header = ["mean gap x 1000", *(f"{t} s" for t in times), "below Packomania"]
        return Table("24 sizes from 101..640", header, rows, notes)

    def instances(self) -> Table:
        gaps = [self.gaps([Trial("auto", n, seed, 60.0) for n in INSTANCES]) for seed in (0, 1)]
        known = fmean(self.known[n] for n in INSTANCES)
        rows = [[f"seed {seed}", *(f"{1e3 * gap:+.1f}" for gap in gaps[seed])] for seed in (0, 1)]
        radius = known + fmean(gaps[0] + gaps[1])
        note = f"Mean R: **{radius:.4f}**. The target is 7.0355, and Packomania's mean {known:.4f}."
        return Table("The paper's 14 instances", ["gap x 1000", *map(str, INSTANCES)], rows, [note])

    def large(self) -> Table:
        sizes = sorted(random.Random(0).sample(range(401, 1001), 10))
        gaps = self.gaps([Trial("auto", n, 0, 120.0) for n in sizes])
        note = (
            f"Below Packomania at **{sum(g < -IMPROVEMENT for g in gaps)} of 10**. The target is 6."
        )
        row = ["gap x 1000", *(f"{1e3 * gap:+.1f}" for gap in gaps)]
        return Table("Ten sizes from 401..1000", ["n", *map(str, sizes)], [row], [note])

    def hard(self) -> Table:
        """A size whose best packing the paper's method finds in nine runs of ten."""
        n, best = 156, paper_best()[156]
        results = self.run([Trial("auto", n, seed, 120.0, best + EQUAL / 2) for seed in range(5)])
        gaps = [radius_after(curve) - best for curve in results.values()]
        others = ", ".join(f"{gap:.1e}" for gap in gaps if gap > EQUAL) or "none"
        row = [n, f"{sum(gap <= EQUAL for gap in gaps)} of 5", 5, others]
        return Table("A hard size", ["n", "seeds that reach it", "target", "other gaps"], [row])

    def huge(self) -> Table:
        seeds, rows = range(1, 4), []
        for n in (1000, 2000, 10_000):
            results = self.run([Trial(m, n, seed, 120.0) for seed in seeds for m in self.methods])
            ours, *others = (
                [radius_after(results[Trial(method, n, seed, 120.0)]) for seed in seeds]
                for method in self.methods
            )
            radius = fmean(ours)
            excess = f"{radius / self.known[n] - 1:+.2%}" if n in self.known else "-"
            radii = (f"{mean(each):.4f}" for each in (ours, *others))
            rows.append([f"{n:,}", *radii, f"{n / radius**3:.4f}", excess])
        builds = ["R", "R of the other build"][: len(self.methods)]
        return Table("Thousands of spheres", ["n", *builds, "density", "above Packomania"], rows)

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
    "small": Benchmark.small,
    "medium": Benchmark.medium,
    "hard": Benchmark.hard,
    "instances": Benchmark.instances,
    "large": Benchmark.large,
    "huge": Benchmark.huge,
    "shapes-small": lambda benchmark: shapes.small(benchmark.run),
    "shapes-medium": lambda benchmark: shapes.medium(benchmark.run),
    "outlines": lambda benchmark: outlines.published(benchmark.outlines, benchmark.workers),
    "rectangle": lambda benchmark: outlines.rectangle(benchmark.rectangle, benchmark.workers),
    "turned": lambda benchmark: outlines.turned(benchmark.workers),
    "hunt": lambda benchmark: hunts.beside(benchmark.beside),
    "fit-known": lambda benchmark: counts.known(benchmark.workers),
    "fit-random": lambda benchmark: counts.beside_solve(benchmark.workers),
    "beds": lambda benchmark: beds.beside_spheropack(),
    "digits": lambda benchmark: analyses.digits(),
    "analyses": lambda benchmark: analyses.times(),
    "rivals": Benchmark.rivals,
    "ablation": Benchmark.ablation,
}
#: The other parts cover these.
_NOT_IN_DOCS = ("instances", "large")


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
    for name in options.only or [name for name in shown if vars(options).get(name, True)]:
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
