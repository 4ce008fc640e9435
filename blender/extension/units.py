"""The scene's units, and colours as Blender and CAD files each have them."""

from collections.abc import Iterable
from typing import Any

# Batten's name for each of Blender's units that a STEP file can state, and its size in metres.
_FILE_UNITS = {
    "MICROMETERS": ("um", 1e-6),
    "MILLIMETERS": ("mm", 1e-3),
    "CENTIMETERS": ("cm", 1e-2),
    "METERS": ("m", 1.0),
    "INCHES": ("in", 0.0254),
    "FEET": ("ft", 0.3048),
}


def metres_per_unit(scene: Any) -> float:
    """The length that one of Blender's units stands for."""
    settings = scene.unit_settings
    return 1.0 if settings.system == "NONE" else float(settings.scale_length)


def file_units(scene: Any) -> tuple[str, float]:
    """The unit that a file is to state, and how many of those one of Blender's is."""
    name, metres = _FILE_UNITS.get(scene.unit_settings.length_unit, _FILE_UNITS["MILLIMETERS"])
    return name, metres_per_unit(scene) / metres


def to_srgb(linear: Iterable[float]) -> list[float]:
    clamped = (min(max(x, 0.0), 1.0) for x in linear)
    return [12.92 * x if x <= 0.0031308 else 1.055 * x ** (1 / 2.4) - 0.055 for x in clamped]


def to_linear(srgb: Iterable[float]) -> list[float]:
    return [x / 12.92 if x <= 0.04045 else ((x + 0.055) / 1.055) ** 2.4 for x in srgb]
