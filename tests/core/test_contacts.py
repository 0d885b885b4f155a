"""The force law of Newton's method, against its definition."""

import numpy as np
import pytest

from pess.core import contacts

SOFTNESS = 1e-3
GAPS = np.random.default_rng(0).uniform(-0.02, 0.3, 200)
LAWFUL = contacts.lawful_forces(GAPS, SOFTNESS)


def test_lawful_forces_obey_the_law():
    assert LAWFUL.min() > 0
    assert (GAPS + SOFTNESS * LAWFUL) * LAWFUL == pytest.approx(SOFTNESS, rel=1e-10)


def test_stiffness_and_energy_are_the_slope_and_the_integral_of_the_force():
    closing = 1e-8
    closer = contacts.lawful_forces(GAPS - closing, SOFTNESS)
    slope = (closer - LAWFUL) / closing
    assert contacts.stiffness(LAWFUL, LAWFUL, SOFTNESS) == pytest.approx(slope, rel=1e-4)
    work = closing * LAWFUL.sum()
    assert SOFTNESS * contacts.stored(LAWFUL, closer) == pytest.approx(work, rel=1e-4)


def test_forces_follow_their_aims_as_far_as_they_are_trusted():
    forces = np.array([1, 1, 1, 0.1])
    contacts.follow(forces, np.array([2.5, -1, 50, 0]), np.ones(4), 2)
    assert forces.tolist() == [2.5, 0.5, 4, 0.25]


def test_the_dot_product_adds_in_order():
    assert contacts.dot(GAPS, LAWFUL) == (GAPS * LAWFUL).cumsum()[-1]


def test_arrays_of_different_lengths_are_refused():
    with pytest.raises(ValueError, match="a number for each gap"):
        contacts.follow(LAWFUL.copy(), LAWFUL[1:], LAWFUL, 2)
