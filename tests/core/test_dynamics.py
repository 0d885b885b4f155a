from dataclasses import replace

import numpy as np
import pytest
from scipy.spatial import cKDTree

from helpers import brute_energy, layout, slice_of
from pess.core import Meter, Random
from pess.search.auto.anneal import Annealer
from pess.search.auto.scatter import Scatter
from pess.search.auto.tuning import Tuning
from pess.search.space import Space
from pess.search.starts import lattices
from pess.search.starts.groups import Orbits, point_group
from pess.search.starts.resize import roomiest_holes


def plain_annealer(n, seed=0, meter=None, **tuned):
    tuning = replace(Tuning.of(Space(n)), **tuned)
    return Annealer(Space(n), Orbits.plain(n), tuning, Random(seed), meter or Meter())


def test_cooling_makes_a_dense_packing_with_shallow_overlaps():
    annealer = plain_annealer(100)
    annealer.place(*layout(100), 5)
    annealer.cool(3000, 5)
    warm_radius = annealer.state()[1]
    annealer.cool(8000, 200)
    centers, radius = annealer.state()
    assert 5.4 < radius < 5.7 < warm_radius
    assert brute_energy(centers, radius) < 0.01 * 100


@pytest.mark.parametrize("group", ["C2", "C3", "C5", "D3", "D5", "S2", "S4", "S10", "T", "O"])
def test_dynamics_keeps_a_symmetry(group):
    work = slice_of(Space(200), 1)
    drawn = (Scatter.drawn(group, work.space, work) for _ in range(100))
    start = next(next(s for s in drawn if s.group == group).layouts(work))
    annealer = Annealer(work.space, start.orbits, work.tuning, work.random, work.meter)
    annealer.place(start.centers, start.radius, 19)
    annealer.cool(1600, 60)
    centers, radius = annealer.state()
    assert len(centers) == start.orbits.spheres == pytest.approx(200, abs=5)
    for matrix in point_group(group).matrices:
        assert cKDTree(centers).query(centers @ matrix.T)[0].max() < 1e-4
    assert radius < 7.6


def test_wall_attraction_moves_spheres_between_the_wall_and_the_core():
    def at_the_wall(attraction):
        count = 0
        for seed in range(6):
            annealer = plain_annealer(200, seed, attraction=(attraction, attraction))
            annealer.place(*layout(200), 15)
            annealer.cool(6000, 36)
            centers, radius = annealer.state()
            count += (np.linalg.norm(centers, axis=1) > radius - 1.85).sum()
        return count / 6

    assert at_the_wall(-4) + 1 < at_the_wall(0) < at_the_wall(4) - 1


def test_the_meter_cuts_dynamics():
    meter = Meter(100_000)
    annealer = plain_annealer(100, meter=meter)
    annealer.place(*layout(100), 20)
    annealer.cool(10**12, 20)
    assert meter.exhausted


def test_the_roomiest_hole_is_a_vacancy():
    centers = lattices.cut("fcc", 55)
    found = roomiest_holes(Space(54), np.delete(centers, 3, axis=0), 4.2, 5, Random(0), Meter())
    assert found[0] == pytest.approx(centers[3], abs=0.2)
