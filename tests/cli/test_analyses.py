import json
from pathlib import Path

import pytest

from helpers import read_json
from pess.cli import main


def test_analyse_prints_and_writes_its_report(capsys):
    assert main(["analyze", "7", "--container", "circle", "--json", "-o", "r.json"]) == 0
    report = json.loads(capsys.readouterr().out)
    assert report == read_json("r.json")
    assert (report["point_group"], report["shells"], report["loose"]) == ("D6", [1, 6], [])
    assert (len(report["contact_pairs"]), len(report["wall_contacts"])) == (12, 6)
    assert main(["analyse", "8", "-o", "r.txt"]) == 0
    assert capsys.readouterr().out == Path("r.txt").read_text("utf-8") != ""
    assert "D4d, of order 16" in Path("r.txt").read_text("utf-8")


def test_compare_exits_by_its_answer(capsys):
    assert main(["best", "30", "--diameter", "7", "-o", "30.pck"]) == 0
    assert (main(["compare", "30", "30.pck"]), main(["compare", "31", "30.pck"])) == (0, 1)
    assert "the second is smaller" in capsys.readouterr().out
    assert main(["compare", "30.pck", "31", "--json"]) == 1
    assert json.loads(capsys.readouterr().out)["counts"] == [30, 31]


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("analyse 5.json -o 5.json", "would replace the packing"),
        ("analyse 5 -o r.png", ".html .json .txt"),
        ("compare 5 none.json", "none.json"),
        ("best 5 --digits 30", "give -o"),
        ("show 5 --layers --cutaway -o p.png", "takes no cutaway"),
    ],
)
def test_bad_input(line, cause, capsys):
    assert main(["best", "5", "-o", "5.json"]) == 0
    assert main(line.split()) == 2 and cause in capsys.readouterr().err
    assert read_json("5.json")["n"] == 5 and "centers" in read_json("5.json")
