"""Batten in Blender: STEP and IGES in, and subdivision cages out as STEP solids."""

from typing import Any

import bpy

from .operators import CadFiles, ExportStep, ImportCad, Retessellate

CLASSES = (ImportCad, ExportStep, Retessellate, CadFiles)


def _import_entry(menu: Any, _context: Any) -> None:
    menu.layout.operator(ImportCad.bl_idname, text="STEP, IGES (.step/.igs)")


def _export_entry(menu: Any, _context: Any) -> None:
    menu.layout.operator(ExportStep.bl_idname, text="Subdivision as STEP (.step)")


def _object_entry(menu: Any, _context: Any) -> None:
    menu.layout.operator(Retessellate.bl_idname)


MENUS = {
    "TOPBAR_MT_file_import": _import_entry,
    "TOPBAR_MT_file_export": _export_entry,
    "VIEW3D_MT_object": _object_entry,
}


def register() -> None:
    for kind in CLASSES:
        bpy.utils.register_class(kind)
    for menu, entry in MENUS.items():
        getattr(bpy.types, menu).append(entry)


def unregister() -> None:
    for menu, entry in MENUS.items():
        getattr(bpy.types, menu).remove(entry)
    for kind in reversed(CLASSES):
        bpy.utils.unregister_class(kind)
