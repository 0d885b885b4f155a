"""A jammed packing to any number of decimals, exactly feasible as it is written."""

import decimal
import itertools
import math
from decimal import Decimal

import numpy as np
from numpy.typing import NDArray

from pess.analysis.refinement import Decimals, Lengths, Links, as_decimals, gaps, solved
from pess.core import Array, Meter
from pess.geometry.certificate import is_feasible
from pess.geometry.decimals import EXACT, halved
from pess.geometry.packing import Packing, Written
from pess.geometry.pairs import PairFinder
from pess.geometry.questions import asked, packing_of
from pess.search.jamming import Jammer
from pess.search.space import Space
from pess.support.checks import InputError

#: In item radii: the gaps up to which links may be contacts, and are watched.
_WIDEST_CONTACT, _WATCHED = 1e-5, 1e-2
#: About so many links are tried in all sets of contacts, each with these dampings, in some rounds.
_SETS, _DAMPINGS, _ROUNDS = 12_000, (1e-11, 1e-16), 4
#: Solving, or jamming anew, may change the size by this share. Any more is another packing.
_SOLVING, _JAMMING = 1e-10, 1e-5
_GUARD_DIGITS, _MOST_ITEMS = 12, 10_000


def _typed(value: float) -> Decimal | None:
    """Its few digits, if it looks like a length that was given, and not one that was found."""
    short = f"{value:.7g}"
    return Decimal(short) if math.isclose(float(short), value, rel_tol=2e-12) else None


class _Measures:
    """The items' radius, their gap, the wall gap and each extent, and which of them are sought."""

    def __init__(self, packing: Packing, keeps_container: bool) -> None:
        self.packing, extents = packing, packing.container.extents
        values = [*packing._problem.lengths(), *extents]
        found = {value for value in extents if _typed(value) is None}
        item = 0 if packing.sphere_radius and _typed(packing.gap) is not None else 1
        self.seeks_items = keeps_container or not (found or _typed(values[item]) is not None)
        self.groups = [[item]]
        if not self.seeks_items:
            sizes = sorted(found) or [max(extents)]
            self.groups = [[3 + k for k, x in enumerate(extents) if x == size] for size in sizes]
        self.fixed = [_typed(value) or Decimal(str(value)) for value in values]
        self.start = as_decimals([values[group[0]] for group in self.groups])

    def all_of(self, sought: Decimals) -> list[Decimal]:
        values = list(self.fixed)
        for group, value in zip(self.groups, sought, strict=True):
            for place in group:
                values[place] = value
        return values

    def _spans(self, sought: Decimals) -> Decimals:
        radius, gap, wall_gap, *extents = self.all_of(sought)
        return np.array([2 * radius + gap, *(x / 2 - radius - wall_gap for x in extents)], object)

    def lengths(self, scale: Decimal) -> Lengths:
        count = len(self.groups)
        bases = self._spans(as_decimals(np.zeros(count)))
        slopes = np.array([self._spans(as_decimals(row)) - bases for row in np.eye(count)]).T
        return Lengths(bases / scale, slopes, np.full(count, -1 if self.seeks_items else 1))


def _links(packing: Packing) -> tuple[Links, Array]:
    """Those that are near enough to be watched, and their gaps in item radii."""
    unit, container, (n, dimensions) = (
        packing._problem.unit,
        packing.container,
        packing.centers.shape,
    )
    pairs, distances = PairFinder(packing.centers).measured_within((2 + _WATCHED) * unit)
    parts = [
        (*pairs.T, np.ones((len(pairs), dimensions), int), 0 * pairs[:, 0], distances - 2 * unit)
    ]
    for kind, depths in enumerate(container.plain_clearances(packing.centers), 1):
        depths = depths - packing.sphere_radius - packing.wall_gap
        rows = np.flatnonzero(depths < _WATCHED * unit)
        axes = np.tile(np.isin(range(dimensions), container.walls[kind - 1]), (len(rows), 1))
        parts.append((rows, 0 * rows + n, axes.astype(int), 0 * rows + kind, depths[rows]))
    *columns, widths = map(np.concatenate, zip(*parts, strict=True))
    return Links(*columns), widths / unit


def _exact(measures: _Measures, digits: int, spare: int = 0) -> tuple[Decimals, Decimals] | None:
    """The centres and the sought lengths, from the first set of contacts that has a solution.

    Every contact keeps so many units of the last decimal to spare.
    """
    packing = measures.packing
    scale = Decimal(1).scaleb(round(math.log10(packing._problem.unit)))
    (links, widths), lengths = _links(packing), measures.lengths(scale)
    centers, start = as_decimals(packing.centers) / scale, measures.start / scale
    # A wall that leaves no room pins its coordinates, and needs no equation.
    for kind in np.flatnonzero(np.abs(lengths.at(start)) < _SOLVING):
        centers[:, list(packing.container.walls[kind - 1])] = Decimal(0)
        widths[links.kinds == kind] = math.inf
        if slope := lengths.slopes[kind].sum():
            return centers * scale, np.full(len(start), -lengths.bases[kind] / slope * scale)
    margins = np.array([1, *[-1] * (len(lengths.bases) - 1)]) * Decimal(spare).scaleb(-digits)
    lengths = lengths._replace(bases=lengths.bases + margins / scale)
    digits += _GUARD_DIGITS + max(scale.adjusted(), 0)
    for is_closed, damping in itertools.product(_contact_sets(widths), _DAMPINGS):
        # Solving shows up a weak contact that was left open, and a narrow gap that was closed.
        for _ in range(_ROUNDS):
            found = solved(links.chosen(is_closed), lengths, centers, start, digits, damping)
            if found is None or np.abs(found.sought / start - 1).max() > _SOLVING:
                break
            overlaps = gaps(links, lengths, *found[:2]) < -Decimal(1).scaleb(2 - digits)
            if not (overlaps.any() or found.pulling.any()):
                return found.centers * scale, found.sought * scale
            is_closed = is_closed | overlaps
            is_closed[np.flatnonzero(is_closed & ~overlaps)[found.pulling]] = overlaps.any()
    return None


