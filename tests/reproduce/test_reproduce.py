import csv
import dataclasses
import importlib
import math
import runpy
import sys
from pathlib import Path

import numpy as np
import pytest

import catalogue
import choices
import claims
import everything
import pess
from benchmarks import races, rivals, trials
from common import store
from helpers import brute_energy, layout
from paper import anm_runs, estimates, modes, protocols, published, sed_runs, sensitivity, spread
from paper.evidence import Evidence
from paper.sed_runs import SedRun
from pess.cli import main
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


def text(name):
    return Path(f"out/{name}").read_text("utf-8")


def test_the_published_columns_give_the_papers_counts():
    for name in ("table1", "table2", "table6"):
        script(name)
    assert [row["total"] for row in table("table6")[:3]] == ["274", "84", "38"]
    assert "| #Improved |  |  |  |  | 14 | 30 |" in text("table1.md")
    assert [row["n"] for row in table("table1") if "(a)" in row["note"]] == ["41", "42"]
    assert "| #Improved |  | 19 | 13 |" in text("table2.md")
    assert "| 5.6359808164 | **5.6357325219** |" in text("table2.md")
    assert r"\underline{2.4142135624}" in text("table2.tex") and "*" not in text("table2.csv")[300:]


@pytest.mark.parametrize("number", range(1, 10))
def test_every_table_names_its_departures(number):
    script(f"table{number}")
    step = protocols.LONGEST_STEP if number < 7 else 1
    for kind in ("md", "tex"):
        assert "are screened" in text(f"table{number}.{kind}")
        assert f"is at most {step:g}. " in text(f"table{number}.{kind}")


def test_a_published_figure_never_fills_in_for_a_run(monkeypatch):
    monkeypatch.setattr(sed_runs, "STORED", Path("none.csv"))
    script("table3")
    assert {(row["our best"], row["our average"]) for row in table("table3")} == {("no run", "-")}


@pytest.mark.parametrize(("budget", "tables"), [("stored", [6]), ("long-steps", [6, 7, 8, 9])])
def test_the_stored_runs_are_those_of_the_stated_budget(budget, tables):
    needs = [importlib.import_module(f"table{k}").EXHIBIT.need for k in tables]
    plan = sed_runs.plan_of(needs, budget)
    runs = store.read(Evidence(budget).sed_path("sizes"), SedRun)
    blocks = {run[:4]: run.block for run in plan}
    for run in runs:
        block = blocks[run[:4]]
        assert run.minimization_budget == block.minimizations(run.n)
        assert run.stop_reason in ("minimizations", "target" * block.stops_at_best_known)
        given = run.parameters, run.minimization_budget, run.seed, run.work
        assert run.command == sed_runs.command_of(run.n, *given)
    assert len(plan) == {"stored": 3960, "long-steps": len(runs)}[budget]


def test_the_papers_effort_in_minimisations():
    assert protocols.paper_minimizations(200) == pytest.approx(33_000, 0.01)
    assert protocols.paper_minimizations(300) == pytest.approx(28_500, 0.01)


def with_runs(monkeypatch, radii):
    name = protocols.PROTOCOLS["stored"]["sizes"][0].label({})
    run = SedRun("sizes", 5, name, 0, 1, 0, 9.0, 2.0, 1.0, 700, "minimizations", 1, "")
    runs = [
        run._replace(n=n, seed=seed, radius=radius)
        for n, values in radii.items()
        for seed, radius in enumerate(values)
    ]
    store.write(Path("some.csv"), SedRun, runs)
    monkeypatch.setattr(sed_runs, "STORED", Path("some.csv"))


def test_later_seeds_count_for_the_best_and_never_for_the_average(monkeypatch):
    with_runs(monkeypatch, {110: [5.81], 120: [5.97, 5.98, 5.9], 130: [7.0] * 10, 30: [4.0, 5.0]})
    script("table3")
    rows = {int(row["n"]): row for row in table("table3")}
    assert rows[110]["our average - published"] == "+2.92e-03"
    cells = [rows[120][name] for name in ("our best", "of runs", "our average", "our RR")]
    assert cells == ["5.9000000000", "3", "5.9700000000", "0/1"]
    script("table6")
    assert [row["101..150"] for row in table("table6")[3:]] == ["1", "0", "1", "48", "14"]
    script("table2")
    assert table("table2")[25]["our average"] == "4.5000000000"


