from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import pess
from helpers import as_asked, exactly_feasible, problems, read_json
from pess import Box, Circle, Cylinder, Rectangle, Sphere
from pess.records.bounds import upper_bound
from pess.records.tables import packomania

BALL = pess.Sphere.walls


@pytest.mark.parametrize(
    ("outer", "inner", "count"),
    [
        (0.99, 1, 0),
        (1, 1, 1),
        (1.9999999999999, 1, 1),
        (2, 1, 2),
        (0.2, 0.1, 2),
        (2.9999999999999, 1, 12),
        (3, 1, 13),
        (0.3, 0.1, 13),
        (5, 1, 68),
        (35, 7, 68),
    ],
)
def test_counts(outer, inner, count):
    answer = pess.fit(outer, inner)
    assert answer.n == count <= answer.upper_bound
    if count:
        assert answer.packing.n == count
        assert exactly_feasible(answer.packing)
        assert outer <= answer.packing.radius < outer * (1 + 1e-12)


def test_no_known_packing_breaks_the_upper_bound():
    assert all(upper_bound(BALL, [Fraction(r + 1e-9) - 1]) >= n for n, r in packomania().items())
    assert upper_bound(BALL, [Fraction(999)]) < 0.743 * 1000**3


def test_beyond_the_catalogue_the_answer_fits():
    answer = pess.fit(12.5, work=30_000_000, seed=0)
    assert 1100 < answer.n == answer.packing.n < answer.upper_bound
    assert answer.packing.radius == 12.5
    assert pess.verify(answer.packing)


def test_a_search_finds_room_that_the_catalogue_lacks(monkeypatch):
    monkeypatch.setattr("pess.records.catalogue.radii", lambda _: {})
    answer = pess.fit(2.95, time_limit=1000, seed=0)
    assert (answer.n, answer.upper_bound, answer.source) == (
        12,
        12,
        "search",
    ) and answer.in_regular_layout < 12
    assert exactly_feasible(answer.packing)


@pytest.mark.parametrize("ratio", [200, 1e6, 1e25])
def test_huge_containers_are_counted(ratio):
    answer = pess.fit(ratio)
    assert (answer.source, answer.packing) == ("lattice", None)
    assert 0.72 * ratio**3 < answer.n <= answer.upper_bound


@pytest.mark.parametrize("radius", [0, -1, float("nan"), float("inf"), "5"])
def test_bad_radii(radius):
    with pytest.raises(pess.InputError, match="container radius"):
        pess.fit(radius)


@pytest.mark.parametrize(
    ("container", "count"),
    [
        (Rectangle(100, 3.3), 327),
        (Rectangle(2, 1000), 2011),
        (Cylinder(2.7013, 100), 585),
        (Cylinder(40, 2.4), 3525),
        (Box(30, 1.7, 30), 1670),
    ],
    ids=str,
)
def test_long_and_flat_containers_are_tiled(container, count):
    answer = pess.fit(container=container, diameter=1, work=70_000_000, seed=0, workers=1)
    assert count <= answer.n <= answer.upper_bound
    assert answer.packing.container == container and pess.verify(answer).exactly_feasible


def test_it_leaps_to_the_count():
    counts = set()
    answer = pess.fit(
        container=Cylinder(12, 14.5),
        diameter=1.68,
        work=60_000_000,
        seed=0,
        callback=lambda progress: counts.add(progress.count),
    )
    assert answer.n >= 388 > 370 > answer.in_regular_layout and max(counts) <= answer.n
    assert answer.packing.container == answer.container


