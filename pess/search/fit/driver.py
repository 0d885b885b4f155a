"""One `fit`: its first answers, the search for more, and what it makes of the best."""

import time
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from pess.core import UNLIMITED
from pess.geometry.margins import scaled_container
from pess.geometry.packing import Packing, half_width
from pess.geometry.pairs import PairFinder
from pess.geometry.questions import asked
from pess.search.auto.settings import AutoSettings
from pess.search.driver import Callback, Driver, Order
from pess.search.fit import first, pouring, regular
from pess.search.fit.answer import Fit
from pess.search.fit.blocks import Block
from pess.search.fit.counting import Counting
from pess.search.fit.first import Answer
from pess.search.fit.pattern import described
from pess.search.fit.placing import Placer
from pess.search.fit.vessel import NOTHING, Filling
from pess.search.result import Progress, Result
from pess.search.run import Run
from pess.search.supervision import supervised
from pess.support.checks import MOST_ROWS, InputError

#: Seconds for each item to place a packing, and to jam the last basin.
_WRAP_UP, _JAMMING = 5e-6, 2e-4
#: Beyond so many items, one more or less is no news.
_MOST_WITH_MARGIN = 20_000


@dataclass(frozen=True, kw_only=True)
class FitOrder:
    """A count to be found, with every argument checked."""

    placer: Placer
    bound: int
    layout: str
    density: float | None
    unit: str | None
    seed: int
    workers: int
    #: A packing of unit items from the catalogue.
    start: Packing | None
    time_limit: float | None = None
    work: int | None = None
    finish_work: int | None = None


