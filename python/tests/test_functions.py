"""The functions of scripts, from Python."""

import inspect
import itertools
import re
import subprocess
import sys
from functools import reduce
from math import pi
from pathlib import Path

import numpy as np
import pytest
from pytest import approx

import batten as bt


def listed_for_scripts(root):
    reference = (root / "docs/scripting.md").read_text("utf-8").split("\n## Functions")[1]
    cells = re.findall(r"^\| (`.*?`) \|", reference, re.MULTILINE)
    return {name for cell in cells for name in re.findall(r"`([\w:]+)\(", cell)}


def test_neither_language_lacks_a_function(root):
    names = listed_for_scripts(root)
    assert len(names) > 130
    for name in names:
        function = reduce(getattr, name.split("::"), bt)
        assert inspect.isfunction(function) and len(function.__doc__) > 5, name
    own = {name for name, value in vars(bt).items() if inspect.isfunction(value)}
    assert own - names == {"from_bytes", "set_limits", "__getattr__", "__dir__"}


def test_a_star_import_leaves_the_built_ins():
    namespace = {}
    exec("from batten import *", namespace)
    assert "sphere" in namespace and not namespace.keys() & vars(sys.modules["builtins"]).keys()


def test_functions_methods_and_keywords_agree():
    moved = bt.translated(bt.sphere(2), [0, 0, 1])
    assert moved == bt.sphere(radius=2).translated(offset=bt.Z) != bt.sphere(2)
    assert moved.bounds() == approx(np.array([[-2, -2, -1], [2, 2, 3]]))
    assert bt.volume(moved) == approx(32 * pi / 3)
    assert str(inspect.signature(bt.tessellate)) == "(shapes, *, tolerance=None, angle=None)"
    line = bt.line(from_=[0, 0], to=[3, 4])
    assert bt.remove_knot(line.refined([0.5]), 0.5, tolerance=1e-9) == line


def test_operators_are_the_booleans():
    a = bt.cuboid([2, 2, 2])
    b = a.translated([1, 1, 1])
    assert [(a + b).volume(), (a - b).volume(), (a & b).volume()] == approx([15, 7, 1])
    assert sum([a, b]).volume() == approx(15)
    assert (a.tessellate() - [b.tessellate()]).volume() == approx(7)


def test_a_python_function_chooses_edges_and_may_call_the_package():
    box = bt.cuboid([4, 4, 2])
    edges = box.select_edges(lambda _, direction: bt.norm(bt.cross(direction, bt.Z)) < 0.1)
    assert len(edges) == 4
    assert box.fillet(edges, 1).volume() == approx(2 * (12 + pi))
    assert len(box.select_faces(lambda _, normal: normal[2] > 0.5)) == 1


def test_a_surface_follows_a_python_function():
    saddle = bt.from_function(lambda u, v: (u, v, u * v), [0, 1], [0, 1], 1e-6)
    assert saddle.point(0.3, 0.7) == approx([0.3, 0.7, 0.21], abs=1e-6)


def test_the_exception_of_a_callback_comes_through():
    with pytest.raises(ZeroDivisionError):
        bt.from_function(lambda u, v: 1 / 0, [0, 1], [0, 1], 0.1)


def test_records_and_axes():
    found = bt.closest_point(bt.circle([0, 0], 1), [3, 4])
    assert found.distance == found["distance"] == approx(4)
    assert bt.rotated([2, 0, 0], bt.axis(bt.X, bt.Z), pi) == approx([0, 0, 0])


def test_each_crease_may_have_its_own_sharpness():
    cage, edges = bt.cages.cuboid([1, 1, 1]), bt.cages.cuboid([1, 1, 1]).outline(0)
    one_by_one = cage.with_creases(edges[:2], 1).with_creases(edges[2:], 3)
    assert cage.with_creases(edges, [1, 1, 3, 3]) == one_by_one != cage.with_creases(edges, 1)


def test_files_are_written_at_once_and_read_in_other_units():
    bt.write(Path("ring.step"), bt.torus(2, 1), units="in")
    assert bt.read("ring.step", units="mm").volume() == approx(4 * pi**2 * 25.4**3)
    bt.circle([0, 0], 1).write("circle.obj", exact=True)
    assert bt.read("circle.obj").length() == approx(2 * pi)


def test_a_tree_shares_the_shapes_of_instances(root):
    [table] = bt.read(root / "data/table.step").tree()
    top, legs = table.children
    assert [table.name, top.name, legs.name] == ["table", "top", "legs"]
    assert len({id(leg.shape) for leg in legs.children}) == 1
    corners = [(table.placement @ legs.placement @ leg.placement)[:2, 3] for leg in legs.children]
    assert sorted(np.round(corners).tolist()) == [[50, 50], [50, 550], [950, 50], [950, 550]]


