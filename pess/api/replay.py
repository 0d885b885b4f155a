"""`replay`: the search of a result again, from its seed and for its work."""

import time
from dataclasses import dataclass, replace

from pess.api.arguments import MOST_SEED, MOST_WORK, worker_count
from pess.api.fit import order_for
from pess.api.solve import checked_start
from pess.formats import FilePath, load_replayable
from pess.search.driver import Callback, Driver, Order
from pess.search.fit.answer import Fit
from pess.search.fit.driver import FitDriver
from pess.search.methods import settings_for
from pess.search.result import Result
from pess.support.checks import sphere_count, whole_number


@dataclass(frozen=True, kw_only=True)
class Replay:
    """The outcome of `replay`. Its truth value is `matches`."""

    #: Whether the two packings are the same, bit for bit.
    matches: bool
    stored: Result | Fit
    replayed: Result | Fit

    def __bool__(self) -> bool:
        return self.matches


def replay(
    result: Result | Fit | FilePath, *, workers: int | None = None, callback: Callback | None = None
) -> Replay:
    """Run the search of `solve` or `fit` again, from its result or its file, and compare.

    >>> from pess import solve
    >>> replay(solve(20, time_limit=0.2)).matches
    True
    """
    started = time.monotonic()
    stored = result if isinstance(result, Result | Fit) else load_replayable(result)
    seed = whole_number("the seed", stored.seed, 0, MOST_SEED)
    work = whole_number("work", stored.work, 0, MOST_WORK)
    finish_work = whole_number("finish_work", stored.finish_work, 0, MOST_WORK)
    if isinstance(stored, Fit):
        settings = stored.layout, stored.asked_density, stored.decimals, stored.origin, stored.unit
        asked = order_for(stored._problem, *settings, seed, workers)
        asked = replace(asked, start=stored.start, work=work, finish_work=finish_work)
        again = FitDriver(asked, started).fit(callback)
        matches = (again.n, again.packing) == (stored.n, stored.packing)
        return Replay(matches=matches, stored=stored, replayed=again)
    n = sphere_count(stored.packing.n)
    order = Order(
        n=n,
        method=stored.method,
        settings=settings_for(stored.method, stored.parameters, may_be_bed=True),
        seed=seed,
        problem=stored._problem.solvable(),
        workers=worker_count(workers),
        start=stored.start and checked_start(stored.start, n, stored.method, stored._problem),
        work=work,
        finish_work=finish_work,
        unit=stored.packing.unit,
    )
    replayed = Driver(order, started).solve(callback)
    return Replay(matches=replayed.packing == stored.packing, stored=stored, replayed=replayed)