def _contact_sets(widths: Array) -> list[NDArray[np.bool_]]:
    """The narrowest gaps, up to each of the widest jumps among them."""
    order = np.append(np.sort(widths[widths < _WIDEST_CONTACT]).clip(1e-14), _WIDEST_CONTACT)
    jumps = np.argsort(order[:-1] / order[1:], kind="stable")[: max(2, _SETS // (len(order) + 200))]
    return [widths <= order[k] for k in jumps if order[k] < order[k + 1]]


def _jammed(measures: _Measures) -> Packing | None:
    """A packing of few digits, or one that a search has left a little loose, to round-off."""
    packing, sought = measures.packing, {k for group in measures.groups for k in group}
    values = [None if k in sought else float(x) for k, x in enumerate(measures.fixed)]
    if len(measures.groups) > 1:
        return None
    question = asked(packing.container.of(values[3:]), *values[:3])
    space, figure = Space.of(packing.n, question), question.figure_of(packing._problem)
    centers = packing._problem.unit_centers(packing.centers) * space.free
    jammer = Jammer(space, centers, question.unit_radius(figure), 1e-7, Meter())
    jammer.jam(int(300 * min(jammer.step_cost, 1e7)))
    found = space.measured(*jammer.state)
    if not abs(question.figure(found.radius) / figure - 1) < _JAMMING:
        return None
    return packing_of(question, *found)


def _rounded(
    measures: _Measures, centers: Decimals, sought: Decimals, digits: int
) -> Packing | None:
    """With the least margin, in units of the last decimal, at which it is feasible as written."""
    packing, last = measures.packing, Decimal(1).scaleb(-digits)
    exact = measures.all_of(sought)
    pitch, reach = 2 * exact[0] + exact[1], max(exact[3:])
    sought_walls = [k - 3 for group in measures.groups for k in group if k >= 3]
    grows = np.isin(
        range(centers.shape[1]), sum((packing.container.walls[k] for k in sought_walls), ())
    )

    def spelled(value: Decimal) -> str:
        return f"{value.quantize(last) + 0:f}"

    for margin in (last * k for k in (0, 1, 2, 3, 4, 6, 10, 30, 100, 10**4, 10**6)):
        if measures.seeks_items:
            stretch = np.full(len(grows), 1 - margin / reach)
            sizes = sought - margin
        else:
            stretch = 1 + margin / pitch * as_decimals(grows + 0.0)
            sizes = sought + (sought - pitch) * margin / pitch + 2 * margin
        values = measures.all_of(np.array([Decimal(spelled(size)) for size in sizes]))
        if packing._problem.is_plain and not measures.seeks_items:
            values[3] = 2 * Decimal(spelled(values[3] / 2))
        texts = np.frompyfunc(spelled, 1, 1)(centers * stretch)
        halves = tuple(f"{halved(extent):f}" for extent in values[3:])
        written = Written(texts, ("0",) * len(grows), halves, *(f"{x:f}" for x in values[:3]))  # type: ignore[arg-type]
        found = Packing._from_written(packing.container, written, texts.astype(float))
        if is_feasible(found, as_written=True):
            return found._in(packing.unit)
    return None


def with_digits(packing: Packing, digits: int, keeps_container: bool = False) -> Packing:
    """Lengths of few digits stay, and the others are solved for. `_written` has the result."""
    if packing.container.base is not None or packing.n > _MOST_ITEMS:
        raise InputError(f"more digits need a plain container, and up to {_MOST_ITEMS:,} items")
    with decimal.localcontext(EXACT, prec=digits + 100):
        measures = _Measures(packing, keeps_container)
        found = _exact(measures, digits)
        if found is None and (again := _jammed(measures)) is not None:
            measures = _Measures(again._in(packing.unit), keeps_container)
            found = _exact(measures, digits)
        if found is None:
            raise InputError(
                "its contacts cannot be told, so it has no further digits: it is not jammed, or "
                "some of its gaps are too narrow to tell from contacts. `solve --start` may jam it"
            )
        # Between fixed walls no scaling makes room for rounding, so the equations must.
        rounded = _rounded(measures, *found, digits)
        if rounded is None and (found := _exact(measures, digits, spare=2)) is not None:
            rounded = _rounded(measures, *found, digits)
        if rounded is None:
            raise InputError(f"it fits so exactly that no {digits} decimals are feasible")
        return rounded
