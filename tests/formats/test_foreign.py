"""Other people's files. Each has spheres at x = -1 and 1, of a radius that is filled in."""

import gzip
import io
import struct
from pathlib import Path

import numpy as np
import pytest

import pess
from pess.support import files

DUMP = "ITEM: TIMESTEP\n7\nITEM: NUMBER OF ATOMS\n2\nITEM: BOX BOUNDS ff ff ff\n" + "-4 4\n" * 3
DATA = "title\n\n2 atoms\n1 atom types\n\n-4 4 xlo xhi\n-4 4 ylo yhi\n-4 4 zlo zhi\n\nAtoms"
ROWS = "-1,0,0,@r\n1,0,0,@r\n"
SPACED = ROWS.replace(",", " ")
PAIR = '"centers": [[-1,0,0],[1,0,0]]'
PDB = "".join(
    f"HETATM    1 AR    AR A   1    {x:8.3f}   0.000   0.000  1.00  0.00\n" for x in (-1, 1)
)
VTK = "# vtk DataFile Version 5.1\nout\nASCII\nDATASET POLYDATA\nPOINTS 2 float\n-1 0 0 1 0 0\n"

UNDERSTOOD = {
    "units.csv": "x_mm,y_mm,z_mm,diameter_mm\n-1,0,0,@d\n1,0,0,@d\n",
    "one unit.csv": "x,y,z,radius_mm\n" + ROWS,
    "slash.csv": "X / µm,Y / µm,Z / µm,Radius in um\n" + ROWS,
    "camel.csv": "posX,posY,posZ,particleRadius\n" + ROWS,
    "units row.csv": "x,y,z,radius\nmm,mm,mm,mm\n" + ROWS,
    "pandas.csv": ",x,y,z,r\n0,-1,0,0,@r\n1,1,0,0,@r\n",
    "pandas twice.csv": ",Unnamed: 0,x,y,z,r\n0,5,-1,0,0,@r\n1,9,1,0,0,@r\n",
    "pandas array.csv": ",0,1,2,3\n0,-1,0,0,@r\n1,1,0,0,@r\n",
    "R.txt": '"x" "y" "z" "r"\n"1" -1 0 0 @r\n"2" 1 0 0 @r\n',
    "R array.csv": '"V1","V2","V3","V4"\n' + ROWS,
    "paraview.csv": '"radius","V:0","Points:0","Points:1","Points:2"\n@r,3,-1,0,0\n@r,5,1,0,0\n',
    "ovito.csv": "Position.X,Position.Y,Position.Z,Radius,Velocity.X\n-1,0,0,@r,1\n1,0,0,@r,2\n",
    "yade.txt": "#format x_y_z_r_attrs\n# x y z r vx vy vz\n-1 0 0 @r 0 0 0\n1 0 0 @r 0 0 0\n",
    "yade id.txt": "#format id_x_y_z_r_matId\n7 -1 0 0 @r 0\n9 1 0 0 @r 0\n",
    "label.txt": "# columns: diameter, x, y, z\n@d -1 0 0\n@d 1 0 0\n",
    "prose.txt": "# each row is x y z and the diameter\n-1 0 0 @d\n1 0 0 @d\n",
    "remark.txt": "# sphere radius = @r\n-1 0 0\n1 0 0\n",
    "title.csv": "Balls of diameter @d mm in a sphere of radius 4\nx,y,z\n-1,0,0\n1,0,0\n",
    "key row.csv": "sphere_radius,@r\nx,y,z\n-1,0,0\n1,0,0\n",
    "empty column.csv": "x,,y,z,note,r\n-1,,0,0,,@r\n1,,0,0,,@r\n",
    "empty column.tsv": "x\tnote\ty\tz\tr\tv\n-1\t\t0\t0\t@r\t3\n1\t\t0\t0\t@r\t3\n",
    "aligned.tsv": "x\t\ty\t\tz\tr\n-1\t0\t0\t@r\n1\t0\t0\t@r\n",
    "margin.csv": ",-1,0,0,,@r\n,1,0,0,,@r\n",
    "text.xyzd": "-1 0 0 @d\n1 0 0 @d\n",
    "radii.json": "{" + PAIR + ', "radii": [@r, @r]}',
    "diameter.json": "{" + PAIR + ', "sphereDiameter": @d, "container": {"radius": 4}}',
    "records.json": '[{"x": -1, "y": 0, "z": 0, "r": @r}, {"x": 1, "y": 0, "z": 0, "r": @r}]',
    "nested.json": '{"spheres": [{"center": [-1,0,0], "d": @d}, {"center": [1,0,0], "d": @d}]}',
    "columns.json": '{"x": {"0": -1, "1": 1}, "y": [0, 0], "z": [0, 0], "r": {"0": @r, "1": @r}}',
    "four.json": "[[-1,0,0,@r],[1,0,0,@r]]",
    "radii.xyz": "2\nProperties=species:S:1:pos:R:3:radii:R:1\nX -1 0 0 @r\nX 1 0 0 @r\n",
    "no species.xyz": "2\nx y z r\n" + SPACED,
    "escaped.xyz": '2\nnote="a \\" Properties=pos:R:3 \\"" Properties=pos:R:3:radius:R:1\n'
    + SPACED,
    "key.xyz": "2\nProperties=species:S:1:pos:R:3 particle_diameter=@d\nX -1 0 0\nX 1 0 0\n",
    "frames.xyz": "1\n\nX 0 0 0\n2\nsphere_radius=@r\nAr -1 0 0\nAr 1 0 0\n",
    "xyz without its extension": "2\nsphere_radius=@r\nAr -1 0 0\nAr 1 0 0\n",
    "dump.lammpstrj": DUMP + "ITEM: ATOMS id type x y z radius\n1 1 -1 0 0 @r\n2 1 1 0 0 @r\n",
    "dump.scaled": DUMP + "ITEM: ATOMS xs ys zs diameter\n0.375 0.5 0.5 @d\n0.625 0.5 0.5 @d\n",
    "atoms only.txt": "ITEM: ATOMS id x y z xu vx radius\n1 -1 0 0 9 3 @r\n2 1 0 0 9 3 @r\n",
    "data.two": DATA + " # sphere\n\n1 1 @d 1 -1 0 0\n2 1 @d 1 1 0 0\n\nVelocities\n\n1 0 0 0\n",
    "no style.data": DATA + "\n\n1 1 @d 1 -1 0 0 0 0 0\n2 1 @d 1 1 0 0 0 0 0\n",
    "packmol.pdb": "HEADER\nREMARK   sphere radius @r\n" + PDB + "END\n",
    "field.vtk": VTK + "POINT_DATA 2\nFIELD FieldData 1\ndiameter 1 2 float\n@d @d\n",
}


