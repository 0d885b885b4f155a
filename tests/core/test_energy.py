import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.spatial.transform import Rotation

from helpers import brute_energy, layout
from pess.core import Meter, Random, energy, minimize, rough, upkeep

SINGLE = rough.RoughMinimizer
FORMS = [(energy.Elastic, 1e-12), (SINGLE, 1e-4)]
TERMS = [{}, {"pressure": 0.7}, {"penalty": 0.02}]
sizes, seeds = st.integers(1, 90), st.integers(0, 999)


def evaluate(form, centers, radius, **terms):
    n = len(centers)
    minimizer = SINGLE(n) if form is SINGLE else minimize.Minimizer(form(n), upkeep.Verlet())
    value = minimizer.minimize(centers, radius, Meter(), max_iterations=0, **terms).energy
    return value, *minimizer.last_gradient()


def squeezed(n, seed, form):
    """Overlaps of any depth. Single precision gets shallow ones."""
    centers, radius = layout(n, seed, density=0.9)
    if form is SINGLE:
        minimizer = minimize.Minimizer(energy.Elastic(n), upkeep.Verlet())
        minimum = minimizer.minimize(
            centers, radius, Meter(), pressure=0.05 * n ** (2 / 3), gtol=1e-4
        )
        return minimum.centers + Random(seed).in_cube(n, 0.01), minimum.radius
    return centers, radius


@pytest.mark.parametrize(("form", "precision"), FORMS)
@given(sizes, seeds)
def test_energy_is_that_of_brute_force(form, precision, n, seed):
    centers, radius = squeezed(n, seed, form)
    assert evaluate(form, centers, radius)[0] == pytest.approx(
        brute_energy(centers, radius), precision
    )


@pytest.mark.parametrize(
    ("form", "precision", "terms"),
    [(*f, terms) for f in FORMS for terms in TERMS if f[0] is not SINGLE or "penalty" not in terms],
)
@given(sizes, seeds)
def test_gradient_is_that_of_finite_differences(form, precision, terms, n, seed):
    centers, radius = squeezed(n, seed, form)
    direction, growth = Random(seed + 1).in_cube(n, 1.0), 0.5 if terms else 0.0
    step = 3e-4 if form is SINGLE else 1e-6

    def objective(t):
        r = radius + t * growth
        value = evaluate(form, centers + t * direction, r, **terms)[0]
        return value + terms.get("pressure", 0) * r + terms.get("penalty", 0) * r * r

    _, by_centers, by_radius = evaluate(form, centers, radius, **terms)
    slope = (by_centers * direction).sum() + by_radius * growth
    difference = (objective(step) - objective(-step)) / (2 * step)
    assert slope == pytest.approx(difference, abs=max(1e-5, 50 * precision))


@pytest.mark.parametrize(("form", "precision"), FORMS)
@given(sizes, seeds)
def test_rotation_and_relabelling_change_nothing(form, precision, n, seed):
    centers, radius = squeezed(n, seed, form)
    turn = Rotation.from_rotvec(Random(seed).in_ball(1, 3.0)[0])
    order = np.random.default_rng(seed).permutation(n)
    value, gradient, _ = evaluate(form, centers, radius)
    moved_value, moved_gradient, _ = evaluate(
        form, np.ascontiguousarray(turn.apply(centers)[order]), radius
    )
    assert moved_value == pytest.approx(value, precision, precision)
    assert moved_gradient == pytest.approx(turn.apply(gradient)[order], abs=100 * precision)


@pytest.mark.parametrize("form", [energy.Elastic, SINGLE])
def test_coincident_centres_and_the_origin_give_a_finite_gradient(form):
    value, gradient, _ = evaluate(form, np.zeros((3, 3)), 0.5)
    assert value > 0
    assert np.isfinite(gradient).all()
