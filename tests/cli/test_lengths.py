from fractions import Fraction

import pytest

import pess
from helpers import read_json
from pess.cli import main
from pess.support.units import Length


@pytest.mark.parametrize(
    ("text", "millimetres"),
    [
        ("60mm", 60),
        ("1.2 m", 1200),
        ("3/4in", "19.05"),
        ('6-3/8"', "161.925"),
        ("6 3/8 inches", "161.925"),
        ("1½in", "38.1"),
        ("4'6\"", "1371.6"),
        ("4ft-6 1/2in", "1384.3"),
        ("1e-3km", 1000),
        ("-5um", "-0.005"),
        ("1/3", "1/3"),
    ],
)
def test_lengths_are_read_as_fractions(text, millimetres):
    assert Length.read(text).exactly("mm", None) == Fraction(millimetres)


@pytest.mark.parametrize(
    "text", ["", "mm", "3/0", "1 2", "6in4ft", "4'6", "5 furlongs", "1,5", "2-", "nan"]
)
def test_what_is_no_length_is_answered_with_the_forms_that_are(text):
    with pytest.raises(pess.InputError, match="6-3/8"):
        Length.read(text)


def fit(*arguments):
    assert main(["fit", *arguments, "--time", "0", "-o", "fit.json"]) == 0
    return read_json("fit.json")


def test_results_are_in_the_unit_of_the_diameter_or_as_asked():
    box = ["--container", "box", "--size", "1'x8inx2-3/8in", "--diameter", "3/4in", "--gap", "0"]
    inches, metric = fit(*box), fit(*box, "--units", "mm")
    assert (inches["unit"], inches["container"]["size"]) == ("in", [12, 8, 2.375])
    assert (metric["unit"], metric["sphere_radius"], metric["n"]) == ("mm", 9.525, inches["n"])
    assert fit("--size", "30", "--diameter", "60mm", "--units", "cm")["sphere_radius"] == 3


@pytest.mark.parametrize(
    ("size", "diameter", "count"), [("5x5/3", "5/3", 3), ("10cm,1cm", "10mm", 10)]
)
@pytest.mark.parametrize("unit", ["in", "m", "yd"])
def test_an_exact_fit_stays_one(size, diameter, count, unit):
    answer = fit(
        "--container", "rectangle", "--size", size, "--diameter", diameter, "--units", unit
    )
    assert answer["n"] == answer["upper_bound"] == count


def test_files_and_drawings_keep_their_unit(capsys):
    fit("--container", "ring", "--size", "12cm,4cm", "--diameter", "9mm")
    assert main(["convert", "fit.json", "ring.dxf"]) == 0
    assert main(["verify", "ring.dxf", "--diameter", "0.35in"]) == 0
    assert main(["verify", "ring.dxf", "--diameter", "0.36in"]) == 1
    assert fit("--outline", "ring.dxf", "--diameter", "1/2in")["sphere_radius"] == 6.35
    in_cm = fit("--outline", "ring.dxf", "--diameter", "1/2in", "--units", "cm")
    assert (in_cm["unit"], abs(in_cm["container"]["outline"][0][0])) == ("cm", pytest.approx(6))
    assert main(["best", "7", "--container", "circle", "--diameter", "1in", "-o", "7.json"]) == 0
    assert main(["convert", "7.json", "7.dxf", "--units", "mm"]) == 0
    assert (pess.load("7.dxf").unit, pess.load("7.dxf").sphere_radius) == ("mm", 12.7)


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("--container square --size 1200 --diameter 66mm", "--size has a bare number"),
        ("--container rectangle --size 1200,800mm --diameter 66mm", "--units"),
        ("--outline bare.txt --diameter 1mm", "states no unit"),
    ],
)
def test_a_bare_number_among_units_is_refused(line, cause, capsys, tmp_path):
    (tmp_path / "bare.txt").write_text("0 0\n9 0\n0 9\n")
    assert main(["fit", *line.replace("bare.txt", str(tmp_path / "bare.txt")).split()]) == 2
    assert cause in capsys.readouterr().err


def test_points_are_not_given_another_unit_in_name_alone(capsys):
    fit("--container", "square", "--size", "1ft", "--spacing", "3in")
    assert main(["convert", "fit.json", "points.dxf", "--units", "mm"]) == 2
    assert "their in" in capsys.readouterr().err
