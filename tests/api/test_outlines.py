"""Any outline, the largest items, and points."""

import math
import pickle
from pathlib import Path

import numpy as np
import pytest
import shapely
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.spatial.distance import pdist

import pess
from helpers import exactly_feasible, problems, read_json
from outlines import plain_clearances, polygons

TRAY = pess.Polygon([(0, 0), (8, 0), (8, 3), (3, 3), (3, 6, 0.5), (0, 6)], [[(1, 1, 1), (2, 1, 1)]])
TURNED = pess.Polygon([(0, 0), (4, 3), (1, 7), (-3, 4)])
SMALL = {"work": 1_000_000, "seed": 0, "workers": 1}
SHARES = st.sampled_from([0, 0, 0.01, 0.04])


def check(packing):
    """By plain arithmetic to a rounding error, and by the certificate exactly."""
    polygon, centers = packing.container.base, packing.centers
    blur = 1e-13 * np.abs(polygon.bounds()).max()
    inset = packing.sphere_radius + packing.wall_gap
    assert plain_clearances(polygon, centers).min() >= inset - blur
    assert pdist(centers).min(initial=np.inf) >= 2 * packing.sphere_radius + packing.gap - blur
    assert all(np.abs(centers[:, 2]).max() + inset <= h / 2 + blur for h in packing.container.size)
    assert pess.verify(packing).exactly_feasible


@settings(max_examples=25)
@given(polygons(), st.integers(2, 14), SHARES, SHARES, st.data())
def test_all_that_solve_returns_is_feasible_and_replays(polygon, n, gap, wall_gap, data):
    size = polygon.frame.reach
    question = data.draw(
        st.sampled_from(
            [
                {"container": polygon, "sphere_radius": None, "gap": gap * size},
                {"container": polygon, "sphere_radius": 0, "gap": None},
                {"container": pess.Prism(polygon, 0.7 * size), "sphere_radius": None},
                {"container": pess.Prism(polygon, size), "sphere_radius": gap * size, "gap": None},
                {"container": pess.Prism(polygon), "sphere_radius": 0.1 * size, "gap": gap * size},
            ]
        )
    )
    method, work = data.draw(st.sampled_from([("auto", 0), ("auto", 10**6), ("sed", 10**6)]))
    result = pess.solve(n, **question, wall_gap=wall_gap * size, method=method, work=work, seed=n)
    check(result.packing)
    pess.save(result, "r.json")
    assert read_json("r.json")["format_version"] == 3 and pess.load("r.json") == result.packing
    assert pess.replay("r.json").matches and pess.verify("r.json").exactly_feasible


@settings(max_examples=10)
@given(polygons(), st.sampled_from([0.05, 0.2]), SHARES, SHARES, st.sampled_from([0, 1, 2.5]))
def test_all_that_fit_returns_is_feasible_and_within_its_bound(polygon, diameter, gap, wall, high):
    size, is_points = polygon.frame.reach, gap == 0.04
    container = pess.Prism(polygon, size * (high * diameter + 2 * wall)) if high else polygon
    lengths = {"sphere_radius": 0, "gap": diameter * size} if is_points else {}
    lengths = lengths or {"sphere_radius": diameter * size / 2, "gap": gap * size}
    answer = pess.fit(container=container, **lengths, wall_gap=wall * size, time_limit=0)
    assert answer.in_plain_rows <= answer.n <= answer.upper_bound
    if answer.n or high != 1:
        check(answer.packing)
        assert answer.packing.container == container


@settings(max_examples=25)
@given(problems(complete=True), st.integers(2, 12), st.booleans())
def test_the_largest_items_in_a_plain_container(problem, n, points):
    container, gap = problem["container"], problem["gap"] / 100
    sought = {"sphere_radius": 0, "gap": None} if points else {"sphere_radius": None, "gap": gap}
    result = pess.solve(n, container=container, wall_gap=problem["wall_gap"], **sought, **SMALL)
    assert exactly_feasible(result.packing) and result.packing.container == container
    assert result.size == (result.packing.gap if points else 2 * result.packing.sphere_radius)


