"""How many `fit` finds by default on one core: beside known counts, and beside `solve`."""

import math
import random
import time
from concurrent.futures import ProcessPoolExecutor, as_completed
from typing import Any, NamedTuple

import pess
from common import store
from common.output import OUTPUT, Table
from pess import Box, Circle, Cylinder, Rectangle, Sphere
from pess.geometry.container import Container

#: For a diameter of 1. Those of the two short strips and of the square are published.
_KNOWN: dict[Container, int] = {
    Rectangle(100, 3.3): 327,
    Rectangle(1000, 2.3): 2140,
    Rectangle(1000, 2): 2011,
    Rectangle(167, 2): 335,
    Rectangle(164, 2): 329,
    Cylinder(15, 1.7): 307,
    Cylinder(40, 1.7): 2351,
    Cylinder(40, 2.4): 3530,
    Cylinder(40, 8): 12782,
    Cylinder(100, 1.7): 15081,
    Cylinder(2.7013, 20): 115,
    Cylinder(2.7013, 100): 585,
    Cylinder(12 / 1.68, 14.5 / 1.68): 392,
    Circle(24): 495,
    Rectangle(20, 20): 442,
}
_CONTAINERS, _MOST_ITEMS = 200, 2000
_CACHE = OUTPUT / "counts.csv"


def _against_known(container: Container) -> list[object]:
    seen: dict[int | None, float] = {}
    pess.solve(9, work=0)  # The imports are not timed.
    answer = pess.fit(
        container=container,
        diameter=1,
        seed=0,
        workers=1,
        callback=lambda progress: seen.setdefault(progress.count, progress.seconds) and None,
    )
    assert pess.verify(answer).exactly_feasible
    first, known = pess.fit(container=container, diameter=1, time_limit=0), _KNOWN[container]
    times = (seconds for count, seconds in seen.items() if (count or 0) >= known)
    after = f"{min(times, default=answer.seconds):.1f} s" if answer.n >= known else "-"
    return [container.words(), known, first.n, answer.n, after]


def known(workers: int) -> Table:
    with ProcessPoolExecutor(workers) as pool:
        rows = list(pool.map(_against_known, _KNOWN))
    header = ["container", "known", "at once", "by default", "known count reached after"]
    return Table("Known counts", header, rows)


def drawn(number: int) -> Container:
    """The shapes come in turn. Counts and the ratios of extents are uniform in their logarithms."""
    draw, kind = random.Random(f"container {number}"), number % 7
    items = 5 * (_MOST_ITEMS / 5) ** draw.random()
    a, b = (math.exp(draw.uniform(-1.6, 1.6)) for _ in range(2))
    turns = [(math.tau * (k + draw.uniform(0, 0.6)) / 6, draw.uniform(0.3, 0.6)) for k in range(6)]
    outline = pess.Polygon([(r * math.cos(turn), r * math.sin(turn)) for turn, r in turns])
    plain = [Sphere(1), Cylinder(1, a * a), Box(1, a, b), Circle(1), Rectangle(1, a * a)]
    shape = [*plain, outline, pess.Prism(outline, a / 2)][kind]
    each = 1.0 if shape.dimensions() == 2 else 0.85
    factor = (items * each / shape.volume()) ** (1 / shape.dimensions())
    low, high = shape.bounds()
    return shape.scaled(max(factor, (1.2 if kind < 5 else 2.0) / float((high - low).min())))


class Duel(NamedTuple):
    number: int
    fitted: int = 0
    seconds: float = 0.0
    #: The most that `solve` showed to fit, if that is more.
    solved: int = 0


def _fits(n: int, container: Container, seconds: float, seed: int) -> bool:
    """`solve` seeks the longest extents of a plain container, and else the largest items."""
    question: dict[str, Any] = {"container": container, "diameter": "auto", "target": 1.0}
    longest = max(container.extents, default=0.0)
    if container.base is None:
        open_one = container.of([None if x == longest else x for x in container.extents])
        target = longest / 2 if container.measure == "radius" else longest
        question = {"container": open_one, "diameter": 1, "target": target}
    size = pess.solve(n, time_limit=seconds, seed=seed, workers=1, **question).size
    return size <= longest if container.base is None else size >= 1


def duel(number: int) -> Duel:
    """`solve` gets twice the time for one more, and if that fits, for over 1% more."""
    container = drawn(number)
    pess.solve(9, work=0)
    began = time.monotonic()
    answer = pess.fit(container=container, diameter=1, seed=number, workers=1)
    seconds, solved = time.monotonic() - began, 0
    assert answer.n == 0 or pess.verify(answer).exactly_feasible
    for n in dict.fromkeys([answer.n + 1, math.floor(1.01 * answer.n) + 1]):
        if n > answer.upper_bound or not _fits(n, container, 2 * seconds, number):
            break
        solved = n
    return Duel(number, answer.n, round(seconds, 2), solved)


def beside_solve(workers: int) -> Table:
    done = {each.number: each for each in store.read(_CACHE, Duel)}
    with ProcessPoolExecutor(workers) as pool:
        owed = [pool.submit(duel, number) for number in range(_CONTAINERS) if number not in done]
        for future in as_completed(owed):
            done[future.result().number] = future.result()
            store.write(_CACHE, Duel, done.values())
    rows = []
    for least, most in ((0, 100), (101, 500), (501, math.inf), (0, math.inf)):
        duels = [each for each in done.values() if least <= each.fitted <= most]
        name = f"{least}..{most}" if most < math.inf else f"from {least}" if least else "all"
        lost = [each for each in duels if each.solved]
        rows.append([name, len(duels), len(lost), sum(e.solved > 1.01 * e.fitted for e in lost)])
    header = ["count", "containers", "`solve` fits more", "by over 1%"]
    return Table("Beside solve", header, rows)
