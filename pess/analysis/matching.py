"""Laying one packing over another, to see how many of its held items have a twin there."""

from typing import NamedTuple

import numpy as np

from pess.analysis import turning
from pess.analysis.backbone import backbone_of, centred
from pess.core import Array
from pess.geometry.packing import Packing
from pess.geometry.pairs import PairFinder

#: In item radii. Items of one structure lie this near their twins, or as near as their digits let
#: them. Items of two structures match within the second.
_SAME, MATCHING = 1e-3, 0.15
#: Pairs of anchors, the points that each is tried against, and the overlays that are refined.
_TRIES, _MOST_ALIKE, _REFINED = 8, 250, 4
#: So many items judge an overlay at first, and so many refine it.
_FEW, _SOME = 16, 1500


class Match(NamedTuple):
    is_same: bool
    #: Of the held items of both.
    share: float
    #: The farthest that a matching item lies from its twin, in item radii.
    deviation: float


class _Side:
    def __init__(self, packing: Packing) -> None:
        self.backbone, points = backbone_of(packing), centred(packing)
        # The usual distance between neighbours sets the scale, whatever radius a file states.
        usual = np.median(PairFinder(points).to_nearest()) if packing.n > 1 else 2.0
        self.points = points * (2 / usual if usual > 1e-9 and not self.backbone.is_jammed else 1)
        self.nearest = turning.Nearest(self.points)
        self.held = self.points[self.backbone.held(packing.n) if self.backbone.is_jammed else ...]


def _refined(own: Array, other: _Side, matrix: Array, is_plane: bool) -> tuple[Array, Array]:
    """Fit the matrix and a shift to the nearest twins, trusting ever nearer ones."""
    shift = np.zeros(3)
    for reach in (0.6, 0.4, 0.25, 0.15, 0.05, 0.01):
        distances, twins = other.nearest(own @ matrix + shift, reach)
        if (is_near := distances < reach).sum() < min(len(own), 4):
            break
        near, targets = own[is_near], other.points[twins[is_near]]
        middles = near.mean(axis=0), targets.mean(axis=0)
        matrix = turning.best_fit(near - middles[0], targets - middles[1], matrix, is_plane)
        shift = middles[1] - middles[0] @ matrix
    return matrix, shift


def match(first: Packing, second: Packing) -> Match:
    # One that is not jammed cannot tell its loose items, so the other's held ones decide.
    one, other = sorted(map(_Side, (first, second)), key=lambda side: not side.backbone.is_jammed)
    is_plane, sides = first.centers.shape[1] == 2, (one.backbone, other.backbone)
    slack = max(side.slack if side.is_jammed else 1e-4 for side in sides)
    same = max(_SAME, 3 * slack**0.5)
    few, some = (one.held[turning.sample(len(one.held), most)] for most in (_FEW, _SOME))

    def judged(matrix: Array, shift: Array) -> Match:
        distances = other.nearest(one.held @ matrix + shift, 1)[0]
        if other.backbone.is_jammed or not one.backbone.is_jammed:
            back = one.nearest((other.held - shift) @ matrix.T, 1)[0]
            distances = np.append(distances, back)
        is_same = first.n == second.n and bool(distances.max() <= same)
        matching = distances[distances <= MATCHING]
        return Match(is_same, len(matching) / len(distances), float(matching.max(initial=0)))

    def score(points: Array) -> Array:
        distances = other.nearest(points, 0.6)[0]
        return np.asarray(np.maximum(1 - distances / 0.6, 0).sum(axis=-1))

    best, best_score = judged(np.eye(3), np.zeros(3)), 0.0
    for rank in range(_TRIES):
        window = MATCHING if rank else same
        pair = turning.anchors(one.held, window, max(rank - 1, 0))
        tried = turning.candidates(
            pair, other.points, window, is_plane, _MOST_ALIKE * (1 if rank else 4)
        )
        tried = np.concatenate(
            [
                np.eye(3)[None],
                tried[turning.sample(len(tried), 5000) if rank and len(tried) else ...],
            ]
        )
        # In a crystal many overlays suit a few items, so the best are judged again on more.
        tried = tried[np.argsort(-score(few @ tried), kind="stable")[:200]]
        tried = tried[np.argsort(-score(some[:: 1 + len(some) // 200] @ tried), kind="stable")]
        for matrix, shift in (_refined(some, other, m, is_plane) for m in tried[:_REFINED]):
            if (
                not best.is_same
                and (merit := float(score(some @ matrix + shift))) >= best_score - 1e-3
            ):
                best_score = merit
                best = max(best, judged(matrix, shift), key=lambda each: each[:2])
        if best.is_same:
            break
    return best
