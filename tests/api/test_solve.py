import dataclasses
import random
import signal

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import pess
from helpers import exactly_feasible, layout
from pess.records import tables
from pess.search.auto.settings import SWITCHES

methods = st.sampled_from(["auto", "sed"])
both_methods = pytest.mark.parametrize("method", ["auto", "sed"])


@settings(max_examples=25)
@given(
    st.integers(1, 70), methods, st.integers(0, 3_000_000), st.floats(1e-9, 1e9), st.integers(0, 99)
)
def test_every_result_is_exactly_feasible(n, method, work, sphere_radius, seed):
    result = pess.solve(n, method=method, work=work, sphere_radius=sphere_radius, seed=seed)
    assert (result.packing.n, result.packing.sphere_radius) == (n, sphere_radius)
    assert result.work <= work
    assert exactly_feasible(result.packing)


@pytest.mark.parametrize(("n", "radius"), [(1, 1), (2, 2), (3, 1 + 2 / 3**0.5), (4, 1 + 1.5**0.5)])
def test_closed_forms(n, radius):
    result = pess.solve(n, time_limit=1000)
    assert result.packing.radius == pytest.approx(radius, 1e-14)
    assert result.stop_reason == "closed form"


@pytest.mark.parametrize("n", [5, 13, 24, 38, 47])
def test_the_default_search_reaches_the_best_known(n):
    result = pess.solve(n, work=10**9, seed=0, target=tables.packomania()[n] + 1e-9)
    assert result.stop_reason == "target"


@both_methods
def test_workers_change_nothing(method):
    one, three = (pess.solve(45, method=method, work=30_000_000, seed=2, workers=w) for w in (1, 3))
    assert (one.packing, one.work) == (three.packing, three.work)
    assert pess.solve(45, method=method, work=30_000_000, seed=3).packing != one.packing


def test_workers_change_nothing_wherever_the_budget_ends():
    for seed in range(30):
        work = 2_000_000 + 130_000 * seed
        one, three = (pess.solve(50, work=work, seed=seed, workers=w) for w in (1, 3))
        assert one.packing == three.packing, seed


def test_a_target_only_stops_the_search():
    stopped = pess.solve(60, work=10**9, seed=4, target=4.8)
    free = pess.solve(60, work=stopped.work, seed=4)
    assert stopped.stop_reason == "target"
    assert free.packing.radius <= stopped.packing.radius <= 4.8
    assert pess.replay(stopped)


def test_the_search_reads_no_reference(monkeypatch):
    monkeypatch.setattr(tables, "DATA", None)
    tables.packomania.cache_clear()
    tables.paper_best.cache_clear()
    assert pess.solve(30, work=5_000_000).packing.n == 30


@both_methods
@pytest.mark.parametrize(("n", "seconds"), [(30, 0), (30, 0.3), (300, 0.4), (3000, 0.5)])
def test_a_timed_run_replays(method, n, seconds):
    result = pess.solve(n, method=method, time_limit=seconds, workers=2)
    assert result.stop_reason == "time"
    assert pess.replay(result, workers=1).matches


@both_methods
def test_an_interrupted_run_and_its_snapshots_replay(method):
    snapshots = []

    def interrupt(progress):
        snapshots.append(progress.result())
        if progress.work > 20_000_000:
            raise KeyboardInterrupt

    result = pess.solve(50, method=method, time_limit=1000, callback=interrupt)
    assert result.stop_reason == "interrupted"
    assert exactly_feasible(result.packing)
    assert all(pess.replay(each).matches for each in (result, snapshots[0], snapshots[-1]))


def test_another_seed_does_not_replay(result):
    assert not pess.replay(dataclasses.replace(result, seed=result.seed + 1))


def test_a_callback_can_stop_and_its_errors_come_through():
    assert pess.solve(50, time_limit=1000, callback=lambda _: True).stop_reason == "callback"
    with pytest.raises(ZeroDivisionError):
        pess.solve(50, time_limit=1000, callback=lambda _: 1 / 0)


