import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.spatial.distance import pdist

from helpers import problems
from pess.core import Meter, Random, energy, minimize, rough, upkeep
from pess.geometry.problem import Problem
from pess.search.auto.anneal import Annealer
from pess.search.auto.tuning import Tuning
from pess.search.space import Space
from pess.search.starts.groups import Orbits

FORMS = {
    "double": (lambda s: minimize.Minimizer(energy.Elastic(s.n, s.walls), upkeep.Verlet()), 1e-6),
    "single": (lambda s: rough.RoughMinimizer(s.n, walls=s.walls), 2e-3),
}
spaces = st.builds(Space.of, st.integers(1, 30), problems().map(lambda given: Problem(**given)))


def brute_energy(space, centers, radius):
    total = (np.maximum(2 - pdist(centers), 0) ** 2).sum()
    for axes, room in zip(space.axes, space.rooms_at(radius), strict=True):
        total += (np.maximum(np.linalg.norm(centers[:, axes], axis=1) - room, 0) ** 2).sum()
    return total


@pytest.mark.parametrize("form", FORMS)
@given(spaces, st.integers(0, 999))
def test_energy_and_gradient_are_those_of_brute_force(form, space, seed):
    (make, precision), random, radius = FORMS[form], Random(seed), space.rough_radius + 0.1
    centers = space.scatter(space.n, radius, random, inset=0.3)
    minimizer = make(space)
    value = minimizer.minimize(centers, radius, Meter(), pressure=0.5, max_iterations=0).energy
    by_centers, by_radius = minimizer.last_gradient()
    assert value == pytest.approx(brute_energy(space, centers, radius), precision / 10, 1e-9)

    direction, step = space.shifts(space.n, 1.0, random), 1e-7
    ahead, behind = (
        brute_energy(space, centers + t * direction, radius + t) + 0.5 * t for t in (step, -step)
    )
    slope = (by_centers * direction).sum() + by_radius
    assert slope == pytest.approx((ahead - behind) / (2 * step), precision, 10 * precision)


@given(spaces)
def test_dynamics_stays_between_the_walls_and_in_the_plane(space):
    annealer, radius = (
        Annealer(space, Orbits.plain(space.n), Tuning.of(space), Random(0), Meter()),
        space.rough_radius,
    )
    annealer.place(space.scatter(space.n, radius, Random(1)), radius, 20)
    annealer.cool(3000, 60)
    centers, radius = annealer.state()
    assert not centers[:, space.free == 0].any()
    for axes, room in zip(space.axes, space.rooms_at(radius), strict=True):
        assert np.linalg.norm(centers[:, axes], axis=1).max() < room + 1
