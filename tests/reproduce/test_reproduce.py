import csv
import importlib
import runpy
import sys
from pathlib import Path

import numpy as np
import pytest

import catalogue
import claims
import effort
import everything
import pess
from benchmarks import rivals, trials
from common import store
from helpers import brute_energy, layout
from paper import anm_runs, estimates, modes, protocols, sed_runs, sensitivity
from paper.sed_runs import SedRun
from pess.records.families import FAMILIES, SPHERE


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
    monkeypatch.delitem(sys.modules, "common.plotting", raising=False)
    with pytest.raises(SystemExit, match="2"):
        runpy.run_module("common.plotting")
    assert 'pip install -e ".[plot]"' in capsys.readouterr().err


def test_the_published_columns_give_the_papers_counts():
    script("table6")
    total = next(row for row in table("table6") if row["n"] == "5..400")
    assert total["published, best of ten"] == "274 / 84 / 38"
    script("table1")
    assert "Published best: 14 better, 30 equal, 2 worse" in Path("out/table1.md").read_text(
        "utf-8"
    )
    assert [row["n"] for row in table("table1") if "(a)" in row["note"]] == ["41", "42"]


def test_a_published_figure_never_fills_in_for_a_run(monkeypatch):
    monkeypatch.setattr(sed_runs, "STORED", Path("none.csv"))
    script("table3")
    assert {(row["our best"], row["our average - published"]) for row in table("table3")} == {
        ("-", "no run")
    }


def test_the_stored_runs_are_those_of_the_stated_budget():
    needs = [importlib.import_module(f"table{k}").EXHIBIT.need for k in (6, 7, 8, 9)]
    planned = {run[:4]: run.block for run in sed_runs.owed([], needs, "stored")}
    assert len(planned) == 300 + 960 + 14 * 14
    for run in store.read(sed_runs.STORED, SedRun):
        block = planned[run[:4]]
        assert run.minimizations == block.minimizations(run.n)
        assert run.stop_reason in ("minimizations", "target" * block.stops_at_best_known)


def test_the_papers_effort_in_minimisations():
    assert protocols.paper_minimizations(200) == pytest.approx(33_000, 0.01)
    assert protocols.paper_minimizations(300) == pytest.approx(28_500, 0.01)


def with_runs(monkeypatch, radii):
    run = SedRun("sizes", 5, "default", 0, 1, 0, 9.0, 2.0, 1.0, 700, "minimizations", 1)
    runs = [
        run._replace(n=n, seed=seed, radius=radius)
        for n, values in radii.items()
        for seed, radius in enumerate(values)
    ]
    store.write(Path("some.csv"), SedRun, runs)
    monkeypatch.setattr(sed_runs, "STORED", Path("some.csv"))


def test_one_run_stands_beside_the_average_and_never_as_a_best(monkeypatch):
    with_runs(monkeypatch, {110: [5.81], 120: [5.97] * 9 + [5.96]})
    script("table3")
    rows = {int(row["n"]): row for row in table("table3")}
    assert (rows[110]["our best"], rows[110]["our average - published"]) == ("-", "+2.92e-03")
    assert (rows[120]["our best"], rows[120]["our RR"]) == ("5.9600000000", "1/10")


@pytest.mark.parametrize(("excess", "verdict"), [(0, "reproduced"), (0.02, "not reproduced")])
def test_a_claim_is_judged_by_its_standard_error(monkeypatch, excess, verdict):
    averages = pess.records.tables.column("paper/tables2-5.csv", "sed_avg")
    with_runs(monkeypatch, {n: [averages[n] + excess + (-1) ** n / 100] for n in range(101, 401)})
    row = next(row for row in claims.build(modes.Evidence()).rows if "average radii" in row[0])
    assert row[2] == verdict
    assert estimates.mean([1, 2, 3, 4]) == pytest.approx((2.5, 0.6455), abs=1e-4)


@pytest.mark.parametrize(("sign", "verdict"), [(-1, "reproduced"), (1, "not reproduced")])
def test_one_wide_miss_does_not_hide_many_narrow_ones(monkeypatch, sign, verdict):
    best = pess.records.tables.paper_best()
    gaps = dict.fromkeys(range(90, 100), sign * 1e-6) | {100: 0.1}
    with_runs(monkeypatch, {n: [best[n] + gaps.get(n, 0)] * 10 for n in range(5, 101)})
    row = next(row for row in claims.build(modes.Evidence()).rows if "Best of ten" in row[0])
    assert row[2] == verdict


