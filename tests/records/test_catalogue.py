import itertools
import zipfile

import pytest

import pess
from common.standing import is_jammed
from helpers import exactly_feasible
from pess.cli import main
from pess.records import catalogue
from pess.records.families import FAMILIES, SPHERE
from pess.records.tables import packomania

families = pytest.mark.parametrize("family", FAMILIES, ids=lambda family: family.name)
OTHERS = [family for family in FAMILIES if family != SPHERE]


@families
@pytest.mark.parametrize("part", range(8))
def test_every_entry_is_exactly_feasible_and_jammed(family, part):
    for n in range(1 + part, family.last + 1, 8):
        packing = pess.best(n, container=family.container)
        assert packing.n == n
        assert pess.verify(packing).exactly_feasible and is_jammed(packing), n


@families
def test_the_size_never_falls_and_the_table_covers_it(family):
    radii = catalogue.radii(family)
    assert list(radii) == list(packomania(family)) == list(range(1, family.last + 1))
    assert all(a <= b for a, b in itertools.pairwise(radii.values()))
    assert all(abs(radii[n] / known - 1) < 0.01 for n, known in packomania(family).items())


def test_it_is_small():
    assert sum(path.stat().st_size for path in catalogue.FOLDER.rglob("*.*")) < 18_000_000


@families
def test_it_says_how_each_entry_was_found(family):
    for n in catalogue.radii(family):
        found = catalogue.details(pess.best(n, container=family.container))["found_by"]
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


@pytest.mark.parametrize(
    ("container", "n", "size"),
    [(pess.Box(), 8, 4), (pess.Circle(), 7, 6), (pess.Rectangle(), 5, 2 + 8**0.5)],
)
def test_other_containers_in_any_units_and_with_gaps(container, n, size):
    packing = pess.best(n, container=container, sphere_radius=0.1)
    assert exactly_feasible(packing) and packing.container.size[0] == pytest.approx(size / 10)
    spaced = pess.best(n, container=container, gap=2, wall_gap=1)
    assert pess.verify(spaced) and spaced.container.size[0] == pytest.approx(2 * size)


@pytest.mark.parametrize("container", [pess.Cylinder(), pess.Box(5, 5, None)])
def test_the_rest_have_no_catalogue(container):
    with pytest.raises(pess.InputError, match="the cube, the circle and the square, and not"):
        pess.best(9, container=container)


@pytest.mark.parametrize("family", OTHERS, ids=lambda family: family.name)
def test_fit_gaps_and_commands_use_each_catalogue(family, capsys):
    packing = pess.best(97, container=family.container)
    answer = pess.fit(container=packing.container)
    assert answer.n >= 97 and answer.source == "catalogue" and pess.verify(answer.packing)
    gap = 2 * (packing.radius - packomania(family)[97])
    assert pess.verify(packing).gap_to_best_known == pytest.approx(gap, abs=1e-11)
    assert main(["best", "97", "--container", family.name]) == 0
    assert f"table of {family.date}" in capsys.readouterr().out
    assert main(["solve", "97", "--container", family.name, "--work", "0"]) == 0
    assert f"`pess best 97 --container {family.name}`" in capsys.readouterr().out
    assert main(["best", "401", "--container", family.name]) == 2
    assert f"pess solve 401 --container {family.name}" in capsys.readouterr().err


def test_the_cubes_gains_are_exported_under_its_code():
    sizes = pess.save_records("cube.zip", author="A. Author", container=pess.Box())
    with zipfile.ZipFile("cube.zip") as archive:
        path = archive.extract(f"scu{sizes[-1]}.pck")
    verdict = pess.verify(pess.load(path, container=pess.Box()))
    assert verdict.n == sizes[-1] and verdict.gap_to_best_known < -1e-6
