"""A campaign's settings side by side: what varies among them, and what each achieves."""

import dataclasses
import math
from collections import defaultdict
from collections.abc import Collection, Sequence
from statistics import fmean
from typing import NamedTuple

from pess.campaigns.folder import Summary
from pess.campaigns.plan import HUNT, label
from pess.search.methods import METHODS


class Names:
    """A label names only departures from the defaults. These name what tells settings apart."""

    def __init__(self, method: str, labels: Collection[str]) -> None:
        defaults = _values(label(dataclasses.asdict(METHODS[method].settings())))
        self._values = {each: defaults | _values(each) for each in labels if each != HUNT}
        settings = self._values.values()
        self._varying = [name for name in defaults if len({each[name] for each in settings}) > 1]
        first = next(iter(settings), defaults)
        #: The departures that all settings have in common.
        self.shared = _spelled(
            {k: first[k] for k in defaults if k not in self._varying and first[k] != defaults[k]}
        )

    def varied(self, setting: str) -> str:
        values = self._values.get(setting)
        return _spelled({name: values[name] for name in self._varying}) if values else ""


def _values(setting: str) -> dict[str, str]:
    parts = (part.partition("=") for part in setting.split(","))
    return {name: value for name, equals, value in parts if equals}


def _spelled(values: dict[str, str]) -> str:
    return ",".join(map("=".join, values.items()))


class Standing(NamedTuple):
    """One setting, over the sizes and seeds that every setting has."""

    setting: str
    varied: str
    runs: int
    average: float
    #: None where the runs are too few to tell it.
    standard_error: float | None
    above_best: float


def standings(runs: Sequence[Summary], names: Names, sense: int = 1) -> list[Standing]:
    """The best first. Sizes differ far more than settings do, so errors leave their part out.

    A run's residual is its figure less the effects of its size and of its setting.
    """
    figures: dict[str, dict[tuple[int, int], float]] = defaultdict(dict)
    for run in runs:
        if run.setting != HUNT:
            figures[run.setting][run.n, run.seed] = run.figure
    cells = sorted(set.intersection(*map(set, figures.values()))) if figures else []
    if len(figures) < 2 or not cells:
        return []
    by_size: dict[int, list[float]] = defaultdict(list)
    for n, seed in cells:
        by_size[n] += [each[n, seed] for each in figures.values()]
    of_size = {n: fmean(values) for n, values in by_size.items()}
    averages = {name: fmean(each[cell] for cell in cells) for name, each in figures.items()}
    overall, best = fmean(averages.values()), sense * min(sense * a for a in averages.values())
    freedom = (len(cells) - 1) * len(figures) - (len(of_size) - 1)

    def standing(name: str) -> Standing:
        effect = averages[name] - overall
        residuals = (figures[name][n, seed] - of_size[n] - effect for n, seed in cells)
        share = len(figures) / (freedom * len(cells)) if freedom else None
        error = share and math.hypot(*residuals) * math.sqrt(share)
        average = averages[name]
        return Standing(name, names.varied(name), len(cells), average, error, average - best)

    return sorted(map(standing, figures), key=lambda each: (sense * each.average, each.setting))
