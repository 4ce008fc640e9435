"""Runs inside Blender: imports each file after `--`, and saves what came in as FILE.json."""

import json
import sys
from pathlib import Path

import bpy
import numpy as np

# The glTF importer of Blender 3.4 uses a name that NumPy 1.24 dropped.
np.bool = np.bool_


def load(path):
    if path.endswith(".obj"):
        bpy.ops.wm.obj_import(filepath=path)
    elif path.endswith(".glb"):
        bpy.ops.import_scene.gltf(filepath=path)
    elif bpy.app.version >= (4, 1):
        getattr(bpy.ops.wm, f"{path[-3:]}_import")(filepath=path)
    else:
        getattr(bpy.ops.import_mesh, path[-3:])(filepath=path)


def base_colour(material):
    shader = next(node for node in material.node_tree.nodes if node.type == "BSDF_PRINCIPLED")
    return shader.inputs["Base Color"].default_value[:3]


def describe(item):
    mesh, place = item.data, item.matrix_world
    if bpy.app.version < (4, 1):
        mesh.calc_normals_split()
    return {
        "name": item.name,
        "vertices": [(place @ vertex.co)[:] for vertex in mesh.vertices],
        "faces": [face.vertices[:] for face in mesh.polygons],
        "normals": [(place.to_3x3() @ corner.normal)[:] for corner in mesh.loops],
        "uvs": [corner.uv[:] for layer in mesh.uv_layers for corner in layer.data],
        "colours": [base_colour(material) for material in mesh.materials],
    }


for path in sys.argv[sys.argv.index("--") + 1 :]:
    for item in list(bpy.data.objects):
        bpy.data.objects.remove(item)
    load(path)
    bpy.context.view_layer.update()
    Path(f"{path}.json").write_text(json.dumps([describe(item) for item in bpy.data.objects]))