def written(name, content, radius=1):
    if isinstance(content, str):
        content = content.replace("@r", str(radius)).replace("@d", str(2 * radius)).encode()
    Path(name).write_bytes(content)
    return name


def binary(kind, radius):
    if kind == "xyzd":
        return struct.pack("<8d", -1, 0, 0, 2 * radius, 1, 0, 0, 2 * radius)
    stream = io.BytesIO()
    np.save(stream, [[-1, 0, 0, radius], [1, 0, 0, radius]])
    return stream.getvalue()


@pytest.mark.parametrize("radius", [1, 1.5])
@pytest.mark.parametrize("name", [*UNDERSTOOD, "p.xyzd", "p.npy", "xyzd", "npy"])
def test_the_verdict_is_right_also_when_gzipped(name, radius):
    written(name, UNDERSTOOD.get(name) or binary(name.removeprefix("p."), radius), radius)
    for path in (name, written(name + ".gz", gzip.compress(Path(name).read_bytes()))):
        assert pess.load(path).centers.tolist() == [[-1, 0, 0], [1, 0, 0]]
        verdict = pess.verify(path)
        assert (verdict.sphere_radius, verdict.pair_overlap) == (radius, 2 * radius - 2)
        assert verdict.feasible == (radius == 1)


@pytest.mark.parametrize(
    "name", [name for name, text in UNDERSTOOD.items() if text.count("@r") + text.count("@d") == 2]
)
def test_unequal_radii_are_refused_in_every_format(name):
    with pytest.raises(pess.InputError, match="unequal radii"):
        pess.load(written(name, UNDERSTOOD[name].replace("@r", "0.5", 1).replace("@d", "1", 1)))


