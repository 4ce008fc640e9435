"""A cage's STEP file, beside Blender's own limit surface."""

import re
from pathlib import Path

import numpy as np
import pytest
from pytest import approx


def cube(bpy, name="cage", **place):
    bpy.ops.mesh.primitive_cube_add(**place)
    bpy.context.object.name = name
    return bpy.context.object


def smooth(source, **settings):
    modifier = source.modifiers.new("Subdivision", "SUBSURF")
    for name, value in {"levels": 6, "quality": 8, **settings}.items():
        setattr(modifier, name, value)


def crease(source, name, domain, values):
    attribute = source.data.attributes.new(name, "FLOAT", domain)
    for element, value in zip(attribute.data, values, strict=False):
        element.value = value


def without_face(source, direction):
    faces = [tuple(it.vertices) for it in source.data.polygons if it.normal.dot(direction) < 0.9]
    points = [tuple(vertex.co) for vertex in source.data.vertices]
    source.data.clear_geometry()
    source.data.from_pydata(points, [], faces)


def limit_surface(bpy, source):
    """Blender's triangles, in the scene."""
    mesh = source.evaluated_get(bpy.context.evaluated_depsgraph_get()).data
    points, corners = np.empty(3 * len(mesh.vertices)), np.empty(3 * len(mesh.loop_triangles), "i")
    mesh.vertices.foreach_get("co", points)
    mesh.loop_triangles.foreach_get("vertices", corners)
    matrix = np.array(source.matrix_world)
    return (points.reshape(-1, 3) @ matrix[:3, :3].T + matrix[:3, 3])[corners.reshape(-1, 3)]


def exported(bpy, bt, **options):
    assert bpy.ops.export_scene.batten(filepath="out.step", **options) == {"FINISHED"}
    return bt.read("out.step", units="m")


def assert_alike(bpy, source, model):
    triangles = limit_surface(bpy, source)
    box = np.array([triangles.min(axis=(0, 1)), triangles.max(axis=(0, 1))])
    sides = triangles[:, 1:] - triangles[:, :1]
    area = np.linalg.norm(np.cross(sides[:, 0], sides[:, 1]), axis=1).sum() / 2
    assert model.bounds() == approx(box, abs=2e-3)
    assert model.area() == approx(area, rel=1e-3)
    if model.is_closed():
        assert model.volume() == approx(abs(np.linalg.det(triangles).sum()) / 6, rel=1e-3)


@pytest.mark.parametrize("use_creases", [True, False])
def test_a_creased_cage_has_the_volume_of_the_limit_surface(bpy, bt, state, capfd, use_creases):
    source = cube(bpy, location=(1, 2, 3), rotation=(0.3, 0.2, 0.1))
    source.scale = (1, -2, 0.5)
    crease(source, "crease_edge", "EDGE", [1, 1, 0.5, 0.3, 0.7])
    crease(source, "crease_vert", "POINT", [0, 0, 0, 0, 0, 0, 0.45, 1])
    smooth(source, use_creases=use_creases)
    before = state()
    model = exported(bpy, bt, tolerance=1e-4)
    assert model.is_closed() and state() == before
    assert_alike(bpy, source, model)
    assert (
        0 < float(re.search(r"at most (\S+) m from the limit", capfd.readouterr().out)[1]) <= 1e-4
    )


@pytest.mark.parametrize("rule", ["ALL", "PRESERVE_CORNERS"])
def test_the_border_rule(bpy, bt, rule):
    bpy.ops.mesh.primitive_grid_add(x_subdivisions=2, y_subdivisions=2)
    smooth(bpy.context.object, boundary_smooth=rule)
    assert_alike(bpy, bpy.context.object, exported(bpy, bt))


@pytest.mark.parametrize("order", ["MIRROR SUBSURF", "SUBSURF MIRROR", "MIRROR SUBSURF ARRAY"])
def test_modifiers_before_and_copies_after(bpy, bt, order):
    source = cube(bpy)
    for vertex in source.data.vertices:
        vertex.co.x += 1
    without_face(source, (-1, 0, 0))
    for kind in order.split():
        smooth(source) if kind == "SUBSURF" else source.modifiers.new(kind, kind)
    if "ARRAY" in order:
        source.modifiers["ARRAY"].relative_offset_displace = (1.2, 0, 0)
    model = exported(bpy, bt)
    assert model.is_closed()
    assert_alike(bpy, source, model)


def test_another_modifier_after_it_is_left_out_with_a_warning(bpy, bt, capfd):
    source = cube(bpy)
    smooth(source, levels=2)
    plain = exported(bpy, bt)
    source.modifiers.new("Wall", "WIREFRAME")
    assert exported(bpy, bt) == plain
    assert "cage: left out the modifier Wall" in capfd.readouterr().out


def test_units_names_colours_and_the_selection(bpy, bt):
    units = bpy.context.scene.unit_settings
    units.system, units.scale_length, units.length_unit = "IMPERIAL", 0.01, "INCHES"
    cube(bpy, "unselected")
    blocks = [cube(bpy, "Größe"), cube(bpy, "plain", location=(4, 0, 0))]
    for block in blocks:
        crease(block, "crease_edge", "EDGE", [1] * 12)
        smooth(block, levels=1)
        block.select_set(True)
    blocks[0].data.materials.append(bpy.data.materials.new("paint"))
    blocks[0].data.materials[0].diffuse_color = (1, 0.21404, 0, 1)
    model = exported(bpy, bt)
    assert model.volume() == approx(2 * 0.02**3) and "INCH" in Path("out.step").read_text().upper()
    parts = [node for top in model.tree() for node in top.children or [top]]
    assert [part.name for part in parts] == ["Größe", "plain"]
    assert parts[0].colour == approx([1, 0.5, 0], abs=1e-3) and parts[1].colour is None


def test_edits_in_edit_mode_count(bpy, bt):
    smooth(cube(bpy), levels=1)
    small = exported(bpy, bt).volume()
    bpy.ops.object.mode_set(mode="EDIT")
    bpy.ops.transform.resize(value=(2, 2, 2))
    assert exported(bpy, bt).volume() == approx(8 * small, rel=1e-4)
    assert bpy.context.mode == "EDIT_MESH"


def test_a_fault_is_a_message_and_changes_nothing(bpy, state):
    def assert_refused(words, path="out.step"):
        before = state()
        with pytest.raises(RuntimeError, match=words) as refusal:
            bpy.ops.export_scene.batten(filepath=path)
        assert "Traceback" not in str(refusal.value)
        assert state() == before and not Path(path).exists()

    assert_refused("Select a mesh")
    source = cube(bpy)
    assert_refused("cage: it has no Subdivision")
    smooth(source, levels=1)
    assert_refused("absent", "absent/out.step")
    source.data.clear_geometry()
    assert_refused("cage: it has no faces")
    points = [(0, 0, 0), (0, 0, 1), (1, 0, 0), (0, 1, 0), (-1, -1, 0)]
    source.data.from_pydata(points, [], [(0, 1, 2), (0, 1, 3), (0, 1, 4)])
    assert_refused("cage: .*edge")
