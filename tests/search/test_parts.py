"""The parts of the default search, each alone."""

import numpy as np
import pytest
from scipy.spatial import cKDTree
from scipy.spatial.distance import pdist

import pess
from helpers import layout
from pess.core import Meter, Random
from pess.geometry.margins import certified
from pess.geometry.problem import Problem
from pess.search.auto.founding import Founder, anneal, found_many
from pess.search.auto.hopping import hop
from pess.search.auto.moves import GENTLE_MOVES, Mover, moves_for
from pess.search.auto.population import Population, ranked
from pess.search.auto.recipes import Cut
from pess.search.auto.roaming import roam
from pess.search.auto.scatter import Scatter, groups_of
from pess.search.auto.settings import AutoSettings
from pess.search.auto.twins import hop_gently, rattle, temper
from pess.search.polish import DRAFT_COST, Polisher, draft
from pess.search.quench import Basin, Quencher
from pess.search.space import Space
from pess.search.starts import lattices
from pess.search.starts.groups import point_group
from pess.search.starts.resize import resized


def quenched(n, seed=0):
    return Quencher(Space(n), AutoSettings.pressure, Meter())(*layout(n, seed))


def polished(basin, to_beat=np.inf):
    return Polisher(Space(len(basin.centers)), 10**9, Meter())(basin.centers, basin.radius, to_beat)


@pytest.mark.parametrize(
    ("group", "order"),
    [("C5", 5), ("D3", 6), ("S4", 4), ("S10", 10), ("T", 12), ("O", 24), ("I", 60)],
)
def test_point_groups_have_their_orders(group, order):
    matrices = point_group(group).matrices
    assert len(matrices) == order
    assert np.allclose(matrices @ matrices.transpose(0, 2, 1), np.eye(3), atol=1e-8)


@pytest.mark.parametrize("structure", ["fcc", "fcc upright", "hcp", "icosahedral", "decahedral"])
@pytest.mark.parametrize("n", [5, 400])
def test_cuts_are_packings(structure, n):
    centers = lattices.cut(structure, n, np.array([1.4, -1.5, 1.2]))
    assert len(centers) == n
    assert pdist(centers).min() == pytest.approx(2, abs=1e-9)
    assert np.linalg.norm(centers, axis=1).max() < (n / 0.66) ** (1 / 3) + 0.7


@pytest.mark.parametrize(("structure", "group", "center"), lattices.SYMMETRIC_CUTS)
def test_symmetric_cuts_unfold_to_sites_of_their_crystal(structure, group, center):
    start = Cut(structure, group, center, 20.0).layout(Space(300), Random(0), Meter())
    unfolded = (start.centers @ start.orbits.matrices.transpose(0, 2, 1))[start.orbits.images]
    distances, sites = cKDTree(lattices.cut(structure, 500, np.array(center))).query(unfolded)
    assert distances.max() < 1e-6
    assert len(set(sites)) == len(unfolded) == pytest.approx(300, abs=7)


def test_a_searched_centre_is_tighter_than_a_site():
    center = lattices.tightest_center("fcc", 38, 30, Random(0), Meter())
    assert np.linalg.norm(lattices.cut("fcc", 38, center), axis=1).max() == pytest.approx(10**0.5)


@pytest.mark.parametrize("n", [36, 40, 45])
def test_resizing(n):
    basin = quenched(40)
    centers = resized(basin.centers, basin.radius, Space(n), Random(0), Meter())
    assert len(centers) == n
    assert pdist(centers).min() > 0.8


@pytest.mark.parametrize("move", moves_for(Space(60), heat=True) | GENTLE_MOVES)
def test_moves_give_a_new_layout_and_leave_the_basin_alone(move):
    basin = quenched(60)
    before = basin.centers.copy()
    centers, radius = move(basin, Mover(Space(60), {}, Random(1), Meter()))
    assert centers.shape == (60, 3)
    assert np.abs(centers - before).max() > 0.01
    assert radius == pytest.approx(basin.radius, abs=0.3)
    assert np.array_equal(basin.centers, before)


def test_a_quench_keeps_to_its_ceiling():
    basin = quenched(50)
    assert (
        Quencher(Space(50), AutoSettings.pressure, Meter())(*layout(50), basin.enthalpy - 0.01)
        is None
    )


def test_annealing_and_hopping_beat_a_plain_quench():
    plain, random = quenched(120), Random(0)
    start = Scatter("C1", 0, (), 120).layout(Space(120), random, Meter())
    annealed = anneal(start, Space(120), 20_000, AutoSettings.pressure, random, Meter())
    hopped = hop(plain, 10_000_000, Space(120), AutoSettings(), random, Meter())
    assert max(annealed.enthalpy, hopped.enthalpy) < plain.enthalpy - 0.01


def test_roaming_beats_plain_quenches():
    (found,) = roam(Space(60), 3_000_000, AutoSettings.pressure, Random(0), Meter())
    assert found.basin.enthalpy < min(quenched(60, seed).enthalpy for seed in range(5))


def test_roaming_without_work_founds_nothing():
    assert roam(Space(60), 0, AutoSettings.pressure, Random(0), Meter()) == []


