"""What users stored with a release must open, whole, in every later one. Never edit `stored`."""

import shutil
from pathlib import Path

import pytest

import pess
from helpers import ROOT, read_json
from pess.formats import load_replayable, load_result

STORED = ROOT / "tests" / "stored"
PLATE = pess.Polygon(
    [(100, 50), (110, 50, 0.4), (110, 57), (100, 56)], [[(104, 53, 1), (106, 53, 1)]]
)


def test_a_result_file_of_version_1():
    document = read_json(STORED / "result-1.json")
    result = load_result(STORED / "result-1.json")
    assert result.packing.centers.tolist() == document["centers"]
    assert result.start.centers.tolist() == document["start"]["centers"]
    for name in ("seed", "work", "finish_work", "parameters", "stop_reason", "version"):
        assert getattr(result, name) == document[name]
    assert pess.verify(STORED / "result-1.json").exactly_feasible


def test_a_campaign_folder_of_version_1():
    shutil.copytree(STORED / "campaign-1", "c")
    before = {path: path.read_bytes() for path in Path("c/runs").iterdir()}
    assert sum(row.runs for row in pess.report("c")) == len(before) == 4
    assert pess.campaign("c", [5, 6, 7], workers=1).done == 3
    assert pess.campaign("c", [6], improve=True, workers=1).done == 1
    assert all(path.read_bytes() == content for path, content in before.items())


def test_answers_of_fit():
    for name, n in (("fit-1.json", 13), ("fit-2.json", 8), ("fit-3.json", 28)):
        verdict = pess.verify(STORED / name)
        assert (verdict.n, verdict.exactly_feasible, verdict.assumptions) == (n, True, ())


def test_a_result_file_of_version_2():
    result = load_result(STORED / "result-2.json")
    assert result.packing.centers.tolist() == read_json(STORED / "result-2.json")["centers"]
    assert result.container == pess.Cylinder(2.4)
    assert (result.packing.gap, result.packing.wall_gap) == (0.1, 0.05)
    assert pess.verify(STORED / "result-2.json").exactly_feasible
    assert pess.replay(result).matches


def test_a_campaign_folder_of_version_2():
    shutil.copytree(STORED / "campaign-2", "c")
    assert sum(row.runs for row in pess.report("c")) == 4
    assert pess.campaign("c", [5, 6, 7], workers=1).done == 3
    assert pess.load("c/best/7.json").sphere_radius == 0.75


def test_a_result_file_of_version_3():
    document = read_json(STORED / "result-3.json")
    result = load_result(STORED / "result-3.json")
    assert result.packing.centers.tolist() == document["centers"]
    assert result.container == PLATE
    assert (result.size, result.packing.gap) == (2 * document["sphere_radius"], 0.1)
    assert pess.verify(STORED / "result-3.json").exactly_feasible


def test_a_campaign_folder_of_version_3():
    shutil.copytree(STORED / "campaign-3", "c")
    assert sum(row.runs for row in pess.report("c")) == 4
    assert pess.campaign("c", [5, 6, 7], workers=1).done == 3
    points = pess.load("c/best/7.json")
    assert (points.sphere_radius, points.container) == (0, PLATE)


@pytest.mark.parametrize(
    "path", sorted(STORED.glob("formats-*/*")), ids=lambda path: f"{path.parent.name}/{path.name}"
)
def test_a_file_of_every_format_that_a_release_wrote(path):
    document = read_json(path.with_suffix(".json"))
    whole = pess.load(path.with_suffix(".json"))
    radius = whole.sphere_radius if path.suffix == ".npy" else None
    packing = pess.load(path, sphere_radius=radius)
    assert pess.verify(packing).exactly_feasible
    if path.suffix == ".pck":
        assert packing.centers * whole.radius == pytest.approx(whole.centers, abs=1e-9)
        return
    assert packing.centers.tolist() == document["centers"]
    assert packing.sphere_radius == document["sphere_radius"]
    if path.suffix not in (".csv", ".tsv", ".txt", ".npy"):
        assert packing.container == whole.container
        assert packing == whole or path.suffix == ".pac"


def test_an_answer_of_fit_that_keeps_its_search():
    answer = load_replayable(STORED / "fit-3-regular.json")
    assert (answer.n, answer.unit, answer.origin, answer.decimals) == (21, "in", "corner", 3)
    assert answer.pattern == read_json(STORED / "fit-3-regular.json")["pattern"]
    assert pess.verify(STORED / "fit-3-regular.json").assumptions == ()
    with pytest.raises(pess.InputError, match="kept no seed"):
        pess.replay(STORED / "fit-2.json")


def test_a_random_bed():
    result = load_result(STORED / "result-2-bed.json")
    assert (result.method, result.parameters) == ("random", {"density": 0.3})
    assert pess.verify(result).exactly_feasible
