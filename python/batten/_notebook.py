"""A shape as a piece of HTML that draws it, with nothing fetched."""

import base64
import json
import warnings
from html import escape
from importlib.resources import files
from typing import Any

import numpy as np
from numpy.typing import NDArray

from . import _functions
from ._errors import BattenWarning, Error
from ._values import Array

# A larger mesh is thinned, so that the notebook stays small and the model turns freely.
_MOST_TRIANGLES = 100_000
_PLAIN_COLOUR = (0.62, 0.68, 0.76)
# A curve is drawn to this share of its size.
_FLATNESS = 1e-3
_STEPS = 32767


def html(shape: Any) -> str | None:
    """A frame with the model in it, or None if there is nothing to draw."""
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", BattenWarning)
            model = _model(shape)
    except Error:
        return None
    script = files(__package__).joinpath("viewer.js").read_text(encoding="utf-8")
    page = (
        '<body style="margin:0;overflow:hidden"><canvas></canvas>'
        f"<script>{script}\nshow({json.dumps(model)})</script>"
    )
    style = "width:100%;max-width:640px;height:420px;border:0"
    title = escape(repr(shape))
    return f'<iframe title="{title}" style="{style}" srcdoc="{escape(page)}"></iframe>'


def _model(shape: Any) -> dict[str, object]:
    """The arrays that `viewer.js` takes."""
    if shape._handle.kind() == "a curve":
        size = float(np.linalg.norm(np.ptp(shape.bounds(), axis=0)))
        return {"points": _points(shape.flatten(_FLATNESS * size)), "isLine": True}
    mesh = shape if shape._handle.kind() == "a mesh" else _functions.tessellate(shape)
    points, triangles = mesh.positions, mesh.triangles
    if len(triangles) == 0:
        return {"points": _points(points[:: 1 + len(points) // _MOST_TRIANGLES])}
    colours = np.tile(_PLAIN_COLOUR, (len(triangles), 1))
    if (own := mesh.triangle_colours) is not None:
        colours = np.where(own[:, 3:] > 0, own[:, :3], colours)
    points, triangles, kept = _thinned(points, triangles)
    return {
        "points": _points(points),
        "triangles": _packed(triangles, "<u4"),
        "normals": _packed(np.rint(127 * mesh.corner_normals[kept].clip(-1, 1)), "i1"),
        "colours": _packed(np.rint(255 * colours[kept].clip(0, 1)), "u1"),
    }


def _thinned(points: Array, triangles: NDArray[Any]) -> tuple[Array, NDArray[Any], NDArray[Any]]:
    """Joins the vertices in each cell of a grid, until few enough triangles are kept."""
    kept, cells = np.arange(len(triangles)), 256
    while len(kept) > _MOST_TRIANGLES:
        places = np.rint(_fitted(points) * cells / 2).astype(np.int64) + cells
        keys = np.ravel_multi_index(tuple(places.T), (2 * cells + 1,) * 3)
        _, first, joined = np.unique(keys, return_index=True, return_inverse=True)
        points, triangles = points[first], joined[triangles]
        is_whole = (triangles != np.roll(triangles, 1, axis=1)).all(axis=1)
        triangles, kept, cells = triangles[is_whole], kept[is_whole], cells * 2 // 3
    return points, triangles, kept


def _fitted(points: Array) -> Array:
    """The points, moved and scaled into the unit ball."""
    if len(points) == 0:
        raise Error("the shape is empty")
    centred: Array = points - (points.min(axis=0) + points.max(axis=0)) / 2
    return centred / (float(np.linalg.norm(centred, axis=1).max()) or 1.0)


def _points(points: Array) -> str:
    return _packed(np.rint(_STEPS * _fitted(points)), "<i2")


def _packed(array: NDArray[Any], dtype: str) -> str:
    return base64.b64encode(array.astype(dtype).tobytes()).decode()
