"""The force law of Newton's method, for all gaps at once.

At a softness e, the lawful force of a gap g is the f > 0 for which (g + e f) f = e.
These loops are short, so they keep the GIL: to hand it over would take longer.
"""

from libc.math cimport fabs, sqrt

import numpy as np


cdef Py_ssize_t length(const double[::1] some, const double[::1] others) except -1:
    if some.shape[0] != others.shape[0]:
        raise ValueError("expected a number for each gap")
    return some.shape[0]


def lawful_forces(const double[::1] gaps not None, double softness):
    forces = np.empty(gaps.shape[0])
    cdef double[::1] out = forces
    cdef double half, larger
    cdef Py_ssize_t k
    for k in range(gaps.shape[0]):
        half = gaps[k] / (2 * softness)
        larger = fabs(half) + sqrt(half * half + 1)
        out[k] = 1 / larger if half > 0 else larger
    return forces


def stiffness(
    const double[::1] forces not None, const double[::1] lawful not None, double softness
):
    """The rate at which each force falls as its gap opens."""
    rates = np.empty(length(forces, lawful))
    cdef double[::1] out = rates
    cdef Py_ssize_t k
    for k in range(out.shape[0]):
        out[k] = forces[k] / (softness * (1 / lawful[k] + forces[k]))
    return rates


def stored(const double[::1] before not None, const double[::1] after not None):
    """The energy that the gaps take up between two sets of lawful forces, in softnesses."""
    cdef double total = 0, root
    cdef Py_ssize_t k
    for k in range(length(before, after)):
        # The last term is the logarithm of the forces' ratio. It is good to 1% from a tenth
        # to ten, and exact to the second order near one.
        root = sqrt(sqrt(sqrt(after[k] / before[k])))
        total += (after[k] * after[k] - before[k] * before[k]) / 2 + 16 * (root - 1) / (root + 1)
    return total


def follow(
    double[::1] forces not None, const double[::1] aims not None,
    const double[::1] lawful not None, double trust,
):
    """Move the forces to their aims, in place.

    None falls by more than the factor `trust`, nor ends further than its square from the law.
    """
    cdef double force, leash = trust * trust
    cdef Py_ssize_t k
    length(forces, aims)
    for k in range(length(forces, lawful)):
        force = max(aims[k], forces[k] / trust)
        forces[k] = min(max(force, lawful[k] / leash), lawful[k] * leash)


def dot(const double[::1] some not None, const double[::1] others not None):
    """Added in order, for the same bits everywhere."""
    cdef double total = 0
    cdef Py_ssize_t k
    for k in range(length(some, others)):
        total += some[k] * others[k]
    return total
