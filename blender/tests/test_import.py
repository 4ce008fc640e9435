"""CAD files as objects. `data/table.step` has a top of 1000 by 600 by 30 mm, on legs of 700."""

import re
from pathlib import Path

import numpy as np
import pytest
from pytest import approx


def imported(bpy, path="data/table.step", **options):
    assert bpy.ops.import_scene.batten(filepath=path, **options) == {"FINISHED"}
    bpy.context.view_layer.update()
    return bpy.data.objects


def size(objects):
    meshes = [it for it in objects if it.type == "MESH"]
    points = [it.matrix_world @ vertex.co for it in meshes for vertex in it.data.vertices]
    return np.ptp(points, axis=0)


def test_an_assembly_has_its_size_tree_and_colours(bpy):
    objects = imported(bpy)
    assert size(objects) == approx([1, 0.6, 0.73])
    assert sorted(it.name for it in objects["table"].children) == ["legs", "top"]
    legs = objects["legs"].children
    assert len(legs) == 4 and len({leg.data for leg in legs}) == 1 and len(bpy.data.meshes) == 2
    places = sorted(np.round([leg.matrix_world.translation[:2] for leg in legs], 3).tolist())
    assert places == [[0.05, 0.05], [0.05, 0.55], [0.95, 0.05], [0.95, 0.55]]
    colours = [tuple(it.data.materials[0].diffuse_color) for it in (objects["top"], legs[0])]
    assert colours == [approx((1, 0.21404, 0, 1), abs=1e-4), (0, 0, 1, 1)]


def test_the_units_and_the_up_axis(bpy):
    bpy.context.scene.unit_settings.scale_length = 0.01
    assert size(imported(bpy, up="y")) == approx([100, 73, 60])


def test_normals_are_exact_and_only_rims_are_sharp(bpy):
    mesh = imported(bpy, tolerance=0.002)["leg"].data
    for polygon in mesh.polygons:
        for corner in polygon.loop_indices:
            x, y, _ = mesh.vertices[mesh.loops[corner].vertex_index].co
            exact = polygon.normal if abs(polygon.normal.z) > 0.9 else (x / 0.025, y / 0.025, 0)
            assert tuple(mesh.corner_normals[corner].vector) == approx(tuple(exact), abs=1e-3)
    assert sum(edge.use_edge_sharp for edge in mesh.edges) == len(mesh.vertices)
    assert not mesh.validate()


def test_iges_with_the_colours_of_faces(bpy, bt):
    box = bt.part("box", bt.cuboid([20, 20, 20]), colour="#ff0000")
    bt.write("cut.igs", box - bt.part("ball", bt.sphere(10), colour="#0000ff"))
    [mesh] = {it.data for it in imported(bpy, "cut.igs") if it.data}
    for polygon in mesh.polygons:
        is_flat = min(abs(x - end) for x in polygon.center for end in (0, 0.02)) < 1e-8
        assert mesh.materials[polygon.material_index].diffuse_color[0] == is_flat


def test_parts_are_tessellated_again_in_place_without_their_file(bpy):
    Path("copy.step").write_bytes(Path("data/table.step").read_bytes())
    imported(bpy, "copy.step", tolerance=0.002)
    Path("copy.step").unlink()
    bpy.data.objects["leg"].data.materials[0] = bpy.data.materials.new("own")
    bpy.ops.wm.save_as_mainfile(filepath=str(Path("scene.blend").resolve()))
    bpy.ops.wm.open_mainfile(filepath=str(Path("scene.blend").resolve()))
    bpy.ops.object.select_all(action="DESELECT")
    bpy.data.objects["legs"].select_set(True)
    mesh = bpy.data.objects["leg"].data
    assert bpy.ops.object.batten_retessellate(tolerance=1e-5) == {"FINISHED"}
    sides = [polygon for polygon in mesh.polygons if abs(polygon.normal.z) < 0.1]
    assert 0.025 - min(polygon.center.xy.length for polygon in sides) <= 1e-5
    assert mesh.users == 4 and mesh.materials[0].name == "own" and len(mesh.uv_layers) == 1
    assert size(bpy.data.objects) == approx([1, 0.6, 0.73])


def test_a_fault_is_a_message_and_changes_nothing(bpy, state):
    imported(bpy)
    Path("cut.step").write_bytes(Path("data/table.step").read_bytes()[:3000])
    before = state()
    for call, words in [
        (lambda: bpy.ops.import_scene.batten(filepath="absent.step"), "absent.step"),
        (lambda: bpy.ops.import_scene.batten(filepath="cut.step"), "cut.step"),
        (lambda: bpy.ops.import_scene.batten(filepath="data/cages/cube.obj"), "no surfaces"),
        (lambda: bpy.ops.object.batten_retessellate(tolerance=1e-20), "tolerance"),
    ]:
        with pytest.raises(RuntimeError, match=words) as refusal:
            call()
        assert "Traceback" not in str(refusal.value) and state() == before


def test_the_examples_of_the_manual_run(bpy, manual):
    examples = re.findall(r"```python\n(.*?)```", manual, re.DOTALL)
    assert examples
    exec("\n".join(examples), {})
