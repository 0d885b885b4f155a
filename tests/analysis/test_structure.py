"""Packings whose answers follow by hand, however they are turned, mirrored, scaled and shuffled."""

import itertools
import math

import freud
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.spatial.distance import pdist
from scipy.stats import ortho_group

import pess
from pess import Box, Circle, Cylinder, Rectangle
from pess.analysis.surroundings import KINDS, kinds_of
from pess.geometry.margins import certified, placed
from pess.geometry.problem import Problem
from pess.search.starts import lattices

GOLD = (1 + math.sqrt(5)) / 2
SIGNS = list(itertools.product((-1, 1), repeat=3))


def ring(count, radius, z=0.0, turn=0.0):
    angles = math.tau * (np.arange(count) + turn) / count
    return np.column_stack([radius * np.cos(angles), radius * np.sin(angles), np.full(count, z)])


def touching(points, container):
    return placed(np.array(points, float) * 2 / pdist(points).min(), Problem(container))


def grid(*counts):
    points = 2.0 * np.indices(counts).reshape(len(counts), -1).T - counts + 1
    return pess.Packing(
        points, container=(Box if counts[2:] else Rectangle)(*np.multiply(counts, 2))
    )


def antiprism(count):
    radius = 1 / math.sin(math.pi / count)
    z = math.sqrt(1 - (radius * math.sin(math.pi / 2 / count)) ** 2)
    return np.vstack([ring(count, radius, z), ring(count, radius, -z, 0.5)])


ICOSAHEDRON = [np.roll([0, a, b * GOLD], k) for a, b, _ in SIGNS[::2] for k in range(3)]
HEXAGON = pess.Polygon(ring(6, 2 + 2 / math.sqrt(3))[:, :2] + np.array([7, 3]))
BY_HAND = {
    "pair": (certified(ring(2, 1)), "D∞h", None, [2]),
    "triangle": (certified(ring(3, 1)), "D3h", 12, [3]),
    "tetrahedron": (
        certified(np.array([s for s in SIGNS if math.prod(s) > 0], float)),
        "Td",
        24,
        [4],
    ),
    "octahedron": (certified(np.vstack([np.eye(3), -np.eye(3)])), "Oh", 48, [6]),
    "antiprism": (certified(antiprism(4)), "D4d", 16, [8]),
    "icosahedron": (certified(np.array(ICOSAHEDRON)), "Ih", 120, [12]),
    "seven circles": (touching([[0, 0, 0], *ring(6, 2)], Circle()), "D6", 12, [1, 6]),
    "cube": (grid(3, 3, 3), "Oh", 48, [9, 9, 9]),
    "column": (grid(2, 2, 3), "D4h", 16, [4, 4, 4]),
    "row in a box": (grid(1, 1, 3), "D4h", 16, [1, 1, 1]),
    "rectangle": (grid(4, 3), "D2", 4, [4, 4, 4]),
    "diagonal": (touching([[-1, -1, -1], [1, 1, 1]], Box()), "D3d", 12, [1, 1]),
    "five-rings": (
        touching(antiprism(5), Cylinder(2 + 2 / math.sin(math.pi / 5) + 1e-12)),
        "D5d",
        20,
        [10],
    ),
    "hexagon": (
        pess.Packing(np.vstack([[0, 0], ring(6, 2)[:, :2]]) + np.array([7, 3]), container=HEXAGON),
        *("D6", 12, [1, 6]),
    ),
}


def disguised(packing, seed):
    """Only a round wall may be turned. All may be mirrored, scaled and shuffled."""
    random, container, centers = (
        np.random.default_rng(seed),
        packing.container,
        packing.centers.copy(),
    )
    if container.base is None and len(axes := list(container.walls[0])) > 1:
        centers[:, axes] = centers[:, axes] @ ortho_group.rvs(len(axes), random_state=random)
    elif container.base is None:
        centers *= random.choice([-1, 1], centers.shape[1])
    scale = 10 ** random.uniform(-3, 3)
    centers = random.permutation(centers) * scale
    return pess.Packing(centers, sphere_radius=scale, container=container.scaled(scale))


