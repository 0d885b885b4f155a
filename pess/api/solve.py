"""`solve`: check the arguments, then hand over to the search."""

import time
from collections.abc import Sequence

from numpy.typing import ArrayLike

from pess.api.arguments import (
    checked_budget,
    checked_callback,
    checked_density,
    checked_seed,
    default_time,
    worker_count,
)
from pess.formats import Source, as_start
from pess.geometry.containers import Container, sized
from pess.geometry.margins import with_sphere_radius
from pess.geometry.packing import Packing, unit_of
from pess.geometry.problem import Problem
from pess.geometry.questions import asked
from pess.search.driver import Callback, Driver, Order
from pess.search.methods import settings_for
from pess.search.result import Parameters, Result
from pess.support.checks import InputError, item_radius, length, one_of, sphere_count


def solve(
    n: int,
    *,
    time_limit: float | None = None,
    work: int | None = None,
    seed: int | None = None,
    workers: int | None = None,
    method: str = "auto",
    parameters: Parameters | None = None,
    layout: str = "densest",
    density: float | None = None,
    start: Source | ArrayLike | None = None,
    target: float | None = None,
    sphere_radius: float | None = 1.0,
    diameter: float | str | None = None,
    container: Container | str | None = None,
    size: float | Sequence[float | None] | None = None,
    gap: float | None = 0.0,
    wall_gap: float = 0.0,
    unit: str | None = None,
    callback: Callback | None = None,
) -> Result:
    """Search for a small container that holds n equal spheres. The result is exactly feasible.

    time_limit, work
        The budget, in seconds or in deterministic units (40 to 130 million a second on one
        core). With neither, 2 + n / 25 seconds, and at most a minute.
    seed
        The same seed and work give the same packing, on any machine and for any number of
        workers. Without one, a fresh seed is drawn.
    workers
        Threads. By default, the cores available.
    method, parameters
        "auto", or the paper's "sed"; and values for the method's parameters, by name.
    layout, density
        "random" gives a disordered bed in place of the densest packing. It is compressed until it
        jams, with no budget by default, or it has the given `density`.
    start
        A packing, result, file or array of centres to go on from, of about n spheres. It may
        overlap. If it is feasible and has n spheres, the result is no worse. "sed" needs n
        exactly: it adjusts their container, and then walks from them in its first call.
    target
        Stop at this radius of a sphere, or this value of any other `Result.size`, give or take
        1e-10 sphere radii.
    container
        A `Sphere`, which is the default, `Cylinder` or `Box`; or for circles a `Circle` or
        `Rectangle`. Its extents that are None are made equal, and as small as can be found. A
        shape's name, such as "square" or "hexagon", takes its `size` apart, and is open without
        one. A `Polygon` or a `Prism` is any outline.
    sphere_radius, diameter
        Either one. With a radius of None, or a diameter of "auto", it seeks the largest items in a
        container of a complete size.
    gap, wall_gap
        The least clearance between two spheres, and between a sphere and the wall. With a gap of
        None, it seeks the widest: with a radius of 0, that is the spacing of points.
    unit
        The name of the unit of all lengths, such as "mm", for files and drawings.
    callback
        Called with a `Progress` ten times a second, on the calling thread. A true value stops
        the search. So does Ctrl-C, and either way the best packing so far is returned.

    >>> result = solve(12, work=50_000_000, seed=1)
    >>> round(result.packing.radius, 9), result.stop_reason
    (2.902113033, 'work')
    >>> from pess import Box
    >>> round(solve(12, container=Box(4, 4, None), work=1_000_000).size, 9)
    6.0
    """
    started = time.monotonic()
    n = sphere_count(n)
    time_limit, work = checked_budget(time_limit, work)
    callback, radius = checked_callback(callback), item_radius(sphere_radius, diameter)
    problem = asked(sized(container, size), radius, gap, wall_gap)
    if n == 1 and problem.sought == "spacing":
        raise InputError("a spacing needs at least two items")
    density = checked_density(density, one_of("the layout", layout, ("densest", "random")), problem)
    if layout == "random":
        if method != "auto" or parameters or start is not None or target is not None:
            raise InputError("a random layout takes no method, parameters, start or target")
        method, parameters = layout, {"density": density or 0.0}
    elif time_limit is None and work is None:
        time_limit = default_time(n)
    order = Order(
        n=n,
        method=method,
        settings=settings_for(method, parameters, may_be_bed=layout == "random"),
        seed=checked_seed(seed),
        problem=problem,
        workers=worker_count(workers),
        start=None
        if start is None
        else checked_start(as_start(start, problem), n, method, problem),
        target=None if target is None else length("the target", target),
        time_limit=time_limit,
        work=work,
        unit=unit_of(problem.container, unit),
    )
    return Driver(order, started).solve(callback)


def checked_start(start: Packing, n: int, method: str, problem: Problem) -> Packing:
    if method == "sed" and start.n != n:
        raise InputError(f"the method sed takes a start of n = {n:,} exactly, not of {start.n:,}")
    if (items := start.container.items()) != problem.container.items():
        raise InputError(f"the start has {items}, which a {problem.container.shape} does not take")
    if abs(start.n - n) > 10 + n // 2:
        raise InputError(f"the start has {start.n:,} spheres, which is too far from n = {n:,}")
    # A result stores its start in doubles, so the search must see no more than those.
    return with_sphere_radius(start, start.sphere_radius)
