import pytest

import pess
from pess.campaigns.challenge import Contest, is_challenge
from pess.campaigns.folder import Folder, Summary
from pess.search.space import Space

BESTS = {200: 7.012}


def contest_after(runs):
    return Contest([200], runs, Space(1), equal_lengths=False)


def run(tactic, radius, start_n=200, gain=0, has_centers=True):
    return Summary("", 200, "improve", radius, 1, 1, start_n, 7, gain, has_centers, tactic=tactic)


def choice_after(runs, chance=0, bests=BESTS):
    return contest_after(runs).choose(bests, set(), [], chance)


STALL = [run("own", 7.012)] * 20
FIRST = run("challenge: first", 7.02, None)


def test_challengers_are_raised_only_while_the_bests_are_stalled():
    assert choice_after(STALL).tactic.name == "challenge: first"
    assert choice_after(STALL).start_n is None
    gaining = [run("own", 7.012, gain=1e-4)] * 2
    for history in ([], STALL + gaining, [run("", 7.02, None)] * 99):
        assert not is_challenge(choice_after(history).tactic.name)


def test_the_bests_keep_a_share_and_a_missing_one_comes_first():
    assert not is_challenge(choice_after(STALL, chance=0.9).tactic.name)
    assert choice_after(STALL, bests={}).tactic.name == "first"


def test_a_challenger_is_refined_though_it_is_worse_than_the_best():
    better, worse = run("challenge: own", 7.015), run("challenge: own", 7.016)
    unkept = run("challenge: own", 7.014, has_centers=False)
    assert contest_after([*STALL, FIRST, better, worse, unkept]).challengers[200].radius == 7.015
    choice = choice_after([*STALL, FIRST])
    assert (choice.start_n, choice.tactic.name) == (200, "challenge: own")


def test_stalled_challengers_make_way_and_their_late_runs_do_not_bring_them_back():
    gaining = [run("challenge: own", 7.02 - k * 1e-4) for k in range(40)]
    assert contest_after([*STALL, FIRST, *gaining]).challengers
    history = [*STALL, FIRST, *[run("challenge: own", 7.02)] * 40]
    assert not contest_after(history).challengers
    assert choice_after(history).tactic.name == "challenge: first"


def test_a_hunt_stores_its_challengers_and_resumes_from_them():
    problem = {"container": pess.Circle(), "sphere_radius": 0.3}
    budget = {"work": 300_000, "improve": True, "workers": 1, **problem}
    pess.campaign("c", [140], range(15), from_catalogue=True, **budget)
    best = Folder("c").best_packing(140)
    for _ in range(2):
        assert not pess.campaign("c", seeds=range(5), **budget).failures
    first, *later = (run for run in Folder("c").runs() if is_challenge(run.tactic))
    held, refined = first.radius, 0
    for each in later:
        if each.start_n:
            assert each.start_radius == pytest.approx(held, abs=1e-12)
            assert each.has_centers == (each.radius < held)
            refined += each.has_centers
        held = min(held, each.radius)
    assert refined and held > Folder("c").best_radii()[140]
    assert best == Folder("c").best_packing(140)
