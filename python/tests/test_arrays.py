"""NumPy in and out."""

from math import pi

import numpy as np
import pytest
import trimesh
from pytest import approx

import batten as bt

CORNERS = np.array([[0, 0, 0], [3, 0, 0], [0, 3, 0], [0, 0, 3]])
FACES = np.array([[0, 2, 1], [0, 1, 3], [1, 2, 3], [0, 3, 2]])


def unaligned(array):
    data = b"\0" + array.astype("f8").tobytes()
    return np.frombuffer(data, "f8", offset=1).reshape(array.shape)


@pytest.mark.parametrize(
    "form",
    [
        *(
            lambda a, kind=kind: a.astype(kind)
            for kind in ["u1", "i2", ">i4", "u8", "f2", "f4", ">f8", "g", "O"]
        ),
        lambda a: np.asfortranarray(a, "f8"),
        lambda a: a.astype("f8").repeat(2, axis=1)[:, ::2],
        lambda a: a.astype("f8")[::-1].copy()[::-1],
        unaligned,
        lambda a: a.tolist(),
        lambda a: (tuple(row) for row in a),
    ],
)
def test_any_real_array_or_list_is_taken(form):
    mesh = bt.mesh(form(CORNERS), form(FACES))
    assert mesh.positions.tolist() == CORNERS.tolist() and mesh.triangles.tolist() == FACES.tolist()
    assert bt.polyline(form(CORNERS)).length() == approx(3 + 6 * 2**0.5)


def test_the_arrays_of_a_sphere():
    mesh = bt.sphere(2).tessellate(tolerance=0.01)
    assert mesh.normals == approx(mesh.positions / 2)
    assert mesh.corner_normals == approx(mesh.positions[mesh.triangles] / 2)
    assert mesh.uvs.shape == (len(mesh.positions), 2)
    assert np.ptp(mesh.corner_uvs, axis=1).max() < 0.5, "no triangle reaches across the seam"
    with pytest.raises(ValueError, match="read-only"):
        mesh.positions[0] = 0


def test_polygons_and_creases():
    cube = bt.cages.cuboid([2, 2, 2])
    assert len(cube.faces()) == 6 and cube.triangles.shape == (12, 3) and cube.uvs is None
    assert cube.normals == approx(cube.positions / 3**0.5)
    assert np.abs(cube.corner_normals).max(axis=2) == approx(1)


def test_colours_follow_triangles():
    red = bt.part("red", bt.cuboid([1, 1, 1]), colour="#ff0000")
    mesh = bt.tessellate([red, bt.cuboid([1, 1, 1]).translated([2, 0, 0])])
    is_red = mesh.positions[mesh.triangles[:, 0], 0] < 1.5
    assert mesh.triangle_colours.tolist() == np.outer(is_red, [1, 0, 0, 1]).tolist()


def test_an_empty_mesh_has_empty_arrays():
    box = bt.cages.cuboid([1, 1, 1])
    empty = box & box.translated([5, 0, 0])
    assert empty.positions.shape == empty.triangles.shape == empty.normals.shape == (0, 3)


@pytest.mark.parametrize("size", [(), (0,), (7,), (300, 100)])
def test_a_curve_takes_parameters_of_any_shape(size):
    parabola = bt.bezier([[0, 0], [0.5, 0], [1, 1]])
    t = np.random.default_rng(1).random(size)
    assert np.allclose(parabola.point(t), np.stack([t, t**2, 0 * t], axis=-1))
    assert np.allclose(parabola.derivative(t), np.stack([1 + 0 * t, 2 * t, 0 * t], axis=-1))
    assert np.allclose(bt.curvature(parabola, t), 2 / (1 + 4 * t**2) ** 1.5)
    assert parabola.tangent(t).shape == (*size, 3)


def test_the_parameters_of_a_surface_broadcast():
    saddle = bt.bezier_surface([[[0, 0, 0], [1, 0, 0]], [[0, 1, 0], [1, 1, 1]]])
    u, v = np.linspace(0, 1, 90)[:, None], np.linspace(0, 1, 70)
    lift = 1 + u**2 + v**2
    assert np.allclose(saddle.point(u, v)[..., 2], u * v)
    assert np.allclose(saddle.normal(u, v)[..., 2], lift**-0.5)
    assert np.allclose(saddle.curvature(u, v).gaussian, -1 / lift**2)
    assert sorted(saddle.curvature(0, 0).principal) == approx([-1, 1])


def test_meshes_pass_to_and_from_trimesh():
    mesh = bt.torus(2, 1).tessellate(tolerance=1e-3)
    theirs = trimesh.Trimesh(mesh.positions, mesh.triangles)
    assert theirs.is_watertight and theirs.volume == approx(4 * pi**2, rel=3e-3)
    theirs.apply_scale(2)
    assert bt.mesh(theirs.vertices, theirs.faces).volume() == approx(8 * mesh.volume())
