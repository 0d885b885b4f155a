import json
from decimal import Decimal, localcontext
from fractions import Fraction
from itertools import combinations
from pathlib import Path

import numpy as np
import pytest

import pess
from helpers import WALLS
from pess.cli import main


def written(packing, digits):
    pess.save(packing, "d.json", digits=digits)
    return json.loads(Path("d.json").read_text(), parse_float=Fraction)


def is_feasible(document):
    container = document.get("container") or {"shape": "sphere", "size": [2 * document["radius"]]}
    radius, centers = document["sphere_radius"], document["centers"]
    rooms = (
        Fraction(size) / 2 - radius - document.get("wall_gap", 0) for size in container["size"]
    )
    walls = zip(WALLS[container["shape"]], rooms, strict=True)
    pitch = 2 * radius + document.get("gap", 0)
    return all(
        sum(c[k] ** 2 for k in axes) <= room**2 for axes, room in walls for c in centers
    ) and all(
        sum((x - y) ** 2 for x, y in zip(a, b, strict=True)) >= pitch**2
        for a, b in combinations(centers, 2)
    )


@pytest.mark.parametrize(
    ("n", "name", "roots"),
    [
        (1, "sphere", [4]),
        (4, "sphere", [4, 6]),
        (5, "square", [4, 8]),
        (19, "circle", [4, 8, 24]),
        (14, "cube", [4, 8]),
        (27, "cube", [36]),
    ],
)
@pytest.mark.parametrize("digits", [30, 1000])
def test_sizes_have_their_closed_forms(n, name, roots, digits):
    document = written(pess.best(n, container=name), digits)
    size = 2 * document["radius"] if name == "sphere" else document["container"]["size"][0]
    with localcontext(prec=1100):
        exact = Fraction(sum(Decimal(root).sqrt() for root in roots))
    assert 0 <= (size - exact) * 10**digits < 100 and is_feasible(document)
    assert pess.verify("d.json").feasible_as_written


@pytest.mark.parametrize("name", ["sphere", "cube", "circle", "square"])
def test_the_catalogue_is_feasible_as_written(name):
    for n in range(10, 60, 7):
        assert is_feasible(written(pess.best(n, container=name), 30))


def test_fixed_extents_and_gaps_stay_and_the_rest_is_solved_for():
    keywords = {"diameter": 0.3, "gap": 0.01, "wall_gap": 0.02, "work": 5_000_000, "seed": 0}
    document = written(pess.solve(12, container="cylinder", size=(0.93, None), **keywords), 40)
    assert is_feasible(document) and document["container"]["size"][0] == Fraction("0.93")
    points = pess.solve(
        8, container="square", size=1, sphere_radius=0, gap=None, work=10**7, seed=0
    )
    document = written(points, 40)
    # Eight points in a unit square are (sqrt(6) - sqrt(2)) / 2 apart.
    assert is_feasible(document) and abs((2 - document["gap"] ** 2) ** 2 - 3) < 1e-38


def test_a_file_of_few_digits_is_jammed_first():
    packing = pess.best(25)
    rough = pess.Packing(packing.centers.round(7), round(packing.radius, 7))
    assert abs(written(rough, 30)["radius"] - written(packing, 30)["radius"]) < 1e-28


def test_a_narrow_gap_is_not_taken_for_a_contact():
    packing = pess.best(7, container="square")
    (loose,), centers = pess.analyse(packing).loose, packing.centers.copy()
    others = np.delete(centers, loose - 1, axis=0)
    near = others[np.linalg.norm(others - centers[loose - 1], axis=1).argmin()]
    way = centers[loose - 1] - near
    centers[loose - 1] = near + way / np.linalg.norm(way) * (2 + 1e-12)
    sizes = (
        written(p, 30)["container"]["size"][0]
        for p in (packing, pess.Packing(centers, container=packing.container))
    )
    assert abs(next(sizes) - next(sizes)) < 1e-28


def test_verify_tells_the_two_readings_apart(capsys):
    assert main(["best", "10", "-o", "10.json"]) == 0
    assert main(["convert", "10.json", "10.pck", "--digits", "30"]) == 0
    assert {
        len(text.split(".")[1]) for text in Path("10.pck").read_text().split() if "." in text
    } == {30}
    assert (main(["verify", "10.pck"]), main(["verify", "10.pck", "--as-written"])) == (1, 0)
    verdict = pess.verify("10.pck")
    assert verdict.feasible_as_written and not verdict.exactly_feasible
    radius = Decimal(Path("10.pck").read_text().split()[0])
    with localcontext(prec=50):
        larger = str(radius + Decimal("1e-28"))
    assert main(["verify", "10.pck", "--as-written", "--sphere-radius", larger]) == 1


@pytest.mark.parametrize(
    ("packing", "name", "digits", "cause"),
    [
        (pess.Packing(pess.best(9).centers * 1.01, 2.9), "d.txt", 30, "cannot be told"),
        (pess.Packing(pess.best(9).centers * 0.99, 2.7), "d.txt", 30, "cannot be told"),
        (
            pess.Packing([[1, 1]], container=pess.Polygon([(0, 0), (4, 0), (0, 3)])),
            "d.txt",
            30,
            "plain",
        ),
        (pess.best(9), "d.npy", 30, "take one of"),
        (pess.best(9), "d.txt", 1001, "from 1 to 1,000"),
    ],
)
def test_where_there_are_no_digits_nothing_is_written(packing, name, digits, cause):
    with pytest.raises(pess.InputError, match=cause):
        pess.save(packing, name, digits=digits)
    assert not Path(name).exists()
