"""A CAD file as objects: an empty for each group, and one mesh for all instances of a part."""

import warnings
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import Any

import bpy
from mathutils import Matrix

import batten as bt

from .faults import about
from .meshes import Fineness, Tessellation
from .units import metres_per_unit

_MILLIMETRE = 1e-3


class Assembly:
    """A file, read and tessellated. The scene is not touched until it is added."""

    def __init__(
        self, path: Path, scene: Any, fineness: Fineness, up: str, skip_bad_faces: bool
    ) -> None:
        self.name, self.scale = path.stem, _MILLIMETRE / metres_per_unit(scene)
        found = bt.read(path, up=up, skip_bad_faces=skip_bad_faces)
        shapes = found if isinstance(found, list) else [found]
        models = [shape for shape in shapes if isinstance(shape, bt.Model)]
        if not models:
            raise bt.Error(f"{path.name} holds no surfaces")
        if others := len(shapes) - len(models):
            warnings.warn(f"left out {others} curves or meshes of {path.name}", stacklevel=1)
        self.nodes = [node for model in models for node in model.tree()]
        self.tessellations: dict[int, Tessellation] = {}
        for node in _all_of(self.nodes):
            if node.shape is not None and id(node.shape) not in self.tessellations:
                with about(self.name):
                    tessellation = Tessellation(node.shape, self.scale, fineness)
                self.tessellations[id(node.shape)] = tessellation

    def add_to(self, collection: Any) -> list[Any]:
        """Makes the objects, and gives them, each after its parent."""
        meshes: dict[int, Any] = {}
        objects = []

        def add(node: bt.Node, parent: Any) -> None:
            name, key = node.name or self.name, id(node.shape)
            if node.shape is not None and key not in meshes:
                meshes[key] = bpy.data.meshes.new(name)
                self.tessellations[key].fill(meshes[key])
            added = bpy.data.objects.new(name, meshes.get(key))
            placement = node.placement.copy()
            placement[:3, 3] *= self.scale
            added.parent, added.matrix_basis = parent, Matrix(placement.tolist())
            added.empty_display_size = 10 * self.scale
            collection.objects.link(added)
            objects.append(added)
            for child in node.children:
                add(child, added)

        for node in self.nodes:
            add(node, None)
        return objects


def _all_of(nodes: Iterable[bt.Node]) -> Iterator[bt.Node]:
    for node in nodes:
        yield node
        yield from _all_of(node.children)
