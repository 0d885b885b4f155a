"""Figure 7: ANM against a rebuild of the neighbour list at every iteration."""

from collections import defaultdict
from statistics import fmean

from common.output import COLORS
from common.plotting import Figure
from paper.anm_runs import REPEATS, Pair
from paper.modes import Evidence, Exhibit, main

#: The seconds that the paper's text gives, with ANM and without, on a Xeon E5-2650 v3.
PUBLISHED = {
    200: (0.66, 0.96),
    400: (2.73, 3.90),
    600: (6.14, 9.56),
    800: (12.62, 19.58),
    1000: (20.38, 30.58),
}


def by_size(evidence: Evidence) -> dict[int, list[Pair]]:
    groups = defaultdict(list)
    for pair in evidence.minimisations:
        groups[pair.n].append(pair)
    return dict(sorted(groups.items()))


def build(evidence: Evidence) -> Figure:
    groups = by_size(evidence)
    sizes = list(groups)

    def means(name: str) -> list[float]:
        return [fmean(getattr(pair, name) for pair in pairs) for pairs in groups.values()]

    figure = Figure(figsize=(11, 4.6), layout="constrained")
    times, ratios = figure.subplots(1, 2)
    times.plot(
        sizes, means("rebuild_seconds"), color="#e69f00", label="our rebuild at every iteration"
    )
    times.plot(sizes, means("seconds"), color=COLORS["ours"], label="our ANM")
    for column, marker, name in ((1, "s", "published rebuild"), (0, "o", "published ANM")):
        seconds = [pair[column] for pair in PUBLISHED.values()]
        times.plot(
            list(PUBLISHED), seconds, marker, color=COLORS["published"], label=name, mfc="none"
        )
    times.set(xlabel="n", ylabel="seconds", yscale="log", title="(a) Time of one minimisation")
    times.legend()
    ratios.plot(
        sizes, [100 * r for r in means("deferring_ratio")], color=COLORS["ours"], label="ours"
    )
    ratios.axhline(50, color=COLORS["published"], linestyle="--", label="published: above 50%")
    ratios.set(xlabel="n", ylabel="%", ylim=(0, 100), title="(b) Deferring ratio of ANM")
    ratios.legend()
    repeats = min(map(len, groups.values()), default=0)
    figure.supxlabel(
        f"Means of {repeats} random layouts for each n; the paper has {REPEATS['paper']:,}. "
        "The published times are from another machine.",
        fontsize=9,
    )
    return figure


EXHIBIT = Exhibit("figure7", build, needs_minimisations=True)

if __name__ == "__main__":
    main(__doc__, EXHIBIT)
