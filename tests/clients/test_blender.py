"""OBJ, PLY, STL and glTF, as Blender imports them with its default settings."""

import json
import os
import subprocess
from pathlib import Path

import numpy as np
import pytest
from pytest import approx

from program import AWKWARD_NAME, DATA, batten, write_named_parts

# Each format's flags for a model that is to stand upright, one Blender unit to a model's unit.
FLAGS = {"obj": ["--up", "y"], "ply": ["--split-seams"], "stl": [], "glb": ["--units", "m"]}
LEVELS = 3


def unwrapped_cube():
    """The cube cage with each side as an island: the kth fills the left of the kth sixth of u."""
    lines = (DATA / "cages" / "cube.obj").read_text().splitlines()
    text = [line for line in lines if line.startswith("v ")]
    for k, face in enumerate(line.split()[1:] for line in lines if line.startswith("f ")):
        text += [f"vt {k / 6 + u / 8} {v / 4}" for u, v in ((0, 0), (1, 0), (1, 1), (0, 1))]
        text += ["f " + " ".join(f"{vertex}/{i - 4}" for i, vertex in enumerate(face))]
    return "\n".join(text)


@pytest.fixture(scope="module")
def imported(tmp_path_factory):
    """For each file's name, Batten's report and Blender's objects. Blender starts once."""
    folder, reports = tmp_path_factory.mktemp("blender"), {}
    (folder / "cage").write_text(unwrapped_cube())
    commands = {
        "torus": ["tessellate", DATA / "torus.obj", "--tolerance", 0.002],
        "can": ["tessellate", DATA / "can.obj", "--tolerance", 0.002],
        "cube": ["subdivide", folder / "cage", "--scheme", "catmull-clark", "--levels", LEVELS],
    }
    for format, flags in FLAGS.items():
        for model, command in commands.items():
            name = f"{model}.{format}"
            reports[name] = batten(*command, "-o", folder / name, *flags)
    reports["small.glb"] = batten(*commands["torus"], "-o", folder / "small.glb")
    for name in ("parts.obj", "parts.glb"):
        reports[name] = write_named_parts(folder / name)

    script = Path(__file__).with_name("blender_import.py")
    command = ["blender", "-b", "--factory-startup", "--python-exit-code", "1", "-P", script, "--"]
    # Blender finds its Python's library by the first `python3` on the path.
    environment = os.environ | {"PATH": os.defpath + os.pathsep + os.environ["PATH"]}
    subprocess.run([*command, *reports], cwd=folder, env=environment, check=True)
    return {
        name: (report, json.loads((folder / f"{name}.json").read_text()))
        for name, report in reports.items()
    }


def corners(item):
    return np.array(item["vertices"])[np.concatenate(item["faces"])]


@pytest.mark.parametrize("format", FLAGS)
@pytest.mark.parametrize(("model", "size"), [("torus", (2.6, 2.6, 0.6)), ("can", (1, 1, 2))])
def test_counts_size_and_winding(imported, format, model, size):
    report, (item,) = imported[f"{model}.{format}"]
    assert len(item["faces"]) == report["faces"]
    repeats_seams = format in ("ply", "glb")
    vertices = np.unique(item["vertices"], axis=0) if repeats_seams else item["vertices"]
    assert len(vertices) == report["vertices"]
    assert np.ptp(vertices, axis=0) == approx(size, abs=0.005)
    assert np.linalg.det(corners(item).reshape(-1, 3, 3)).sum() / 6 == approx(
        report["volume"], 1e-5
    )


def test_gltf_is_in_metres(imported):
    _, (item,) = imported["small.glb"]
    assert np.ptp(item["vertices"], axis=0) == approx((0.0026, 0.0026, 0.0006), abs=5e-6)


@pytest.mark.parametrize("format", FLAGS)
def test_normals_are_those_of_the_torus(imported, format):
    _, (item,) = imported[f"torus.{format}"]
    points = corners(item)
    ring = points * (1, 1, 0) / np.hypot(points[:, :1], points[:, 1:2])
    error = np.linalg.norm(item["normals"] - (points - ring) / 0.3, axis=1).max()
    # Blender shades STL flat, and PLY too before version 4.
    assert error < (0.005 if format in ("obj", "glb") else 0.2)


@pytest.mark.parametrize("format", ["obj", "glb"])
def test_normals_are_split_at_the_rim_of_the_can(imported, format):
    _, (item,) = imported[f"can.{format}"]
    upward = np.abs(np.array(item["normals"])[:, 2])
    assert set(np.round(upward, 2)) == {0, 1}


@pytest.mark.parametrize("format", ["obj", "ply", "glb"])
def test_uvs_cover_the_square_once(imported, format):
    _, (item,) = imported[f"torus.{format}"]
    uvs = np.array(item["uvs"]).reshape(-1, 3, 2)
    assert np.abs(np.linalg.det(uvs[:, 1:] - uvs[:, :1])).sum() / 2 == approx(1, abs=1e-5)


@pytest.mark.parametrize("format", ["obj", "ply", "glb"])
def test_a_subdivided_cage_has_whole_uv_islands(imported, format):
    _, (item,) = imported[f"cube.{format}"]
    sides = 3 if format == "glb" else 4
    assert [len(face) for face in item["faces"]] == [sides] * (6 * 4**LEVELS * (5 - sides))
    uvs, points = np.array(item["uvs"]).reshape(-1, sides, 2), corners(item).reshape(-1, sides, 3)
    islands = (6 * uvs[:, :, 0].mean(axis=1)).astype(int)
    for k in range(6):
        u, v = uvs[islands == k].transpose(2, 0, 1)
        assert (u.min(), u.max(), v.min(), v.max()) == approx(
            (k / 6, k / 6 + 1 / 8, 0, 1 / 4), abs=1e-5
        )
        areas = (u * np.roll(v, -1, axis=1) - v * np.roll(u, -1, axis=1)).sum(axis=1) / 2
        assert areas.min() > 0 and areas.sum() == approx(1 / 32, 1e-4)
        # An island in one piece has one UV at each of its vertices.
        vertices = np.concatenate([points, uvs], axis=2)[islands == k].reshape(-1, 5)
        assert len(np.unique(vertices, axis=0)) == (2**LEVELS + 1) ** 2


def test_names_and_colours(imported):
    _, items = imported["parts.glb"]
    colours = {item["name"]: item["colours"] for item in items}
    # Blender's colours are linear, and 0.2 in sRGB is 0.0331.
    assert colours == {AWKWARD_NAME: [[1, 0, 0]], "second": [approx([0, 0.0331, 1], abs=1e-4)]}
    _, (item,) = imported["parts.obj"]
    assert np.array(sorted(item["colours"])) == approx(np.array([[0, 0.2, 1], [1, 0, 0]]))
