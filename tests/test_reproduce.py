import csv
import importlib
import runpy
import sys
from pathlib import Path

import numpy as np
import pytest

import anm_runs
import catalogue
import everything
import modes
import pess
import protocols
import rivals
import sed_runs
import store
import trials
from helpers import brute_energy, layout
from sed_runs import SedRun


def script(name, *arguments):
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(sys, "argv", [name, "--output", "out", *arguments])
        modes.main(None, importlib.import_module(name).EXHIBIT)


def table(name):
    return list(csv.DictReader(Path(f"out/{name}.csv").read_text(encoding="utf-8").splitlines()))


@pytest.mark.parametrize("name", everything.NAMES)
def test_every_script_builds_from_the_stored_runs(name):
    script(name)
    kinds = {".csv", ".md", ".tex"} if name.startswith("table") else {".pdf", ".png"}
    assert {path.suffix for path in Path("out").iterdir() if path.stat().st_size > 300} == kinds


def test_a_missing_matplotlib_is_an_error_with_a_remedy(monkeypatch, capsys):
    monkeypatch.setitem(sys.modules, "matplotlib.figure", None)
    with pytest.raises(SystemExit, match="2"):
        runpy.run_module("plotting")
    assert 'pip install -e ".[plot]"' in capsys.readouterr().err


def test_the_published_columns_give_the_papers_counts():
    script("table6")
    total = next(row for row in table("table6") if row["n"] == "5..400")
    counts = [total[f"published SED {kind}"] for kind in ("improved", "equal", "worse")]
    assert counts == ["274", "84", "38"]
    script("table1")
    assert "Published best: 14 better, 30 equal, 2 worse" in Path("out/table1.md").read_text(
        "utf-8"
    )
    assert [row["n"] for row in table("table1") if "(a)" in row["note"]] == ["41", "42"]


def test_a_published_figure_never_fills_in_for_a_run(monkeypatch):
    monkeypatch.setattr(sed_runs, "STORED", Path("none.csv"))
    script("table3")
    assert {(row["our best"], row["our note"]) for row in table("table3")} == {("-", "no run")}


def test_the_stored_runs_are_those_of_the_stated_budget():
    runs = store.read(sed_runs.STORED, SedRun)
    need = protocols.Need("sizes", range(5, 401))
    budgets = {
        (n, seed): block.work
        for block in need.blocks("stored")
        for n in block.sizes
        for seed in block.seed_range
    }
    assert {(run.n, run.seed) for run in sed_runs.needed(runs, need)} == set(budgets)
    for run in sed_runs.needed(runs, need):
        assert run.work == budgets[run.n, run.seed] or run.stop_reason == "target"
    assert all((n, seed) in budgets for n in range(5, 101) for seed in range(10))


def test_rows_are_marked_by_how_many_runs_were_too_short(monkeypatch):
    run = SedRun("sizes", 5, "default", 0, 1, 0, 9.0, 2.0, 1.0, 700, "work")
    iterations = {60: (700, 700), 61: (700, 699), 62: (699, 699)}
    runs = [
        run._replace(n=n, seed=seed, iterations=count)
        for n, counts in iterations.items()
        for seed, count in enumerate(counts)
    ]
    store.write(Path("some.csv"), SedRun, runs)
    monkeypatch.setattr(sed_runs, "STORED", Path("some.csv"))
    script("table2")
    notes = {int(row["n"]): row["our note"] for row in table("table2")}
    assert [notes[n] for n in (60, 61, 62, 63)] == ["", "‡", "†", "no run"]


def test_a_sample_of_stored_runs_replays():
    runs = store.read(sed_runs.STORED, SedRun)
    sample = [min((r for r in runs if r.n == n), key=lambda r: r.work) for n in (7, 12, 19, 26, 38)]
    assert sed_runs.rerun(sample, 1) == []
    pairs = store.read(anm_runs.STORED, anm_runs.Pair)
    assert (
        anm_runs.rerun([next(pair for pair in pairs if pair.n == n) for n in (10, 100, 300)]) == []
    )


def test_a_rerun_fails_if_a_radius_differs(monkeypatch):
    run = store.read(sed_runs.STORED, SedRun)[0]._replace(
        study="sizes", n=5, parameters="default", work=10**6
    )
    store.write(Path("wrong.csv"), SedRun, [run._replace(radius=2.5)])
    monkeypatch.setattr(sed_runs, "STORED", Path("wrong.csv"))
    with pytest.raises(SystemExit, match="1 of 1 stored runs differ"):
        script("table1", "--rerun", "--n", "5")


def test_the_papers_budget_states_its_cost_first(capsys):
    with pytest.raises(SystemExit, match="--yes"):
        script("table6", "--budget", "paper")
    assert "31,920.0 core-hours" in capsys.readouterr().out
    assert not Path("out").exists()


def test_the_papers_budget_runs_and_resumes(monkeypatch, capsys):
    brief = [protocols.Block(range(5, 51), 2, hours=0.1 / 3600)]
    monkeypatch.setitem(protocols.PROTOCOLS["paper"], "sizes", brief)
    script("table2", "--budget", "paper", "--n", "5", "--yes")
    script("table2", "--budget", "paper", "--n", "5")
    assert "0 runs are to do" in capsys.readouterr().out
    assert [row["our HR"][-2:] for row in table("table2-paper-budget")[:2]] == ["/2", "-"]


def test_the_catalogue_takes_only_better_packings_and_keeps_its_order():
    pess.campaign("poor", [30, 31], work=0, workers=1)
    pess.campaign("good", [31], work=10_000_000, workers=1)
    first = catalogue.merge([Path("poor")], Path("data"))
    second = catalogue.merge([Path("good")], Path("data"))
    assert second[0].radius == second[1].radius < first[0].radius
    assert second[0].method == "removal"
    assert pess.verify(pess.Packing(np.load("data/0030.npy"), second[0].radius))
    assert catalogue.merge([Path("poor")], Path("data")) == second


def test_the_rivals_minimise_the_same_energy():
    centers, radius = layout(40)
    assert rivals.numpy_energy(centers.ravel(), radius)[0] == pytest.approx(
        brute_energy(centers, radius)
    )
    assert rivals.scipy_relax(centers, radius, 1e-6)[0] <= 1e-6


def test_a_trial_is_scored_by_its_coordinates():
    curve = trials.perform(trials.Trial("auto without symmetry", 12, 0, 100.0, 2.9021130326))
    assert trials.radius_after(curve) == pytest.approx(2.9021130326, abs=1e-9)