def test_a_draft_is_feasible_and_nearly_jammed_for_little_work():
    random, meter = Random(0), Meter()
    start = Scatter.plain(200).layout(Space(200), random, Meter())
    basin = anneal(start, Space(200), 20_000, AutoSettings.pressure, random, Meter())
    drafted = draft(Space(200), basin, meter)
    assert pess.verify(certified(drafted.centers))
    assert drafted.radius == pytest.approx(polished(basin).radius, abs=2e-3)
    assert meter.used < 2 * DRAFT_COST * 200


def test_thousands_of_spheres_are_mostly_cut_from_fcc():
    def share(n):
        random = Random(0)
        return np.mean(["fcc" in Cut.drawn_symmetric(n, random).structure for _ in range(200)])

    assert share(300) < 0.6 and share(20_000) > 0.9


def test_thousands_of_spheres_get_many_short_anneals():
    history = [], None, 200_000_000, 10**10
    assert len(found_many(Space(3000), *history, AutoSettings(), Random(0), Meter())) >= 4


@pytest.mark.parametrize("walk", [hop_gently, rattle, temper])
def test_a_walk_among_twins_improves_the_true_radius(walk):
    start = polished(quenched(40))
    walked = walk(start, 20_000_000, Space(40), Random(0), Meter())
    assert walked.radius < start.radius - 1e-4
    assert pess.verify(certified(walked.centers)).loose_spheres < 10


@pytest.mark.parametrize(
    ("container", "has", "lacks"),
    [
        (pess.Box(), "C3xyz", "C3"),
        (pess.Box(9, 9, None), "C4", "C3xyz"),
        (pess.Box(9, 7, None), "D2", "C4"),
        (pess.Box(2, None, None), "C2x", "C2xy"),
        (pess.Cylinder(7, None), "S10", "T"),
        (pess.Circle(), "C6", "S2"),
        (pess.Rectangle(), "C2xy", "C3"),
    ],
    ids=str,
)
def test_symmetric_layouts_unfold_inside_their_container(container, has, lacks):
    space, random = Space.of(80, Problem.checked(container, 1, 0, 0)), Random(0)
    assert has in groups_of(space) and lacks not in groups_of(space)
    for _ in range(40):
        start = Scatter.drawn(space, random).layout(space, random, Meter())
        unfolded = (start.centers @ start.orbits.matrices.transpose(0, 2, 1))[start.orbits.images]
        assert 79 <= len(unfolded) <= 83
        for axes, room in zip(space.axes, space.rooms_at(start.radius), strict=True):
            assert np.linalg.norm(unfolded[:, axes], axis=1).max() < room + 1e-6


@pytest.mark.parametrize(("n", "exact"), [(6, 1 + 2**0.5), (13, 3), (38, 1 + 10**0.5)])
def test_polish_reaches_round_off_with_redundant_contacts(n, exact):
    center = lattices.tightest_center("fcc", n, 4, Random(0), Meter())
    centers = lattices.cut("fcc", n, center) + Random(0).in_cube(n, 1e-3)
    radius = Polisher(Space(n), 10**9, Meter())(centers, exact).radius
    # The 38 of the crystal can still settle a little.
    assert radius <= exact + 1e-12 and radius == pytest.approx(exact, abs=1e-12 if n < 38 else 0.01)


def test_polish_jams_a_packing_with_loose_spheres():
    basin = quenched(90)
    jammed = polished(basin)
    verdict = pess.verify(certified(jammed.centers))
    assert basin.enthalpy < jammed.radius == pytest.approx(basin.estimate, abs=5e-3)
    assert verdict.loose_spheres > 0
    # Three for each held sphere and one for the radius, less the three rotations.
    assert verdict.contacts >= 3 * (90 - verdict.loose_spheres) - 2
    assert polished(basin, jammed.radius - 1e-3) is None


def founder(radius):
    return Founder(Basin(np.zeros((1, 3)), radius, 0.0, np.zeros(1)), radius)


def climb_all(population, gain):
    """Let lines climb until none may. Return the work that went to each first radius."""
    work = {}
    while line := population.next_to_climb():
        first = round(line.basin.radius % 1, 6)
        work[first] = work.get(first, 0) + 1
        population.update(line, 1, line.basin._replace(radius=line.basin.radius - gain))
    return work


def test_twins_count_once_and_the_best_recipes_are_proven():
    population = Population(1)
    population.welcome([founder(5.2), founder(5.1), founder(5.1), founder(5.0)])
    assert (
        [line.basin.radius for line in ranked([population])] == population.proven == [5, 5.1, 5.2]
    )


def test_each_rung_gives_more_work_to_fewer_lines():
    population = Population(1)
    population.welcome([founder(9 + k / 100) for k in range(25)])
    work = climb_all(population, 0)
    assert list(work.values()) == [13, 4, 1, 1, 1, 1, 1] and list(work) == sorted(work)


def test_a_newcomer_climbs_though_older_lines_are_far_better_by_now():
    population = Population(1)
    population.welcome([founder(20 + k / 100) for k in range(100)])
    climb_all(population, 1)
    population.welcome([founder(20.005)])
    assert ranked([population])[12].basin.radius < 20
    assert climb_all(population, 1)[0.005] >= 13