@pytest.mark.parametrize(
    ("others", "nearest", "overall"),
    [
        ((9, 3, 9, 9), "reproduced", "reproduced"),
        ((9, 0, 9, 9), "within the noise", "reproduced"),
        ((-9, -3, 3, 0), "not reproduced", "not reproduced"),
    ],
)
def test_a_default_is_judged_beside_its_nearest_rival_and_beside_all(
    monkeypatch, others, nearest, overall
):
    columns = [{n: 7 + (lead + (-1) ** n) / 1000 for n in protocols.INSTANCES} for lead in others]
    columns.insert(2, dict.fromkeys(protocols.INSTANCES, 7.0))
    stored = sensitivity.our_columns
    monkeypatch.setattr(
        sensitivity,
        "our_columns",
        lambda evidence, name: columns if name == "theta" else stored(evidence, name),
    )
    rows = claims.build(modes.Evidence()).rows
    assert [row[2] for row in rows if row[0].startswith("theta")] == [nearest, overall]


def test_a_first_call_is_priced_beside_the_published_time_to_the_best():
    ((n, count, priced, published, factor),) = effort.first_calls([range(5, 17)]).rows
    assert published == f"{pess.records.tables.column('paper/tables2-5.csv', 'time_s')[n]:.0f}"
    cut, whole = (
        pess.solve(n, method="sed", seed=0, parameters={"screening": True, "minimizations": most})
        for most in (count - 100, count)
    )
    assert cut.iterations < whole.iterations == 700
    assert float(priced) == pytest.approx(count * 0.66 * (n / 200) ** 2.05, abs=0.5)
    assert float(factor) == pytest.approx(float(priced) / float(published), 0.1)


def test_longer_runs_stand_beside_the_usual_ones_of_the_same_sizes(monkeypatch):
    averages = pess.records.tables.column("paper/tables2-5.csv", "sed_avg")
    with_runs(monkeypatch, {110: [averages[110] - 0.002], 140: [averages[140]]})
    monkeypatch.setattr(effort, "STORED", Path("some.csv").rename("longer.csv"))
    with_runs(monkeypatch, {n: [averages[n] + 0.003] for n in (110, 140, 170)})
    assert [row[:3] for row in effort.build().rows] == [
        [1, "", "+3.0 ± 0.0"],
        [4, "4.0 ± 1.0", "-1.0 ± 1.0"],
    ]
    assert [run.n for run in effort.owed(store.read(effort.STORED, SedRun))][:2] == [170, 200]


def test_unscreened_runs_are_made_so_and_stand_apart_from_the_longer_ones(monkeypatch):
    averages = pess.records.tables.column("paper/tables2-5.csv", "sed_avg")
    with_runs(monkeypatch, {n: [averages[n] + 0.007] for n in (350, 351, 380)})
    monkeypatch.setattr(effort, "STORED", Path("effort.csv"))
    last = effort.owed([])[-1]
    brief = last._replace(n=12, block=last.block._replace(effort=1e-5))
    sed_runs.complete(effort.STORED, [brief], Path(), 1, None)
    (run,) = store.read(effort.STORED, SedRun)
    settings = {"gtol": 1e-6, "l_cut": 3, "minimizations": run.minimizations}
    assert pess.solve(12, method="sed", seed=0, parameters=settings).work == run.work

    runs = [run._replace(n=n, radius=averages[n] + 0.001, seconds=9.0) for n in (380, 390)]
    store.write(effort.STORED, SedRun, runs)
    assert [row[:3] for row in effort.unscreened().rows] == [
        ["screened", "2", "+7.0 ± 0.0"],
        ["in full", "9", "+1.0 ± 0.0"],
    ]
    assert effort.build().rows == []
    assert [run.n for run in effort.owed(runs)][-3:] == [380, 360, 370]


def test_times_to_the_best_are_shares_of_each_sides_own_run(monkeypatch):
    times = pess.records.tables.column("paper/tables2-5.csv", "time_s")
    with_runs(monkeypatch, {60: [5.0], 200: [7.1] * 2, 201: [7.1] * 2})
    assert effort.pace().rows == [
        ["101..200", 2, f"{times[200] / 21_600:.2f} ± 0.00", "0.50 ± 0.00"],
        ["201..300", 2, f"{times[201] / 43_200:.2f} ± 0.00", "0.50 ± 0.00"],
    ]


