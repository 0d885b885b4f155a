"""Eight replicas in the lanes, against the minimiser's energy and against one another."""

import numpy as np
import pytest

import pess
from helpers import layout, slice_of
from pess.core import Meter, Random, replicas, rough
from pess.geometry.problem import Problem
from pess.search.outline_space import space_for
from pess.search.space import Space

ZEROS = np.zeros(8)
ELL = pess.Polygon([(0, 0), (4, 0), (4, 2), (2, 2), (2, 4), (0, 4)])
TRIANGLE = pess.Polygon([(0, 0), (4, 0), (1, 3)])


def check_settling(space, seed):
    """Without heat, each lane must settle at its own pressure, as the minimiser sees it."""
    random, radius = Random(seed), space.rough_radius + 0.2
    system = replicas.Replicas(space.n, space.walls, random)
    centers = np.array([space.scatter(space.n, radius, random) for _ in range(8)])
    system.place(centers, np.full(8, radius), ZEROS, ZEROS)
    pressures = np.linspace(0.05, 0.2, 8) * space.pressure_unit
    system.run(400, pressures[None], ZEROS[None], Meter(), 0.2)
    system.run(10_000, pressures[None], ZEROS[None], Meter(), 0.9)
    minimizer = rough.RoughMinimizer(space.n, walls=space.walls)
    states = zip(system.centers(), system.radii(), system.energies(), pressures, strict=True)
    errors = []
    for centers, radius, energy, pressure in states:
        found = minimizer.minimize(centers, radius, Meter(), pressure=pressure, max_iterations=0)
        assert not centers[:, space.free == 0].any()
        # The two laws differ by half the overlap, as a share.
        assert energy == pytest.approx(found.energy, rel=0.1, abs=1e-6)
        found = minimizer.minimize(centers, radius, Meter(), pressure=pressure, relative_gtol=1e-2)
        # The pressure shortens the radius by 2 E / p, so this is its relative error.
        errors.append(abs(radius - max(found.radius, 1)) / (2 * found.energy / pressure + 1e-5))
    # Some lane may be in the middle of a collapse.
    assert np.median(errors) < 0.2


@pytest.mark.parametrize(
    "container",
    [
        *(pess.Sphere(), pess.Box(), pess.Box(7, 9, None), pess.Box(2, None, None)),
        *(pess.Cylinder(), pess.Cylinder(8, None), pess.Circle(), pess.Rectangle(9, None)),
    ],
    ids=str,
)
def test_lanes_settle_in_plain_containers(container):
    check_settling(Space.of(45, Problem.checked(container, 1, 0, 0)), 0)


@pytest.mark.parametrize("container", [ELL, TRIANGLE, pess.Prism(ELL, None)], ids=range(3))
def test_lanes_settle_within_outlines(container):
    size = {"diameter": 0.8} if isinstance(container, pess.Prism) else {"sphere_radius": None}
    check_settling(space_for(40, pess.solve(40, container=container, work=0, **size)._problem), 0)


def test_unrelated_packings_of_hundreds_miss_no_pair():
    check_settling(Space(300), 0)


def test_each_lane_has_its_own_heat():
    work = slice_of(Space(150))
    system, (centers, radius) = replicas.Replicas(150, work.space.walls, work.random), layout(150)
    temperatures = np.geomspace(0.002, 0.05, 8)
    system.place(np.array([centers] * 8), np.full(8, radius), temperatures, ZEROS)
    system.run(3000, np.full((1, 8), 0.5 * work.space.pressure_unit), temperatures[None], Meter())
    assert (np.diff(system.radii()[3:]) > 0).all()


def test_wall_attraction_moves_spheres_between_the_wall_and_the_core():
    space, (centers, radius), heat = Space(200), layout(200), np.full(8, 0.012)
    system = replicas.Replicas(200, space.walls, Random(0))
    system.place(np.array([centers] * 8), np.full(8, radius), heat, np.repeat([-4.0, 4.0], 4))
    system.run(5000, np.full((1, 8), 0.5 * space.pressure_unit), heat[None], Meter())
    outer = (np.linalg.norm(system.centers(), axis=2) > system.radii()[:, None] - 1.85).sum(axis=1)
    assert outer[:4].mean() + 2 < outer[4:].mean()


def test_the_meter_cuts_a_run():
    system, meter = replicas.Replicas(100, Space(100).walls, Random(0)), Meter(100_000)
    system.place(np.array([layout(100)[0]] * 8), np.full(8, 5.6), ZEROS, ZEROS)
    system.run(10**12, np.ones((1, 8)), ZEROS[None], meter)
    assert meter.exhausted


def test_a_heap_of_more_pairs_than_the_list_holds_comes_apart():
    system, space = replicas.Replicas(900, Space(900).walls, Random(0)), Space(900)
    system.place(np.array([Random(0).in_ball(900, 1.5)] * 8), np.full(8, 11.5), ZEROS, ZEROS)
    system.run(600, np.full((1, 8), 0.1 * space.pressure_unit), ZEROS[None], Meter(), 0.3)
    assert (system.energies() < 9).all()


def test_arrays_of_the_wrong_shape_are_refused():
    system = replicas.Replicas(5, Space(5).walls, Random(0))
    with pytest.raises(ValueError, match="8 times 5 rows"):
        system.place(np.zeros((8, 4, 3)), ZEROS, ZEROS, ZEROS)
    with pytest.raises(ValueError, match="column for each"):
        system.run(1, np.ones((1, 7)), np.ones((1, 7)), Meter())
