"""3MF, as the 3MF Consortium's lib3mf reads it in strict mode."""

from math import pi

import lib3mf
import numpy as np
import pytest
from pytest import approx

from program import AWKWARD_NAME, DATA, batten, write_named_parts

TETRAHEDRON = """v 0 0 0 0 0 0\nv 1 0 0 1 0 0\nv 0 1 0 0 1 0\nv 0 0 1 0 0 1
g sides\nf 1 2 4\nf 1 4 3\ng rest\nf 1 3 2\nf 2 3 4\n"""


def read(path):
    """The model, and the mesh of each item that it builds."""
    model = lib3mf.get_wrapper().CreateModel()
    reader = model.QueryReader("3mf")
    reader.SetStrictModeActive(True)
    reader.ReadFromFile(str(path))
    assert reader.GetWarningCount() == 0
    meshes, items = [], model.GetBuildItems()
    while items.MoveNext():
        meshes.append(model.GetMeshObjectByID(items.GetCurrent().GetObjectResourceID()))
    assert all(mesh.IsManifoldAndOriented() for mesh in meshes)
    return model, meshes


def corners(mesh):
    vertices = np.array([vertex.Coordinates[:] for vertex in mesh.GetVertices()])
    return vertices[[triangle.Indices[:] for triangle in mesh.GetTriangleIndices()]]


def channels(colour):
    return colour.Red, colour.Green, colour.Blue


@pytest.mark.parametrize(
    ("unit", "name"),
    [("um", "MicroMeter"), ("mm", "MilliMeter"), ("cm", "CentiMeter"), ("in", "Inch")],
)
def test_a_closed_mesh_with_its_units(tmp_path, unit, name):
    path = tmp_path / "can.3mf"
    report = batten("tessellate", DATA / "can.obj", "-o", path, "--units", unit)
    model, (mesh,) = read(path)
    assert model.GetUnit() == lib3mf.ModelUnit[name]
    assert (mesh.GetVertexCount(), mesh.GetTriangleCount()) == (report["vertices"], report["faces"])
    assert np.linalg.det(corners(mesh)).sum() / 6 == approx(pi / 2, rel=2e-3)


def test_names_and_colours(tmp_path):
    write_named_parts(tmp_path / "parts.3mf")
    model, meshes = read(tmp_path / "parts.3mf")
    assert [mesh.GetName() for mesh in meshes] == [AWKWARD_NAME.replace("\n", " "), "second"]
    properties = [mesh.GetObjectLevelProperty()[:2] for mesh in meshes]
    colours = [model.GetBaseMaterialGroupByID(id).GetDisplayColor(i) for id, i in properties]
    assert list(map(channels, colours)) == [(255, 0, 0), (0, 51, 255)]


def test_groups_that_share_vertices_are_one_object_with_its_vertex_colours(tmp_path):
    (tmp_path / "in.obj").write_text(TETRAHEDRON)
    batten("convert", tmp_path / "in.obj", "-o", tmp_path / "out.3mf")
    model, (mesh,) = read(tmp_path / "out.3mf")
    for face, points in enumerate(corners(mesh)):
        properties = mesh.GetTriangleProperties(face)
        group = model.GetColorGroupByID(properties.ResourceID)
        colours = [channels(group.GetColor(i)) for i in properties.PropertyIDs]
        assert np.array_equal(colours, 255 * points)
