"""Solving the equations of a jammed packing's contacts, to many digits.

The unknowns are the centres, the sought lengths, and a force for each contact. The equations say
that contacts are closed, and that the forces balance a unit load on what is sought: with fewer
contacts than unknowns, only that balance fixes the size. Residuals are decimals, and the steps come
from one factorisation in doubles. A small damping stands in for a pseudo-inverse, as rotations and
loose items leave unknowns open, and the redundant contacts of a crystal leave forces open.
"""

import decimal
from contextlib import suppress
from decimal import Decimal
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy import sparse
from scipy.optimize import linprog
from scipy.sparse.linalg import splu

from pess.core import Array

Decimals = NDArray[np.object_]

#: The first steps have a factorisation each, while the forces settle.
_NEWTON_STEPS = 4
#: It gives up when so many steps have gained less than two digits.
_PATIENCE = 5
#: Of the whole load, and of a contact's even share of it.
_NO_FORCE, _LEAST_PULL = 1e-20, 1e-7


def as_decimals(values: Any) -> Decimals:
    return np.asarray(np.frompyfunc(Decimal, 1, 1)(values), dtype=object)


class Links(NamedTuple):
    """Pairs of items, and items with walls. A wall is a fixed item, the last, in the middle."""

    first: NDArray[np.intp]
    second: NDArray[np.intp]
    #: 1 for each axis along which a link counts.
    axes: NDArray[np.int64]
    #: The row of its length: 0 for the pitch, and then the room of each wall.
    kinds: NDArray[np.intp]

    def chosen(self, which: NDArray[np.bool_]) -> "Links":
        return Links._make(column[which] for column in self)

    @property
    def signs(self) -> NDArray[np.int64]:
        """A pair must be at least its length apart, and an item at most its room out."""
        return np.where(self.kinds == 0, 1, -1)

    def vectors(self, centers: Any) -> Any:
        centers = np.vstack([centers, 0 * centers[:1]])
        return (centers[self.first] - centers[self.second]) * self.axes


class Lengths(NamedTuple):
    """The pitch and the rooms, as affine functions of what is sought."""

    bases: Decimals
    slopes: Decimals
    #: The load on each that is sought: 1 to make it small, and -1 to make it large.
    loads: NDArray[np.int64]

    def at(self, sought: Decimals) -> Decimals:
        return np.asarray(self.bases + (self.slopes * sought).sum(axis=1))


def gaps(links: Links, lengths: Lengths, centers: Decimals, sought: Decimals) -> Decimals:
    """Half the differences of squares, which have the signs of the gaps."""
    vectors, spans = links.vectors(centers), lengths.at(sought)
    return np.asarray(
        ((vectors * vectors).sum(axis=1) - (spans * spans)[links.kinds]) * links.signs / 2
    )