def test_the_library_is_quiet_and_leaves_global_state_alone(capfd):
    def state():
        return random.getstate(), np.random.get_state()[1].tolist(), signal.getsignal(signal.SIGINT)

    before = state()
    seeds = {pess.solve(10, work=1_000_000).seed for _ in range(3)}
    assert len(seeds) == 3
    assert state() == before
    assert capfd.readouterr() == ("", "")


@pytest.mark.parametrize("work", [0, 3_000_000])
def test_a_feasible_start_never_gets_worse(work):
    start = pess.best(90, sphere_radius=0.3)
    result = pess.solve(90, start=start, work=work, seed=0, sphere_radius=0.3)
    assert result.packing.radius <= start.radius
    assert pess.replay(result)


def test_a_start_with_rounded_digits_is_polished_in_its_own_basin():
    known = pess.best(96)
    result = pess.solve(96, start=known.centers.round(4), work=15_000_000, seed=0)
    assert result.packing.radius == pytest.approx(known.radius, abs=1e-9)


def test_a_start_of_a_nearby_size_helps():
    larger = pess.best(300)
    helped, alone = (pess.solve(299, start=s, work=100_000, seed=0) for s in (larger, None))
    assert helped.packing.radius <= larger.radius < alone.packing.radius


@pytest.mark.parametrize(
    "start",
    [layout(27)[0], layout(30)[0], np.zeros((30, 3)), 1e20 * layout(33)[0], 1e-20 * layout(30)[0]],
)
def test_any_start_leads_to_a_sound_packing(start):
    packing = pess.solve(30, start=start, work=10_000_000, seed=0).packing
    assert exactly_feasible(packing)
    assert packing.radius < 4.0


@pytest.mark.parametrize("part", SWITCHES)
def test_each_part_can_be_left_out(part):
    def packing(n, parameters):
        found = pess.solve(n, work=120_000_000, seed=0, parameters=parameters).packing
        assert found.radius < pess.best(n).radius + 0.1
        return found

    # The first few anneals may already have found the last packing of one size.
    assert any(
        packing(n, {part: False}) != packing(n, {}) for n in (*range(143, 147), *range(90, 100))
    )


@pytest.mark.parametrize("extreme", [{"pressure": 0.002}, {"pressure": 0.1}, {"refining": 0.9}])
def test_extreme_parameters_give_a_sound_search(extreme):
    usual, result = (pess.solve(52, work=30_000_000, seed=0, parameters=p) for p in ({}, extreme))
    assert (result.packing, result.iterations) != (usual.packing, usual.iterations)
    assert result.packing.radius < 4.7
    assert pess.replay(result).matches


def test_the_largest_size_gets_a_dense_packing():
    packing = pess.solve(100_000, work=1_000_000, seed=0).packing
    assert packing.density > 0.69
    assert pess.verify(packing).feasible


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        *(({"n": n}, "n must be") for n in (0, -1, 2.5, 100_001, "7", True, None, float("nan"))),
        *(({"time_limit": t}, "time limit") for t in (-1, float("nan"), float("inf"), "1s")),
        *(({"work": work}, "work") for work in (-1, 0.5, float("inf"))),
        *(({"sphere_radius": r}, "sphere radius") for r in (0, -1, float("nan"), 1e300)),
        ({"time_limit": 1, "work": 1}, "not both"),
        ({"target": -3}, "target"),
        ({"seed": -1}, "seed"),
        ({"workers": 0}, "workers"),
        ({"method": "best"}, "method"),
        ({"parameters": {"theta": 1}}, "no parameter 'theta'"),
        ({"parameters": {"hopping": 1}}, "true or false"),
        ({"parameters": {"pressure": 0}}, "pressure must be from"),
        ({"parameters": {"refining": 1}}, "refining must be from"),
        ({"method": "sed", "parameters": {"theta": -1}}, "theta"),
        ({"method": "sed", "start": np.eye(3)}, "exactly, not of 3"),
        ({"start": np.zeros((10, 2))}, "shape"),
        ({"start": np.zeros((100, 3))}, "too far"),
        ({"callback": 1}, "callable"),
    ],
)
def test_bad_arguments(arguments, cause):
    with pytest.raises(pess.InputError, match=cause):
        pess.solve(**{"n": 10, **arguments})
