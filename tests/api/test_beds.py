import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import pess
from helpers import as_asked, exactly_feasible, problems

RING = pess.Polygon([(-7, 0, 1), (7, 0, 1)], [[(-2, 0, 1), (2, 0, 1)]])


def test_a_bed_is_as_dense_as_real_ones_disordered_and_layered_at_the_wall():
    bed = pess.fit(container="cylinder", size=(20, 20), diameter=1, layout="random", seed=0)
    report = pess.analyse(bed)
    assert 0.58 < bed.density < 0.63 and report.local_structure["other"] > 0.98 * bed.n
    assert pess.verify(bed).exactly_feasible and bed.packing.container == bed.container
    first, between, second, far = np.interp([0.5, 1, 1.4, 6], *report.porosity_profile.values())
    assert first < second < 0.33 < far < 0.42 < between


@settings(max_examples=15)
@given(problems(), st.integers(1, 30))
def test_solve_gives_a_feasible_bed_that_replays(problem, n):
    result = pess.solve(n, layout="random", seed=n, **problem)
    assert exactly_feasible(result.packing) and as_asked(result.packing, problem["container"])
    pess.save(result, "bed.json")
    assert pess.replay("bed.json")


@settings(max_examples=15)
@given(
    problems(complete=True, widest=6)
    | st.sampled_from([{"container": RING}, {"container": pess.Prism(RING, 5)}])
)
def test_fit_gives_a_feasible_bed_that_replays(problem):
    bed = pess.fit(layout="random", seed=1, **problem)
    assert 0 < bed.n <= bed.upper_bound and pess.verify(bed).exactly_feasible
    pess.save(bed, "bed.json")
    assert pess.replay("bed.json")


def test_a_small_bed_jams_and_seeds_differ():
    one, other = (pess.solve(150, layout="random", seed=seed) for seed in (0, 1))
    assert (
        one.stop_reason == "compressed" and one.loose_spheres < 30 and not pess.compare(one, other)
    )


@pytest.mark.parametrize("density", [0.1, 0.45, 0.55])
def test_a_looser_bed_has_the_density_that_was_asked_for(density):
    keywords = {"layout": "random", "density": density, "seed": 0, "diameter": 1}
    solved = pess.solve(900, container="cylinder", size=(10, None), **keywords)
    fitted = pess.fit(container=pess.Prism(RING, 9), **keywords)
    assert solved.packing.density == pytest.approx(density, rel=1e-9)
    assert fitted.density == pytest.approx(density, abs=1e-3)
    assert all(pess.verify(bed).exactly_feasible and pess.replay(bed) for bed in (solved, fitted))


def test_the_report_says_that_circles_crystallise():
    bed = pess.solve(400, container="circle", layout="random", seed=0)
    assert any("crystallise" in note for note in pess.analyse(bed).notes)


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda: pess.solve(500, layout="random", density=0.66), "0.66 cannot be reached without"),
        (lambda: pess.fit(9, layout="random", density=0.66), r"jams at about 0\.5"),
        (lambda: pess.fit(9, density=0.5), "--layout random"),
        (lambda: pess.fit(90, layout="random"), "up to 100,000"),
        (lambda: pess.solve(9, layout="random", method="sed"), "takes no method"),
        (lambda: pess.solve(9, method="random"), "'auto' or 'sed'"),
        (lambda: pess.solve(9, layout="regular"), "densest, random"),
    ],
)
def test_bad_arguments(call, cause):
    with pytest.raises(pess.InputError, match=cause):
        call()


@pytest.mark.parametrize(
    ("n", "container", "least"),
    [
        (1500, pess.Cylinder(2.5), 0.49),
        (1000, pess.Box(3, 3), 0.49),
        (800, pess.Rectangle(None, 4.3), 0.72),
        (60, pess.Cylinder(8), 0.38),
        (170, pess.Prism(RING), 0.38),
    ],
    ids=str,
)
def test_long_and_flat_beds_are_compressed_too(n, container, least):
    bed = pess.solve(n, container=container, diameter=1, layout="random", seed=0)
    assert bed.packing.density > least and pess.verify(bed).exactly_feasible