@pytest.mark.parametrize(
    ("name", "content", "named"),
    [
        *(
            ("p.csv", f"x,y,z,{name}\n" + ROWS, name)
            for name in ("size", "r_outer", "R1", "c_radius", "Durchmesser", "sigma", "box_x", "rx")
        ),
        ("p.csv", "x,y,z,s\n" + ROWS, "'s' is 1, as a radius may be"),
        ("p.csv", "x,y,z,r,g,b\n-1,0,0,1,0,0\n1,0,0,1,0,0\n", "'r'"),
        ("p.csv", "x_mm,y_mm,z_mm,r_cm\n" + ROWS, "different units"),
        ("p.csv", "x,y,z,r\nmm,mm,mm,cm\n" + ROWS, "different units"),
        ("p.csv", "a,b,c,e\n" + ROWS, "'a', 'b'"),
        ("p.csv", "0,1,2\n-1.0,0.0,0.0\n1.0,0.0,0.0\n", "first row"),
        ("p.txt", "at x y z vx\n-1 0 0 5\n1 0 0 5\n", "short"),
        ("p.txt", "1 0 0\n2 0 0\n", "'index x y' or 'x y z'"),
        ("p.txt", "# radius = 1.5\n-1 0 0\n1 0 0\n", "radius = 1.5"),
        ("p.txt", "# in a box of 3\n" + SPACED, "box of 3"),
        ("p.txt", "# 3 mm diameter\n-1 0 0\n1 0 0\n", "3 mm diameter"),
        ("p.txt", "# sphere radius 2\nx y z r\n" + SPACED, "disagrees"),
        ("p.json", "{" + PAIR + ', "box": [3, 3, 3]}', "'box'"),
        ("p.json", "{" + PAIR + ', "scale": 0.5}', "'scale'"),
        ("p.json", "{" + PAIR + ', "meta": {"radius": 2}}', "meta.radius"),
        ("p.json", "{" + PAIR + ', "container": {"shape": "cone", "size": [3]}}', "cone"),
        (
            "p.xyz",
            "2\nProperties=pos:R:3:aspherical_shape:R:3\n-1 0 0 1 2 3\n1 0 0 1 2 3\n",
            "shape",
        ),
        ("p.xyz", "2\n\nX -1 0 0 1.5\nX 1 0 0 1.5\n", "name them"),
        ("p.xyz", '2\nLattice="3 0 0 0 3 0 0 0 3"\nX 0 0 0\nX 2 0 0\n', "periodic"),
        ("p.dump", DUMP + "ITEM: ATOMS x y z c_rad\n" + SPACED, "c_rad"),
        ("p.dump", DUMP + "ITEM: ATOMS x y z radius\n-1 0 0 1\n", "count is 2"),
        ("p.data", DATA + " # ellipsoid\n\n1 1 1 1 -1 0 0\n2 1 1 1 1 0 0\n", "ellipsoid"),
        ("p.pck", "0.5\nMe\n-0.5 0 0 0.6\n0.5 0 0 0.6\n", "disagrees"),
        ("p.pdb", PDB.replace("HETATM", "hetatm", 1), "hetatm"),
        ("p.h5", b"\x89HDF\r\n\x1a\n", "HDF5.*reads JSON"),
        ("p.vtp", "<?xml version='1.0'?>", "XML.*reads JSON"),
        ("p.bin", bytes(range(1, 90)) + b"\0", "not a text file.*reads JSON"),
        ("p.gz", gzip.compress(b"0 0 0")[:-9], "damaged"),
    ],
    ids=lambda value: str(value)[:12],
)
def test_what_is_not_understood_is_refused_by_its_name(name, content, named):
    with pytest.raises(pess.InputError, match=named):
        pess.verify(written(name, content))


