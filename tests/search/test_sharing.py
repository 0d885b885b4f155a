"""How the default search shares its work: among chains, and among starts and moves."""

import json
from collections import Counter

import numpy as np
import pytest

import pess
from pess.core import Random
from pess.formats import load_replayable
from pess.search.auto.chains import Chains
from pess.search.auto.hopping import Walk
from pess.search.auto.ledger import Ledger
from pess.search.auto.starting import Start
from pess.search.auto.tuning import Tuning
from pess.search.quench import Basin


def basin(radius, squeeze=0.0):
    return Basin(np.zeros((1, 3)), radius, squeeze, np.zeros(1))


def start(*shape):
    return Start("", None, basin(*shape), 0)


def started(starts, first_credit=1):
    """Return the chains, and a live list of the starts that left the first rung."""
    promoted = []

    def note(chain):
        promoted.extend([chain.start] * (chain.rung == 1))

    chains = Chains(first_credit, Tuning(0, 0, odds=3.5, growth=3), note)
    for each in starts:
        chains.begin(each)
    return chains, promoted


def hop_all(chains, gain):
    """Let chains hop until none may. Return the work that went to each first radius."""
    work = Counter()
    while chain := chains.next_to_hop():
        work[round(chain.basin.radius % 1, 6)] += 1
        found = basin(chain.basin.radius - gain)
        chains.update(chain, Walk(found, found), 1)
    return work


def test_starts_are_ranked_and_a_basin_counts_once():
    chains, _ = started(map(start, [5.1, 5.2, 5.1, 5.0]))
    assert [chain.basin.radius for chain in chains.ranked()] == [5, 5.1, 5.2]


def test_each_rung_gives_more_work_to_fewer_chains():
    work = hop_all(started(start(9 + k / 100) for k in range(25))[0], 0)
    assert list(work.values()) == [13, 4, 1, 1, 1, 1, 1] and list(work) == sorted(work)


def test_a_newcomer_is_promoted_though_older_chains_are_far_better_by_now():
    chains, _ = started(start(20.01 + k / 100) for k in range(90))
    hop_all(chains, 1)
    chains.begin(start(20.005))
    assert chains.ranked()[12].basin.radius < 20
    assert hop_all(chains, 1)[0.005] >= 13


def test_a_crowd_of_starts_that_are_alike_leaves_room_for_worse_ones():
    crowd = [start(5 + k * 1e-5, 0.01) for k in range(40)]
    others = [start(5.005 + k * 1e-3, 0.01) for k in range(10)]
    _, promoted = started([*crowd[:5], *others, *crowd[5:]])
    assert promoted[0] is crowd[0]
    assert sum(each.basin.radius > 5.004 for each in promoted) > len(promoted) / 3


def test_without_credit_chains_climb_and_never_hop():
    chains, promoted = started((start(9 + k / 100) for k in range(25)), first_credit=0)
    assert len(promoted) == 7 and chains.next_to_hop() is None


def work_shares(rivals, shares):
    """Each rival has a cost, and a chance to earn 1."""
    ledger, random = Ledger(), Random(0)
    for _ in range(3000):
        chances = ledger.chances(shares, 4)
        name = list(chances)[random.weighted(list(chances.values()))]
        cost, odds = rivals[name]
        ledger.record(name, cost, float(random.uniform() < odds))
    return {name: each.work / sum(a.work for a in ledger.values()) for name, each in ledger.items()}


def test_without_earnings_the_work_follows_the_first_shares_whatever_the_costs():
    shares = work_shares({"cheap": (100, 0), "dear": (1000, 0)}, {"cheap": 1, "dear": 3})
    assert shares["dear"] == pytest.approx(0.75, abs=0.04)


def test_work_follows_the_yield_and_a_failure_is_still_tried():
    rivals = {"good": (100, 0.3), "fair": (300, 0.3), "useless": (100, 0)}
    shares = work_shares(rivals, dict.fromkeys(rivals, 1))
    assert shares["good"] / shares["fair"] == pytest.approx(3, abs=0.8)
    assert 0 < shares["useless"] < 0.1


def test_a_run_accounts_for_its_work_whatever_its_workers():
    one, two = (pess.solve(60, work=40_000_000, seed=3, workers=k) for k in (1, 2))
    assert one.statistics == two.statistics
    assert {row["part"] for row in one.statistics} == {"start", "move", "refinement", "polish"}
    assert sum(row["work"] for row in one.statistics) == pytest.approx(one.work, rel=0.03)
    assert all(row["successes"] <= row["tries"] for row in one.statistics)


def test_a_file_keeps_the_statistics_and_broken_ones_are_refused(tmp_path):
    result, path = pess.solve(30, work=5_000_000, seed=1), tmp_path / "result.json"
    pess.save(result, path)
    assert load_replayable(path).statistics == result.statistics != ()
    path.write_text(json.dumps(json.loads(path.read_text()) | {"statistics": [{"work": [1]}]}))
    with pytest.raises(pess.InputError, match="'statistics' must list rows"):
        pess.replay(path)
