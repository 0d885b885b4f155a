import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.spatial.distance import pdist, squareform

from helpers import layout
from pess.core import neighbors


def listing(n):
    return neighbors.NeighborList(n, n, np.arange(n))


@given(
    st.integers(1, 400),
    st.integers(0, 99),
    st.floats(2, 4.5),
    st.sampled_from([(1, 1, 1), (3, 3, 0), (40, 0, 0), (9, 1, 0.3), (50, 50, 50)]),
    st.booleans(),
)
def test_list_holds_the_pairs_of_brute_force(n, seed, cutoff, stretch, one_strip):
    centers = layout(n, seed)[0] * stretch
    near = listing(n)
    near.one_strip = one_strip
    near.update(centers, cutoff)
    listed = np.zeros((n, n), dtype=int)
    np.add.at(listed, tuple(near.pairs().T), 1)
    distances = squareform(pdist(centers)) + np.diag(np.full(n, np.inf))
    assert not near.crowded
    assert (listed[distances < cutoff - 1e-4] == 1).all()
    assert not listed[distances > cutoff + 1e-4].any()


@given(st.integers(2, 200), st.integers(0, 99), st.sampled_from([0.5, 1, 30]))
def test_closest_distance(n, seed, scale):
    centers = scale * layout(n, seed)[0]
    expected = min(pdist(centers).min(), 2.1)
    assert listing(n).closest_distance(centers, 2.1) == pytest.approx(expected, 1e-14)


def test_a_heap_of_spheres_is_reported_as_crowded():
    near = listing(5000)
    near.update(np.zeros((5000, 3)), 3.0)
    assert near.crowded


def test_wrong_shape_is_refused():
    with pytest.raises(ValueError, match="do not match"):
        listing(5).update(np.zeros((60, 3)), 3.0)