@pytest.mark.parametrize("name", BY_HAND)
@pytest.mark.parametrize("seed", range(3))
def test_symmetry_and_shells(name, seed):
    packing, *known = BY_HAND[name]
    report = pess.analyse(other := disguised(packing, seed))
    assert [report.point_group, report.symmetry_order, report.shells] == known
    assert report.jammed and not report.loose and pess.compare(packing, other).same_structure


@pytest.mark.parametrize(
    ("generators", "symbol"),
    [
        ("c3", "C3"),
        ("c3 v", "C3v"),
        ("c3 h", "C3h"),
        ("s4", "S4"),
        ("i", "Ci"),
        ("h", "Cs"),
        ("c3 x", "D3"),
        ("t x", "T"),
        ("t x i", "Th"),
        ("t c4", "O"),
    ],
)
def test_every_kind_of_group_has_its_symbol(generators, symbol):
    from pess.analysis.symmetry import _symbol

    def about_z(fold, z=1):
        c, s = math.cos(math.tau / fold), math.sin(math.tau / fold)
        return np.array([[c, s, 0], [-s, c, 0], [0, 0, z]])

    known = {"c3": about_z(3), "c4": about_z(4), "s4": about_z(4, -1), "i": -np.eye(3)}
    known |= {"v": np.diag([1, -1, 1]), "h": np.diag([1, 1, -1]), "x": np.diag([1, -1, -1])}
    known["t"], group = np.roll(np.eye(3), 1, 0), [np.eye(3)]
    for member in group:
        for product in (member @ known[name] for name in generators.split()):
            group += [product] * all(not np.allclose(product, old) for old in group)
    assert _symbol(np.array(group), False) == symbol


def test_the_catalogue_and_its_loose_items():
    assert pess.analyse(116).shells == [8, 32, 76]
    eight = pess.best(8, container="circle")
    report = pess.analyse(eight)
    assert (report.point_group, report.coordination) == ("D7", [1, 0, 7])
    (loose,), moved = report.loose, eight.centers.copy()
    assert sorted({*report.wall_contacts, loose}) == list(range(1, 9))
    assert all(
        math.dist(moved[i - 1], moved[j - 1]) == pytest.approx(2) for i, j in report.contact_pairs
    )
    moved[loose - 1] = 0.2, 0.1
    other = pess.Packing(moved, container=eight.container)
    assert pess.analyse(other).point_group == "D7" and pess.compare(eight, other)


def test_few_digits_keep_the_structure_and_its_symmetry():
    packing = pess.best(36)
    rough = pess.Packing(
        disguised(packing, 0).centers / disguised(packing, 0).sphere_radius, packing.radius
    )
    rough = pess.Packing(rough.centers.round(6), round(packing.radius + 2e-6, 6))
    assert pess.analyse(rough).point_group == pess.analyse(packing).point_group == "D3"
    assert pess.compare(rough, packing).size_difference == pytest.approx(0, abs=1e-5)
    assert pess.compare(rough, packing).same_structure


def test_what_overlaps_or_is_not_jammed_has_no_symmetry():
    twelve, floating = pess.best(12), certified(lattices.cut("fcc", 55))
    for packing, words in (
        (pess.Packing(twelve.centers * 0.97, twelve.radius), "overlaps by up to 0.06"),
        (pess.Packing(0 * twelve.centers, 3), "overlaps by up to 2"),
        (pess.Packing(twelve.centers * 1.01, 3), "not jammed"),
        (pess.Packing(floating.centers, floating.radius + 1), "not jammed"),
    ):
        report = pess.analyse(packing)
        assert (report.jammed, report.point_group, report.symmetry_order) == (False, None, None)
        assert words in report.notes[0]


