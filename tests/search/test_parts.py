"""The parts of the default search, each alone."""

import numpy as np
import pytest
from scipy.spatial import cKDTree
from scipy.spatial.distance import pdist

import pess
from helpers import layout, slice_of
from pess.core import Meter, Random
from pess.geometry.margins import certified
from pess.geometry.problem import Problem
from pess.search.auto.crystals import Cut
from pess.search.auto.hopping import Walk, hop
from pess.search.auto.moves import MOVES
from pess.search.auto.refining import REFINEMENTS, refine
from pess.search.auto.scatter import Scatter, groups_of
from pess.search.auto.settings import AutoSettings
from pess.search.auto.starting import annealed, make_starts, starts_for
from pess.search.auto.tuning import Tuning
from pess.search.outline_space import space_for
from pess.search.polish import DECOMPRESSION_COST, Polisher, decompress
from pess.search.quench import Quencher
from pess.search.space import Space
from pess.search.starts import lattices
from pess.search.starts.groups import point_group
from pess.search.starts.resize import kept, resized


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
    start = next(Cut(structure, group, center).layouts(slice_of(Space(300))))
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


def test_kept_spheres_stay_in_their_rows():
    rows = np.arange(6.0)[:, None] * np.ones(3)
    assert kept(rows, np.array([0, 9, 1, 2, 8, 3]), 4)[:, 0].tolist() == [0, 5, 2, 3]


@pytest.mark.parametrize("move", MOVES)
def test_moves_give_a_new_layout_and_leave_the_basin_alone(move):
    basin = quenched(60)
    before = basin.centers.copy()
    centers, radius = MOVES[move].make(basin, slice_of(Space(60), 1))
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


def test_a_basin_above_the_bar_is_found_roughly_for_less_work():
    exact, rough = Meter(), Meter()
    basin = Quencher(Space(150), AutoSettings.pressure, exact)(*layout(150))
    quench = Quencher(Space(150), AutoSettings.pressure, rough)
    found = quench(*layout(150), bar=basin.enthalpy - 0.1, precision=1e-4)
    assert basin.enthalpy < found.enthalpy < basin.enthalpy + 0.05 and rough.used < exact.used
    assert quench(*layout(150), bar=basin.enthalpy + 0.1, precision=1e-3).enthalpy == basin.enthalpy


def annealed_fluid(n):
    work = slice_of(Space(n))
    return work.quench(*annealed(Scatter.drawn("C1", work.space, work), 20_000, work))


def test_annealing_beats_a_plain_quench():
    assert annealed_fluid(120).enthalpy < quenched(120).enthalpy - 0.01


def test_hopping_gains_what_its_ledger_says():
    plain, work = quenched(120), slice_of(Space(120))
    walk = hop(Walk(plain, plain), dict.fromkeys(MOVES, 1.0), work)
    gain = plain.estimate - walk.best.estimate
    assert gain > 0.01
    assert sum(account.earned for account in work.ledger.values()) == pytest.approx(gain, abs=1e-3)
    assert sum(account.work for account in work.ledger.values()) > 0.95 * work.meter.used


def test_a_quick_decompression_is_feasible_and_nearly_jammed_for_little_work():
    basin, meter = annealed_fluid(200), Meter()
    found = decompress(Space(200), basin, meter)
    assert pess.verify(certified(found.centers))
    assert found.radius == pytest.approx(polished(basin).radius, abs=2e-3)
    assert meter.used < 2 * DECOMPRESSION_COST * 200


def shares_of_starts(space, **settings):
    kinds = starts_for(space, AutoSettings(**settings), Tuning.of(space))
    return {name: kind.share for name, kind in kinds.items()}


def test_thousands_of_spheres_are_mostly_cut_from_fcc():
    def share(n):
        shares = shares_of_starts(Space(n))
        return sum(share for name, share in shares.items() if "fcc" in name) / sum(shares.values())

    assert share(300) < 0.3 and share(20_000) > 0.9


@pytest.mark.parametrize(("switch", "word"), [("symmetry", "under"), ("lattices", "cut")])
def test_a_switch_takes_out_its_starts(switch, word):
    assert any(word in name for name in shares_of_starts(Space(99)))
    assert not any(word in name for name in shares_of_starts(Space(99), **{switch: False}))


@pytest.mark.parametrize(
    "container",
    [
        pess.Sphere(),
        pess.Box(9, 7, None),
        pess.Cylinder(),
        pess.Rectangle(),
        pess.Polygon([(0, 0), (4, 0), (4, 2), (2, 2), (2, 4), (0, 4)]),
    ],
    ids=lambda container: type(container).__name__,
)
def test_every_kind_of_start_gives_a_dense_basin(container):
    radius = None if container.base else 1
    space = space_for(
        70, pess.solve(70, container=container, sphere_radius=radius, work=0)._problem
    )
    kinds = starts_for(space, AutoSettings(), Tuning.of(space))
    for name in kinds:
        start, *_ = make_starts(kinds, {name: 1.0}, 0, slice_of(space, size=300_000))
        assert start.basin.centers.shape == (70, 3)
        assert start.basin.estimate < 1.2 * space.rough_radius, name


def test_thousands_of_spheres_get_many_short_anneals():
    space = Space(3000)
    kinds, work = starts_for(space, AutoSettings(), Tuning.of(space)), slice_of(space, 0, 2 * 10**8)
    assert len(make_starts(kinds, shares_of_starts(space), 10**10, work)) >= 3


@pytest.mark.parametrize("name", REFINEMENTS)
def test_a_refinement_improves_the_true_radius(name):
    start = polished(quenched(40))
    walked = refine(start, {name: 1.0}, slice_of(Space(40), size=20_000_000))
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
    work = slice_of(space := Space.of(80, Problem.checked(container, 1, 0, 0)))
    assert has in groups_of(space) and lacks not in groups_of(space)
    for group in 4 * groups_of(space):
        start = next(Scatter.drawn(group, space, work).layouts(work))
        unfolded = (start.centers @ start.orbits.matrices.transpose(0, 2, 1))[start.orbits.images]
        assert 78 <= len(unfolded) <= 81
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
