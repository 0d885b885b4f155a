"""Round pieces of crystals, in which unit spheres touch."""

import itertools
import math
from collections.abc import Callable
from functools import lru_cache

import numpy as np

from pess.core import Array, Meter, Random
from pess.core.elementary import cbrt
from pess.geometry.pairs import lengths
from pess.search.arrays import transformed

_ROOT2, _ROOT3 = math.sqrt(2), math.sqrt(3)
_GOLDEN = (1 + math.sqrt(5)) / 2


def _grid(reach: float) -> Array:
    steps = np.arange(-math.ceil(reach), math.ceil(reach) + 1, dtype=np.float64)
    return np.stack(np.meshgrid(steps, steps, steps, indexing="ij"), axis=-1).reshape(-1, 3)


def _cubic(reach: float) -> Array:
    return 2 * _grid(reach / 2)


def _fcc(reach: float) -> Array:
    grid = _grid(reach / _ROOT2)
    return np.asarray(_ROOT2 * grid[grid.sum(axis=1) % 2 == 0])


def _fcc_upright(reach: float) -> Array:
    """With a three-fold axis along z, and a two-fold one along x."""
    axes = np.array([[1, -1, 0], [1, 1, -2], [1, 1, 1]]) / np.sqrt([[2], [6], [3]])
    return transformed(_fcc(reach), axes)


def _hcp(reach: float) -> Array:
    i, j, layer = _grid(reach / 1.6 + 1).T
    odd = layer % 2
    return np.column_stack(
        [2 * i + (j + odd) % 2, _ROOT3 * (j + odd / 3), math.sqrt(8 / 3) * layer]
    )


def _decahedral(reach: float) -> Array:
    """Five wedges of fcc around a common axis, each stretched by 2% to close the gap."""
    cosines = (1, (_GOLDEN - 1) / 2, -_GOLDEN / 2, -_GOLDEN / 2, (_GOLDEN - 1) / 2)
    spokes = [
        _ROOT3 * np.array([cosine, math.copysign(math.sqrt(1 - cosine * cosine), 2.5 - k), 0])
        for k, cosine in enumerate(cosines)
    ]
    grid = _grid(reach / 1.6)
    grid = grid[(grid[:, 0] >= 0) & (grid[:, 1] >= 0)]
    a, b, row = grid.T
    height = (2 * row + (a + b) % 2)[:, None] * np.array([0, 0, 1.0])
    wedges = [
        (a[:, None] * spokes[k - 1] + b[:, None] * spokes[k] + height)[a > 0] for k in range(5)
    ]
    return np.concatenate([height[a + b == 0], *wedges])


def _icosahedral(reach: float) -> Array:
    """Mackay's icosahedron. Its spheres touch along the spokes, and leave 5% within a shell."""
    corners = np.array(
        [np.roll([0, a, b * _GOLDEN], k) for a in (-1, 1) for b in (-1, 1) for k in range(3)]
    ) * (2 / math.sqrt(1 + _GOLDEN * _GOLDEN))
    joined = [[0 < math.dist(p, q) < 2.2 for q in corners] for p in corners]
    shells = math.ceil(reach / 1.58)
    parts = [np.zeros((1, 3))]
    # The points strictly inside each spoke, each wall between two, and each wedge of three.
    for size in (1, 2, 3):
        counts = np.indices((shells,) * size).reshape(size, -1) + 1
        counts = counts[:, counts.sum(axis=0) <= shells]
        for chosen in itertools.combinations(range(12), size):
            if all(joined[i][j] for i, j in itertools.combinations(chosen, 2)):
                terms = [k[:, None] * corners[i] for k, i in zip(counts, chosen, strict=True)]
                parts.append(np.asarray(sum(terms)))
    # Turned about x, so that a five-fold axis lies along z.
    sine, cosine = np.array([1, _GOLDEN]) / math.sqrt(1 + _GOLDEN * _GOLDEN)
    turn = np.array([[1, 0, 0], [0, cosine, -sine], [0, sine, cosine]])
    return transformed(np.concatenate(parts), turn)


#: For each structure: its points out to a distance, and its density.
_STRUCTURES: dict[str, tuple[Callable[[float], Array], float]] = {
    "cubic": (_cubic, 0.52),
    "fcc": (_fcc, 0.74),
    "fcc upright": (_fcc_upright, 0.74),
    "hcp": (_hcp, 0.74),
    "decahedral": (_decahedral, 0.72),
    "icosahedral": (_icosahedral, 0.68),
}
#: How far the centre of a cut may lie from the origin, along each axis.
_CENTER_RANGE = 1.5
FARTHEST_CENTER = _ROOT3 * _CENTER_RANGE
#: Places of high symmetry in fcc and hcp: a site, holes, and the middle of a contact.
_SPECIAL_CENTERS = {
    "fcc": _ROOT2 * np.array([[0, 0, 0], [1, 0, 0], [0.5, 0.5, 0.5], [0.5, 0.5, 0]]),
    "hcp": np.array([[0, 0, 0], [1, -1 / _ROOT3, math.sqrt(2 / 3)], [0, 0, math.sqrt(1.5)]]),
    "decahedral": np.array([[0, 0, 0], [0, 0, 1.0], [0, 0, 0.5]]),
}


