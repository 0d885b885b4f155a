import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import pess
from outlines import plain_clearances, polygons
from pess.core import Meter, Random, Walls, energy, minimize, network, rough, upkeep

SEEDS = st.integers(0, 999)
#: What a centre keeps from the wall: items, items with a gap to it or to each other, and points.
MARGINS = st.sampled_from([(0, 1), (0.03, 1), (-0.05, 1), (0, 0), (0.02, 0)])
SQUARE = [(-1, -1), (1, -1), (1, 1), (-1, 1)]


def evaluated(walls, centers, radius):
    """E, and its gradient by the centres and by the radius."""
    minimizer = minimize.Minimizer(energy.Elastic(len(centers), walls), upkeep.Verlet())
    minimum = minimizer.minimize(centers, radius, Meter(), pressure=1, max_iterations=0)
    by_centers, by_radius = minimizer.last_gradient()
    return minimum.energy, by_centers, by_radius - 1


@given(polygons(), SEEDS)
def test_depths_are_those_of_every_edge_in_turn(polygon, seed):
    frame = polygon.frame
    points = frame.middle + frame.reach * Random(seed).in_cube(400, 1.0)[:, :2] ** 3 * 3
    expected = plain_clearances(polygon, points)
    assert polygon.clearances(points) == pytest.approx(expected, abs=1e-10 * frame.reach)
    for margin in (0, 0.1, -0.1):
        held = frame.kernel.holds(frame.inward(points), margin)
        assert np.array_equal(held, expected > margin * frame.reach)


@given(polygons(), SEEDS)
def test_points_are_outside_however_far_they_are(polygon, seed):
    points = Random(seed).in_cube(100, 1.0)[:, :2] * np.geomspace(1e8, 1e30, 100)[:, None]
    assert (polygon.frame.kernel.depths(points)[:, 0] < 0).all()
    assert not polygon.frame.kernel.holds(points, 0).any()


@given(polygons(), st.sampled_from([0, 0.01]), SEEDS)
def test_pushing_points_in_throws_none_out(polygon, inset, seed):
    frame, points = polygon.frame, Random(seed).in_cube(300, 1.0)[:, :2]
    depths = frame.kernel.depths(frame.pushed_in(points, inset))[:, 0]
    assert depths.min() > -0.02 and np.mean(depths > inset - 1e-12) > 0.9


@given(polygons(), MARGINS, SEEDS)
def test_the_gradient_is_that_of_the_energy(polygon, margin, seed):
    walls, random = Walls([], outline=(polygon.frame.kernel, (0.9, 0), margin)), Random(seed)
    centers, way = (random.in_cube(30, reach) * [1, 1, 0] for reach in (6.5, 1e-6))
    value, by_centers, by_radius = evaluated(walls, centers, 7)
    ahead, behind = (evaluated(walls, centers + k * way, 7 + k * 1e-6)[0] for k in (1, -1))
    slope = (by_centers * way).sum() + by_radius * 1e-6
    assert (ahead - behind) / 2 == pytest.approx(slope, rel=1e-5, abs=1e-11)
    single = rough.RoughMinimizer(30, walls=walls).minimize(centers, 7, Meter(), max_iterations=0)
    assert single.energy == pytest.approx(value, 1e-4)


@given(polygons(), MARGINS, SEEDS)
def test_the_energy_has_no_step_and_is_zero_only_where_an_item_fits(polygon, margin, seed):
    walls = Walls([], outline=(polygon.frame.kernel, (1, 0), margin))
    first, last = Random(seed).in_cube(2, 5.0) * [1, 1, 0]
    path = np.linspace(first, last, 150)
    values, slopes, _ = zip(*(evaluated(walls, point[None], 5) for point in path), strict=True)
    step, inset = np.linalg.norm(path[1] - path[0]), 5 * margin[0] + margin[1]
    assert np.abs(np.diff(values)).max() <= step * (np.linalg.norm(slopes, axis=2).max() + 4 * step)
    depths = 5 * polygon.frame.kernel.depths(path / 5)[:, 0]
    assert (np.array(values) >= np.maximum(inset - depths, 0) ** 2 * (1 - 1e-9)).all()
    assert not np.array(values)[depths > inset + 1e-12].any()


@pytest.mark.parametrize(
    ("outline", "holes", "center", "expected"),
    [
        (SQUARE, [], (0.75, 0.8), 0.05**2 + 0.1**2),
        ([*SQUARE[:2], (1, 0), (0, 0), (0, 1), (-1, 1)], [], (-0.12, -0.16), 0.1**2),
        ([*SQUARE[:2], (1, 0), (0, 0), (0, 1), (-1, 1)], [], (0.05, -0.2), 0.1**2),
        (SQUARE, [[(1e-3, 0, 1), (-1e-3, 0, 1)]], (0.101, 0), 0.2**2),
        (SQUARE, [[(0.4, 0, 1), (-0.4, 0, 1)]], (0, 0), 0.7**2),
        (SQUARE, [], (1.3, 1.4), 0.8**2),
    ],
    ids=["a corner", "a vertex", "beside it", "a pinhole", "in a hole", "outside"],
)
def test_each_part_counts_once(outline, holes, center, expected):
    frame = pess.Polygon(outline, holes).frame
    walls = Walls([], outline=(frame.kernel, (0, frame.reach), (0, 0.3)))
    centers = np.array([[*(center - frame.middle), 0]])
    assert evaluated(walls, centers, 1)[0] == pytest.approx(expected)


@given(polygons(), MARGINS, SEEDS)
def test_the_rates_of_the_gaps_are_their_derivatives(polygon, margin, seed):
    kernel, random = polygon.frame.kernel, Random(seed)
    points = random.in_cube(300, 1.0) * [1, 1, 0]
    points = points[kernel.holds(points, margin[0] + margin[1] / 9)][:25]
    state, way = np.vstack([9 * points, [9, 0, 0]]), random.in_cube(len(points) + 1, 1e-4)
    way[:, 2] = 0
    links = network.Network(state, Walls([], outline=(kernel, (1, 0), margin)), 0.6, Meter())
    ahead, behind, here = (links.gaps(state + k * way) for k in (1, -1, 0))
    opening, curving = links.rates(way)
    assert (ahead - behind) / 2 == pytest.approx(opening, abs=1e-9)
    assert (ahead + behind) / 2 - here == pytest.approx(curving, rel=1e-2, abs=1e-13)
    assert len(set(links.names.tolist())) == len(here)


def test_a_fine_outline_presses_like_the_curve_that_it_follows():
    turns = np.linspace(0, 2 * np.pi, 10_000, endpoint=False)
    fine = pess.Polygon(np.column_stack([np.cos(turns), np.sin(turns)])).frame
    centers = Random(1).in_cube(40, 6.0) * [1, 1, 0]
    outlined = evaluated(Walls([], outline=(fine.kernel, (1, 0), (0, 1))), centers, 7)
    circular = evaluated(Walls([((0, 1), None)]), centers, 7)
    assert outlined[0] == pytest.approx(circular[0], 1e-5)
    assert outlined[1] == pytest.approx(circular[1], abs=1e-2)