class FitDriver:
    def __init__(self, order: FitOrder, started: float) -> None:
        self._order, self._placer, self._started = order, order.placer, started
        self._run = Run(
            order.seed,
            workers=order.workers,
            work_limit=UNLIMITED if order.work is None else order.work,
            finish_limit=order.finish_work,
        )
        self._fullest = partial(first.fullest, order.placer, bound=order.bound)

    def fit(self, callback: Callback | None) -> Fit:
        order, placer = self._order, self._placer
        straight = lattice = answer = Answer(placer.offer(NOTHING))
        growth, reason = None, ""
        if order.bound:
            first.check_sites(placer.loose)
            straight = self._fullest(plain := first.regular_offers(placer, only_straight=True))
            lattice = answer = self._fullest(plain + first.regular_offers(placer))
        if order.bound and order.layout == "densest":
            offers = first.other_offers(placer, self._block())
            answer = self._fullest([o for o in offers if o.filling.n > lattice.n])
            answer = answer if answer.n > lattice.n else lattice
            answer, growth, reason = self._searched(answer, callback)
        elif order.layout == "random" and lattice.n > 1 and not placer.loose.is_cramped:
            alone = Filling(1, lambda: lattice.offer.filling.points()[:1], "random")
            offers = [placer.offer(self._bed()), lattice.offer._replace(filling=alone)]
            answer = self._fullest(offers)
        elif order.density is not None:
            raise InputError("the container has room for one row at most, and none for a bed")
        if answer.packing is None and 0 < answer.n <= MOST_ROWS:
            answer = first.placed(placer, answer.offer)
            assert answer.packing is not None
        found = Fit(
            n=answer.n,
            upper_bound=order.bound,
            container_radius=half_width(placer.problem.container),
            packing=answer.packing and answer.packing._in(order.unit),
            source=answer.offer.filling.source,
            interrupted=reason in ("interrupted", "callback"),
            in_plain_rows=straight.n,
            in_regular_layout=lattice.n,
            layout=order.layout,
            asked_density=order.density,
            decimals=placer.decimals,
            origin=placer.origin,
            unit=order.unit,
            seed=order.seed,
            work=self._run.work,
            finish_work=self._run.finish_work,
            start=order.start,
            **placer.problem.keywords(),
        )
        return replace(self._explained(found, answer, growth), seconds=self._seconds)

    @property
    def _seconds(self) -> float:
        return time.monotonic() - self._started

    def _bed(self) -> Filling:
        order, vessel, random = self._order, self._placer.loose, self._run.random
        if order.density is None:
            return pouring.poured(vessel, order.bound, random)
        return pouring.at_density(vessel, self._placer.problem, order.density, random)

    def _block(self) -> Block | None:
        if (start := self._order.start) is None:
            return None
        centers = start._problem.unit_centers(start.centers)
        return Block(start.container.walls, start.radius - 1, centers)

    def _searched(
        self, answer: Answer, callback: Callback | None
    ) -> tuple[Answer, float | None, str]:
        """The best answer, the vessel's growth that one more would need, and why it ended."""
        order, vessel, deadlines = self._order, self._placer.loose, None
        if order.time_limit is not None:
            end = self._started + order.time_limit - min(_WRAP_UP * answer.n, 0.5)
            deadlines = end - min(0.1 * order.time_limit, 0.1 + _JAMMING * answer.n), end
        is_late = deadlines is not None and deadlines[0] <= time.monotonic()
        if is_late or vessel.is_cramped or not 0 < answer.n < min(order.bound, MOST_ROWS):
            return answer, None, ""
        counting = Counting(vessel, answer.offer.filling, order.bound, self._run)
        watching = None if callback is None else lambda: callback(self._progress(counting))
        reason = supervised(self._run, counting.search, deadlines, watching)
        if counting.best.n > answer.n:
            found = self._fullest([self._placer.offer(counting.best)])
            answer = found if found.n > answer.n else answer
        miss = counting.near_miss if answer.n == counting.best.n else None
        return answer, miss and vessel.growth(miss.radius), reason

    def _explained(self, found: Fit, answer: Answer, growth: float | None) -> Fit:
        """With its pattern, and with how near it came to one more."""
        placer, offer, packing = self._placer, answer.offer, found.packing
        if packing is None:
            return found
        if (layout := offer.filling.regular) is not None:
            centers = packing.centers - packing.container.bounds()[0] * (found.origin == "corner")
            pattern = described(layout, offer.vessel, placer.length(offer), centers)
            found = replace(found, pattern=pattern)
        if found.n > _MOST_WITH_MARGIN:
            return found
        more = placer.size_at(growth) if growth else None
        if packing.container.base is not None:
            return replace(found, next_size=more)
        if found.layout == "regular":
            more = tuple(map(placer.size_for, regular.rooms_for(found.n + 1, placer.loose)))
        # Between flat walls, a layout that begins in a corner is first moved to the middle.
        flat = [len(axes) == 1 for axes in packing.container.walls for _ in axes]
        middle = (packing.centers.min(axis=0) + packing.centers.max(axis=0)) / 2 * flat
        centred = Packing._of(packing.centers - middle, placer.problem)
        least = scaled_container(centred, PairFinder(centred.centers).closest[0])
        sizes = np.minimum((least or packing.container).extents, packing.container.extents)
        return replace(found, least_size=tuple(sizes.tolist()), next_size=more)

    def _progress(self, counting: Counting) -> Progress:
        order, attempt, best = self._order, counting.attempt, counting.best
        return Progress(
            seed=order.seed,
            seconds=self._seconds,
            work=(attempt.run if attempt else self._run).work,
            time_limit=order.time_limit,
            work_limit=order.work,
            radius=max(self._placer.size_at(1.0)) / 2,
            count=best.n,
            _result=partial(self._snapshot, best.n + 1),
        )

    def _snapshot(self, n: int) -> Result:
        """A first packing of one item more, in a container that has grown."""
        problem = self._placer.problem
        container, sought = problem.container, dict[str, object]()
        if container.base is None:
            size = [None if x == max(container.extents) else x for x in container.extents]
            sought = {"container": container.of(size)}
        else:
            sought = {"sphere_radius" if problem.has_bodies else "gap": None}
        question = asked(**problem.keywords() | sought)
        order = Order(
            n=n,
            method="auto",
            settings=AutoSettings(),
            seed=self._order.seed,
            problem=question,
            workers=1,
            work=0,
        )
        return replace(Driver(order, self._started).solve(None), stop_reason="running")
