"""Shells and layers: the peaks of the items' distribution along one coordinate."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from pess.core import Array
from pess.geometry.packing import Packing
from pess.geometry.pairs import reaches

#: In item radii. Peaks that are less than about twice this apart count as one.
ROUND_BLUR, FLAT_BLUR = 0.4, 0.2
_BINS_IN_BLUR = 8


def peaks_of(values: Array, blur: float) -> NDArray[np.intp]:
    """Number each value's peak, from the least on. Valleys of the blurred density part them."""
    order = np.argsort(values, kind="stable")
    # Wide gaps are closed up, so the bins are never more than the values warrant.
    places = np.cumsum(np.minimum(np.diff(values[order], prepend=values.min()), 8 * blur))
    bins = np.round(places * (_BINS_IN_BLUR / blur)).astype(np.intp)
    reach = 5 * _BINS_IN_BLUR
    kernel = np.exp(-0.5 * np.square(np.arange(-reach, reach + 1) / _BINS_IN_BLUR))
    density = np.convolve(np.bincount(bins), kernel)[reach:-reach]
    slopes = np.diff(density)
    valleys = 1 + np.flatnonzero((slopes[:-1] < 0) & (slopes[1:] >= 0))
    peaks = np.unique(np.searchsorted(valleys, bins), return_inverse=True)[1]
    return np.asarray(peaks[np.argsort(order)])


class Shells(NamedTuple):
    #: For each item.
    numbers: NDArray[np.intp]
    #: "radius", "depth" within an outline, or the axis across the layers.
    along: str
    #: That coordinate of each item.
    values: Array


def layers_of(packing: Packing) -> Shells:
    """Across the axis along which they are most clearly apart. That is the last, in a tie."""
    centers, found = packing.centers / packing._problem.unit, []
    flat = [axes[0] for axes in packing.container.walls if len(axes) == 1]
    for axis in flat or [centers.shape[1] - 1]:
        values = np.sort(centers[:, axis])
        numbers = peaks_of(centers[:, axis], FLAT_BLUR)
        gaps = np.diff(values)[np.diff(np.sort(numbers)) > 0]
        clearness = min(float(np.median(gaps)), 2.0) if len(gaps) else 2.0 * (np.ptp(values) < 0.1)
        found.append((round(clearness, 2), axis, numbers))
    _, axis, numbers = max(found, key=lambda each: each[:2])
    return Shells(numbers, "xyz"[axis], packing.centers[:, axis])


def shells_of(packing: Packing) -> Shells:
    """From the middle outwards, or layer by layer between flat walls."""
    container, unit = packing.container, packing._problem.unit
    if not container.walls:
        depths = container.clearances(packing.centers)
        return Shells(peaks_of(-depths / unit, ROUND_BLUR), "depth", depths)
    if len(axes := container.walls[0]) > 1:
        radii = reaches(packing.centers, axes)
        return Shells(peaks_of(radii / unit, ROUND_BLUR), "radius", radii)
    return layers_of(packing)