@pytest.mark.parametrize(
    ("n", "question", "size"),
    [
        (10, {"container": "triangle"}, 6 + 2 * 3**0.5),
        (7, {"container": "hexagon"}, 2 + 2 / 3**0.5),
        (6, {"container": pess.Prism("triangle", 2)}, 4 + 2 * 3**0.5),
        (7, {"container": "hexagon", "sphere_radius": 0, "gap": 3}, 3),
        (5, {"container": TURNED, "sphere_radius": None}, 5 / (1 + 2**0.5)),
        (5, {"container": TURNED, "sphere_radius": 0, "gap": None}, 5 / 2**0.5),
        (8, {"container": pess.Prism(TURNED, 5), "sphere_radius": None}, 2.5),
        (3, {"container": pess.Prism(TURNED), "sphere_radius": 2}, 4 + 2 * 14**0.5),
        (
            8,
            {
                "container": pess.Rectangle(4, 2),
                "sphere_radius": None,
                "gap": 0.1,
                "wall_gap": 0.05,
            },
            0.9,
        ),
        (3, {"container": pess.Rectangle(9, 1), "sphere_radius": None}, 1),
        (6, {"container": pess.Circle(2), "sphere_radius": 0, "gap": None}, 1),
        (2, {"container": pess.Box(1, 2, 2), "sphere_radius": 0, "gap": None}, 3),
        (2, {"container": pess.Sphere(6), "sphere_radius": 1, "gap": None}, 2),
    ],
)
def test_sizes_that_follow_by_hand(n, question, size):
    result = pess.solve(n, **question, work=3_000_000, seed=0)
    assert result.size == pytest.approx(size, 1e-7) and pess.verify(result)


def test_seven_in_a_ring_lie_along_its_outer_wall():
    ring = pess.Polygon([(5, 0, 1), (-5, 0, 1)], [[(1.5, 0, 1), (-1.5, 0, 1)]])
    result, sine = pess.solve(7, container=ring, sphere_radius=None, **SMALL), math.sin(math.pi / 7)
    assert result.size == pytest.approx(10 * sine / (1 + sine), 1e-10)
    assert (result.contacts, result.loose_spheres, result.packing.radius) == (14, 0, 5)


def test_a_target_a_start_and_the_progress_are_in_the_items_measure():
    sought, seen = {"container": TRAY, "sphere_radius": None}, []
    first = pess.solve(20, **sought, work=10**9, seed=0, target=1.0, callback=seen.append)
    assert first.stop_reason == "target" and first.size >= 1.0 > seen[0].size / 2 > 0
    best = pess.solve(20, **sought, **SMALL)
    pess.save(best, "best.csv")
    for start in (best, "best.csv"):
        assert pess.solve(20, **sought, work=0, start=start).size >= best.size
    for method in ("auto", "sed"):
        again = pess.solve(20, **sought, **SMALL, method=method, start=best.packing.centers)
        assert again.size > 0.999 * best.size and pess.replay(again)


def test_fit_searches_for_more_and_finds_exact_rows():
    first = pess.fit(container=TRAY, sphere_radius=0.55, time_limit=0)
    more = pess.fit(
        container=TRAY, sphere_radius=0.55, time_limit=99, callback=lambda p: p.count > first.n
    )
    assert more.n > first.n and more.source == "search"
    check(more.packing)
    plate = pess.Polygon([(10, 20), (14, 20), (14, 23), (10, 23)])
    assert pess.fit(container=plate, sphere_radius=0.5, time_limit=0).in_plain_rows == 12
    assert pess.fit(container=pess.Prism(plate, 2), sphere_radius=0.5, time_limit=0).n == 24


@pytest.mark.parametrize(
    ("center", "radius", "feasible"),
    [
        ((4, 1), 1, True),
        ((4, math.nextafter(1, 0)), 1, False),
        ((2.5, 1), 0.5, True),
        ((math.nextafter(2.5, 0), 1), 0.5, False),
        ((2.625, 2.5), 0.625, True),
        ((2.625, math.nextafter(2.5, 3)), 0.625, False),
        ((1.5, 1), 0.1, False),
        ((9, 9), 0.1, False),
        ((8, 3), 0, True),
        ((1.5, 1.5), 0, True),
        ((1.5, math.nextafter(1.5, 0)), 0, False),
        ((math.nextafter(8, 9), 1), 0, False),
        ((math.nextafter(8, 0), 1), 0, True),
    ],
)
def test_one_bit_decides_at_an_edge_an_arc_and_a_vertex(center, radius, feasible):
    packing = pess.Packing([center], None, radius, container=TRAY, gap=1)
    assert pess.verify(packing).feasible == feasible


def test_an_outlines_digits_count():
    pess.save(pess.Packing([(7, 1)], None, 1, container=TRAY), "p.json")
    assert pess.verify("p.json")
    Path("p.json").write_text(Path("p.json").read_text().replace("[8.0,", f"[7.{'9' * 25},"))
    assert pess.verify("p.json").wall_overlap == pytest.approx(1e-25, abs=0)


