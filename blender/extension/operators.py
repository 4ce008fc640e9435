"""The commands that the extension adds to Blender."""

import math
from pathlib import Path
from typing import Any

import bpy
from bpy.props import BoolProperty, EnumProperty, FloatProperty, StringProperty
from bpy_extras.io_utils import ExportHelper, ImportHelper

import batten as bt

from .assemblies import Assembly
from .cages import solid_of
from .faults import about, reported
from .meshes import Fineness, Tessellation, keeps_a_shape
from .units import file_units

_CAD_SUFFIXES = (".step", ".stp", ".iges", ".igs")


def _tolerance(description: str) -> Any:
    description += ". With 0, it suits the size of each part"
    return FloatProperty(
        name="Tolerance", description=description, min=0, unit="LENGTH", precision=6, step=0.01
    )


class _Tessellating:
    """The properties of an operator that makes meshes."""

    tolerance: _tolerance("The greatest distance between the mesh and the exact shape")
    angle: FloatProperty(
        name="Angle",
        description="The greatest turn of the normal across a triangle. With 0, there is no limit",
        min=0,
        max=math.pi / 2,
        subtype="ANGLE",
    )

    def fineness(self) -> Fineness:
        return Fineness(self.tolerance, self.angle)

    @classmethod
    def poll(cls, context: Any) -> bool:
        return bool(context.mode == "OBJECT")


class ImportCad(_Tessellating, bpy.types.Operator, ImportHelper):
    """Import a STEP or IGES file, with its tree, instances and colours"""

    bl_idname = "import_scene.batten"
    bl_label = "Import STEP or IGES"
    bl_options = {"REGISTER", "UNDO"}

    filter_glob: StringProperty(
        default=";".join(f"*{suffix}" for suffix in _CAD_SUFFIXES), options={"HIDDEN"}
    )
    up: EnumProperty(
        name="Up",
        description="The axis that is up in the file",
        items=[("z", "Z", "Z is up"), ("y", "Y", "Y is up")],
    )
    skip_bad_faces: BoolProperty(
        name="Skip Bad Faces", description="Leave out each face that cannot be read, with a warning"
    )

    def execute(self, context: Any) -> set[str]:
        return reported(self, lambda: self._import(context))

    def _import(self, context: Any) -> str:
        path = Path(bpy.path.abspath(self.filepath))
        assembly = Assembly(path, context.scene, self.fineness(), self.up, self.skip_bad_faces)
        objects = assembly.add_to(context.collection)
        for selected in context.selected_objects:
            selected.select_set(False)
        for added in objects:
            added.select_set(True)
        context.view_layer.objects.active = objects[0]
        return f"Imported {len(objects)} objects with {len(assembly.tessellations)} meshes"


class Retessellate(_Tessellating, bpy.types.Operator):
    """Make new meshes for the selected CAD parts and their children, in place"""

    bl_idname = "object.batten_retessellate"
    bl_label = "Re-tessellate CAD Parts"
    bl_options = {"REGISTER", "UNDO"}

    def invoke(self, context: Any, _event: Any) -> Any:
        return context.window_manager.invoke_props_dialog(self)

    def execute(self, context: Any) -> set[str]:
        return reported(self, lambda: self._retessellate(context))

    def _retessellate(self, context: Any) -> str:
        selected = set(context.selected_objects)
        tops = [it for it in selected if it.parent not in selected]
        chosen = selected.union(*(top.children_recursive for top in tops))
        meshes = {it.data for it in chosen if it.type == "MESH" and keeps_a_shape(it.data)}
        if not meshes:
            raise bt.Error("Select an object that was imported from STEP or IGES")
        tessellations = {}
        for mesh in meshes:
            with about(mesh.name):
                if mesh.library or mesh.shape_keys:
                    raise bt.Error("a linked mesh, or one with shape keys, cannot be replaced")
                tessellations[mesh] = Tessellation.again(mesh, self.fineness())
        for mesh, tessellation in tessellations.items():
            tessellation.fill(mesh)
        triangles = sum(len(mesh.polygons) for mesh in meshes)
        return f"Made {len(meshes)} meshes with {triangles} triangles"


class ExportStep(bpy.types.Operator, ExportHelper):
    """Export the subdivision surfaces of the selected objects as STEP solids"""

    bl_idname = "export_scene.batten"
    bl_label = "Export STEP"

    filename_ext = ".step"
    filter_glob: StringProperty(default="*.step;*.stp", options={"HIDDEN"})
    tolerance: _tolerance("The greatest distance between the solid and the limit surface")

    def execute(self, context: Any) -> set[str]:
        return reported(self, lambda: self._export(context))

    def _export(self, context: Any) -> str:
        sources = [it for it in context.selected_objects if it.type == "MESH"]
        if not sources:
            raise bt.Error("Select a mesh object that has a Subdivision Surface modifier")
        (units, scale), solids = file_units(context.scene), []
        for source in sources:
            with about(source.name):
                solids.append(solid_of(context, source, scale, self.tolerance))
        path = Path(bpy.path.abspath(self.filepath))
        if path.suffix.lower() not in _CAD_SUFFIXES:
            path = path.with_name(path.name + self.filename_ext)
        bt.write(path, [solid.model for solid in solids], units=units)
        distance = max(solid.distance for solid in solids)
        return f"Wrote {path.name}, at most {distance:.3g} {units} from the limit surface"


class CadFiles(bpy.types.FileHandler):
    """Lets a CAD file be dropped on the viewport."""

    bl_idname = "IO_FH_batten"
    bl_label = "STEP, IGES"
    bl_import_operator = ImportCad.bl_idname
    bl_file_extensions = ";".join(_CAD_SUFFIXES)

    @classmethod
    def poll_drop(cls, context: Any) -> bool:
        return bool(context.area and context.area.type == "VIEW_3D")