def endless():
    nest = []
    nest.append(nest)
    return nest


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda: bt.sphere(-1), "radius"),
        (lambda: bt.sphere(float("nan")), "finite"),
        (lambda: bt.sphere(10**400), "finite"),
        (lambda: bt.sphere("big"), "expected a number"),
        (lambda: bt.sphere(1j), "complex"),
        (lambda: bt.sphere(), r"sphere\(radius\)"),
        (lambda: bt.sphere(1).tessellate(tol=1), "no argument `tol`"),
        (lambda: bt.volume(bt.circle([0, 0], 1)), "found a curve"),
        (lambda: bt.mesh(np.zeros((3, 3)), np.array([[0, 1, 3]])), "3"),
        (lambda: bt.mesh(np.zeros((3, 3)), np.array([[0, 1, -1]])), "from 0 up"),
        (lambda: bt.mesh(np.zeros((3, 3)), np.array([[0, 1, 1.5]])), "whole"),
        (lambda: bt.polyline(endless()), "nested"),
        (lambda: bt.polyline(itertools.repeat(None)), "elements"),
        (lambda: bt.linspace(0, 1, 10**12), "limit"),
        (lambda: bt.circle([0, 0], 1).point([0, 2]), "outside the domain"),
        (lambda: bt.circle([0, 0], 1).point(np.nan), "not a number"),
        (lambda: bt.line([0, 0], [1, 0]).principal_normal(0.5), "not defined"),
        (lambda: bt.subdivide(bt.cages.cuboid([1, 1, 1]), scheme="lop"), "did you mean `loop`"),
        (lambda: bt.sphere(1).write("ball.xyz3"), "xyz3"),
        (lambda: bt.Mesh([], []), "come from functions"),
    ],
)
def test_bad_input_is_a_value_error(call, words):
    with pytest.raises(ValueError, match=words):
        call()


def test_a_missing_file_or_folder_is_an_os_error():
    with pytest.raises(FileNotFoundError, match="absent.step"):
        bt.read("absent.step")
    with pytest.raises(FileNotFoundError):
        bt.write("absent/ball.stl", bt.sphere(1))


def test_no_function_panics_on_any_of_these(root):
    values = [0, -1.5, "u", [], [[0, 0], [1, 1]], bt.circle([0, 0], 1), bt.cages.cuboid([1, 1, 1])]
    refused = 0
    for name in listed_for_scripts(root):
        function = reduce(getattr, name.split("::"), bt)
        for first, rest, count in itertools.product(values, values, range(5)):
            try:
                function(first, *[rest] * count)
            except (ValueError, OSError):
                refused += 1
    assert refused > 10_000


def test_warnings_point_at_the_caller():
    with pytest.warns(bt.BattenWarning, match=r"math.radians\(90\)") as caught:
        bt.sphere(1).rotated(bt.X, 90)
    assert caught[0].filename == __file__


def test_limits_can_be_set_and_put_back():
    bt.set_limits(triangles=100)
    try:
        with pytest.raises(bt.Error, match="set_limits"):
            bt.sphere(1).tessellate()
    finally:
        bt.set_limits()
    assert len(bt.sphere(1).tessellate().triangles) > 100


def test_the_command_comes_with_the_package():
    bt.write("box.step", bt.cuboid([1, 2, 3]))
    program = Path(sys.executable).with_name("batten")
    subprocess.run([program, "tessellate", "box.step", "-o", "box.ply"], check=True)
    assert bt.read("box.ply").volume() == approx(6)
    assert subprocess.run([program, "info", "absent.obj"], check=False).returncode == 1
    assert subprocess.run([program, "nonsense"], check=False).returncode == 2


@pytest.mark.parametrize("page", ["README.md", "docs/python.md"])
def test_the_examples_of_the_manual_run_and_are_well_typed(root, page):
    Path("data").symlink_to(root / "data")
    examples = re.findall(r"```python\n(.*?)```", (root / page).read_text("utf-8"), re.DOTALL)
    assert examples
    Path("examples.py").write_text("\n".join(examples), "utf-8")
    subprocess.run([sys.executable, "-W", "error::UserWarning", "examples.py"], check=True)
    subprocess.run(
        [
            sys.executable,
            "-m",
            "mypy",
            "--follow-imports=silent",
            "--ignore-missing-imports",
            "examples.py",
        ],
        check=True,
    )