_HOLE = math.sqrt(2 / 3)
#: Symmetries of the structures: a structure, a point group, and a centre. Where the group
#: fixes an axis, the centre may slide along it.
SYMMETRIC_CUTS: tuple[tuple[str, str, tuple[float, float, float]], ...] = (
    ("decahedral", "C5", (0, 0, 0)),
    ("decahedral", "C5", (0, 0, 1)),
    ("decahedral", "C2x", (0, 0, 0)),
    ("decahedral", "C2x", (0, 0, 1)),
    ("decahedral", "D5", (0, 0, 0)),
    ("decahedral", "D5", (0, 0, 1)),
    ("icosahedral", "C5", (0, 0, 0)),
    ("icosahedral", "S10", (0, 0, 0)),
    ("icosahedral", "D5", (0, 0, 0)),
    ("icosahedral", "S2", (0, 0, 0)),
    ("fcc upright", "C3", (0, 0, 0)),
    ("fcc upright", "S6", (0, 0, 0)),
    ("fcc upright", "S6", (0, 0, 3 * _HOLE)),
    ("fcc", "S2", (_ROOT2 / 2, _ROOT2 / 2, 0)),
    ("fcc", "D2", (_ROOT2 / 2, _ROOT2 / 2, _ROOT2 / 2)),
    ("fcc", "T", (_ROOT2 / 2, _ROOT2 / 2, _ROOT2 / 2)),
    ("fcc", "T", (_ROOT2, 0, 0)),
    ("fcc", "T", (0, 0, 0)),
    ("hcp", "C3", (0, 0, 0)),
    ("hcp", "C3", (1, -1 / _ROOT3, 0)),
)
#: Each structure with each of its groups, and with none.
CUTS = (
    *((structure, "C1") for structure in ("fcc", "hcp", "icosahedral", "decahedral")),
    *dict.fromkeys((structure, group) for structure, group, _ in SYMMETRIC_CUTS),
)


@lru_cache(maxsize=8)
def _piece(structure: str, n: int) -> Array:
    """Enough of the structure for a cut of n around any allowed centre, from the inside out."""
    build, density = _STRUCTURES[structure]
    reach = cbrt(n / density) + FARTHEST_CENTER + 1.5
    points = build(reach)
    points = points[lengths(points) <= reach]
    return np.asarray(points[np.argsort(lengths(points), kind="stable")])


def cut(structure: str, n: int, center: Array | None = None) -> Array:
    """The n sites nearest to the centre, relative to it."""
    points = _piece(structure, n)
    if center is None:
        return points[:n].copy()
    points = points - center
    return np.asarray(points[np.argsort(lengths(points), kind="stable")[:n]])


def tightest_center(structure: str, n: int, trials: int, random: Random, meter: Meter) -> Array:
    """Search for the centre whose n-th nearest site is nearest."""
    points = _piece(structure, n)
    # Sites this deep belong to every cut.
    inner = int(np.searchsorted(lengths(points), lengths(points[n - 1 : n])[0] - 6))
    shell = np.asfortranarray(points[inner:])
    special = _SPECIAL_CENTERS.get(structure, np.zeros((1, 3)))
    best, least = special[0], math.inf
    for trial in range(trials):
        if trial < len(special):
            center = special[trial]
        elif trial < trials // 2:
            center = random.in_cube(1, _CENTER_RANGE)[0]
        else:
            step = random.in_cube(1, 0.3 * random.uniform() * random.uniform())[0]
            center = np.clip(best + step, -_CENTER_RANGE, _CENTER_RANGE)
        reach = np.partition(lengths(shell - center), n - 1 - inner)[n - 1 - inner]
        if reach < least:
            best, least = center, reach
        if meter.spend(3000 + 2 * len(shell)):
            break
    return np.asarray(best)


def random_center(structure: str, random: Random) -> Array:
    """A place of high symmetry or any place, for a cut whose surface will melt anyway."""
    special = _SPECIAL_CENTERS.get(structure, np.zeros((1, 3)))
    if random.uniform() < 0.5:
        return np.asarray(special[random.below(len(special))])
    return np.asarray(random.in_ball(1, _CENTER_RANGE)[0])
