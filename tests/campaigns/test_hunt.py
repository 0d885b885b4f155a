import json
from collections import Counter
from pathlib import Path

import pytest

import pess
from pess.campaigns.folder import Folder, Summary
from pess.campaigns.improve import Improver
from pess.campaigns.jobs import Job, perform
from pess.campaigns.loose import LooseBests
from pess.campaigns.tactics import TACTICS, Shares, unit_work
from pess.formats import load_result
from pess.geometry.margins import placed
from pess.geometry.problem import Problem
from pess.search.space import Space

RADII = {199: 7.001, 200: 7.012, 201: 7.023}


def choices(improver, radii, count):
    """Those of a hunt in which no run gains."""
    for _ in range(count):
        n, start_n, tactic = choice = improver.choose(radii, set())
        start = start_n, radii.get(start_n)
        improver.learn(Summary("", n, "improve", 9, 1, 1, *start, 0, False, tactic=tactic.name))
        yield choice


def work_by_tactic(shares, paying, runs=3000):
    work = Counter()
    for _ in range(runs):
        tactic = shares.in_turn([])[0]
        shares.learn(tactic.name, 1e-4 * (tactic.name == paying))
        work[tactic.name] += tactic.length
    return work


def test_a_size_without_a_packing_comes_first():
    assert Improver([200, 202]).choose(RADII, set())[:2] == (202, None)


def test_then_comes_one_where_a_larger_packing_is_smaller():
    radii = {100: 5.636, 101: 5.70, 102: 5.675, 103: 5.69}
    assert Improver(list(radii)).choose(radii, set())[:2] == (101, 102)


def test_a_size_is_tried_afresh_from_its_own_packing_and_from_both_sides():
    tried = list(choices(Improver([200]), RADII, 12))
    assert tried[0].start_n == 200
    assert {choice.start_n for choice in tried} == {None, 199, 200, 201}


def test_every_size_has_its_turn_unless_it_is_barred():
    improver = Improver(list(RADII))
    assert {choice.n for choice in choices(improver, RADII, 9)} == set(RADII)
    assert improver.choose(RADII, {199, 200}).n == 201
    assert improver.choose(RADII, set(RADII)) is None


@pytest.mark.parametrize("paying", ["near", "twins", "near, low pressure", "fresh x4"])
def test_the_tactic_that_pays_gets_the_most_work_and_the_others_some(paying):
    work = work_by_tactic(Shares(600, equal_lengths=False, grafts=True), paying)
    assert work[paying] > work.total() / 2
    assert set(work) == {tactic.name for tactic in TACTICS}


def test_the_shares_follow_a_change_of_luck():
    shares = Shares(600, equal_lengths=False, grafts=True)
    work_by_tactic(shares, "near")
    work_by_tactic(shares, "own")
    work = work_by_tactic(shares, "own", 500)
    assert work["own"] > 5 * work["near"]


def test_a_hunt_without_a_budget_sets_the_lengths_and_resumes():
    for _ in range(2):
        pess.campaign("c", [14, 15], improve=True, workers=1)
    runs = [json.loads(path.read_text()) for path in Path("c/runs").glob("*.json")]
    assert len(runs) == 4 and not Folder(Path("c")).plan().has_budget
    assert all(0.5 < run["work"] / unit_work(run["n"]) < 2 for run in runs)
    assert Counter(run.tactic for run in Folder(Path("c")).runs())["first"] == 2
    with pytest.raises(pess.InputError, match="needs a budget"):
        pess.campaign("c")


@pytest.mark.parametrize("container", [pess.Box(), pess.Circle(), pess.Rectangle()])
def test_a_hunt_starts_from_its_containers_catalogue(container):
    pess.campaign("c", [90], container=container, work=0, improve=True, from_catalogue=True)
    assert pess.load("c/best/90.json").radius <= pess.best(90, container=container).radius


def test_no_other_container_has_a_catalogue():
    with pytest.raises(pess.InputError, match="not for a cylinder"):
        pess.campaign("c", [9], container=pess.Cylinder(), improve=True, from_catalogue=True)
    assert not Path("c").exists()


def test_a_large_best_is_jammed_once_it_has_settled_or_the_hunt_closes():
    def run(n, tactic, gain):
        return Summary("", n, "improve", 9, 1, 1, n, 9, gain, True, tactic=tactic)

    loose = LooseBests([100, 900], [run(100, "own", 1e-3), run(900, "own", 1e-3)], Space(1))
    assert loose.choose(set(), False) is None
    assert loose.choose({900}, True) is None
    assert loose.choose(set(), True)[:2] == (900, 900)
    for _ in range(3):
        loose.learn(run(900, "near", 0))
    assert loose.choose(set(), False).tactic.name == "jam"
    loose.learn(run(900, "jam", 1e-4))
    assert loose.choose(set(), True) is None


@pytest.mark.parametrize("container", [pess.Sphere(), pess.Circle()])
def test_a_run_without_a_search_jams_its_start_and_replays(container):
    best = pess.best(60, container=container)
    start = placed(best.centers * 1.001, Problem(container))
    job = Job("", "", 60, 0, "auto", {}, None, 0, None, start, Problem(container))
    Path("run.json").write_text(json.dumps(perform(job._replace(finish_work=10**9))))
    jammed = load_result("run.json")
    assert jammed.packing.radius == pytest.approx(best.radius, abs=1e-10)
    assert jammed.work == 0 < jammed.finish_work
    assert pess.replay(jammed)