class _System:
    def __init__(self, links: Links, lengths: Lengths, centers: Decimals, sought: Decimals) -> None:
        self.links, self.lengths, self.centers, self.sought = links, lengths, centers, sought
        self.forces = as_decimals(np.zeros(len(links.first)))
        (n, dimensions), count = centers.shape, len(links.first)
        ends = np.append(links.first, links.second), np.tile(np.arange(count), 2)
        incidence = sparse.csr_array((np.repeat([1.0, -1.0], count), ends), (n + 1, count))
        self._incidence, self._dimensions = incidence[:n], dimensions

    def residuals(self) -> Decimals:
        """What the forces leave of the load, by axis, item and sought length; and the gaps."""
        links, lengths = self.links, self.lengths
        signed = self.forces * links.signs
        pushes = links.vectors(self.centers) * signed[:, None]
        sums = as_decimals(np.zeros((len(self.centers) + 1, self._dimensions)))
        np.subtract.at(sums, links.first, pushes)
        np.add.at(sums, links.second, pushes)
        by_kind = as_decimals(np.zeros(len(lengths.bases)))
        np.add.at(by_kind, links.kinds, signed)
        loads = lengths.loads + ((by_kind * lengths.at(self.sought))[:, None] * lengths.slopes).sum(
            axis=0
        )
        open_gaps = gaps(links, lengths, self.centers, self.sought)
        return np.concatenate([sums[:-1].T.ravel(), loads, -open_gaps])

    def _rates(self) -> Any:
        """How each gap, in a column, changes with each unknown."""
        links = self.links
        vectors = links.vectors(self.centers.astype(float)) * links.signs[:, None]
        spans = self.lengths.at(self.sought).astype(float)[links.kinds] * links.signs
        stretches = -self.lengths.slopes.astype(float)[links.kinds].T * spans
        moves = (self._incidence @ sparse.diags(column) for column in vectors.T)
        return sparse.vstack([*moves, sparse.csr_array(stretches)])

    def pulling(self) -> NDArray[np.bool_]:
        """The links that must pull to bear the load. Those are gaps, and no contacts."""
        if self.forces.min() < -_NO_FORCE:
            # Redundant contacts may share the load in other ways.
            rates, count = self._rates(), len(self.forces)
            load = np.append(np.zeros(self.centers.size), count * self.lengths.loads).astype(float)
            both = sparse.hstack([rates, -rates])
            least = linprog(np.repeat([0, 1], count), A_eq=both, b_eq=load)
            pulls = -self.forces.astype(float) * count if least.x is None else least.x[count:]
            return np.asarray(pulls > _LEAST_PULL)
        return np.zeros(len(self.forces), dtype=bool)

    def factor(self, damping: float) -> Any:
        links, incidence, diagonal, rates = self.links, self._incidence, sparse.diags, self._rates()
        slopes = self.lengths.slopes.astype(float)[links.kinds]
        signed = self.forces.astype(float) * links.signs
        bends = [-incidence @ diagonal(signed * axis) @ incidence.T for axis in links.axes.T]
        curvature = sparse.block_diag([*bends, (slopes.T * signed) @ slopes])
        damped = [damping * sparse.identity(size) for size in rates.shape]
        blocks: Any = [[curvature + damped[0], -rates], [-rates.T, -damped[1]]]
        return splu(sparse.bmat(blocks, "csc"))

    def balance(self) -> None:
        """Begin with the least forces that bear the load, as nearly as they can."""
        load = np.zeros(self.centers.size + len(self.sought) + len(self.forces))
        load[self.centers.size : -len(self.forces)] = -self.lengths.loads
        self.forces = as_decimals(self.factor(1e-11).solve(load)[-len(self.forces) :])

    def move(self, step: Decimals) -> None:
        moves, sought, forces = np.split(
            step, [self.centers.size, self.centers.size + len(self.sought)]
        )
        self.centers = self.centers + moves.reshape(self._dimensions, -1).T
        self.sought, self.forces = self.sought + sought, self.forces + forces


class Solution(NamedTuple):
    centers: Decimals
    sought: Decimals
    #: The links that are no contacts after all.
    pulling: NDArray[np.bool_]


def solved(
    links: Links, lengths: Lengths, centers: Decimals, sought: Decimals, digits: int, damping: float
) -> Solution | None:
    """With residuals below that many decimals. Lengths must be near 1.

    None if the equations contradict each other, or leave the size open.
    """
    system, reached = _System(links, lengths, centers, sought), list[int]()
    # SuperLU refuses a matrix that rounding has made singular.
    with decimal.localcontext(prec=60) as context, suppress(RuntimeError):
        system.balance()
        while len(reached) <= _PATIENCE or reached[-1] >= reached[-1 - _PATIENCE] + 2:
            residuals = system.residuals()
            worst: Decimal = np.abs(residuals).max()
            reached.append(min(-worst.adjusted() - 1 if worst else context.prec, context.prec - 8))
            if reached[-1] >= digits:
                return Solution(system.centers, system.sought, system.pulling())
            if len(reached) <= _NEWTON_STEPS or reached[-1] < 20:
                factors = system.factor(damping)
            scale = Decimal(1).scaleb(-reached[-1])
            step: Array = factors.solve(-(residuals / scale).astype(float))
            if not (np.abs(step[: centers.size]) < 10.0 ** min(reached[-1] - 2, 200)).all():
                return None
            context.prec = max(context.prec, reached[-1] + 60)
            system.move(as_decimals(step) * scale)
    return None
