"""STEP and IGES, as Open CASCADE reads them."""

from math import pi

import pytest
from pytest import approx

import shapes
from kernel import Shape, names_and_colours
from program import AWKWARD_NAME, DATA, GALLERY, batten, write_named_parts

WIDEST_GAP = 1e-5
# Models whose walls or fillets are fitted face by face, to a share of their size.
FITTED = {"duct", "kayak", "mouse", "pipe", "star_vase"}
# The quadrature's error where a mesh is the reference; a finer one takes minutes on many knots.
ROUGH = 1e-4
TORUS = 2 * pi**2 * 0.3**2


@pytest.fixture(params=[".step", ".igs"])
def exact(request, tmp_path):
    return (tmp_path / "model").with_suffix(request.param)


def sound(path, gap=WIDEST_GAP):
    """The file's shape, once it is found valid."""
    shape = Shape.read(path)
    assert shape.is_valid()
    assert shape.widest_gap() <= gap
    return shape


def converted(text, path):
    path.with_suffix(".obj").write_text(text)
    batten("convert", path.with_suffix(".obj"), "-o", path)
    return sound(path)


@pytest.mark.parametrize(
    ("name", "volume", "planes"),
    [("sphere", shapes.BALL, 0), ("torus", TORUS, 0), ("far-torus", TORUS, 0), ("can", pi / 2, 2)],
)
def test_closed_models_are_one_solid(tmp_path, name, volume, planes):
    batten("convert", DATA / f"{name}.obj", "-o", tmp_path / "model.step")
    shape = sound(tmp_path / "model.step")
    assert (shape.counts()[:2], shape.planes()) == ((1, 1), planes)
    assert shape.volume() == approx(volume, abs=1e-6)


@pytest.mark.parametrize("name", ["crease", "quilt", "saddle", "vase", "waves", "weights"])
def test_models_have_the_area_of_their_meshes(exact, name):
    flags = ["-o", exact, "-o", exact.with_suffix(".stl")]
    mesh = batten("tessellate", DATA / f"{name}.obj", *flags)
    shape = sound(exact)
    assert shape.area() == approx(mesh["area"], rel=2e-3)
    if exact.suffix == ".step":
        assert shape.counts()[:2] == (mesh["closed"], 1)


@pytest.mark.parametrize("name", shapes.SOLIDS)
def test_awkward_solids(exact, name):
    text, volume, counts, planes = shapes.SOLIDS[name]
    shape = converted(text, exact)
    if exact.suffix == ".step":
        assert (shape.counts(), shape.planes()) == (counts, planes)
    else:
        assert shape.counts()[2] == counts[2]
    # The quadrature's error goes with the size of the whole, however thin its wall.
    assert shape.volume() == approx(volume, rel=1e-6, abs=1e-7 * shape.area() ** 1.5)


@pytest.mark.parametrize("name", shapes.SCRIPTS)
def test_awkward_scripts(tmp_path, name):
    text, volume = shapes.SCRIPTS[name]
    (tmp_path / "model.rhai").write_text(text)
    batten("run", tmp_path / "model.rhai", "-o", tmp_path / "model.step")
    shape = sound(tmp_path / "model.step")
    assert shape.counts()[:2] == (1, 1)
    assert shape.volume(ROUGH) == approx(volume, rel=1e-3)


@pytest.mark.parametrize("name", shapes.SHEETS)
def test_awkward_sheets(exact, name):
    text, area, faces = shapes.SHEETS[name]
    shape = converted(text, exact)
    assert shape.counts()[::2] == (0, faces)
    assert shape.area() == approx(area, rel=1e-6)


@pytest.mark.parametrize("script", GALLERY, ids=lambda script: script.stem)
def test_gallery(tmp_path, script):
    step, iges = tmp_path / "model.step", tmp_path / "model.igs"
    mesh = batten("run", script, "-o", step, "-o", iges, "-o", tmp_path / "model.stl")
    gap = 1e-6 * mesh["area"] ** 0.5 if script.stem in FITTED else WIDEST_GAP
    shape, loose = sound(step, gap), sound(iges, gap)
    assert [shape.area(ROUGH), loose.area(ROUGH)] == approx([mesh["area"]] * 2, rel=5e-3)
    if mesh["closed"]:
        solids, shells, _ = shape.counts()
        assert solids == shells > 0
        volume = shape.volume(ROUGH)
        assert volume == approx(batten("info", step)["exact_volume"], rel=1e-2)
        # The kayak's skin is only five times the mesh's tolerance.
        assert volume == approx(mesh["volume"], rel=3e-2 if script.stem == "kayak" else 1e-2)


def test_there_is_a_gallery():
    assert GALLERY


@pytest.mark.parametrize(
    ("cage", "scheme"),
    [
        ("cube", "catmull-clark"),
        ("cube", "doo-sabin"),
        ("creased-cube", "catmull-clark"),
        ("octahedron", "catmull-clark"),
        ("stool", "catmull-clark"),
        ("stool", "doo-sabin"),
    ],
)
def test_a_cage_is_one_solid_with_the_limit_surfaces_volume(tmp_path, cage, scheme):
    command = ["subdivide", DATA / "cages" / f"{cage}.obj", "--scheme", scheme]
    limit = batten(*command, "--levels", 6, "--limit", "-o", tmp_path / "limit.ply")
    batten(*command, "--tolerance", 1e-4, "-o", tmp_path / "cage.step")
    shape = sound(tmp_path / "cage.step")
    assert shape.counts()[:2] == (1, 1)
    assert shape.volume(ROUGH) == approx(limit["volume"], rel=1e-3)


@pytest.mark.parametrize(
    ("unit", "millimetres"),
    [("um", 1e-3), ("mm", 1), ("cm", 10), ("m", 1000), ("in", 25.4), ("ft", 304.8)],
)
def test_units_and_the_up_axis(exact, unit, millimetres):
    batten("convert", DATA / "torus.obj", "-o", exact, "--units", unit, "--up", "y")
    assert Shape.read(exact).size() == approx([millimetres * x for x in (2.6, 0.6, 2.6)], rel=1e-3)


def test_names_and_colours(exact):
    write_named_parts(exact)
    assert sound(exact).volume() == approx(2 * shapes.BALL)
    names, colours = names_and_colours(exact)
    spelt = "".join(c if " " <= c <= "~" else f"\\U+{ord(c):04X}" for c in AWKWARD_NAME)
    assert {AWKWARD_NAME if exact.suffix == ".step" else spelt, "second"} <= names
    assert colours == {(1, 0, 0), (0, 0.2, 1)}


def test_curves_and_polylines_beside_a_solid(exact):
    points = "".join(f"v {x} {y} 5 {w}\n" for x, y, w in shapes.ARCS.points)
    knots = " ".join(map(str, shapes.ARCS.knots))
    indices = " ".join(map(str, range(1, 13)))
    circle = f"{points}cstype rat bspline\ndeg 2\ncurv 0 4 {indices}\nparm u {knots}\nend\n"
    lines = circle + "v 0 0 7\nv 3 0 7\nv 3 0 11\nl -3 -2 -1 -3\n"
    assert converted(lines, exact).length() == approx(2 * pi + 12, rel=1e-5)
    both = converted(lines + shapes.sphere(), exact)
    assert both.volume() == approx(shapes.BALL)
    assert both.size()[2] == approx(12, abs=1e-5)
