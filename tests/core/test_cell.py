import math

import numpy as np
import pytest

from pess.core import Meter, Random, cell


def repeats(kind, state, reach=12):
    points, (a, b, c, p, q) = state[:-5].reshape(-1, 3), state[-5:]
    for k in range(-reach, reach + 1):
        turn = (complex(p, q) / math.hypot(p, q)) ** (k if kind == "tube" else 0)
        across = (points[:, 1] + 1j * points[:, 2]) * turn
        for row in range(-reach, reach + 1) if kind == "slab" else [0]:
            yield np.column_stack(
                [points[:, 0] + k * a + row * b, across.real + row * c, across.imag]
            )


def enthalpy(kind, state, pressure):
    points = state[:-5].reshape(-1, 3)
    distances = np.linalg.norm(points[:, None] - np.concatenate([*repeats(kind, state)]), axis=2)
    depths = np.abs(points[:, 1 + (kind == "slab") :]) - [1.2, 0.7][kind == "slab" :]
    depths = np.hypot(points[:, 1], points[:, 2]) - 1.2 if kind == "tube" else depths
    energy = np.square(2 - distances[(distances > 0) & (distances < 2)]).sum() / 2
    volume = state[-5] * (state[-3] if kind == "slab" else 1)
    return (energy + np.square(depths.clip(0)).sum()) / pressure + volume


@pytest.mark.parametrize("kind", ["bar", "tube", "slab"])
@pytest.mark.parametrize("count", [1, 4])
def test_it_ends_in_a_minimum_of_the_enthalpy_over_all_images(kind, count):
    start = np.append(Random(count).in_cube(count, 1.3), [2.5, 0.7, 2.2, 0.6, 0.8])
    solver = cell.Cell(count, kind, 1.2, 0.7)
    assert solver.minimize(start, 0.1, 0, Meter())[1] == pytest.approx(enthalpy(kind, start, 0.1))
    state, least = solver.minimize(start, 0.1, 2000, Meter())
    assert least == pytest.approx(enthalpy(kind, state, 0.1))
    for step in 1e-6 * np.eye(len(state)):
        slope = (enthalpy(kind, state + step, 0.1) - enthalpy(kind, state - step, 0.1)) / 2e-6
        assert abs(slope) < 1e-2


def test_a_collapsed_cell_is_refused():
    assert cell.Cell(1, "bar", 1, 1).minimize(np.zeros(8), 0.1, 9, Meter())[1] == math.inf
