"""The best regular stackings of a container with flat walls or a round one in the plane."""

from collections.abc import Callable, Iterable
from functools import lru_cache
from itertools import chain, groupby, islice

from pess.core import Array
from pess.geometry.containers import Axes
from pess.search.space import Candidate, Space
from pess.search.starts import faults, flat_walls, round_walls
from pess.search.starts.layers import Design, Pattern

Rooms = tuple[float, ...]


def _designs(axes: tuple[Axes, ...], rooms: Rooms) -> Iterable[Design]:
    if len(axes[0]) > 1:
        return round_walls.designs(rooms)
    return chain(flat_walls.designs(rooms), faults.designs(rooms))


def _plain(axes: tuple[Axes, ...], rooms: Rooms = ()) -> list[Design]:
    return [flat_walls.plain_rows if len(axes[0]) == 1 else round_walls.plain_rows]


def fullest(axes: tuple[Axes, ...], rooms: Rooms) -> tuple[int, Callable[[], Array]]:
    """The most that a stacking holds, and their centres on demand.

    These keep clear of every wall that they do not need to touch, so that it need not give way.
    """
    designs = [*_plain(axes), *_designs(axes, rooms)]
    count = max(design(rooms).size for design in designs)
    for wall in range(len(rooms)):
        narrower = (*rooms[:wall], rooms[wall] * (1 - 1e-9), *rooms[wall + 1 :])
        designs = [design for design in designs if design(rooms).size == count]
        if any(design(narrower).size == count for design in designs):
            rooms = narrower
    best = max((design(rooms) for design in designs), key=lambda pattern: pattern.size)
    return best.size, lambda: 2 * best.points()


@lru_cache(maxsize=8)
def tightest(space: Space, plain: bool = False) -> Candidate:
    """The stacking that holds n spheres at the least radius."""
    choice = _plain if plain else _designs

    def holding(designs: Iterable[Design], rooms: Rooms) -> list[Design]:
        return [design for design in designs if design(rooms).size >= space.n]

    def at(radius: float) -> Rooms:
        # A wall that leaves room for a row of all of them might as well stand there.
        return tuple(min(room, space.n) for room in space.rooms_at(radius))

    low = high = space.least_radius
    while not (designs := holding(choice(space.axes, at(high)), at(high))):
        low, high = high, max(space.rough_radius, 1.1 * high)
    # A helix is dear to find anew for each diameter, and scaling does the rest.
    precision = 1e-6 if len(space.growing[0]) > 1 else 1e-15
    while high - low > precision * high:
        middle = (low + high) / 2
        # Which designs suit depends on the spans, until these have all but settled.
        more = choice(space.axes, at(middle)) if high - low > 0.1 + 0.01 * high else ()
        if found := holding([*designs, *more], at(middle)):
            designs, high = found, middle
        else:
            low = middle
    whole = float(int(high + 0.5))
    rooms = at(whole if abs(whole - high) < 1e-12 * high else high)
    # A few spheres in a wide tray need only a part of it.
    while designs[0](rooms).size > 4 * space.n + 100:
        widest = rooms.index(max(rooms))
        part = (*rooms[:widest], 0.7 * rooms[widest], *rooms[widest + 1 :])
        if not (found := holding(choice(space.axes, part), part)):
            break
        designs, rooms = found, part
    return space.measured(space.innermost(2 * designs[0](rooms).points()))


@lru_cache(maxsize=64)
def nearest(space: Space, radius: float, most: int) -> list[list[Pattern]]:
    """The stackings at this radius, for the counts nearest to n. Too many mend more easily."""
    rooms = space.rooms_at(radius)
    patterns = (design(rooms) for design in _designs(space.axes, rooms))
    near = [pattern for pattern in patterns if 0.7 * space.n <= pattern.size <= 2 * space.n]
    near.sort(key=lambda p: (max(p.size - space.n, 3 * (space.n - p.size)), p.size))
    return [list(alike) for _, alike in islice(groupby(near, lambda p: p.size), most)]
