"""An object's subdivision surface as an exact shape.

The cage is what the modifiers before the last Catmull-Clark one make. Blender is asked for it on a
copy of the object, so that the scene's own objects are never touched.
"""

import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any

import bpy
import numpy as np
from numpy.typing import NDArray

import batten as bt

from .materials import colour_of
from .units import to_srgb

Array = NDArray[Any]

_BOUNDARIES = {"ALL": "edge-only", "PRESERVE_CORNERS": "edge-and-corner"}
# The sharpness of a crease is this times the square of Blender's value.
_SHARP = 10.0
# The share of a shape's size to which Blender's single precision keeps a copy of it.
_COPY_ERROR = 1e-5
# The flag by which each modifier that makes copies joins them, and the distance.
_MERGES = {
    "MIRROR": ("use_mirror_merge", "merge_threshold"),
    "ARRAY": ("use_merge_vertices", "merge_threshold"),
}


@dataclass
class Solid:
    """An object in the file's units, and how far it may be from the limit surface."""

    model: bt.Shape
    distance: float


def solid_of(context: Any, source: Any, scale: float, tolerance: float) -> Solid:
    """`scale` takes Blender's lengths to the file's. A tolerance of 0 suits the object's size."""
    with _copy_of(context, source) as copy:
        stack = [modifier for modifier in copy.modifiers if modifier.show_viewport]
        smoothers = [index for index, modifier in enumerate(stack) if _is_smoother(modifier)]
        if not smoothers:
            raise bt.Error("it has no Subdivision Surface modifier of the type Catmull-Clark")
        smoother, *later = stack[smoothers[-1] :]
        for modifier in (smoother, *later):
            modifier.show_viewport = False
        evaluated = _evaluated(context, copy)
        points, cage = _points(evaluated.data), _Cage(evaluated.data, smoother.use_creases)
        colour = _colour(source, evaluated)
        boundary = _BOUNDARIES[smoother.boundary_smooth]
        smoother.show_viewport = True
        copies, merge_distance = _copies(context, copy, later)

    to_file = np.diag([scale, scale, scale, 1.0]) @ np.array(source.matrix_world)
    size = float(np.linalg.norm(np.ptp(_moved(points, to_file), axis=0)))
    tolerance = tolerance * scale or 1e-4 * size
    models = [
        cage.placed(points, to_file @ placement).cage_to_nurbs(
            scheme="catmull-clark", boundary=boundary, tolerance=tolerance
        )
        for placement in copies
    ]
    shapes: list[bt.Shape] = [*models]
    if merge_distance is not None and not all(model.is_closed() for model in models):
        stretch = float(np.linalg.norm(to_file[:3, :3], 2))
        shapes = [bt.sew(models, max(merge_distance * stretch, _COPY_ERROR * size))]
    part = bt.part(source.name, shapes, colour=colour)
    if not part.is_closed():
        warnings.warn("it is open, so it is written as a sheet and not a solid", stacklevel=1)
    return Solid(part, max(model.limit_distance or 0.0 for model in models))


class _Cage:
    """The faces and creases of one of Blender's meshes."""

    def __init__(self, mesh: Any, use_creases: bool) -> None:
        if not mesh.polygons:
            raise bt.Error("it has no faces")
        self.faces = [tuple(polygon.vertices) for polygon in mesh.polygons]
        edges = _values(mesh.edges, "vertices", np.int32, 2)
        is_loose = np.ones(len(edges), dtype=bool)
        is_loose[_values(mesh.loops, "edge_index", np.int32)] = False
        of_edges, of_vertices = np.zeros(len(edges)), np.zeros(len(mesh.vertices))
        for name, creases in (("crease_edge", of_edges), ("crease_vert", of_vertices)):
            if use_creases and name in mesh.attributes:
                creases[:] = _values(mesh.attributes[name].data, "value", np.float32).clip(0, 1)
        # Blender pins the ends of an edge that has no face.
        of_edges[is_loose], of_vertices[edges[is_loose]] = 0, 1
        self.creases = edges[of_edges > 0], _SHARP * of_edges[of_edges > 0] ** 2
        self.corners = np.flatnonzero(of_vertices), _SHARP * of_vertices[of_vertices > 0] ** 2

    def placed(self, points: Array, matrix: Array) -> bt.Mesh:
        """The cage on these points, moved; a mirror image is wound outward again."""
        step = -1 if np.linalg.det(matrix) < 0 else 1
        cage = bt.mesh(_moved(points, matrix), [face[::step] for face in self.faces])
        return cage.with_creases(*self.creases).with_corners(*self.corners)