@settings(max_examples=20)
@given(
    st.sampled_from(["sphere", "cube", "circle", "square"]),
    st.integers(2, 400),
    st.lists(st.sampled_from([1, 1, 1.0001, 1.02]), min_size=3, max_size=3),
    st.integers(1, 3),
    st.permutations(range(3)),
)
def test_a_container_holds_what_the_catalogued_one_within_it_does(name, n, more, layers, order):
    side = pess.best(n, container=name).container.extents[0]
    x, y, z = (side * factor for factor in more)
    height = 2 * layers * more[2]
    around = {
        "sphere": [(Sphere(x), 1), (Cylinder(x, z), 1), (Box(x, y, layers * z), layers)],
        "cube": [(Box(*np.take([x, y, layers * z], order)), layers), (Cylinder(1.415 * x, z), 1)],
        "circle": [(Circle(x), 1), (Cylinder(x, height), layers), (Rectangle(x, y), 1)],
        "square": [(Rectangle(x, y), 1), (Box(*np.take([x, y, height], order)), layers)],
    }
    for container, copies in around[name]:
        answer = pess.fit(container=container, time_limit=0)
        assert answer.n >= copies * n and pess.verify(answer).exactly_feasible
        assert as_asked(answer.packing, container)


def test_an_outline_holds_the_catalogued_circle_or_square_within_it():
    turned = pess.Polygon(15.301 * np.array([(0, 0), (0.8, 0.6), (0.2, 1.4), (-0.6, 0.8)]))
    disc = pess.Polygon([(-10.001, 0, 1), (10.001, 0, 1)])
    for outline, plain in ((turned, Rectangle(15.3, 15.3)), (disc, Circle(20))):
        counts = (pess.fit(container=c, diameter=1, time_limit=0).n for c in (outline, plain))
        assert next(counts) >= next(counts)


@settings(max_examples=20)
@given(problems(complete=True, widest=6), st.sampled_from([0, 4_000_000]))
def test_only_a_layout_without_slack_brings_its_container_back_larger(problem, work):
    answer = pess.fit(work=work, seed=0, workers=1, **problem)
    assert exactly_feasible(answer.packing) and answer.n <= answer.upper_bound
    sizes = zip(answer.container.extents, answer.packing.container.extents, strict=True)
    if smaller := [asked * (1 - 1e-9 * (found > asked)) for asked, found in sizes]:
        tighter = problem | {"container": answer.container.of(smaller)}
        if tighter != problem:
            assert answer.source != "search"
            layout = "regular" if answer.pattern else "densest"
            assert pess.fit(time_limit=0, layout=layout, **tighter).n < answer.n


@settings(max_examples=30)
@given(problems(complete=True), st.integers(-40, 4))
def test_the_count_keeps_below_its_bound_around_an_exact_fit(problem, steps):
    sizes = [size * (1 + steps * 2.0**-51) for size in problem["container"].extents]
    answer = pess.fit(time_limit=0, **problem | {"container": problem["container"].of(sizes)})
    assert answer.in_plain_rows <= answer.in_regular_layout <= answer.n <= answer.upper_bound


def test_a_product_that_rounds_down_is_an_exact_fit():
    answer = pess.fit(container=Rectangle(3 * 0.7, 0.7), diameter=0.7)
    assert answer.n == answer.upper_bound == 3


def test_it_says_how_near_it_came():
    pipe = pess.fit(container="circle", size=52.5, diameter=8.5)
    assert (pipe.n, *pipe.least_size, *pipe.next_size) == pytest.approx((29, 52.178, 52.681), 1e-5)
    box = pess.fit(container=Box(3.3, 3.7, 4.1), diameter=1, work=20_000_000, seed=0)
    assert all(
        a <= b < c < 1.05 * b
        for a, b, c in zip(box.least_size, (3.3, 3.7, 4.1), box.next_size, strict=True)
    )


@pytest.mark.parametrize(
    "container",
    [Box(5.2, 5.2, 5.3), Rectangle(40, 3.3), Sphere(5), pess.Polygon([(0, 0), (9, 1), (3, 8)])],
    ids=str,
)
def test_it_replays_from_its_file_whatever_the_catalogue_has_become(container, monkeypatch):
    answer = pess.fit(container=container, diameter=1, time_limit=1.0, workers=2, unit="cm")
    pess.save(answer, "fit.json")
    monkeypatch.setattr("pess.records.catalogue.radii", lambda _: {})
    again = pess.replay("fit.json", workers=1)
    assert again.matches and again.stored == answer and again.replayed.work == answer.work
    assert read_json("fit.json")["unit"] == pess.load("fit.json").unit == "cm"
