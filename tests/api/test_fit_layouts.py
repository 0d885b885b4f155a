import math
from decimal import Decimal

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import pess
from helpers import exactly_feasible, problems

PALLET = {"container": "rectangle", "size": (1200, 800), "diameter": 66, "gap": 2}
PLATE = pess.Polygon(
    [(100, 50), (112, 53), (110, 60, 0.3), (98, 58)], [[(104, 55, 1), (106, 55, 1)]]
)
RING = {"container": "ring", "size": (12, 6), "diameter": 1}


def by_hand(pattern, container, inset):
    """Lay the pattern out from its numbers alone."""
    first = np.array(pattern.get("first_center", pattern.get("center")))
    if pattern["kind"] == "rings":
        points = [
            (
                radius * math.cos(angle),
                radius * math.sin(angle),
                layer * pattern.get("layer_pitch", 0),
            )
            for layer in range(pattern["layers"])
            for count, radius in zip(pattern["counts"], pattern["radii"], strict=True)
            for k in range(count)
            for angle in [math.tau * (k + layer % 2 * pattern.get("turned", 0) / 2) / count]
        ]
        return first + np.array(points)[:, : len(first)]
    k, j, i = np.mgrid[: pattern["layers"], -30:30, -30:30].reshape(3, -1)
    (u, v), (a, b, c) = pattern.get("layer_shift", (0, 0)), (*pattern["pitch"], 0)[:3]
    own = [a * i + pattern["row_shift"] * (j % 2) + u * (k % 2), b * j + v * (k % 2), c * k]
    points = first + np.transpose(own)[:, : len(first)] @ np.array(pattern["directions"])
    return points[container.clearances(points) > inset - 1e-6 * a]


def check_pattern(answer):
    inset = answer.sphere_radius + answer.wall_gap
    laid = by_hand(answer.pattern, answer.container, inset)
    assert laid == pytest.approx(answer.packing.centers, abs=1e-6 * (inset + answer.gap), rel=0)


def test_the_pallet_is_told_in_words_and_numbered_along_its_rows():
    answer = pess.fit(**PALLET, layout="regular", origin="corner", unit="mm")
    assert answer.pattern["words"] == (
        "13 rows of 17, every other shifted by 34; pitch 68 along and 58.9 across; "
        "the first centre at 33, 33"
    )
    assert answer.least_size == pytest.approx((1188, 772.8))
    assert pess.fit(**PALLET | {"size": answer.next_size}, layout="regular").n > 221
    with pytest.warns(UserWarning, match="gap"):
        pess.save(answer, "cans.csv")
    rows = np.loadtxt("cans.csv", delimiter=",", skiprows=1)[:, :2].tolist()
    assert (rows[:2], rows[17], rows[-1]) == ([[33, 33], [101, 33]], [67, 91.9], [1121, 739.8])
    pess.save(answer, "cans.dxf")
    drawn = pess.load("cans.dxf")
    assert (drawn.unit, drawn.container, drawn.gap) == ("mm", pess.Rectangle(1200, 800), 2)
    assert pess.verify(drawn).exactly_feasible


def test_a_tie_goes_to_the_regular_layout():
    answer = pess.fit(container="square", size=4, diameter=1)
    assert (answer.n, answer.in_regular_layout, answer.pattern["rows"]) == (16, 16, [[4] * 4])
    mixed = pess.fit(container="square", size=10, diameter=1)
    assert (mixed.n, mixed.in_regular_layout, mixed.pattern) == (106, 105, None)


@settings(max_examples=25)
@given(problems(complete=True, widest=6))
def test_a_regular_layout_follows_from_its_numbers(problem):
    answer = pess.fit(layout="regular", **problem)
    assert answer.in_plain_rows <= answer.n == answer.in_regular_layout <= answer.upper_bound
    assert exactly_feasible(answer.packing)
    check_pattern(answer)


@pytest.mark.parametrize("container", [PLATE, pess.Prism(PLATE, 2.9)], ids=str)
def test_regular_layouts_in_an_outline(container):
    answer = pess.fit(container=container, diameter=1, gap=0.1, layout="regular")
    assert pess.verify(answer).exactly_feasible and answer.n > answer.in_plain_rows
    check_pattern(answer)


def test_rings_fill_a_ring():
    answer = pess.fit(**RING | {"size": (12.01, 7.99)}, layout="regular")
    assert (answer.pattern["kind"], answer.pattern["counts"]) == ("rings", [34, 28])
    check_pattern(answer)


@settings(max_examples=25)
@given(
    problems(complete=True, widest=5) | st.sampled_from([{"container": PLATE}, RING]),
    st.sampled_from(["center", "corner"]),
    st.sampled_from(["densest", "regular"]),
    st.sampled_from([None, 2, 3]),
    st.sampled_from([".xyz", ".data", ".csv"]),
)
@pytest.mark.filterwarnings("ignore:.*no place for the")
def test_written_centres_are_feasible_as_rounded_and_moved(problem, origin, layout, places, kind):
    answer = pess.fit(**problem, layout=layout, origin=origin, decimals=places, time_limit=0)
    if answer.packing is None:
        assert places is not None and answer.n == 0
        return
    assert pess.verify(answer).exactly_feasible
    assert places is None or answer.packing.container == answer.container
    pess.save(answer, "centres.csv")
    texts = np.loadtxt("centres.csv", str, delimiter=",", skiprows=1, ndmin=2)[:, :-1]
    low = answer.container.bounds()[0] * (origin == "corner")
    size = np.abs(answer.container.bounds()).max()
    assert texts.astype(float) == pytest.approx(answer.packing.centers - low, abs=1e-10 * size)
    assert places is None or all(Decimal(x) == round(Decimal(x), places) for x in texts.flat)
    if answer.container.base is None and kind != ".csv":
        pess.save(answer, "moved" + kind)
        assert pess.verify("moved" + kind).exactly_feasible


def test_rounding_keeps_an_exact_grid_and_a_moved_outline():
    assert pess.fit(**PALLET, layout="regular", decimals=0).n == 221
    assert pess.fit(container="square", size=4, diameter=1, decimals=1).n == 16
    answer = pess.fit(container=PLATE, diameter=1, decimals=2, origin="corner", work=3_000_000)
    pess.save(answer, "cut.dxf")
    cut = pess.load("cut.dxf")
    assert (cut.n, cut.container.bounds()[0].tolist()) == (answer.n, [0, 0])
    assert pess.verify(cut).exactly_feasible and (cut.centers == cut.centers.round(2)).all()


@pytest.mark.parametrize(
    ("keywords", "cause"),
    [
        ({"layout": "tidy"}, "densest, regular"),
        ({"origin": "top"}, "'center' or 'corner'"),
        ({"size": None}, "give size="),
        ({"decimals": -1}, "decimals"),
        ({"decimals": 12}, "8 decimals at most"),
        ({"unit": "furlong"}, "mm, cm"),
        ({"sphere_radius": 2}, "not both"),
        ({"container": pess.Circle(9)}, "a container has its own"),
        ({"time_limit": 1, "work": 1}, "not both"),
    ],
)
def test_bad_arguments(keywords, cause):
    with pytest.raises(pess.InputError, match=cause):
        pess.fit(**PALLET | keywords)
