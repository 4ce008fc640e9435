"""The classes of shapes. Most of their methods come from the library's list of functions."""

from __future__ import annotations

import os
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from typing import Any, overload

import numpy as np
from numpy.typing import NDArray

from . import _functions, _methods, _native, _notebook
from ._errors import CallError, Error
from ._values import Array, Record, frozen


class Shape:
    """Geometry that never changes. Two shapes are equal if they are alike to the last bit."""

    # NumPy must leave `array + shape` alone.
    __array_ufunc__ = None
    _handle: _native.Handle

    def __init__(self, *arguments: object, **keywords: object) -> None:
        raise CallError("shapes come from functions, such as `mesh`, `sphere` and `read`")

    def __init_subclass__(cls) -> None:
        if cls.__module__ == __name__:
            _CLASSES[f"a {cls.__name__.lower()}"] = cls

    def write(self, path: str | os.PathLike[str], **options: Any) -> None:
        """Writes the shape to a file, with the options of `batten.write`."""
        _functions.write(path, self, **options)

    def to_bytes(self) -> bytes:
        """The shape, exactly, for `from_bytes` of this release or any later one."""
        return _native.to_bytes(self._handle)

    @overload
    def __add__(self: Mesh, other: Shape | Iterable[Shape]) -> Mesh: ...  # type: ignore[misc]
    @overload
    def __add__(self, other: Shape | Iterable[Shape]) -> Shell: ...
    def __add__(self, other: Any) -> Any:
        """The union."""
        return _functions.union(self, other)

    def __radd__(self, other: object) -> Any:
        """Lets `sum` start from 0. For many shapes, `union` is much quicker."""
        return self if isinstance(other, int) and other == 0 else NotImplemented

    @overload
    def __sub__(self: Mesh, other: Shape | Iterable[Shape]) -> Mesh: ...  # type: ignore[misc]
    @overload
    def __sub__(self, other: Shape | Iterable[Shape]) -> Shell: ...
    def __sub__(self, other: Any) -> Any:
        """The difference."""
        return _functions.difference(self, other)

    @overload
    def __and__(self: Mesh, other: Shape | Iterable[Shape]) -> Mesh: ...  # type: ignore[misc]
    @overload
    def __and__(self, other: Shape | Iterable[Shape]) -> Shell: ...
    def __and__(self, other: Any) -> Any:
        """The intersection."""
        return _functions.intersection(self, other)

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Shape):
            return NotImplemented
        return self is other or (type(self) is type(other) and self.to_bytes() == other.to_bytes())

    def __hash__(self) -> int:
        return self._hash

    @cached_property
    def _hash(self) -> int:
        return hash(self.to_bytes())

    def __reduce__(self) -> tuple[Any, ...]:
        # Cached arrays stay behind.
        state = {key: value for key, value in vars(self).items() if key == "limit_distance"}
        return from_bytes, (self.to_bytes(),), state or None

    def __repr__(self) -> str:
        return f"<batten.{type(self).__name__}: {self._handle}>"

    def _repr_html_(self) -> str | None:
        """A model that can be turned, in a notebook."""
        return _notebook.html(self)


_CLASSES: dict[str, type[Shape]] = {}


def wrapped(handle: _native.Handle) -> Shape:
    """The shape of the right class for what the library gave."""
    shape = object.__new__(_CLASSES[handle.kind()])
    shape._handle = handle
    return shape


def from_bytes(data: bytes | bytearray | memoryview) -> Shape:
    """The shape whose `to_bytes` gave these. Unlike a pickle, they cannot run code."""
    if not isinstance(data, bytes | bytearray | memoryview):
        raise Error(f"from_bytes: expected bytes, found {type(data).__name__}")
    return _native.from_bytes(bytes(data))


# Pickles name this function, so they must name it by its lasting place.
from_bytes.__module__ = "batten"


class Curve(Shape, _methods.CurveMethods):
    """A NURBS curve in space. A plane curve lies at z = 0."""


class Surface(Shape, _methods.SurfaceMethods):
    """A NURBS surface. It serves as a face, and so as a shell."""


class Face(Shape, _methods.FaceMethods):
    """A surface or a trimmed part of one, with an outside. It serves as a shell."""


class Shell(Shape, _methods.ShellMethods):
    """Faces joined along their edges: a solid if it is closed, and otherwise a sheet."""


@dataclass(frozen=True, eq=False)
class Node:
    """A group or a part in the tree of a model."""

    name: str
    placement: Array
    """The rigid motion from this node's space to its parent's, as a matrix of 4 by 4."""
    shape: Model | None
    """A part's geometry, before its placement. Instances have the very same object."""
    colour: Array | None
    """A part's red, green and blue in sRGB. A face's own colour overrides it."""
    children: tuple[Node, ...]


class Model(Shape, _methods.ModelMethods):
    """Named shells, which may be instances of one another and grouped in a tree."""

    limit_distance: float | None = None
    """If `cage_to_nurbs` made it, its greatest distance from the cage's limit surface."""

    def tree(self) -> tuple[Node, ...]:
        """The groups and parts at the top of the tree."""
        shapes, top = _native.tree(self._handle)

        def node(it: Record) -> Node:
            shape = None if it.shape is None else shapes[it.shape]
            return Node(it.name, it.placement, shape, it.colour, tuple(map(node, it.children)))

        return tuple(map(node, top))


class Mesh(Shape, _methods.MeshMethods):
    """Polygons on shared vertices, which may be a subdivision cage. Its arrays are read-only."""

    def _array(self, name: str) -> Any:
        array = _native.mesh_array(self._handle, name)
        return None if array is None else frozen(array)

    @cached_property
    def positions(self) -> Array:
        """The point of each vertex: n by 3."""
        return np.asarray(self._array("positions"))

    @cached_property
    def triangles(self) -> NDArray[np.int64]:
        """The vertices of each triangle: m by 3. Polygons are cut; `faces` gives them whole."""
        return np.asarray(self._array("triangles"))

    @cached_property
    def normals(self) -> Array:
        """The unit normal at each vertex: n by 3. At a crease it is the mean of both sides'."""
        return np.asarray(self._array("normals"))

    @cached_property
    def uvs(self) -> Array | None:
        """The texture coordinates of each vertex, if any: n by 2. A seam has one side's."""
        uvs: Array | None = self._array("uvs")
        return uvs

    @cached_property
    def corner_normals(self) -> Array:
        """The normal at each corner of each triangle, right at creases too: m by 3 by 3."""
        return np.asarray(self._array("corner_normals"))

    @cached_property
    def corner_uvs(self) -> Array | None:
        """The texture coordinates at each corner, if any, right at seams too: m by 3 by 2."""
        uvs: Array | None = self._array("corner_uvs")
        return uvs

    @cached_property
    def triangle_colours(self) -> Array | None:
        """Each triangle's sRGB colour and opacity, if any has one: m by 4. The others have 0."""
        colours: Array | None = self._array("triangle_colours")
        return colours
