import os
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import pess
from helpers import exactly_feasible, read_json

EXACT = [".json", ".pac", ".xyz"]


@pytest.mark.parametrize("extension", [*EXACT, ".csv", ".tsv", ".txt", ".npy", ".pck"])
@given(st.integers(1, 60), st.floats(1e-9, 1e9))
def test_a_round_trip_keeps_every_digit_and_feasibility(extension, n, sphere_radius):
    packing, name = pess.best(n, sphere_radius=sphere_radius), "p" + extension
    pess.save(packing, name)
    loaded = pess.load(name, sphere_radius=sphere_radius if extension == ".npy" else None)
    assert pess.verify(loaded).exactly_feasible
    assert exactly_feasible(loaded)
    assert loaded.density == pytest.approx(packing.density, 1e-12)
    if extension in EXACT:
        assert loaded == packing
    elif extension != ".pck":
        assert np.array_equal(loaded.centers, packing.centers)


def test_a_result_file_holds_the_search(result):
    pess.save(result, "r.json")
    document = read_json("r.json")
    assert {"format_version", "density", "seconds", "version", "parameters"} <= set(document)
    assert (document["n"], document["seed"], document["stop_reason"]) == (20, 1, "work")
    assert pess.replay("r.json").stored == result


def test_a_submission_has_its_author_and_a_unit_container():
    pess.save(pess.best(2), "ssp2.pck", author="Zoë Example, A. N. Other")
    lines = Path("ssp2.pck").read_text(encoding="utf-8").splitlines()
    assert lines[:2] == ["0.5", "Zoë Example, A. N. Other"]
    assert len(lines) == 4
    with pytest.raises(pess.InputError, match="author"):
        pess.save(pess.best(2), "ssp2.pck", author="two\nlines")


def test_a_failed_write_leaves_the_old_file(monkeypatch):
    def full(descriptor):
        raise OSError(28, "No space left on device")

    Path("p.csv").write_text("old")
    monkeypatch.setattr(os, "fsync", full)
    with pytest.raises(pess.InputError, match="No space left"):
        pess.save(pess.best(5), "p.csv")
    assert [path.read_text() for path in Path().iterdir()] == ["old"]


@pytest.mark.parametrize(
    ("name", "cause"), [("p.doc", "extension"), ("no/p.csv", "No such"), (".", "folder")]
)
def test_unwritable_paths(name, cause):
    with pytest.raises(pess.InputError, match=cause):
        pess.save(pess.best(5), name)


def test_ase_reads_xyz():
    import ase.io

    packing = pess.best(30, sphere_radius=0.7)
    pess.save(packing, "p.xyz")
    atoms = ase.io.read("p.xyz")
    assert np.array_equal(atoms.positions, packing.centers)
    assert set(atoms.arrays["radius"]) == {0.7}
    assert atoms.info["container_radius"] == packing.radius
    ase.io.write("again.xyz", atoms)
    assert pess.load("again.xyz").centers == pytest.approx(packing.centers, abs=1e-7)


def test_vtk_reads_polydata():
    from vtkmodules.util.numpy_support import vtk_to_numpy
    from vtkmodules.vtkIOLegacy import vtkPolyDataReader

    packing = pess.best(30, sphere_radius=0.7)
    pess.save(packing, "p.vtk")
    reader = vtkPolyDataReader()
    reader.SetFileName("p.vtk")
    reader.Update()
    data = reader.GetOutput()
    assert np.array_equal(vtk_to_numpy(data.GetPoints().GetData()), packing.centers)
    assert set(vtk_to_numpy(data.GetPointData().GetArray("radius"))) == {0.7}
    assert data.GetNumberOfVerts() == 30


def test_a_lammps_file_has_the_rows_of_atom_style_sphere():
    packing = pess.best(30, sphere_radius=0.7)
    pess.save(packing, "p.data")
    rows = np.loadtxt(Path("p.data").read_text().partition("Atoms # sphere")[2].splitlines())
    assert np.array_equal(rows[:, :4], [[k, 1, 1.4, 1] for k in range(1, 31)])
    assert np.array_equal(rows[:, 4:], packing.centers)