@settings(max_examples=15)
@given(
    st.sampled_from(["sphere", "cube", "circle", "square"]), st.integers(1, 399), st.integers(0, 99)
)
def test_a_packing_is_itself_in_any_disguise_and_no_other(name, n, seed):
    packing = pess.best(n, container=name)
    same = pess.compare(packing, disguised(packing, seed))
    assert same and same.matching_share == 1 and abs(same.size_difference) < 1e-9
    other = pess.compare(packing, pess.best(n + 1, container=name))
    assert not other and other.size_difference > -1e-9


def test_two_structures_of_one_size_match_in_part():
    cubic = np.vstack(
        [ring(6, 2), ring(3, 2 / 3**0.5, 1.633, 0.25), ring(3, 2 / 3**0.5, -1.633, 0.75)]
    )
    hexagonal = cubic.copy()
    hexagonal[9:, :2] = cubic[6:9, :2]
    one, other = (
        touching([[0, 0, 0], *2 * p / np.linalg.norm(p, axis=1)[:, None]], pess.Sphere())
        for p in (cubic, hexagonal)
    )
    found = pess.compare(one, disguised(other, 1))
    assert not found and found.matching_share == pytest.approx(10 / 13)
    with pytest.raises(pess.InputError, match="spheres, and the second circles"):
        pess.compare(one, grid(2, 2))


def freud_order(points, degree):
    box = freud.box.Box.cube(500)
    order = freud.order.Steinhardt(degree).compute(
        (box, points), {"num_neighbors": 12, "exclude_ii": True}
    )
    return np.array(order.particle_order)


@pytest.mark.parametrize("structure", ["fcc", "hcp", "icosahedral", "decahedral"])
def test_local_structure_agrees_with_the_bond_order_of_freud(structure):
    points = lattices.cut(structure, 561)
    points = points + np.random.default_rng(0).normal(0, 0.01, points.shape)
    ideal = np.array([(0.191, 0.575), (0.097, 0.485), (0, 0.663)])
    orders = np.column_stack([freud_order(points, 4), freud_order(points, 6)])
    misses = np.abs(orders[:, None] - ideal).max(axis=2)
    inner = np.linalg.norm(points, axis=1) < 5.5
    theirs, ours = np.where(misses.min(axis=1) < 0.04, misses.argmin(axis=1), 3), kinds_of(points)
    assert (ours[inner] == theirs[inner]).all()
    assert structure.replace("decahedral", "hcp") in {KINDS[3][kind] for kind in ours[inner]}


def test_local_structure_in_the_plane():
    assert pess.analyse(grid(5, 4)).local_structure == {"hexagonal": 0, "square": 6, "other": 14}
    nineteen = pess.best(19, container="circle"), BY_HAND["seven circles"][0]
    assert [pess.analyse(each).local_structure["hexagonal"] for each in nineteen] == [1, 1]


@pytest.mark.parametrize("container", [pess.Sphere(), Cylinder(), Circle()], ids=str)
def test_a_round_profile_adds_up_to_the_density(container):
    packing = pess.solve(80, container=container, work=0, layout="random", seed=0).packing
    distance, porosity = map(np.array, pess.analyse(packing).porosity_profile.values())
    weights = (packing.radius - distance) ** (len(container.walls[0]) - 1)
    weights[0] /= 2
    assert np.average(1 - porosity, weights=weights) == pytest.approx(packing.density, abs=0.01)
    assert porosity[0] == pytest.approx(1, abs=1e-5)


def test_profiles_by_hand():
    distance, porosity = pess.analyse(grid(3, 3, 3)).porosity_profile.values()
    assert porosity == pytest.approx([1 - math.pi / 4 * (1 - (x % 2 - 1) ** 2) for x in distance])
    disc = pess.Polygon([(-9, 0, 1), (9, 0, 1)])
    for plain, outlined in ((Circle(18), disc), (Cylinder(18, 6), pess.Prism(disc, 6))):
        packing = pess.fit(container=plain, time_limit=0).packing
        profiles = (
            pess.analyse(pess.Packing(packing.centers, container=c)) for c in (plain, outlined)
        )
        round_one, flattened = (np.array(p.porosity_profile["porosity"][1:70]) for p in profiles)
        assert np.abs(round_one - flattened).mean() < 0.005
