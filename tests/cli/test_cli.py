import json
import signal
from pathlib import Path

import pytest

import pess
from helpers import exactly_feasible, read_json, start, wait_for
from pess.cli import main

COMMANDS = [
    "solve",
    "replay",
    "best",
    "fit",
    "analyse",
    "compare",
    "verify",
    "convert",
    "show",
    "campaign",
    "report",
    "records",
]


@pytest.fixture
def run(capsys):
    def run(line):
        try:
            status = main(line.split())
        except SystemExit as stop:
            status = stop.code
        return status, *capsys.readouterr()

    return run


@pytest.mark.parametrize("command", COMMANDS)
def test_help_has_an_example(run, command):
    status, out, _ = run(f"{command} --help")
    assert status == 0
    assert f"example:\n  pess {command} " in out


def test_pess_alone_lists_its_commands(run):
    status, _, err = run("")
    assert status == 2
    assert all(f"    {command} " in err for command in COMMANDS)


def test_solve_reports_gaps_and_seed(run):
    status, out, _ = run("solve 12 --work 20M --seed 77")
    facts = {line[:18].strip(): line[18:] for line in out.splitlines()}
    assert status == 0
    assert (facts["radius"], facts["seed"]) == ("2.9021130326", "77")
    assert facts["gap to the paper"] == facts["gap to Packomania"].split(",")[0] == "0 (equal)"
    assert "catalogue" not in facts


def test_solve_says_when_the_catalogue_is_better(run):
    assert "see `pess best 300`" in run("solve 300 --work 1M")[1]
    assert "pess best" not in run("solve 1001 --work 0")[1]


@pytest.mark.parametrize("line", ["solve 9 --time 0.1s", "best 9", "fit --container-radius 2.8"])
def test_json_on_standard_output_is_the_file(run, line):
    status, out, _ = run(f"{line} --json -o p.json")
    assert (status, json.loads(out)) == (0, read_json("p.json"))
    assert pess.load("p.json").n == 9
    assert run("verify p.json")[0] == 0


def test_the_answer_no_is_status_1(run, result):
    pess.save(result, "r.json")
    assert run("replay r.json")[0] == 0
    Path("r.json").write_text(json.dumps({**read_json("r.json"), "radius": 3.4}))
    assert run("replay r.json")[0] == 1
    status, out, _ = run("verify r.json --json")
    assert (status, json.loads(out)["feasible"]) == (1, False)
    assert run("verify r.json --tolerance 0.5")[0] == 0


def test_a_pallet_of_cans_from_the_count_to_the_drawing(run):
    pallet = "--container rectangle --size 1200x800 --diameter 66 --gap 2 --wall-gap 5"
    status, out, _ = run(f"fit {pallet} --time 0 -o p.json")
    assert status == 0
    assert "circles that fit  221" in out and "in plain rows     187" in out
    assert read_json("p.json")["container"] == {"shape": "rectangle", "size": [1200, 800]}
    assert run("convert p.json p.csv")[0] == run("show p.json -o p.dxf")[0] == 0
    assert run(f"verify p.csv {pallet}")[0] == run("verify p.dxf")[0] == 0
    status, out, _ = run("verify p.json --gap 4 --json")
    assert (status, json.loads(out)["container"]["shape"]) == (1, "rectangle")


def test_best_and_verify_show_the_tables_own_figure(run):
    Path("radius.txt").write_text("2 0.4\n")
    assert "radius 2.0000000000, which its table lists" in run("best 2 -o two.json")[1]
    for line in ("best 2", "verify two.json"):
        out = run(f"{line} --reference radius.txt")[1]
        assert "radius 2.5000000000" in out and "-5.000e-01 (better), radius.txt" in out
    assert "has a packing as good already" in out


def test_convert_and_show(run):
    run("best 40 -o p.pac")
    assert run("convert p.pac p.xyz --scale-to 0.25")[0] == 0
    assert pess.load("p.xyz").sphere_radius == 0.25
    assert run("show p.xyz")[1] == "wrote p.html\n"
    assert run("show p.xyz")[1] == "wrote p-2.html\n"


def test_fit_says_what_is_proven_and_what_rounding_needs(run):
    out = run("fit --container-radius 0.3 --sphere-radius 0.1")[1]
    assert "13 (the most found, not a proven maximum)" in out
    assert "need radius 0.3000000000000" in out
    assert "0 (no more can fit)" in run("fit --container-radius 0.5")[1]


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("solve 0", "n must be from 1"),
        ("solve -3", "n must be from 1"),
        ("solve 2.5", "whole number"),
        ("solve 100001", "100,000"),
        ("solve 9 --time nan", "finite time"),
        ("solve 9 --time=-1", "time limit"),
        ("solve 9 --sphere-radius inf", "finite"),
        ("solve 9 --time 9h -o missing/p.json", "cannot write"),
        ("solve 9 --time 9h -o p.doc", "extension"),
        ("solve 9 --start missing.csv", "cannot read"),
        ("solve 9 --method sed --set theta=big", "must be a number"),
        ("solve 9 --container box --size 8,auto", "3 values, not 2"),
        ("solve 9 --container cube --size 8,8,8", "1 value, not 3"),
        ("solve 9 --container box --size 8,8,8", "`auto`"),
        ("solve 9 --size 8,auto", "needs --container"),
        ("solve 9 --container cylinder --size 0,auto", "diameter must be positive"),
        ("solve 9 --container cone", "invalid choice"),
        ("solve 9 --container cube --time 9h -o p.dxf", "takes no box"),
        ("fit --container square --size nan", "finite"),
        ("fit --container box --size 3,3,auto", "needs a number for its z"),
        ("fit --container box", "--size"),
        ("fit --size 5 --diameter 1 --sphere-radius 1", "not allowed with"),
        ("best 9 --container cylinder", "not for a cylinder"),
        ("best 1001", "pess solve 1001"),
        ("verify .", "cannot read"),
        ("replay p.csv", "only a .json"),
        ("report nowhere", "not a campaign"),
        ("campaign c --n 9-5 --time 1", "backwards"),
        ("show 5 -o p.gif", "extension"),
    ],
)
def test_bad_input_is_status_2_with_the_cause(run, line, cause):
    status, out, err = run(line)
    assert (status, out) == (2, "")
    assert cause in err
    assert not list(Path().iterdir())


@pytest.mark.parametrize("method", ["auto", "sed"])
@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM, signal.SIGKILL])
def test_a_signal_leaves_the_best_so_far(method, number):
    process = start("solve", 40, "--method", method, "--time", "1h", "--workers", 1, "-o", "p.json")
    try:
        wait_for(Path("p.json").exists)
        process.send_signal(number)
        _, err = process.communicate(timeout=60)
    finally:
        process.kill()
    assert "Traceback" not in err
    expected = (-number, "running") if number == signal.SIGKILL else (130, "interrupted")
    assert (process.returncode, read_json("p.json")["stop_reason"]) == expected
    assert exactly_feasible(pess.load("p.json"))
    assert pess.replay("p.json").matches
