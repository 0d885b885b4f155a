"""`fit`: how many spheres a container holds."""

import math
import secrets
import time
from dataclasses import dataclass
from fractions import Fraction

from pess.api.solve import MOST_SEED, default_time, solve, worker_count
from pess.formats import result_json
from pess.formats.text import MOST_ROWS
from pess.geometry.certificate import certified, with_sphere_radius
from pess.geometry.packing import Packing
from pess.geometry.pairs import lengths
from pess.records import catalogue
from pess.records.bounds import LatticeCut, upper_bound
from pess.search.driver import Callback
from pess.support.checks import MOST_SPHERES, length, real_number, whole_number

#: A packing that needs only this much more room, relatively, is an exact fit but for rounding.
_ROUNDING = 1e-12


@dataclass(frozen=True, kw_only=True)
class Fit:
    """The most spheres found to fit, which is not a proven maximum."""

    n: int
    #: Proven: no more than this many fit.
    upper_bound: int
    container_radius: float
    sphere_radius: float
    #: None for no spheres, and for more than a million. For an exact fit, its radius may be
    #: above `container_radius` by a rounding error: coordinates need that to be feasible.
    packing: Packing | None
    #: "catalogue", "search" or "lattice".
    source: str
    #: Whether Ctrl-C or the callback cut the search short.
    interrupted: bool = False

    def _document(self) -> result_json.Document:
        details = {
            "container_radius": self.container_radius,
            "upper_bound": self.upper_bound,
            "proven_maximum": self.n == self.upper_bound,
            "source": self.source,
        }
        if self.packing is not None:
            return result_json.packing_document(self.packing, details)
        return {
            "format_version": result_json.FORMAT_VERSION,
            "n": self.n,
            "radius": self.container_radius,
            "sphere_radius": self.sphere_radius,
            "density": self.n * (self.sphere_radius / self.container_radius) ** 3,
            **details,
            "centers": None if self.n else [],
        }


def fit(
    container_radius: float,
    sphere_radius: float = 1.0,
    *,
    time_limit: float | None = None,
    seed: int | None = None,
    workers: int | None = None,
    callback: Callback | None = None,
) -> Fit:
    """Find how many spheres fit in a container, with their coordinates.

    The catalogue answers at once. Beyond it, or with a time limit, a search tries for more;
    the other keywords are those of `solve`. Above 100,000 spheres a lattice cut is counted.

    >>> answer = fit(container_radius=0.3, sphere_radius=0.1)
    >>> answer.n, answer.upper_bound
    (13, 26)
    """
    started = time.monotonic()
    outer = length("the container radius", container_radius)
    inner = length("the sphere radius", sphere_radius)
    if time_limit is not None:
        time_limit = real_number("the time limit", time_limit, 0)
    seed = secrets.randbits(32) if seed is None else whole_number("the seed", seed, 0, MOST_SEED)
    workers = worker_count(workers)
    # The radii as they were typed: 0.3 / 0.1 is 3.
    ratio = Fraction(str(outer)) / Fraction(str(inner))
    bound = upper_bound(ratio)

    radii = catalogue.radii()
    n = min(bound, max((n for n, radius in radii.items() if _fits(radius, ratio)), default=0))
    unit, source, interrupted = catalogue.best(n) if n else None, "catalogue", False
    if n == max(radii):
        cut = LatticeCut(ratio)
        if cut.count > n:
            n, source = cut.count, "lattice"
            unit = certified(cut.centers()) if n <= MOST_ROWS else None
        if time_limit is None:
            time_limit = default_time(n) / 4
    if unit is not None and time_limit and n < min(bound, MOST_SPHERES):
        hunt = _Hunt(unit, ratio, min(bound, MOST_SPHERES), seed, workers, callback)
        interrupted = hunt.until(started + time_limit)
        if hunt.best.n > n:
            n, unit, source = hunt.best.n, hunt.best, "search"

    packing = None
    if unit is not None:
        scaled = with_sphere_radius(unit, inner)
        packing = Packing(scaled.centers, max(scaled.radius, outer), inner)
    return Fit(
        n=n,
        upper_bound=bound,
        container_radius=outer,
        sphere_radius=inner,
        packing=packing,
        source=source,
        interrupted=interrupted,
    )


def _fits(radius: float, ratio: Fraction) -> bool:
    # A container typed as just under a whole number of radii is meant to be smaller.
    if ratio < round(radius) and abs(radius - round(radius)) <= _ROUNDING * radius:
        return False
    return radius <= ratio * (1 + Fraction(_ROUNDING))


@dataclass
class _Hunt:
    """Searches for ever more spheres in one container, of unit spheres."""

    best: Packing
    ratio: Fraction
    most: int
    seed: int
    workers: int
    callback: Callback | None

    def until(self, deadline: float) -> bool:
        """Return whether it was interrupted."""
        ratio, latest, share = float(self.ratio), self.best, 0.15
        while (left := deadline - time.monotonic()) > 0.05 and self.best.n < self.most:
            # At the density last reached, this many would fit.
            guess = math.floor(latest.n * ((ratio - 1) / max(latest.radius - 1, 1)) ** 3)
            n = min(max(guess, self.best.n + 1), self.most, latest.n + 10 + latest.n // 2)
            result = solve(
                n,
                time_limit=left if left < 1 else share * left,
                seed=self.seed,
                workers=self.workers,
                start=catalogue.best(n) if n in catalogue.index() else latest,
                target=ratio - 1e-10,
                callback=self.callback,
            )
            latest, share, self.seed = (
                result.packing,
                min(0.5, share + 0.1),
                (self.seed + 1) % 2**64,
            )
            self._keep(latest)
            if result.stop_reason in ("interrupted", "callback"):
                return True
        return False

    def _keep(self, packing: Packing) -> None:
        """Keep the spheres that lie inside the container, if they are the most so far."""
        inside = lengths(packing.centers) + 1 < float(self.ratio) * (1 - _ROUNDING)
        if _fits(packing.radius, self.ratio):
            self.best = packing
        elif inside.sum() > self.best.n:
            self.best = Packing(packing.centers[inside], float(self.ratio) * (1 - _ROUNDING / 2))
