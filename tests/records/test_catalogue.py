import itertools

import pytest

import pess
from helpers import exactly_feasible
from pess.records import catalogue


@pytest.mark.parametrize("part", range(8))
def test_every_entry_is_exactly_feasible_and_jammed(part):
    for n in range(1 + part, 1001, 8):
        packing = pess.best(n)
        assert packing.n == n
        verdict = pess.verify(packing)
        assert verdict.exactly_feasible, n
        assert n == 1 or verdict.loose_spheres <= n / 2, n


def test_the_radius_never_falls():
    radii = catalogue.radii()
    assert list(radii) == list(range(1, 1001))
    assert all(a <= b for a, b in itertools.pairwise(radii.values()))


def test_it_is_small_and_says_how_each_entry_was_found():
    assert sum(path.stat().st_size for path in catalogue.FOLDER.iterdir()) < 15_000_000
    for found in map(catalogue.provenance, range(1, 1001)):
        assert found["method"] in ("auto", "sed", "closed form", "removal")
        assert found["seed"] is not None or found["start_n"] is not None


@pytest.mark.parametrize("n", [1, 2, 13, 150, 1000])
@pytest.mark.parametrize("sphere_radius", [1, 0.1, 3e-7])
def test_any_units(n, sphere_radius):
    packing = pess.best(n, sphere_radius=sphere_radius)
    assert exactly_feasible(packing)
    assert packing.radius == pytest.approx(sphere_radius * pess.best(n).radius, 1e-12, 0)


def test_past_its_end_it_points_to_solve():
    with pytest.raises(pess.InputError, match="pess solve 1001"):
        pess.best(1001)
