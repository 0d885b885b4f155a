"""The answers that need no search: regular layouts, other stackings, and known packings."""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from typing import NamedTuple

from pess.core import Meter, Random
from pess.geometry.packing import Packing
from pess.search.fit import blocks, regular
from pess.search.fit.placing import MOST_CHECKED, Offer, Placer
from pess.search.fit.vessel import NOTHING, Filling, Vessel
from pess.search.starts import stackings
from pess.search.starts.outline_cuts import MOST_SITES, MOST_WITH_RIM
from pess.support.checks import MOST_ROWS, InputError

#: Layouts with a row along every wall look at so many sites in all, in a limited number of cuts.
_SITES, _MOST_CUTS = 1_000_000, 150
#: An exact fit has a symmetric offset or lies in a corner, so it needs few offsets.
_EXACT_SHARE = 0.15
_CLEAR = 1e-10


class Answer(NamedTuple):
    offer: Offer
    #: None if it has not been placed.
    packing: Packing | None = None

    @property
    def n(self) -> int:
        return self.offer.filling.n


def check_sites(vessel: Vessel) -> None:
    if vessel.polygon is not None and (sites := vessel.floor.sites) > MOST_SITES:
        raise InputError(
            f"the items are too small for the outline: its bounding box has room for about "
            f"{sites / 2:.2g} in a layer, and the limit is {MOST_SITES / 2:.2g}"
        )


def regular_offers(placer: Placer, only_straight: bool = False) -> list[Offer]:
    share = 0.5 if only_straight else 1.0
    loose = placer.offer(regular.fullest(placer.loose, only_straight, share))
    vessel = placer.exact
    exact = regular.fullest(vessel, only_straight, share * _EXACT_SHARE)
    if placer.is_strict or exact.n <= loose.filling.n:
        return [loose, Offer(exact, vessel, False)]
    # It keeps clear of every wall that it does not need to touch, so that this need not give way.
    for wall, room in enumerate(vessel.rooms):
        rooms = list(vessel.rooms)
        rooms[wall] = max(room - _CLEAR * (room + 1), 0.0)
        narrower = replace(vessel, rooms=tuple(rooms))
        if (found := regular.fullest(narrower, only_straight, share * _EXACT_SHARE)).n == exact.n:
            vessel, exact = narrower, found
    return [loose, Offer(exact, vessel, False)]


def _irregular(vessel: Vessel, block: blocks.Block | None) -> Iterator[Filling]:
    for inner in blocks.plain_within(vessel):
        axes, rooms = inner.vessel.axes, inner.vessel.rooms
        if len(axes[0]) < 3:
            yield inner.outward(Filling(*stackings.fullest(axes, rooms), "lattice"))
        if block is not None:
            yield inner.outward(blocks.tiled(block, inner.vessel))
    if vessel.polygon is not None and (floor := vessel.floor).sites < MOST_WITH_RIM:
        cuts = int(min(_SITES / floor.sites, _MOST_CUTS))
        pattern = floor.fullest(cuts, Random(0), Meter())
        yield Filling(pattern.size, lambda: 2 * pattern.points(), "lattice")


def other_offers(placer: Placer, block: blocks.Block | None) -> list[Offer]:
    offers = [placer.offer(filling) for filling in _irregular(placer.loose, block)]
    if not placer.is_strict:
        offers += [
            Offer(filling, placer.exact, False) for filling in _irregular(placer.exact, block)
        ]
    return offers


def fullest(placer: Placer, offers: Iterable[Offer], bound: int) -> Answer:
    """The first of the fullest. Where placing it may fail, it is placed at once."""
    # Of two that hold as many, one with slack is better. But rounded centres keep exact pitches.
    is_rounded = placer.decimals is not None
    for offer in sorted(offers, key=lambda offer: (-offer.filling.n, offer.is_loose == is_rounded)):
        if not 0 < offer.filling.n <= bound:
            continue
        if not placer.is_strict or (offer.is_loose and all(offer.vessel.rooms)):
            return Answer(offer)
        if offer.is_loose and offer.filling.n > MOST_ROWS:
            return Answer(offer)
        is_checked = offer.is_loose or offer.filling.n <= MOST_CHECKED
        if is_checked and (answer := placed(placer, offer)).packing is not None:
            return answer
    return Answer(placer.offer(NOTHING))


def placed(placer: Placer, offer: Offer) -> Answer:
    offer = placer.tidied(offer) if offer.filling.regular else offer
    return Answer(offer, placer.packing(offer))
