"""Newton's steps, on two spheres in a ball."""

import numpy as np
import pytest

from pess.core import Meter, network, newton
from pess.search.space import Space

SOFTNESS, PRESSURE, STRIDE = 1e-3, 4.0, 0.01
START = np.array([[0.99, 0, 0], [-1.02, 0, 0], [2.1, 0, 0]])


def begun(meter):
    gaps = network.Network(START, Space(2).walls, 0.3, meter)
    return gaps, newton.Newton(gaps, START, SOFTNESS, PRESSURE, STRIDE)


def test_the_first_forces_obey_the_law():
    gaps, method = begun(Meter())
    assert len(method.forces) == 3 and method.forces.min() > 0
    law = (gaps.gaps(START) + SOFTNESS * method.forces) * method.forces
    assert law == pytest.approx(SOFTNESS)


def test_short_steps_end_where_each_sphere_bears_half_of_the_pressure():
    _, method = begun(Meter())
    for _ in range(60):
        before = method.state
        assert method.step(SOFTNESS)
        assert np.abs(method.state - before).max() < 1.1 * STRIDE
    force = PRESSURE / 2
    gap = SOFTNESS * (1 / force - force)
    assert method.forces == pytest.approx(force)
    assert method.state[-1, 0] == pytest.approx(2 + 1.5 * gap)
    assert method.slack == pytest.approx(1.5 * gap)


def test_a_step_that_the_meter_cuts_short_moves_nothing():
    _, method = begun(Meter(1))
    assert not method.step(SOFTNESS) and method.state is START
