import dataclasses
import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import pess
from helpers import as_asked, exactly_feasible, problems
from pess import Box, Circle, Cylinder, Rectangle, Sphere


@settings(max_examples=60)
@given(problems(), st.integers(1, 40), st.sampled_from(["auto", "sed"]), st.integers(0, 3_000_000))
def test_every_result_is_exactly_feasible_and_as_asked(problem, n, method, work):
    result = pess.solve(n, method=method, work=work, seed=work, workers=1, **problem)
    assert result.packing.centers.shape == (n, problem["container"].dimensions())
    assert exactly_feasible(result.packing) and pess.verify(result).exactly_feasible
    assert as_asked(result.packing, problem["container"])


@pytest.mark.parametrize(
    "container", [Cylinder(4.37), Box(3.3, 3.7), Rectangle(None, 5.13)], ids=str
)
def test_fixed_extents_with_slack_come_back_as_asked(container):
    for n in range(20, 60, 4):
        found = pess.solve(n, container=container, diameter=1, work=4_000_000, seed=n).packing
        assert all(
            a in (None, b) for a, b in zip(container.size, found.container.size, strict=True)
        )


def test_a_zigzag_is_held_by_its_ends():
    result = pess.solve(5, container="cylinder", size=(16, None), diameter=10, work=10**6, seed=0)
    assert (result.size, result.loose_spheres) == (pytest.approx(42), 0)


@settings(max_examples=50)
@given(problems(complete=True, widest=7))
def test_every_fit_is_exactly_feasible_and_within_its_bounds(problem):
    answer = pess.fit(time_limit=0, **problem)
    assert answer.in_plain_rows <= answer.n == answer.packing.n <= answer.upper_bound
    assert exactly_feasible(answer.packing)
    assert as_asked(answer.packing, problem["container"])


@pytest.mark.parametrize(
    ("n", "container", "size"),
    [
        (5, Circle(), 1 + 1 / math.sin(math.pi / 5)),
        (19, Circle(), 1 + math.sqrt(2) + math.sqrt(6)),
        (5, Rectangle(), 1 + math.sqrt(2)),
        (7, Rectangle(), 1 + 1 / (4 - 2 * math.sqrt(3))),
        (14, Box(), 1 + math.sqrt(2)),
        (5, Box(), 1 + 2 / math.sqrt(5)),
        (19, Cylinder(None, 1), 1 + math.sqrt(2) + math.sqrt(6)),
        (9, Cylinder(1.6), 1 + 8 * 0.8),
        (12, Cylinder(2), 1 + 5 / math.sqrt(2)),
        (18, Box(3, 3), 2),
    ],
    ids=str,
)
@pytest.mark.parametrize("method", ["auto", "sed"])
def test_known_sizes_are_reached(method, n, container, size):
    parameters = {"s_iter": 20, "screening": True} if method == "sed" else {}
    arguments = {"method": method, "parameters": parameters, "work": 10**9, "seed": 0, "workers": 1}
    result = pess.solve(n, container=container, sphere_radius=0.5, target=size + 1e-9, **arguments)
    assert result.stop_reason == "target"
    assert result.size == pytest.approx(size, abs=2e-9)


@pytest.mark.parametrize(
    ("container", "least", "plain"),
    [
        (Rectangle(5, 8), 41, 40),
        (Rectangle(10, 10), 106, 100),
        (Box(10, 10, 1), 106, 100),
        (Box(100, 100, 100), 1_396_070, 10**6),
        (Cylinder(1.6, 81), 101, 81),
        (Cylinder(2, 11), 30, 22),
        (Rectangle(10_000, 1), 10_000, 10_000),
        (Box(1e12, 1e12, 1e12), 141 * 10**34, pytest.approx(1e36)),
        (Rectangle(0.99, 8), 0, 0),
    ],
    ids=str,
)
def test_stackings_hold_the_known_counts(container, least, plain):
    answer = pess.fit(container=container, sphere_radius=0.5, time_limit=0)
    assert least <= answer.n <= answer.upper_bound
    assert answer.in_plain_rows == plain
    assert (answer.packing is None) == (not 0 < answer.n <= 10**6)


def test_a_zigzag_is_proven_and_needs_no_search():
    answer = pess.fit(container=Cylinder(1.6, 81), sphere_radius=0.5, time_limit=1000)
    assert answer.n == answer.upper_bound == 101


def test_the_search_finds_more_than_any_stacking(monkeypatch):
    monkeypatch.setattr("pess.records.catalogue.radii", lambda _: {})
    progress = []
    answer = pess.fit(
        container=Circle(10),
        sphere_radius=0.5,
        time_limit=1000,
        seed=0,
        callback=lambda p: progress.append(p) or p.result().packing.n > 80,
    )
    assert (answer.n, answer.source, answer.interrupted) == (80, "search", True)
    assert answer.packing.container == Circle(10)
    assert exactly_feasible(answer.packing)


