"""Against a real scheduler and worker processes on loopback."""

import subprocess
import sys
from contextlib import ExitStack
from pathlib import Path

import pytest

import pess
from common import store
from helpers import read_json, wait_for
from paper import anm_runs


@pytest.fixture
def cluster():
    with ExitStack() as stack:

        def launch(role, *arguments):
            # Each has a folder of its own, so none can see the campaign's.
            folder = Path(f"node{len(list(Path().iterdir()))}")
            folder.mkdir()
            command = [sys.executable, "-m", f"distributed.cli.dask_{role}", "--host", "127.0.0.1"]
            command += ["--no-dashboard", "--dashboard-address", "127.0.0.1:0", *arguments]
            process = stack.enter_context(
                subprocess.Popen(command, cwd=folder, stderr=subprocess.DEVNULL)
            )
            stack.callback(process.kill)
            return process

        scheduler = launch("scheduler", "--port", "0", "--scheduler-file", "s.json")
        wait_for(
            lambda: (p := Path("node0/s.json")).exists() and p.read_text().strip().endswith("}")
        )
        address = read_json("node0/s.json")["address"]
        yield (
            address,
            scheduler,
            [launch("worker", address, "--nthreads", "1", "--no-nanny") for _ in range(2)],
        )


def test_a_cluster_gives_the_local_results_though_a_worker_is_killed(cluster):
    address, _, workers = cluster

    def kill_one(status):
        if status.done >= 3:
            workers[0].kill()

    status = pess.campaign(
        "c", range(20, 30), work=10_000_000, scheduler=address, callback=kill_one
    )
    assert (status.done, status.failures) == (10, ())
    assert workers[0].poll() is not None
    assert pess.load("c/best/29.json") == pess.solve(29, work=10_000_000, seed=0).packing

    anm_runs.complete(Path("anm.csv"), [(20, 0)], None, address)
    assert store.read(Path("anm.csv"), anm_runs.Pair)[0][:-2] == anm_runs.measure((20, 0))[:-2]


def test_a_lost_scheduler_is_a_clear_error_and_loses_no_run(cluster):
    address, scheduler, _ = cluster
    done = []

    def kill_it(status):
        done.append(status.done)
        if status.done >= 2:
            scheduler.kill()

    with pytest.raises(pess.InputError, match="lost the scheduler"):
        pess.campaign("c", range(20, 30), work=10_000_000, scheduler=address, callback=kill_it)
    assert 10 > len(pess.report("c")) >= done[-1] >= 2
    assert pess.campaign("c", workers=1).done == 10


def test_a_malformed_address_is_a_clear_error():
    with pytest.raises(pess.InputError, match="cannot reach the scheduler"):
        pess.campaign("c", [5], work=1, scheduler="nonsense://127.0.0.1")
    assert not Path("c").exists()
