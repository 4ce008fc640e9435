# Written by python/stubs.py.

from numpy.typing import ArrayLike

from ._shapes import Mesh

def cuboid(size: ArrayLike) -> Mesh:
    """A box of six quads about the origin."""

def grid(width: float, depth: float, columns: int, rows: int) -> Mesh:
    """A flat sheet of quads about the origin."""

def prism(radius: float, height: float, sides: int) -> Mesh:
    """A prism about the origin."""

def torus(radius: float, tube_radius: float, segments: int, sides: int) -> Mesh:
    """A ring of quads about the origin."""
