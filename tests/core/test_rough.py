import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays

import pess
from helpers import brute_energy, layout
from pess.core import Meter, rough


def descend(centers, radius, meter=None, **goal):
    return rough.RoughMinimizer(len(centers)).minimize(centers, radius, meter or Meter(), **goal)


@given(st.integers(2, 150), st.integers(0, 999))
def test_a_minimum_stands_on_all_pairs(n, seed):
    centers, radius = layout(n, seed, density=1.3)
    minimum = descend(centers, radius, relative_gtol=1e-3)
    assert minimum.status in ("converged", "stalled")
    assert minimum.energy == pytest.approx(brute_energy(minimum.centers, radius), 1e-4, 1e-9)
    assert pess.relax(minimum.centers, radius, max_iterations=0).gradient_norm < 0.01


def test_it_stalls_where_single_precision_cannot_tell():
    minimum = descend(*layout(100, density=1.0))
    assert minimum.status == "stalled"
    assert minimum.gradient_norm < 1e-4


def test_pressure_estimates_the_jammed_radius():
    minimum = descend(*layout(6), pressure=0.02, relative_gtol=1e-3)
    assert minimum.radius + 2 * minimum.energy / 0.02 == pytest.approx(1 + 2**0.5, abs=1e-4)


def test_a_descent_ends_when_hopeless_or_cut():
    whole = descend(*layout(100), pressure=0.2, relative_gtol=1e-3)
    early = descend(*layout(100), pressure=0.2, relative_gtol=1e-3, ceiling=0.2 * 5.0)
    assert early.status == "hopeless"
    assert early.evaluations < whole.evaluations / 3
    assert descend(*layout(100, density=1.0), Meter(10_000)).status == "cut"


def test_an_earlier_descent_leaves_no_trace():
    used = rough.RoughMinimizer(70)
    used.minimize(*layout(70, 1, density=1.0), Meter(), pressure=0.5, max_iterations=77)
    again, fresh = (
        each.minimize(*layout(70, density=1.0), Meter())
        for each in (used, rough.RoughMinimizer(70))
    )
    assert np.array_equal(again.centers, fresh.centers)


@given(arrays(float, st.tuples(st.integers(1, 40), st.just(3))), st.floats())
def test_no_array_crashes_or_hangs_it(centers, radius):
    assert descend(centers, radius, max_iterations=300).iterations <= 300