def test_a_polygon_from_shapely_and_through_a_pickle():
    shape = shapely.box(0, 0, 4, 3).difference(shapely.box(1, 1, 2, 2))
    polygon = pess.Polygon(shape)
    assert (polygon.area, len(polygon.holes)) == (11, 1) and polygon.frame
    assert pickle.loads(pickle.dumps(polygon)) == polygon == pess.Prism(shape, 1).base


def test_relax_takes_an_outline_in_its_own_coordinates():
    far = pess.Polygon([(1e7 + x, y) for x, y in TURNED.outline])
    minimum = pess.relax(np.full((4, 2), [1e7, 3]), container=far)
    assert minimum.energy < 1e-12 and plain_clearances(far, minimum.centers).min() > 1 - 1e-6


BOX = [(0, 0), (4, 0), (4, 4), (0, 4)]


@pytest.mark.parametrize(
    ("outline", "holes", "cause"),
    [
        ([(0, 0), (2, 2), (2, 0), (0, 2)], [], r"crosses .* at \(1, 1\)"),
        ([(0, 0, -0.6), (4, 0), (4, 1), (0, 1)], [], "crosses"),
        (BOX, [[(3, 1), (5, 1), (5, 2)]], r"crosses .* at \(4, 1"),
        (BOX, [[(5, 1), (6, 1), (6, 2)]], r"several parts.* at \(5, 1\)"),
        (
            BOX,
            [[(1, 2, 1), (3, 2, 1)], [(1.9, 2, 1), (2.1, 2, 1)]],
            "several parts.* within a hole",
        ),
        (shapely.MultiPolygon([shapely.box(0, 0, 1, 1), shapely.box(2, 0, 3, 1)]), [], "several"),
        ([(0, 0), (1, 1), (2, 2)], [], "holds nothing"),
        ([(3, 4), (5, 6)], [], r"at \(3, 4\) holds nothing"),
        ([(0, 0), (1, math.nan), (2, 0)], [], "vertex 2 of the outline must be finite"),
        (shapely.LineString(BOX), [], "must be a Polygon"),
        (7, [], "list of vertices"),
        ([(k, k % 2) for k in range(100_001)], [], "the limit is 100,000"),
    ],
    ids=lambda value: str(value)[:15],
)
def test_a_faulty_outline_says_where(outline, holes, cause):
    with pytest.raises(pess.InputError, match=cause):
        pess.Polygon(outline, holes)


@pytest.mark.parametrize(
    ("question", "cause"),
    [
        ({"container": TRAY}, "nothing is left to find"),
        (
            {"container": pess.Prism(TURNED), "sphere_radius": 3},
            r"holds nothing.* 2.5, at \(0.5, 3.5",
        ),
        ({"container": pess.Prism("hexagon")}, "not both"),
        ({"container": pess.Box(), "sphere_radius": None}, "all its measures"),
        ({"container": TRAY, "sphere_radius": None, "gap": None}, "not both"),
        ({"container": TRAY, "sphere_radius": None, "gap": 9}, "no room for 5 circles"),
        ({"container": pess.Circle(2), "sphere_radius": None, "wall_gap": 1}, "leaves no room"),
        ({"container": "ring"}, "two numbers"),
    ],
)
def test_a_question_without_an_answer(question, cause):
    with pytest.raises(pess.InputError, match=cause):
        pess.solve(5, **question, work=0)


def test_a_campaign_seeks_the_largest_and_tells_outlines_apart(inline):
    pess.campaign("c", [9], range(3), container=TRAY, sphere_radius="auto", work=100_000)
    sizes = [
        pess.solve(9, container=TRAY, sphere_radius=None, work=100_000, seed=k).size
        for k in range(3)
    ]
    assert pess.report("c")[0].best == max(sizes) > min(sizes)
    assert pess.campaign("c", improve=True, starts=["c/runs/n9-default-seed0.json"]).failures == ()
    assert 2 * pess.load("c/best/9.json").sphere_radius >= max(sizes)
    assert read_json("c/campaign.json")["format_version"] == 3
    moved = pess.Polygon(TRAY.outline, [[(1, 2, 1), (2, 2, 1)]])
    for change, cause in (({"container": moved}, "other vertices"), ({"sphere_radius": 1}, "left")):
        with pytest.raises(pess.InputError, match=cause):
            pess.campaign("c", **change)