def test_seeds_end_at_the_first_that_improves(monkeypatch, result):
    records = published.records_2023()
    improving = {60: 0, 61: 3, 62: None}

    def outcomes(_, tasks, *place):
        for task in tasks:
            _, n, _, seed = task[0]
            radius = records[n] - (1e-8 if seed == improving[n] else 1e-10)
            packing = pess.Packing(np.zeros((n, 3)), radius)
            yield task, dataclasses.replace(result, packing=packing, seed=seed, parameters=task[1])

    monkeypatch.setattr(spread, "outcomes", outcomes)
    monkeypatch.setattr(sed_runs, "STORED", Path("some.csv"))
    script("table6", "--budget", "stored", "--n", "60-62", "--yes")
    made = [run.n for run in store.read(sed_runs.STORED, SedRun)]
    assert made == [60] + [61] * 4 + [62] * 10
    assert [row["51..100"] for row in table("table6")[3:7]] == ["2", "1", "0", "47"]


@pytest.mark.parametrize(("excess", "verdict"), [(0, "reproduced"), (0.02, "not reproduced")])
def test_a_claim_is_judged_by_its_standard_error(monkeypatch, excess, verdict):
    averages = pess.records.tables.column("paper/tables2-5.csv", "sed_avg")
    with_runs(monkeypatch, {n: [averages[n] + excess + (-1) ** n / 100] for n in range(101, 401)})
    row = next(row for row in claims.build(Evidence()).rows if "average radii" in row[0])
    assert row[2] == verdict
    assert estimates.mean([1, 2, 3, 4]) == pytest.approx((2.5, 0.6455), abs=1e-4)


@pytest.mark.parametrize(("sign", "verdict"), [(-1, "reproduced"), (1, "not reproduced")])
def test_table_6_is_judged_size_by_size(monkeypatch, sign, verdict):
    best, records = pess.records.tables.paper_best(), published.records_2023()
    changed = {n: records[n] + sign * 1e-6 for n in range(40, 50)} | {100: 6.0}
    with_runs(monkeypatch, {n: [changed.get(n, best[n])] * 10 for n in range(5, 101)})
    table = claims.build(Evidence())
    assert [row[2][: len(verdict)] for row in table.rows if "Table 6" in row[0]] == [
        verdict,
        "open: 0 of 300 sizes"[: len(verdict)],
    ]
    assert "3 are open" in claims.summary(table)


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
    rows = claims.build(Evidence()).rows
    assert [row[2] for row in rows if row[0].startswith("theta")] == [nearest, overall]


def test_the_correction_of_the_effort_follows_from_the_papers_time_to_the_best():
    ((_, n, count, priced, time, factor),) = choices.first_calls([range(5, 51)]).rows
    assert time == f"{pess.records.tables.column('paper/tables2-5.csv', 'time_s')[n]:.0f}"
    cut, whole = (
        pess.solve(n, method="sed", seed=0, parameters={"screening": True, "minimizations": most})
        for most in (count - 100, count)
    )
    assert cut.iterations < whole.iterations == 700
    assert float(priced) == pytest.approx(count * 0.66 * (n / 200) ** 2.05, abs=0.5)
    assert float(factor) == protocols.correction(n)


def test_the_protocols_longest_step_is_the_one_that_won_the_pilot():
    assert all(len(trial.runs()) == 12 for trial in choices.PILOTS)
    winner = min(choices.PILOTS, key=lambda trial: sum(run.radius for run in trial.runs()))
    assert winner.block.departures["longest_step"] == protocols.LONGEST_STEP


def test_other_causes_stand_beside_the_papers_averages():
    rows = choices.beside_the_paper("", choices.OTHER_CAUSES).rows
    assert [row[2] for row in rows] == [10, 10, 50, 4]
    assert [row[3][:4] for row in rows] == ["+2.5", "+0.9", "+7.4", "+7.9"]