def _copies(context: Any, copy: Any, later: list[Any]) -> tuple[list[Array], float | None]:
    """The placements that the modifiers after the subdivision give it, and the distance within
    which they join them. One that does more than make copies is left out, with a warning."""
    placements, merge_distance = [np.eye(4)], None
    before = _points(_evaluated(context, copy).data) if later else np.empty((0, 3))
    for modifier in later:
        if modifier.type == "EDGE_SPLIT":
            continue
        flag, distance = _MERGES.get(modifier.type, ("", ""))
        merges = flag and getattr(modifier, flag)
        if merges:
            setattr(modifier, flag, False)
        modifier.show_viewport = True
        after = _points(_evaluated(context, copy).data)
        if (maps := _affine_maps(before, after)) is None:
            message = f"left out the modifier {modifier.name}, which comes after the subdivision"
            warnings.warn(message, stacklevel=1)
            modifier.show_viewport = False
            continue
        placements, before = [new @ old for new in maps for old in placements], after
        merge_distance = getattr(modifier, distance) if merges else merge_distance
    return placements, merge_distance


def _affine_maps(before: Array, after: Array) -> list[Array] | None:
    """The maps that make `after` of `before`, if it is a row of such copies."""
    if len(after) == 0 or len(after) % len(before):
        return None
    centre, maps = before.mean(axis=0), []
    for image in after.reshape(-1, len(before), 3):
        shift = image - before
        # Solving for the change leaves a flat shape's third direction as it was.
        change = np.linalg.lstsq(before - centre, shift - shift.mean(axis=0), rcond=_COPY_ERROR)[0]
        matrix = np.eye(4)
        matrix[:3, :3] += change.T
        matrix[:3, 3] = shift.mean(axis=0) - centre @ change
        if np.abs(_moved(before, matrix) - image).max() > _COPY_ERROR * np.abs(after).max():
            return None
        maps.append(matrix)
    return maps


def _colour(source: Any, evaluated: Any) -> list[float] | None:
    """That of the material which most faces have, or else the object's own."""
    slots = evaluated.material_slots
    counts = np.bincount(_values(evaluated.data.polygons, "material_index", np.int32))
    used = [
        slots[i].material for i in np.argsort(-counts)[: np.count_nonzero(counts)] if i < len(slots)
    ]
    colours = [colour_of(material) for material in used if material]
    if any(colour != colours[0] for colour in colours):
        warnings.warn("it has several colours, and gets that of most faces", stacklevel=1)
    own = tuple(source.color[:3])
    return colours[0] if colours else None if own == (1, 1, 1) else to_srgb(own)


def _is_smoother(modifier: Any) -> bool:
    return bool(modifier.type == "SUBSURF" and modifier.subdivision_type == "CATMULL_CLARK")


@contextmanager
def _copy_of(context: Any, source: Any) -> Iterator[Any]:
    source.update_from_editmode()
    copy = source.copy()
    try:
        copy.data = mesh = source.data.copy()
        context.scene.collection.objects.link(copy)
        yield copy
    finally:
        bpy.data.objects.remove(copy)
        bpy.data.meshes.remove(mesh)


def _evaluated(context: Any, copy: Any) -> Any:
    return copy.evaluated_get(context.evaluated_depsgraph_get())


def _values(items: Any, name: str, dtype: type, width: int = 1) -> Array:
    values: Array = np.empty(len(items) * width, dtype)
    items.foreach_get(name, values)
    return values.reshape(-1, width) if width > 1 else values


def _points(mesh: Any) -> Array:
    return _values(mesh.vertices, "co", np.float32, 3).astype(np.float64)


def _moved(points: Array, matrix: Array) -> Array:
    moved: Array = points @ matrix[:3, :3].T + matrix[:3, 3]
    return moved
