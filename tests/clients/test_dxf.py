"""DXF, as ezdxf reads it."""

from itertools import pairwise

import ezdxf
import ezdxf.path
import numpy as np
import pytest
from ezdxf.math import BSpline
from pytest import approx

from program import DATA, batten

RATIONAL_QUARTER = """v 2 0 0 1\nv 2 0 2 0.7071067811865476\nv 0 0 2 1
cstype rat bspline\ndeg 2\ncurv 0 1 1 2 3\nparm u 0 0 0 1 1 1\nend\n"""


def entities(path):
    drawing = ezdxf.readfile(path)
    audit = drawing.audit()
    assert not audit.has_errors and not audit.has_fixes
    return list(drawing.modelspace())


def distances(points, polyline):
    """From each point to the nearest segment."""
    starts, steps = polyline[:-1], np.diff(polyline, axis=0)
    for point in points:
        shares = np.clip(((point - starts) * steps).sum(1) / (steps**2).sum(1), 0, 1)
        yield np.linalg.norm(starts + shares[:, None] * steps - point, axis=1).min()


@pytest.mark.parametrize(("unit", "code"), [("mm", ezdxf.units.MM), ("in", ezdxf.units.IN)])
def test_a_spline_keeps_every_digit(tmp_path, unit, code):
    path = tmp_path / "foil.dxf"
    fit = batten("fit", DATA / "foil.dat", "-o", path, "--units", unit)
    (spline,) = entities(path)
    assert (spline.doc.units, spline.dxf.degree) == (code, fit["degree"])
    assert list(spline.knots) == fit["knots"]
    assert [list(point[:2]) for point in spline.control_points] == fit["control_points"]


def test_a_rational_curve_in_space(tmp_path):
    source, path = tmp_path / "arc.obj", tmp_path / "arc.dxf"
    source.write_text(RATIONAL_QUARTER)
    batten("convert", source, "-o", path)
    (spline,) = entities(path)
    assert [p.magnitude for p in spline.construction_tool().approximate(9)] == approx([2] * 10)

    assert batten("convert", source, "-o", path, "--arcs", 0.01)["warnings"]
    (polyline,) = entities(path)
    points = list(polyline.points())
    assert polyline.is_3d_polyline and (points[0], points[-1]) == ((2, 0, 0), (0, 0, 2))
    assert all(1.99 <= a.lerp(b).magnitude < 2 for a, b in pairwise(points))


@pytest.mark.parametrize("closed", [False, True])
def test_arcs_are_within_the_tolerance(tmp_path, closed):
    path, tolerance = tmp_path / "section.dxf", 1e-3
    flags = ["--arcs", tolerance, *["--closed"] * closed]
    fit = batten("fit", DATA / "section.csv", "-o", path, *flags)
    spline = BSpline(fit["control_points"], fit["degree"] + 1, fit["knots"])
    knots, degree = spline.knots(), fit["degree"]
    curve = np.array(
        [p.xyz for p in spline.points(np.linspace(knots[degree], knots[-degree - 1], 3000))]
    )

    (polyline,) = entities(path)
    assert polyline.closed == closed and polyline.has_arc
    arcs = np.array([p.xyz for p in ezdxf.path.make_path(polyline).flattening(tolerance / 100, 16)])
    assert max(distances(curve, arcs)) <= tolerance
    assert max(distances(arcs, curve)) <= tolerance
