"""Blender's meshes of exact shapes. Each keeps its shape, so that it can be tessellated again."""

import zlib
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

import batten as bt

from .materials import material_of

# The custom properties of a mesh: its shape in millimetres, compressed, and how many of Blender's
# units one of those is.
_SHAPE, _SCALE = "batten_shape", "batten_scale"
# An edge is sharp if the normals on its two sides are farther apart.
_SMOOTH = 1e-3


@dataclass
class Fineness:
    """A distance in Blender's units and an angle in radians, each 0 if it is not chosen."""

    tolerance: float
    angle: float


class Tessellation:
    """All that a mesh is filled with. Making one may fail, and filling a mesh does not."""

    def __init__(self, shape: bt.Shape, scale: float, fineness: Fineness) -> None:
        self.shape, self.scale = shape, scale
        self.mesh = bt.tessellate(
            shape, tolerance=fineness.tolerance / scale or None, angle=fineness.angle or None
        )

    @classmethod
    def again(cls, mesh: Any, fineness: Fineness) -> "Tessellation":
        """Of the shape that one of Blender's meshes keeps."""
        try:
            stored, scale = zlib.decompress(mesh[_SHAPE]), float(mesh[_SCALE])
        except (KeyError, TypeError, zlib.error):
            raise bt.Error("the shape that it keeps is damaged") from None
        return cls(bt.from_bytes(stored), scale, fineness)

    def fill(self, mesh: Any) -> None:
        """Replaces a mesh's geometry. Materials that it has stay in their slots."""
        triangles = self.mesh.triangles.astype(np.int32)
        mesh.clear_geometry()
        mesh.vertices.add(len(self.mesh.positions))
        mesh.vertices.foreach_set("co", (self.mesh.positions * self.scale).astype("f").ravel())
        mesh.loops.add(triangles.size)
        mesh.loops.foreach_set("vertex_index", triangles.ravel())
        mesh.polygons.add(len(triangles))
        mesh.polygons.foreach_set("loop_start", np.arange(0, triangles.size, 3, dtype=np.int32))
        mesh.update(calc_edges=True)
        mesh.shade_smooth()
        mesh.edges.foreach_set("use_edge_sharp", self._sharp_edges(mesh))
        mesh.normals_split_custom_set(self.mesh.corner_normals.reshape(-1, 3).astype("f"))
        if (uvs := self.mesh.corner_uvs) is not None:
            mesh.uv_layers.new(name="UVMap").data.foreach_set("uv", uvs.astype("f").ravel())
        self._paint(mesh)
        if _SHAPE not in mesh:
            mesh[_SHAPE], mesh[_SCALE] = zlib.compress(self.shape.to_bytes(), 1), self.scale

    def _sharp_edges(self, mesh: Any) -> NDArray[np.bool_]:
        edge_of_corner = np.empty(len(mesh.loops), np.int32)
        mesh.loops.foreach_get("edge_index", edge_of_corner)
        triangles, normals = self.mesh.triangles, self.mesh.corner_normals
        # The normals at both ends of each side of each triangle, the lower vertex first.
        ends = np.stack([normals, np.roll(normals, -1, axis=1)], axis=2)
        falls = triangles > np.roll(triangles, -1, axis=1)
        ends[falls] = ends[falls][:, ::-1]
        sides = ends.reshape(-1, 6)
        of_one_side = np.empty((len(mesh.edges), 6))
        of_one_side[edge_of_corner] = sides
        differs = np.linalg.norm(sides - of_one_side[edge_of_corner], axis=1) > _SMOOTH
        is_sharp = np.zeros(len(mesh.edges), dtype=bool)
        is_sharp[edge_of_corner[differs]] = True
        return is_sharp

    def _paint(self, mesh: Any) -> None:
        if (colours := self.mesh.triangle_colours) is None:
            return
        starts = np.flatnonzero(np.r_[True, (colours[1:] != colours[:-1]).any(axis=1)])
        palette, slot_of_run = np.unique(colours[starts], axis=0, return_inverse=True)
        if _SHAPE not in mesh:
            for *colour, opacity in palette.tolist():
                mesh.materials.append(material_of(colour) if opacity else None)
        slots = np.repeat(slot_of_run.ravel(), np.diff(starts, append=len(colours)))
        mesh.polygons.foreach_set("material_index", slots.astype(np.int32))


def keeps_a_shape(mesh: Any) -> bool:
    return mesh is not None and _SHAPE in mesh