@pytest.mark.parametrize(
    ("name", "content"),
    [
        ("p.json", "{" + PAIR + ', "container_radius": 1.5, "sphere_radius": 1}'),
        ("p.csv", "x,y,z,r,container_diameter\n-1,0,0,1,3\n1,0,0,1,3\n"),
        ("p.txt", "# container radius: 1.5\n" + SPACED),
        ("p.xyz", "2\nProperties=pos:R:3:radius:R:1 ContainerRadius=1.5\n" + SPACED),
        ("p.dump", DUMP.replace("-4 4", "-1.5 1.5") + "ITEM: ATOMS x y z radius\n" + SPACED),
        ("p.txt", "2 3\n-1.0 0.0 0.0\n1.0 0.0 0.0\n"),
        ("p.pac", "#CONTAINER\nCubeAA\n1\n1.5 0 0 0\n#CONTENT\nSphere\n2\n1 -1 0 0\n1 1 0 0"),
    ],
)
def test_a_stated_container_is_heeded(name, content):
    assert pess.verify(written(name, content)).wall_overlap == 0.5


@pytest.mark.parametrize(
    ("name", "reported"),
    [
        ("frames.xyz", "of its 2 frames, the last is taken"),
        ("escaped.xyz", "the key 'note' is ignored"),
        ("ovito.csv", "the column 'Velocity.X' is ignored"),
        ("data.two", "the section 'Velocities' is ignored"),
        ("data.two", "line 1 is a remark: 'title'"),
        ("no style.data", "the atom style is sphere"),
        ("four.json", "the columns are x y z radius"),
    ],
)
def test_what_is_left_aside_is_reported(name, reported):
    assert reported in pess.verify(written(name, UNDERSTOOD[name])).assumptions


def test_the_last_frame_of_a_dump_is_taken_and_named():
    frame = UNDERSTOOD["dump.lammpstrj"]
    verdict = pess.verify(written("d", frame.replace("@r", "3") + frame.replace("\n7\n", "\n90\n")))
    assert verdict.feasible
    assert "of its 2 frames, the last, of timestep 90, is taken" in verdict.assumptions


def test_a_flag_settles_what_a_remark_leaves_in_doubt():
    path = written("p.txt", "# in a box of 3\n" + SPACED)
    assert pess.verify(pess.load(path, container=pess.Box(3, 3, 3))).wall_overlap == 0.5


def test_gzip_is_held_to_the_limit(monkeypatch):
    monkeypatch.setattr("pess.formats.detect.MOST_BYTES", files.MOST_BYTES >> 8)
    with pytest.raises(pess.InputError, match="unpacked, it is larger than the limit"):
        pess.load(written("p.gz", gzip.compress(b" " * (files.MOST_BYTES >> 7))))


@pytest.mark.parametrize(
    ("content", "container", "radius"),
    [
        ("1 -0.5 0.0\n2 0.5 0.0\n", pess.Circle(2), 0.5),
        ("1 -0.25 -0.25\n2 0.25 -0.25\n3 0.25 0.25\n4 -0.25 0.25\n", pess.Rectangle(1, 1), 0.25),
        ("2 4.0\n-1.0 0.0\n1.0 0.0\n", pess.Rectangle(4, 4), 1),
        (
            "#CONTAINER\nRectangleAA\n1\n2 1 5 5\n#CONTENT\nCircle\n2\n1 4 5\n1 6 5",
            pess.Rectangle(4, 2),
            1,
        ),
        ("0.5\nTeam 7 2026\n-0.5 0 0 0.5\n0.5 0 0 0.5\n", pess.Sphere(2), 0.5),
    ],
)
def test_the_files_of_the_tables(content, container, radius):
    verdict = pess.verify(written("p.pck" if "Team" in content else "p.txt", content))
    assert (verdict.feasible, verdict.container) == (True, container)
    assert verdict.sphere_radius == pytest.approx(radius, 1e-12)


def test_circles_are_refused_for_a_box_and_spheres_for_a_circle():
    with pytest.raises(pess.InputError, match="it holds circles, and a box takes spheres"):
        pess.load(written("p.csv", "x,y,r\n0,0,1\n"), container=pess.Box())
    with pytest.raises(pess.InputError, match="it holds spheres, and a circle takes circles"):
        pess.load(written("p.csv", "x,y,z,r\n0,0,1,1\n"), container=pess.Circle())