def test_an_extent_comes_back_larger_only_where_rounding_needs_it():
    roomy = pess.fit(container=Rectangle(1.23, 0.77), sphere_radius=0.05, time_limit=0)
    assert roomy.packing.container == roomy.container
    exact = pess.fit(container=Rectangle(0.7, 0.1), sphere_radius=0.05, time_limit=0)
    assert exact.n == 7 and exact.packing.container.x > 0.7
    assert pess.fit(container=Rectangle(6.99999999999, 1), sphere_radius=0.5).n == 6


def test_gaps_are_kept_in_a_sphere_too():
    gaps = {"gap": 1, "wall_gap": 0.25}
    radius = 1.5 * 3 - 0.5 + 0.25
    assert pess.best(13, **gaps).radius == pytest.approx(radius)
    assert pess.solve(13, target=radius, work=10**9, seed=0, **gaps).size == pytest.approx(
        2 * radius
    )
    assert pess.fit(radius, **gaps).n == 13
    assert pess.verify(pess.best(13, **gaps)).gap_to_best_known == pytest.approx(0, abs=1e-9)
    verdict = pess.verify(dataclasses.replace(pess.best(13), **gaps))
    assert (verdict.pair_overlap, verdict.wall_overlap) == pytest.approx((1, 0.25))


@pytest.mark.parametrize("container", [Box(5, 5.5), Circle(), Cylinder(4.6)], ids=str)
@pytest.mark.parametrize("method", ["auto", "sed"])
def test_runs_replay_from_their_files_on_any_workers(container, method):
    result = pess.solve(30, container=container, gap=0.1, method=method, time_limit=0.3, workers=2)
    pess.save(result, "r.json")
    replay = pess.replay("r.json", workers=1)
    assert replay.matches and replay.stored == result


@pytest.mark.parametrize("container", [Box(7, 6.5), Rectangle()], ids=str)
def test_a_start_never_gets_worse_and_may_have_another_size(container):
    good = pess.solve(30, container=container, work=10_000_000, seed=0)
    pess.save(good, "start.xyz")
    again = pess.solve(30, container=container, start="start.xyz", work=0)
    assert again.size <= good.size < pess.solve(30, container=container, work=0, method="sed").size
    more = pess.solve(31, container=container, start=good.packing.centers, work=3_000_000, seed=0)
    assert exactly_feasible(more.packing) and pess.replay(more)


@pytest.mark.parametrize("container", [Cylinder(4.4), Rectangle(None, 7)], ids=str)
def test_a_long_tube_or_strip(container):
    result = pess.solve(100_000, container=container, work=1_000_000, seed=0)
    assert result.size > 7000 * 4.4 and result.packing.density > 0.45
    assert pess.verify(result).exactly_feasible and as_asked(result.packing, container)


def test_contacts_between_flat_walls():
    grid = 2.0 * np.indices((3, 3)).reshape(2, -1).T - 2
    verdict = pess.verify(pess.Packing(grid, container=Rectangle(6, 6)))
    assert (verdict.contacts, verdict.loose_spheres) == (12 + 12, 0)
    assert verdict.mean_contacts == pytest.approx(24 / 9)
    tight = pess.verify(pess.Packing(grid, container=Rectangle(6, 5.5)))
    assert (tight.wall_overlap, tight.feasible_container) == (0.25, Rectangle(6, 6))
    assert pess.verify(pess.Packing(grid, container=Rectangle(9, 9))).loose_spheres == 9


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda: Box(1, 0, 1), "the box's y must be positive"),
        (lambda: Cylinder(math.inf), "finite"),
        (lambda: Circle("3"), "must be a number"),
        (lambda: pess.solve(5, container=Box(4, 4, 4)), "auto"),
        (lambda: pess.solve(5, container=Sphere(9)), "auto"),
        (lambda: pess.solve(5, container=Box(1.9, 4)), "x of 1.9 holds nothing"),
        (lambda: pess.solve(5, container="ball"), "cube, square.*not 'ball'"),
        (lambda: pess.solve(5, container=3), "pess.Box"),
        (lambda: pess.solve(5, gap=-1), "gap"),
        (
            lambda: pess.solve(5, container=Box(), start=pess.solve(5, container=Circle(), work=0)),
            "circles",
        ),
        (lambda: pess.fit(container=Box(4, 4)), "needs a number for its z"),
        (lambda: pess.fit(3, container=Sphere(6)), "not both"),
        (lambda: pess.Packing([[0, 0]], container=Box(2, 2, 2)), r"shape \(n, 3\)"),
    ],
)
def test_bad_arguments(call, cause):
    with pytest.raises(pess.InputError, match=cause):
        call()


def test_a_name_and_a_diameter_work_everywhere():
    keywords = {"container": "square", "diameter": 3}
    pess.campaign("c", [4], work=1_000_000, workers=1, **keywords)
    solved, stored = pess.solve(4, work=1_000_000, **keywords), pess.load("c/best/4.json")
    pess.save(solved, "centres.npy")
    for packing in (
        solved.packing,
        pess.best(4, **keywords),
        stored,
        pess.load("centres.npy", **keywords),
    ):
        assert (packing.sphere_radius, packing.container.size) == (1.5, pytest.approx((6, 6)))
    assert pess.fit(size=6, **keywords).n == 4
