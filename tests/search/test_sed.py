import math

import numpy as np
import pytest

import pess
from helpers import layout
from pess.core import Meter, Random
from pess.records.tables import paper_best
from pess.search.run import Run
from pess.search.sed import algorithms as sed
from pess.search.sed.algorithms import Sed, SedSettings, exploration_number, select
from pess.search.space import Space


def test_the_defaults_are_the_papers():
    settings = SedSettings()
    assert (settings.s_iter, settings.c, settings.theta, settings.l_cut) == (700, 7, 0.8, 4)
    assert (settings.rho, settings.first_lambda, settings.adjustments) == (0.6, 1e-4, 35)


@pytest.mark.parametrize(("energy", "j"), [(0.5, 7), (0.1, 24), (1e-10, 233), (1.0, 0), (4.0, -14)])
def test_exploration_number(energy, j):
    assert exploration_number(energy, 7) == j


def test_selection_takes_the_best_candidate_if_it_improves():
    assert {select([0.3, 0.199, 0.2], 0.2, 7, Random(seed)) for seed in range(30)} == {1}


def test_selection_is_otherwise_a_softmax_on_j():
    energies, random = [0.26, 0.28, 0.31, 0.9], Random(0)
    weights = np.exp([math.ceil(-7 * math.log2(energy)) for energy in energies])
    draws = np.bincount([select(energies, 0.26, 7, random) for _ in range(5000)], minlength=4)
    assert draws / 5000 == pytest.approx(weights / weights.sum(), abs=0.02)


def test_selection_does_not_overflow():
    assert select([1e-200, 0.0], 0.0, 7, Random(0)) == 1


def test_sed_explores_j_layouts_in_each_of_s_iter_iterations(monkeypatch):
    calls = []

    def spy(energies, current, c, random):
        calls.append((len(energies), max(1, exploration_number(current, c))))
        return select(energies, current, c, random)

    monkeypatch.setattr(sed, "select", spy)
    run = Run(0)
    Sed(Space(10), SedSettings(s_iter=6), run).sed(2.7)
    assert len(calls) == run.iterations == 6
    assert all(explored == j > 1 for explored, j in calls)


def test_sed_ends_at_a_feasible_layout():
    run = Run(0)
    assert Sed(Space(10), SedSettings(), run).sed(4.0).energy <= 1e-25
    assert run.iterations == 0


@pytest.mark.parametrize("radius", [2.0, 3.5])
def test_adjustment_grows_and_shrinks_the_container(radius):
    search = Sed(Space(6), SedSettings(), Run(0))
    relaxed = search.optimizer(layout(6)[0], radius, Meter())
    assert search.adjust_container(relaxed, Meter()).radius == pytest.approx(1 + 2**0.5, abs=1e-10)


@pytest.mark.parametrize("n", [7, 13, 17])
def test_it_reaches_the_papers_radius(n):
    target = paper_best()[n] + 1e-9
    result = pess.solve(
        n, method="sed", parameters={"s_iter": 30}, work=10**9, seed=0, target=target
    )
    assert result.stop_reason == "target"


@pytest.mark.parametrize(
    "change", [{"c": 5}, {"theta": 0.5}, {"rho": 0.3}, {"l_cut": 3}, {"anm": False}]
)
def test_parameters_take_effect(change):
    def outcome(parameters):
        result = pess.solve(15, method="sed", work=5_000_000, seed=0, parameters=parameters)
        assert parameters.items() <= result.parameters.items()
        return result.packing, result.iterations, result.finish_work

    assert outcome(change) != outcome({})
