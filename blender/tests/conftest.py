"""Installs the extension into headless Blender, with settings of its own."""

import os
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[2]


@pytest.fixture(scope="session")
def installed(tmp_path_factory):
    folder = tmp_path_factory.mktemp("blender")
    os.environ["BLENDER_USER_RESOURCES"] = str(folder)
    import bpy

    build = [sys.executable, ROOT / "blender/build.py", "--wheel", os.environ["BATTEN_WHEEL"]]
    archive = subprocess.check_output([*build, "--out", folder], text=True).strip()
    bpy.ops.extensions.package_install_files(
        filepath=archive, repo="user_default", enable_on_install=True
    )
    assert Path(sys.modules["batten"].__file__).is_relative_to(folder)
    yield bpy
    bpy.ops.preferences.addon_disable(module="bl_ext.user_default.batten")


@pytest.fixture
def bpy(installed, tmp_path, monkeypatch):
    """Blender with an empty scene, in a folder that has the project's data."""
    monkeypatch.chdir(tmp_path)
    Path("data").symlink_to(ROOT / "data")
    installed.ops.wm.read_homefile(use_empty=True)
    return installed


@pytest.fixture
def bt(installed):
    return sys.modules["batten"]


@pytest.fixture
def state(bpy):
    """A function that sums the scene up."""

    def summary():
        objects = [
            (it.name, it.select_get(), [modifier.show_viewport for modifier in it.modifiers])
            for it in bpy.data.objects
        ]
        meshes = [(mesh.name, len(mesh.polygons)) for mesh in bpy.data.meshes]
        return objects, meshes, bpy.data.materials.keys(), bpy.data.collections.keys()

    return summary


@pytest.fixture
def manual():
    return (ROOT / "docs/blender.md").read_text("utf-8")
