"""Hunts that take patches from the packings of other sizes."""

import json
import time
from collections import Counter
from pathlib import Path

import numpy as np
import pytest

import pess
from pess.campaigns.credit import Credit
from pess.campaigns.folder import Folder, Summary
from pess.campaigns.jobs import Job, perform, was_cut
from pess.campaigns.tactics import TACTICS, unit_work
from pess.formats import load_result
from pess.geometry.problem import Problem
from pess.geometry.questions import asked
from pess.search.auto.settings import AutoSettings
from pess.search.driver import Driver, Order
from pess.search.outline_space import space_for
from pess.search.symmetries import symmetries_of

pytestmark = pytest.mark.usefixtures("inline")
GRAFTING = {tactic.name: tactic for tactic in TACTICS if tactic.grafts}
HEXAGON = pess.solve(3, container="hexagon", work=0).container


def hunted(container, sizes=(40, 41), **more):
    pess.campaign("c", sizes, range(12), container=container, work=10**6, improve=True, **more)
    return Folder(Path("c")).runs()


@pytest.mark.parametrize(
    ("container", "count"),
    [
        (pess.Rectangle(), 8),
        (pess.Rectangle(9, None), 4),
        (pess.Box(), 48),
        (pess.Box(7, 9, None), 8),
        (HEXAGON, 12),
        (pess.Circle(), 2 * 720),
        (pess.Cylinder(), 4 * 720),
    ],
)
def test_the_symmetries_of_a_container(container, count):
    space = space_for(50, asked(container, 1.0, 0.0, 0.0))
    matrices = symmetries_of(space)
    assert len(np.unique(matrices.round(6) + 0.0, axis=0)) == len(matrices) == count
    assert np.allclose(matrices @ matrices.transpose(0, 2, 1), np.eye(3))
    assert all(map(space.keeps, matrices[:: 1 + count // 50]))


def test_grafts_earn_more_than_any_other_move_from_a_poor_start():
    square, earned = pess.Rectangle(), Counter()
    settings = AutoSettings(**GRAFTING["own, grafts"].parameters)
    for n in range(160, 166):
        donors = tuple(pess.best(m, container=square) for m in range(n - 20, n + 21) if m != n)
        start = pess.solve(n, container=square, work=10**6, seed=0, workers=1).packing
        given = {"problem": Problem(square), "start": start, "donors": donors, "work": unit_work(n)}
        order = Order(n=n, method="auto", settings=settings, seed=0, workers=1, **given)
        for account in Driver(order, time.monotonic()).solve(None).statistics:
            if account["part"] == "move":
                earned[account["name"]] += account["earned"]
    assert earned["graft"] > earned.total() / 2


@pytest.mark.parametrize(
    "container", [pess.Circle(), pess.Rectangle(9, None), pess.Box(), pess.Cylinder(), HEXAGON]
)
def test_every_tactic_with_grafts_gets_its_turn_and_keeps_the_credit(container):
    runs = hunted(container)
    assert set(GRAFTING) <= {run.tactic for run in runs}
    assert not any(run.borrowed for run in runs)


def test_a_sphere_takes_no_grafts():
    assert not set(GRAFTING) & {run.tactic for run in hunted(pess.Sphere())}


def test_a_run_with_grafts_replays_without_its_donors():
    square = pess.Rectangle()
    donors = tuple(pess.best(n, container=square) for n in (88, 91, 95))
    job = Job("", "", 90, 0, "auto", {}, None, 16 * 10**6, None, None, Problem(square))
    Path("run.json").write_text(json.dumps(perform(job._replace(donors=donors))))
    result = load_result("run.json")
    assert result.packing.radius <= result.start.radius and result.work == 2 * 10**6
    assert pess.replay(result)
    assert was_cut(perform(job._replace(donors=donors, work=10**12), lambda progress: True))


def test_grafts_from_the_catalogue_are_not_from_scratch():
    runs = hunted(pess.Circle(), from_catalogue=True)
    assert {run.tactic for run in runs if run.borrowed} == set(GRAFTING)
    assert Path("c/best/61.json").exists() and not Path("c/best/62.json").exists()

    fresh = Summary("", 40, "improve", 9, 1, 1, None, None, 0, True)
    for borrowed in (False, True):
        credit = Credit(Problem(pess.Circle()), [fresh._replace(borrowed=borrowed)], {})
        assert credit.is_own(40, 9) != borrowed
