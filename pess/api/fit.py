"""`fit`: how many spheres or circles a container holds."""

import math
import time
from collections.abc import Sequence
from dataclasses import replace

from pess.api.arguments import (
    checked_budget,
    checked_callback,
    checked_density,
    checked_seed,
    worker_count,
)
from pess.geometry.containers import Container, Sphere, sized
from pess.geometry.origin import checked_origin
from pess.geometry.packing import Packing, half_width, unit_of
from pess.geometry.problem import Problem
from pess.geometry.questions import check_room
from pess.records import catalogue
from pess.records.bounds import bound_for
from pess.records.families import FAMILIES, family_of
from pess.search.driver import Callback
from pess.search.fit.answer import Fit
from pess.search.fit.blocks import copies, plain_within
from pess.search.fit.driver import FitDriver, FitOrder
from pess.search.fit.placing import Placer
from pess.support.checks import InputError, item_radius, length, one_of, whole_number

#: With the last checks, that keeps a call under ten seconds.
_DEFAULT_SECONDS = 9.5
LAYOUTS = ("densest", "regular", "random")


def fit(
    container_radius: float | None = None,
    sphere_radius: float = 1.0,
    *,
    container: Container | str | None = None,
    size: float | Sequence[float] | None = None,
    diameter: float | None = None,
    gap: float = 0.0,
    wall_gap: float = 0.0,
    layout: str = "densest",
    density: float | None = None,
    decimals: int | None = None,
    origin: str = "center",
    unit: str | None = None,
    time_limit: float | None = None,
    work: int | None = None,
    seed: int | None = None,
    workers: int | None = None,
    callback: Callback | None = None,
) -> Fit:
    """Find how many spheres or circles fit in a container, with their coordinates.

    Give the radius of a sphere, any `container` with all its extents, or a shape's name and its
    `size`. The first answer is the best of many stackings and of the catalogue's packings. A search
    then tries for more: by default for under ten seconds, and not within a catalogue. Points have a
    radius of 0, and their spacing as the gap.

    layout, density
        "densest"; "regular", for rows, layers or rings that a few numbers describe; or "random",
        for a disordered bed: the most that a quick compression gets in, or one of that `density`.
    decimals
        Round the centres to so many places. They are exactly feasible as rounded.
    origin
        With "corner", `save` and `show` count the centres from the least corner of the container's
        bounding box, and it is these that are rounded. `Fit.packing` stays as it is.

    Other keywords are as for `solve`.

    >>> answer = fit(container_radius=0.3, sphere_radius=0.1)
    >>> answer.n, answer.upper_bound
    (13, 26)
    >>> answer = fit(container="rectangle", size=(1200, 800), diameter=66, gap=2, layout="regular")
    >>> answer.n, answer.in_plain_rows, answer.pattern["pitch"]
    (221, 187, [68.0, 58.9])
    """
    started = time.monotonic()
    if container is None and size is None:
        container = Sphere(2 * length("the container radius", container_radius))
    elif container_radius is not None:
        raise InputError("give a container's radius, or its shape and size, not both")
    if isinstance(container, str) and size is None:
        raise InputError(
            f"`fit` needs the size of the {container[:20]}: give size= beside its name"
        )
    radius = item_radius(sphere_radius, diameter)
    problem = Problem.checked(sized(container, size), radius, gap, wall_gap)
    time_limit, work = checked_budget(time_limit, work)
    order = order_for(problem, layout, density, decimals, origin, unit, checked_seed(seed), workers)
    start = _from_catalogue(order) if layout == "densest" and order.bound else None
    family = family_of(problem.container)
    if time_limit is None and work is None:
        is_listed = max(catalogue.radii(family).values(), default=0) > order.placer.loose.radius
        time_limit = 0.0 if is_listed else _DEFAULT_SECONDS
    order = replace(order, start=start, time_limit=time_limit, work=work)
    answer = FitDriver(order, started).fit(checked_callback(callback))
    if (more := catalogue.radii(family).get(answer.n + 1)) and layout == "densest" and answer.n:
        needed = (order.placer.size_for(more - 1),) * len(problem.container.size)
        answer = replace(answer, next_size=min(needed, answer.next_size or needed))
    return answer


def order_for(
    problem: Problem,
    layout: object,
    density: object,
    decimals: object,
    origin: object,
    unit: str | None,
    seed: int,
    workers: int | None,
) -> FitOrder:
    half_width(problem.container)
    if (polygon := problem.container.base) is not None:
        check_room(polygon, (problem.sphere_radius + problem.wall_gap) * (1 - 1e-12))
    layout = one_of("the layout", layout, LAYOUTS)
    places = None if decimals is None else whole_number("decimals", decimals, 0, 40)
    return FitOrder(
        placer=Placer(problem, places, checked_origin(origin)),
        bound=bound_for(problem),
        layout=layout,
        density=checked_density(density, layout, problem),
        unit=unit_of(problem.container, unit),
        seed=seed,
        workers=worker_count(workers),
        start=None,
    )


def _from_catalogue(order: FitOrder) -> Packing | None:
    """The entry of which copies hold the most."""
    vessel = order.placer.loose if order.placer.is_strict else order.placer.exact
    counted = [
        (n * math.prod(copies(family.container.walls, radius - 1, inner.vessel)[0]), n, k)
        for inner in plain_within(vessel)
        for k, family in enumerate(FAMILIES)
        if family.container.dimensions() <= vessel.dimensions
        for n, radius in catalogue.radii(family).items()
        if radius - 1 <= max(inner.vessel.rooms) * 1.001 + 1e-9
    ]
    count, n, k = max((each for each in counted if each[0] <= order.bound), default=(0, 0, 0))
    return catalogue.best(n, container=FAMILIES[k].container) if count else None
