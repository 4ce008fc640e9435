"""Between a material and a colour."""

from collections.abc import Sequence
from typing import Any

import bpy
import numpy as np

from .units import to_linear, to_srgb

_DEFAULT_GREY = 0.8


def colour_of(material: Any) -> list[float]:
    """A material's base colour in sRGB; or its colour in the viewport, if only that was chosen."""
    base = _base_colour(material)
    if base is None or base.is_linked or np.allclose(base.default_value[:3], _DEFAULT_GREY):
        return to_srgb(material.diffuse_color[:3])
    return to_srgb(base.default_value[:3])


def material_of(colour: Sequence[float]) -> Any:
    """The material of this sRGB colour, which is made if the file lacks it."""
    name = "CAD #" + "".join(f"{round(255 * channel):02x}" for channel in colour)
    if material := bpy.data.materials.get(name):
        return material
    material = bpy.data.materials.new(name)
    if material.node_tree is None:
        material.use_nodes = True
    material.diffuse_color = _base_colour(material).default_value = (*to_linear(colour), 1.0)
    return material


def _base_colour(material: Any) -> Any:
    nodes = material.node_tree.nodes if material.node_tree else []
    shaders = (node for node in nodes if node.type == "BSDF_PRINCIPLED")
    return next((shader.inputs["Base Color"] for shader in shaders), None)
