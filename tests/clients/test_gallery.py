"""The gallery at every corner of its parameter ranges, by CGAL's exact test through libigl."""

from itertools import product

import numpy as np
import pytest
from igl.copyleft.cgal import remesh_self_intersections

from program import GALLERY, batten

STL_TRIANGLE = np.dtype([("normal", "<f4", 3), ("corners", "<f4", (3, 3)), ("spare", "<u2")])


def label(script, settings):
    return " ".join([script.stem, *settings]).replace("--set=", "")


def corners(script):
    """The arguments that set every parameter with a range to one of its ends."""
    ranged = [each for each in batten("run", script)["parameters"] if each.get("range")]
    ends = [[f"--set={each['name']}={end:g}" for end in each["range"]] for each in ranged]
    return product(*ends)


def read_stl(path):
    """Vertices and triangles. Corners at exactly the same position are one vertex."""
    points = np.fromfile(path, STL_TRIANGLE, offset=84)["corners"].reshape(-1, 3)
    vertices, indices = np.unique(points.astype(float) + 0.0, axis=0, return_inverse=True)
    return vertices, indices.reshape(-1, 3).astype(np.int64)


def faults(path):
    """The numbers of sides with no opposite, and of pairs of triangles that cross."""
    vertices, triangles = read_stl(path)
    starts, ends = triangles.ravel(), np.roll(triangles, -1, axis=1).ravel()
    sides, opposites = starts * len(vertices) + ends, ends * len(vertices) + starts
    unpaired = len(sides) - len(np.intersect1d(sides, opposites))
    return unpaired, len(remesh_self_intersections(vertices, triangles, detect_only=True)[2])


@pytest.mark.parametrize(
    ("script", "settings"),
    [
        pytest.param(script, settings, id=label(script, settings))
        for script in GALLERY
        for settings in [(), *corners(script)]
    ],
)
def test_a_solid_that_does_not_cross_itself(tmp_path, script, settings):
    report = batten("run", script, *settings, "-o", tmp_path / "model.stl")
    assert report["warnings"] == []
    assert report["volume"] > 0
    assert faults(tmp_path / "model.stl") == (0, 0)
