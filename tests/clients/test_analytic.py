"""Planes, cylinders, cones, spheres and tori arrive in Open CASCADE as such."""

from math import pi

import pytest
from pytest import approx

from kernel import Shape
from program import ROOT, batten

POSES = {
    "as made": "{}",
    "turned": "{}.rotated([1, 2, 3], 0.9).translated([40, -7, 11])",
    "mirrored": "{}.rotated([3, -1, 1], 2.2).mirrored(X)",
}
PLATE_AREA = 120 * 70 - (4 - pi) * 100 - pi * (13**2 + 6 * 2.5**2) - 2 * (7 * 37 + pi * 3.5**2)
# A script, its volume, and the kinds of its faces and of its edges.
SOLIDS = {
    "cylinder": ("cylinder(2, 5)", 20 * pi, "Cylinder Plane", "Circle Line"),
    "cone": ("cone(2, 6)", 8 * pi, "Cone Plane", "Circle Line"),
    "sphere": ("sphere(3)", 36 * pi, "Sphere", "Circle"),
    "torus": ("torus(3, 1)", 6 * pi**2, "Torus", "Circle"),
    "hollow ball": ("sew([sphere(3), sphere(2)])", 76 * pi / 3, "Sphere", "Circle"),
    "bush": (
        "revolve(polyline([[1, 0, 0], [3, 0, 0], [3, 0, 3], [2, 0, 3], [1, 0, 0]]), Z)",
        20 * pi,
        "Cone Cylinder Plane",
        "Circle Line",
    ),
    "elbow": (
        "revolve_by(planar(circle([3, 0], 1).rotated(X, PI / 2)), Z, PI / 2)",
        1.5 * pi**2,
        "Plane Torus",
        "Circle",
    ),
    "oval bar": (
        "cylinder(1, 5).stretched([2, 1, 1])",
        10 * pi,
        "BSplineSurface Plane",
        "Ellipse Line",
    ),
    "plate": (
        (ROOT / "examples" / "plate.rhai").read_text().strip(),
        5 * PLATE_AREA,
        "Cylinder Plane",
        "Circle Line",
    ),
}


def written(tmp_path, script, *flags):
    (tmp_path / "model.rhai").write_text(script)
    batten("run", tmp_path / "model.rhai", "-o", tmp_path / "model.step", *flags)
    return Shape.read(tmp_path / "model.step")


@pytest.mark.parametrize("pose", POSES)
@pytest.mark.parametrize("name", SOLIDS)
def test_solids_have_analytic_faces_and_edges(tmp_path, name, pose):
    script, volume, faces, edges = SOLIDS[name]
    *preamble, result = script.split("\n")
    shape = written(tmp_path, "\n".join([*preamble, POSES[pose].format(result)]))
    assert shape.is_valid()
    assert shape.counts()[0] == 1
    assert shape.kinds() == (faces, edges)
    assert shape.widest_gap() <= 1e-6
    assert shape.volume() == approx(volume, rel=1e-8)


@pytest.mark.parametrize("name", SOLIDS)
def test_units_and_the_up_axis_reach_the_radii_and_seams(tmp_path, name):
    shape = written(tmp_path, SOLIDS[name][0], "--units", "in", "--up", "y")
    assert shape.is_valid()
    assert shape.volume() == approx(SOLIDS[name][1] * 25.4**3, rel=1e-8)


def test_an_apostrophe_before_a_bracket_loses_no_solid(tmp_path):
    script = (
        """[part("Rod (6')", cuboid([1, 2, 3])), part("a' , b", sphere(1).translated(X * 9))]"""
    )
    assert written(tmp_path, script).counts()[0] == 2