@pytest.mark.parametrize("path", [sed_runs.STORED, sed_runs.EXACT], ids=["screened", "exact"])
def test_a_sample_of_stored_runs_replays(path):
    runs = store.read(path, SedRun)
    sample = [min((r for r in runs if r.n == n), key=lambda r: r.work) for n in (7, 12, 19, 26, 38)]
    assert sed_runs.rerun(sample, 1) == []


def test_a_sample_of_stored_minimisations_replays():
    pairs = store.read(anm_runs.STORED, anm_runs.Pair)
    assert (
        anm_runs.rerun([next(pair for pair in pairs if pair.n == n) for n in (10, 100, 300)]) == []
    )


def test_a_rerun_fails_if_a_radius_differs(monkeypatch):
    run = store.read(sed_runs.EXACT, SedRun)[0]._replace(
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
    assert [row["our RR"][-2:] for row in table("table2-paper-budget")[:2]] == ["/2", "-"]


def test_the_effort_budget_states_its_cost_runs_and_keeps_better_packings(monkeypatch, capsys):
    with pytest.raises(SystemExit, match="--yes"):
        script("table6", "--budget", "effort")
    assert "3,960 runs are to do" in capsys.readouterr().out
    brief = [protocols.Block(range(5, 51), 2, effort=1e-4)]
    monkeypatch.setitem(protocols.PROTOCOLS["effort"], "sizes", brief)
    monkeypatch.setattr(
        pess.records.catalogue, "radii", lambda *_: dict.fromkeys(range(1, 401), 9.0)
    )
    script("table2", "--budget", "effort", "--n", "30", "--yes")
    script("table2", "--budget", "effort", "--n", "30")
    assert "\n0 runs are to do" in capsys.readouterr().out
    runs = store.read(Path("out/effort-sed.csv"), SedRun)
    assert len(runs) == 2 and sed_runs.rerun(runs, 1) == []
    (entry,) = catalogue.merge(sorted(Path("out/better").iterdir()), Path("data"))[SPHERE]
    assert (entry.method, entry.radius) == ("sed", min(run.radius for run in runs))


def test_the_catalogue_takes_only_better_packings_and_keeps_its_order():
    pess.campaign("poor", [30, 31], work=0, workers=1)
    pess.campaign("good", [31], work=10_000_000, workers=1)
    first = catalogue.merge([Path("poor")], Path("data"))[SPHERE]
    second = catalogue.merge([Path("good")], Path("data"))[SPHERE]
    assert second[0].radius == second[1].radius < first[0].radius
    assert second[0].method == "removal"
    assert pess.verify(pess.Packing(np.load("data/0030.npy"), second[0].radius))
    assert catalogue.merge([Path("poor")], Path("data"))[SPHERE] == second


def test_each_container_has_a_catalogue_of_its_own():
    pess.campaign("square", [5], container=pess.Rectangle(), work=1_000_000, workers=1)
    merged = catalogue.merge([Path("square")], Path("data"))
    assert [len(merged[family]) for family in FAMILIES] == [0, 0, 0, 1]
    assert 2 * merged[FAMILIES[3]][0].radius == pytest.approx(2 + 8**0.5, abs=1e-12)
    assert np.load("data/square/0005.npy").shape == (5, 2)
    pess.campaign("wide", [5], container=pess.Rectangle(), gap=1, work=0, workers=1)
    with pytest.raises(pess.InputError, match="without gaps"):
        catalogue.merge([Path("wide")], Path("data"))


def test_the_rivals_minimise_the_same_energy():
    centers, radius = layout(40)
    assert rivals.numpy_energy(centers.ravel(), radius)[0] == pytest.approx(
        brute_energy(centers, radius)
    )
    assert rivals.scipy_relax(centers, radius, 1e-6)[0] <= 1e-6


def test_a_trial_is_scored_by_its_coordinates():
    curve = trials.perform(trials.Trial("auto without symmetry", 12, 0, 100.0, 2.9021130326))
    assert trials.radius_after(curve) == pytest.approx(2.9021130326, abs=1e-9)