@pytest.mark.parametrize("name", ["STORED", "LONG_STEPS", "EXACT"])
def test_a_sample_of_stored_runs_replays(name, capsys):
    runs = store.read(getattr(sed_runs, name), SedRun)
    cheapest = [min((r for r in runs if r.n >= n), key=lambda r: r.work) for n in (7, 19, 38)]
    assert sed_runs.rerun(cheapest[1:], 1) == []
    assert main([*cheapest[0].command.split()[1:], "-o", "again.json"]) == 0
    assert pess.load("again.json").radius == cheapest[0].radius


def test_a_sample_of_stored_minimisations_replays():
    pairs = store.read(anm_runs.STORED, anm_runs.Pair)
    assert (
        anm_runs.rerun([next(pair for pair in pairs if pair.n == n) for n in (10, 100, 300)]) == []
    )


def test_a_rerun_fails_if_a_radius_differs(monkeypatch):
    with_runs(monkeypatch, {5: [2.5]})
    (run,) = store.read(sed_runs.STORED, SedRun)
    command = sed_runs.command_of(5, run.parameters, 0, 0, 10**6)
    store.write(sed_runs.STORED, SedRun, [run._replace(command=command)])
    with pytest.raises(SystemExit, match="1 of 1 stored runs differ"):
        script("table1", "--rerun", "--n", "5")


def test_the_papers_budget_states_its_cost_first(capsys):
    with pytest.raises(SystemExit, match="--yes"):
        script("table6", "--budget", "paper")
    assert "31,920.0 core-hours" in capsys.readouterr().out
    assert not Path("out").exists()


def test_the_papers_budget_runs_and_resumes(monkeypatch, capsys):
    brief = [protocols.Block(range(5, 51), range(2), {}, hours=0.1 / 3600)]
    monkeypatch.setitem(protocols.PROTOCOLS["paper"], "sizes", brief)
    script("table2", "--budget", "paper", "--n", "5", "--yes")
    script("table2", "--budget", "paper", "--n", "5")
    assert "Up to 0 runs" in capsys.readouterr().out
    assert [row["our RR"][-2:] for row in table("table2-paper-budget")[:2]] == ["/2", "-"]
    run = store.read(Path("out/paper-sed.csv"), SedRun)[0]
    assert main(run.command.split()[1:]) == 0


def test_the_effort_budget_states_its_cost_runs_and_keeps_better_packings(monkeypatch, capsys):
    with pytest.raises(SystemExit, match="--yes"):
        script("table6", "--budget", "effort")
    assert "3,960 runs are to do" in capsys.readouterr().out
    brief = [protocols.Block(range(5, 51), range(2), protocols.SCREENED, effort=2e-5)]
    monkeypatch.setitem(protocols.PROTOCOLS["effort"], "sizes", brief)
    monkeypatch.setattr(
        pess.records.catalogue, "radii", lambda *_: dict.fromkeys(range(1, 401), 9.0)
    )
    script("table2", "--budget", "effort", "--n", "30", "--yes")
    script("table2", "--budget", "effort", "--n", "30")
    assert "Up to 0 runs" in capsys.readouterr().out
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


def test_a_trial_with_fixed_extents_gives_half_of_the_open_one():
    curve = trials.perform(trials.Trial("auto", 12, 0, 0.3, 0.0, "box 4,4,auto"))
    assert trials.radius_after(curve) == pytest.approx(3)


def test_a_race_finds_when_one_build_draws_level_with_the_other():
    def run(asked):
        return {
            trial: [(0.0, math.inf), (1.0, 9.0), (50.0 if "from" in trial.method else 11.5, 8.0)]
            for trial in asked
        }

    table = races.beside(run, "elsewhere")
    assert [row[-1] for row in table.rows] == ["12 s"] * 5
    assert [row[1] for row in table.rows] == [96, 48, 3, 3, 3]


def test_a_rival_is_scored_by_its_centres_at_any_scale(monkeypatch):
    best = pess.best(13)
    found = [(0.1, 3 * best.centers[::-1] * [1, 1, 2]), (0.2, best.centers / 7)]
    monkeypatch.setitem(trials._RIVALS, "spheropack", lambda n, seed, seconds: found)
    _, first, last = trials.perform(trials.Trial("spheropack", 13, 0, 1.0))
    assert first[1] > 3.1 and last == (0.2, pytest.approx(3))
