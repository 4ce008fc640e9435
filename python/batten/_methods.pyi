# Written by python/stubs.py.
from collections.abc import Callable
from typing import Any, overload

from numpy import bool_
from numpy.typing import ArrayLike
from typing_extensions import Self

from ._functions import _Indices, _Shapes, _Shells
from ._shapes import Curve, Face, Mesh, Model, Shell, Surface
from ._values import Array, Record

class CurveMethods:
    def area(self) -> float:
        """The area that it encloses in the xy plane, positive anticlockwise."""
    def bounds(self) -> Array:
        """The lowest and highest corner of its box."""
    def closest_point(self, target: ArrayLike) -> Record:
        """A record (point, parameter, distance)."""
    def curvature(self, t: ArrayLike) -> Any:
        """One over the radius of curvature."""
    def cut(self, origin: ArrayLike, normal: ArrayLike) -> Shell | Model:
        """What lies behind that plane, capped if it was closed."""
    def degree(self) -> int:
        """Its degree."""
    def derivative(self, t: ArrayLike) -> Array:
        """The first derivative."""
    def difference(self, tools: _Shapes) -> Shell:
        """What is in the shape and in no tool."""
    def domain(self) -> Array:
        """Its first and last parameter."""
    def elevated(self, by: int) -> Curve:
        """The same shape with a higher degree."""
    def end(self) -> Array:
        """Its last point."""
    def equally_spaced(self, count: int) -> Array:
        """Parameters at equal distances."""
    def extrude(self, offset: ArrayLike) -> Shell:
        """The profile moved along a vector."""
    def flatten(self, tolerance: float) -> Array:
        """The points of a polyline."""
    def intersection(self, others: _Shapes | None = None) -> Shell:
        """What is in all of them, perhaps nothing."""
    def intersections(self, other: _Shapes, tolerance: float | None = None) -> list[Record]:
        """With a curve, an array of records (point, parameters); with a shell, of records
        (point, parameter, face)."""
    def is_closed(self) -> bool:
        """Whether it ends where it starts."""
    def knots(self) -> Array:
        """Its knots, each as often as it occurs."""
    def length(self) -> float:
        """Its length."""
    def mirrored(self, axis: ArrayLike | Record) -> Self:
        """Its mirror image: `X` negates x."""
    def offset(self, distance: float, tolerance: float | None = None) -> Curve:
        """The curve to the left, in the xy plane, less its loops."""
    def offset_regions(self, distance: float, tolerance: float | None = None) -> list[Face]:
        """The faces of `regions` grown, or shrunk by a negative distance."""
    def onto_plane(self, origin: ArrayLike, normal: ArrayLike) -> Curve:
        """The curve pressed flat."""
    def planar(self, holes: _Shapes | None = None) -> Face:
        """The flat face inside a closed curve."""
    def point(self, t: ArrayLike) -> Array:
        """The point at `t`, which must be in the domain."""
    def points(self) -> Array:
        """Its control points."""
    def principal_normal(self, t: ArrayLike) -> Array:
        """The unit vector towards the centre of curvature."""
    def projected(self, shell: _Shells, direction: ArrayLike | None = None) -> list[Curve]:
        """Curves on the shell: along the direction, or else of the closest points."""
    def reduced(self, by: int, tolerance: float) -> Curve:
        """A curve of lower degree, within the tolerance."""
    def refined(self, knots: ArrayLike | str) -> Curve:
        """The same shape with more knots."""
    def regions(self) -> list[Face]:
        """An array of the flat faces that curves enclose, with their holes."""
    def remove_knot(
        self, t: float, times: int | None = None, tolerance: float | None = None
    ) -> Curve:
        """One knot fewer, or several, if the shape stays within the tolerance."""
    def reversed(self) -> Curve:
        """The curve in the other direction."""
    def revolve(self, axis: ArrayLike | Record) -> Shell:
        """The profile turned once round; to turn it about z, draw it as `[radius, 0, height]`."""
    def revolve_by(self, axis: ArrayLike | Record, angle: float) -> Shell:
        """The profile turned through an angle."""
    def rotated(self, axis: ArrayLike | Record, angle: float) -> Self:
        """The shape turned anticlockwise."""
    def rounded(self, radius: float) -> Curve:
        """The curve with an arc in each corner."""
    def ruled(self, other: Curve | ArrayLike) -> Surface:
        """The straight blend; one may be a point."""
    def scaled(self, factor: float) -> Self:
        """The shape scaled evenly about the origin."""
    def section(self, origin: ArrayLike, normal: ArrayLike) -> list[Curve]:
        """The curves in that plane."""
    def segment(self, from_: float, to: float) -> Curve:
        """The piece between two parameters."""
    def sew(self, tolerance: float | None = None) -> Shell:
        """One shell from faces and shells that meet."""
    def split(self, t: float) -> list[Curve]:
        """The pieces before and after `t`."""
    def start(self) -> Array:
        """Its first point."""
    def stretched(self, factors: ArrayLike) -> Self:
        """The shape scaled along x, y and z."""
    def sweep(
        self,
        path: Curve,
        *,
        tolerance: float | None = None,
        frame: ArrayLike | str | None = None,
        scale: ArrayLike | None = None,
        twist: float | None = None,
        in_place: bool | None = None,
    ) -> Shell:
        """The profile, drawn in the xy plane, carried along the path. The frame is `"rotation-
        minimising"`, `"frenet"` or an up vector; the scale is an array of factors."""
    def tangent(self, t: ArrayLike) -> Array:
        """The unit tangent."""
    def tessellate(self, *, tolerance: float | None = None, angle: float | None = None) -> Mesh:
        """A mesh within that distance of the surfaces, whose normals turn by at most that
        angle across a triangle."""
    def torsion(self, t: ArrayLike) -> Any:
        """How fast the curve leaves its plane."""
    def translated(self, offset: ArrayLike) -> Self:
        """The shape moved."""
    def union(self, others: _Shapes | None = None) -> Shell:
        """What is in any of them, as one shape, perhaps in pieces."""
    def with_domain(self, from_: float, to: float) -> Curve:
        """The same shape on another domain."""
    def with_seam(self, t: float) -> Curve:
        """The same closed curve, started at `t`."""

class SurfaceMethods:
    def area(self) -> float:
        """The area of the exact shape."""
    def bounds(self) -> Array:
        """The lowest and highest corner of its tight box."""
    def capped(self) -> Shell:
        """The shell with its planar borders closed."""
    def chamfer(self, edges: _Indices, distance: float) -> Shell:
        """The solid with those edges bevelled."""
    def closest_point(self, target: ArrayLike) -> Record:
        """A record (point, distance, face, parameters)."""
    def curvature(self, u: ArrayLike, v: ArrayLike) -> Any:
        """A record (gaussian, mean, principal, directions)."""
    def cut(self, origin: ArrayLike, normal: ArrayLike) -> Shell | Model:
        """What lies behind that plane, capped if it was closed."""
    def difference(self, tools: _Shapes) -> Shell:
        """What is in the shape and in no tool."""
    def domain(self, direction: str) -> Array:
        """The first and last value of one parameter."""
    def edges(self) -> list[Curve]:
        """Its edges, as curves."""
    def extrude(self, offset: ArrayLike) -> Shell:
        """The profile moved along a vector."""
    def faces(self) -> list[Face]:
        """Its faces."""
    def fillet(self, edges: _Indices, radius: float) -> Shell:
        """The solid with those edges rounded."""
    def flipped(self) -> Face:
        """The face with its other side out."""
    def hollow(self, thickness: float, open_faces: _Indices | None = None) -> Shell:
        """The solid with a wall that thick inside its surface."""
    def intersection(self, others: _Shapes | None = None) -> Shell:
        """What is in all of them, perhaps nothing."""
    def intersections(self, other: _Shapes) -> list[Curve]:
        """The curves in which they meet."""
    def is_closed(self) -> bool:
        """Whether it has an inside."""
    def iso_curve(self, fixed: str, t: float) -> Curve:
        """The curve on which one parameter is `t`."""
    def mirrored(self, axis: ArrayLike | Record) -> Self:
        """Its mirror image: `X` negates x."""
    def normal(self, u: ArrayLike, v: ArrayLike) -> Array:
        """The unit normal there."""
    def offset_regions(self, distance: float, tolerance: float | None = None) -> list[Face]:
        """The faces of `regions` grown, or shrunk by a negative distance."""
    def openings(self) -> list[Record]:
        """A list of records (point, gap, edges, part): each border, and where its gap is
        widest."""
    def parts(self) -> list[Model]:
        """The parts of what `read` or `cage_to_nurbs` gave."""
    def point(self, u: ArrayLike, v: ArrayLike) -> Array:
        """The point at those parameters."""
    def regions(self) -> list[Face]:
        """An array of the flat faces that curves enclose, with their holes."""
    def reversed(self, direction: str) -> Surface:
        """The same shape, with one parameter run backward."""
    def revolve(self, axis: ArrayLike | Record) -> Shell:
        """The profile turned once round; to turn it about z, draw it as `[radius, 0, height]`."""
    def revolve_by(self, axis: ArrayLike | Record, angle: float) -> Shell:
        """The profile turned through an angle."""
    def rotated(self, axis: ArrayLike | Record, angle: float) -> Self:
        """The shape turned anticlockwise."""
    def scaled(self, factor: float) -> Self:
        """The shape scaled evenly about the origin."""
    def section(self, origin: ArrayLike, normal: ArrayLike) -> list[Curve]:
        """The curves in that plane."""
    def segment(self, direction: str, from_: float, to: float) -> Surface:
        """The strip between two values of one parameter."""
    def select_edges(self, test: Callable[[Array, Array], bool | bool_] | str) -> list[int]:
        """The sharp edges for which a function of their middle and direction is true."""
    def select_faces(self, test: Callable[[Array, Array], bool | bool_] | str) -> list[int]:
        """The faces for which a function of their centre and normal is true."""
    def self_intersections(self) -> list[Record]:
        """A list of records (point, faces, part): each pair of faces of one part that cross,
        and a point of both."""
    def sew(self, tolerance: float | None = None) -> Shell:
        """One shell from faces and shells that meet."""
    def solids(self) -> list[Shell]:
        """Its pieces, each with its cavities."""
    @overload
    def split(self, direction: str, t: float) -> list[Surface]:
        """The pieces before and after `t`."""
    @overload
    def split(self, other: _Shapes) -> list[Shell]:
        """Its pieces, when cut by shells or along curves on it."""
    def stretched(self, factors: ArrayLike) -> Self:
        """The shape scaled along x, y and z."""
    def surface(self) -> Surface:
        """The surface that carries it."""
    def sweep(
        self,
        path: Curve,
        *,
        tolerance: float | None = None,
        frame: ArrayLike | str | None = None,
        scale: ArrayLike | None = None,
        twist: float | None = None,
        in_place: bool | None = None,
    ) -> Shell:
        """The profile, drawn in the xy plane, carried along the path. The frame is `"rotation-
        minimising"`, `"frenet"` or an up vector; the scale is an array of factors."""
    def tessellate(self, *, tolerance: float | None = None, angle: float | None = None) -> Mesh:
        """A mesh within that distance of the surfaces, whose normals turn by at most that
        angle across a triangle."""
    def tessellate_grid(self, points: int, *, quads: bool | None = None) -> Mesh:
        """A mesh with so many points each way on each face."""
    def thicken(self, thickness: float, tolerance: float | None = None) -> Shell:
        """A solid wall; a negative thickness goes inward."""
    def translated(self, offset: ArrayLike) -> Self:
        """The shape moved."""
    def transposed(self) -> Surface:
        """The same shape, with u and v exchanged."""
    def trimmed(self, *, outer: _Shapes | None = None, holes: _Shapes | None = None) -> Face:
        """A face cut by loops in (u, v), each a closed curve or an array of curves."""
    def union(self, others: _Shapes | None = None) -> Shell:
        """What is in any of them, as one shape, perhaps in pieces."""
    def volume(self) -> float:
        """The volume of the exact shape, which must be closed."""

class FaceMethods:
    def area(self) -> float:
        """The area of the exact shape."""
    def bounds(self) -> Array:
        """The lowest and highest corner of its tight box."""
    def capped(self) -> Shell:
        """The shell with its planar borders closed."""
    def chamfer(self, edges: _Indices, distance: float) -> Shell:
        """The solid with those edges bevelled."""
    def closest_point(self, target: ArrayLike) -> Record:
        """A record (point, distance, face, parameters)."""
    def cut(self, origin: ArrayLike, normal: ArrayLike) -> Shell | Model:
        """What lies behind that plane, capped if it was closed."""
    def difference(self, tools: _Shapes) -> Shell:
        """What is in the shape and in no tool."""
    def edges(self) -> list[Curve]:
        """Its edges, as curves."""
    def extrude(self, offset: ArrayLike) -> Shell:
        """The profile moved along a vector."""
    def faces(self) -> list[Face]:
        """Its faces."""
    def fillet(self, edges: _Indices, radius: float) -> Shell:
        """The solid with those edges rounded."""
    def flipped(self) -> Face:
        """The face with its other side out."""
    def hollow(self, thickness: float, open_faces: _Indices | None = None) -> Shell:
        """The solid with a wall that thick inside its surface."""
    def intersection(self, others: _Shapes | None = None) -> Shell:
        """What is in all of them, perhaps nothing."""
    def intersections(self, other: _Shapes) -> list[Curve]:
        """The curves in which they meet."""
    def is_closed(self) -> bool:
        """Whether it has an inside."""
    def mirrored(self, axis: ArrayLike | Record) -> Self:
        """Its mirror image: `X` negates x."""
    def offset_regions(self, distance: float, tolerance: float | None = None) -> list[Face]:
        """The faces of `regions` grown, or shrunk by a negative distance."""
    def openings(self) -> list[Record]:
        """A list of records (point, gap, edges, part): each border, and where its gap is
        widest."""
    def parts(self) -> list[Model]:
        """The parts of what `read` or `cage_to_nurbs` gave."""
    def regions(self) -> list[Face]:
        """An array of the flat faces that curves enclose, with their holes."""
    def revolve(self, axis: ArrayLike | Record) -> Shell:
        """The profile turned once round; to turn it about z, draw it as `[radius, 0, height]`."""
    def revolve_by(self, axis: ArrayLike | Record, angle: float) -> Shell:
        """The profile turned through an angle."""
    def rotated(self, axis: ArrayLike | Record, angle: float) -> Self:
        """The shape turned anticlockwise."""
    def scaled(self, factor: float) -> Self:
        """The shape scaled evenly about the origin."""
    def section(self, origin: ArrayLike, normal: ArrayLike) -> list[Curve]:
        """The curves in that plane."""
    def select_edges(self, test: Callable[[Array, Array], bool | bool_] | str) -> list[int]:
        """The sharp edges for which a function of their middle and direction is true."""
    def select_faces(self, test: Callable[[Array, Array], bool | bool_] | str) -> list[int]:
        """The faces for which a function of their centre and normal is true."""
    def self_intersections(self) -> list[Record]:
        """A list of records (point, faces, part): each pair of faces of one part that cross,
        and a point of both."""
    def sew(self, tolerance: float | None = None) -> Shell:
        """One shell from faces and shells that meet."""
    def solids(self) -> list[Shell]:
        """Its pieces, each with its cavities."""
    def split(self, other: _Shapes) -> list[Shell]:
        """Its pieces, when cut by shells or along curves on it."""
    def stretched(self, factors: ArrayLike) -> Self:
        """The shape scaled along x, y and z."""
    def surface(self) -> Surface:
        """The surface that carries it."""
    def sweep(
        self,
        path: Curve,
        *,
        tolerance: float | None = None,
        frame: ArrayLike | str | None = None,
        scale: ArrayLike | None = None,
        twist: float | None = None,
        in_place: bool | None = None,
    ) -> Shell:
        """The profile, drawn in the xy plane, carried along the path. The frame is `"rotation-
        minimising"`, `"frenet"` or an up vector; the scale is an array of factors."""
    def tessellate(self, *, tolerance: float | None = None, angle: float | None = None) -> Mesh:
        """A mesh within that distance of the surfaces, whose normals turn by at most that
        angle across a triangle."""
    def tessellate_grid(self, points: int, *, quads: bool | None = None) -> Mesh:
        """A mesh with so many points each way on each face."""
    def thicken(self, thickness: float, tolerance: float | None = None) -> Shell:
        """A solid wall; a negative thickness goes inward."""
    def translated(self, offset: ArrayLike) -> Self:
        """The shape moved."""
    def union(self, others: _Shapes | None = None) -> Shell:
        """What is in any of them, as one shape, perhaps in pieces."""
    def volume(self) -> float:
        """The volume of the exact shape, which must be closed."""

class ShellMethods:
    def area(self) -> float:
        """The area of the exact shape."""
    def bounds(self) -> Array:
        """The lowest and highest corner of its tight box."""
    def capped(self) -> Shell:
        """The shell with its planar borders closed."""
    def chamfer(self, edges: _Indices, distance: float) -> Shell:
        """The solid with those edges bevelled."""
    def closest_point(self, target: ArrayLike) -> Record:
        """A record (point, distance, face, parameters)."""
    def cut(self, origin: ArrayLike, normal: ArrayLike) -> Shell | Model:
        """What lies behind that plane, capped if it was closed."""
    def difference(self, tools: _Shapes) -> Shell:
        """What is in the shape and in no tool."""
    def edges(self) -> list[Curve]:
        """Its edges, as curves."""
    def extrude(self, offset: ArrayLike) -> Shell:
        """The profile moved along a vector."""
    def faces(self) -> list[Face]:
        """Its faces."""
    def fillet(self, edges: _Indices, radius: float) -> Shell:
        """The solid with those edges rounded."""
    def hollow(self, thickness: float, open_faces: _Indices | None = None) -> Shell:
        """The solid with a wall that thick inside its surface."""
    def intersection(self, others: _Shapes | None = None) -> Shell:
        """What is in all of them, perhaps nothing."""
    def intersections(self, other: _Shapes) -> list[Curve]:
        """The curves in which they meet."""
    def is_closed(self) -> bool:
        """Whether it has an inside."""
    def mirrored(self, axis: ArrayLike | Record) -> Self:
        """Its mirror image: `X` negates x."""
    def offset_regions(self, distance: float, tolerance: float | None = None) -> list[Face]:
        """The faces of `regions` grown, or shrunk by a negative distance."""
    def openings(self) -> list[Record]:
        """A list of records (point, gap, edges, part): each border, and where its gap is
        widest."""
    def parts(self) -> list[Model]:
        """The parts of what `read` or `cage_to_nurbs` gave."""
    def regions(self) -> list[Face]:
        """An array of the flat faces that curves enclose, with their holes."""
    def revolve(self, axis: ArrayLike | Record) -> Shell:
        """The profile turned once round; to turn it about z, draw it as `[radius, 0, height]`."""
    def revolve_by(self, axis: ArrayLike | Record, angle: float) -> Shell:
        """The profile turned through an angle."""
    def rotated(self, axis: ArrayLike | Record, angle: float) -> Self:
        """The shape turned anticlockwise."""
    def scaled(self, factor: float) -> Self:
        """The shape scaled evenly about the origin."""
    def section(self, origin: ArrayLike, normal: ArrayLike) -> list[Curve]:
        """The curves in that plane."""
    def select_edges(self, test: Callable[[Array, Array], bool | bool_] | str) -> list[int]:
        """The sharp edges for which a function of their middle and direction is true."""
    def select_faces(self, test: Callable[[Array, Array], bool | bool_] | str) -> list[int]:
        """The faces for which a function of their centre and normal is true."""
    def self_intersections(self) -> list[Record]:
        """A list of records (point, faces, part): each pair of faces of one part that cross,
        and a point of both."""
    def sew(self, tolerance: float | None = None) -> Shell:
        """One shell from faces and shells that meet."""
    def solids(self) -> list[Shell]:
        """Its pieces, each with its cavities."""
    def split(self, other: _Shapes) -> list[Shell]:
        """Its pieces, when cut by shells or along curves on it."""
    def stretched(self, factors: ArrayLike) -> Self:
        """The shape scaled along x, y and z."""
    def sweep(
        self,
        path: Curve,
        *,
        tolerance: float | None = None,
        frame: ArrayLike | str | None = None,
        scale: ArrayLike | None = None,
        twist: float | None = None,
        in_place: bool | None = None,
    ) -> Shell:
        """The profile, drawn in the xy plane, carried along the path. The frame is `"rotation-
        minimising"`, `"frenet"` or an up vector; the scale is an array of factors."""
    def tessellate(self, *, tolerance: float | None = None, angle: float | None = None) -> Mesh:
        """A mesh within that distance of the surfaces, whose normals turn by at most that
        angle across a triangle."""
    def tessellate_grid(self, points: int, *, quads: bool | None = None) -> Mesh:
        """A mesh with so many points each way on each face."""
    def thicken(self, thickness: float, tolerance: float | None = None) -> Shell:
        """A solid wall; a negative thickness goes inward."""
    def translated(self, offset: ArrayLike) -> Self:
        """The shape moved."""
    def union(self, others: _Shapes | None = None) -> Shell:
        """What is in any of them, as one shape, perhaps in pieces."""
    def volume(self) -> float:
        """The volume of the exact shape, which must be closed."""

class ModelMethods:
    def area(self) -> float:
        """The area of the exact shape."""
    def bounds(self) -> Array:
        """The lowest and highest corner of its tight box."""
    def capped(self) -> Shell:
        """The shell with its planar borders closed."""
    def chamfer(self, edges: _Indices, distance: float) -> Shell:
        """The solid with those edges bevelled."""
    def closest_point(self, target: ArrayLike) -> Record:
        """A record (point, distance, face, parameters)."""
    def cut(self, origin: ArrayLike, normal: ArrayLike) -> Shell | Model:
        """What lies behind that plane, capped if it was closed."""
    def difference(self, tools: _Shapes) -> Shell:
        """What is in the shape and in no tool."""
    def edges(self) -> list[Curve]:
        """Its edges, as curves."""
    def extrude(self, offset: ArrayLike) -> Shell:
        """The profile moved along a vector."""
    def faces(self) -> list[Face]:
        """Its faces."""
    def fillet(self, edges: _Indices, radius: float) -> Shell:
        """The solid with those edges rounded."""
    def hollow(self, thickness: float, open_faces: _Indices | None = None) -> Shell:
        """The solid with a wall that thick inside its surface."""
    def intersection(self, others: _Shapes | None = None) -> Shell:
        """What is in all of them, perhaps nothing."""
    def intersections(self, other: _Shapes) -> list[Curve]:
        """The curves in which they meet."""
    def is_closed(self) -> bool:
        """Whether it has an inside."""
    def mirrored(self, axis: ArrayLike | Record) -> Self:
        """Its mirror image: `X` negates x."""
    def offset_regions(self, distance: float, tolerance: float | None = None) -> list[Face]:
        """The faces of `regions` grown, or shrunk by a negative distance."""
    def openings(self) -> list[Record]:
        """A list of records (point, gap, edges, part): each border, and where its gap is
        widest."""
    def parts(self) -> list[Model]:
        """The parts of what `read` or `cage_to_nurbs` gave."""
    def regions(self) -> list[Face]:
        """An array of the flat faces that curves enclose, with their holes."""
    def revolve(self, axis: ArrayLike | Record) -> Shell:
        """The profile turned once round; to turn it about z, draw it as `[radius, 0, height]`."""
    def revolve_by(self, axis: ArrayLike | Record, angle: float) -> Shell:
        """The profile turned through an angle."""
    def rotated(self, axis: ArrayLike | Record, angle: float) -> Self:
        """The shape turned anticlockwise."""
    def scaled(self, factor: float) -> Self:
        """The shape scaled evenly about the origin."""
    def section(self, origin: ArrayLike, normal: ArrayLike) -> list[Curve]:
        """The curves in that plane."""
    def select_edges(self, test: Callable[[Array, Array], bool | bool_] | str) -> list[int]:
        """The sharp edges for which a function of their middle and direction is true."""
    def select_faces(self, test: Callable[[Array, Array], bool | bool_] | str) -> list[int]:
        """The faces for which a function of their centre and normal is true."""
    def self_intersections(self) -> list[Record]:
        """A list of records (point, faces, part): each pair of faces of one part that cross,
        and a point of both."""
    def sew(self, tolerance: float | None = None) -> Shell:
        """One shell from faces and shells that meet."""
    def solids(self) -> list[Shell]:
        """Its pieces, each with its cavities."""
    def split(self, other: _Shapes) -> list[Shell]:
        """Its pieces, when cut by shells or along curves on it."""
    def stretched(self, factors: ArrayLike) -> Self:
        """The shape scaled along x, y and z."""
    def sweep(
        self,
        path: Curve,
        *,
        tolerance: float | None = None,
        frame: ArrayLike | str | None = None,
        scale: ArrayLike | None = None,
        twist: float | None = None,
        in_place: bool | None = None,
    ) -> Shell:
        """The profile, drawn in the xy plane, carried along the path. The frame is `"rotation-
        minimising"`, `"frenet"` or an up vector; the scale is an array of factors."""
    def tessellate(self, *, tolerance: float | None = None, angle: float | None = None) -> Mesh:
        """A mesh within that distance of the surfaces, whose normals turn by at most that
        angle across a triangle."""
    def tessellate_grid(self, points: int, *, quads: bool | None = None) -> Mesh:
        """A mesh with so many points each way on each face."""
    def thicken(self, thickness: float, tolerance: float | None = None) -> Shell:
        """A solid wall; a negative thickness goes inward."""
    def translated(self, offset: ArrayLike) -> Self:
        """The shape moved."""
    def union(self, others: _Shapes | None = None) -> Shell:
        """What is in any of them, as one shape, perhaps in pieces."""
    def volume(self) -> float:
        """The volume of the exact shape, which must be closed."""

class MeshMethods:
    def area(self) -> float:
        """The area of its faces."""
    def bounds(self) -> Array:
        """The lowest and highest corner of its box."""
    def cage_to_nurbs(
        self,
        *,
        scheme: str | None = None,
        tolerance: float | None = None,
        boundary: str | None = None,
    ) -> Model:
        """The limit surface as NURBS faces, for `"doo-sabin"` or `"catmull-clark"`."""
    def creased(self, angle: float) -> Mesh:
        """Sharp creases wherever faces turn by more."""
    def cut(self, origin: ArrayLike, normal: ArrayLike) -> Mesh:
        """What lies behind that plane, capped if it was closed."""
    def difference(self, tools: _Shapes) -> Mesh:
        """What is in the shape and in no tool."""
    def extrude_faces(self, faces: _Indices, offset: ArrayLike) -> Mesh:
        """The cage with those faces pulled out; they keep their indices."""
    def face_normal(self, face: int) -> Array:
        """The unit normal of one face."""
    def faces(self) -> list[list[int]]:
        """The vertices of each face."""
    def intersection(self, others: _Shapes | None = None) -> Mesh:
        """What is in all of them, perhaps nothing."""
    def is_closed(self) -> bool:
        """Whether it has no border."""
    def mirrored(self, axis: ArrayLike | Record) -> Self:
        """Its mirror image: `X` negates x."""
    def offset_regions(self, distance: float, tolerance: float | None = None) -> list[Face]:
        """The faces of `regions` grown, or shrunk by a negative distance."""
    def oriented(self) -> Mesh:
        """The mesh with neighbouring faces wound alike."""
    def outline(self, faces: _Indices) -> list[list[int]]:
        """The edges round those faces, as pairs of vertices."""
    def regions(self) -> list[Face]:
        """An array of the flat faces that curves enclose, with their holes."""
    def rotated(self, axis: ArrayLike | Record, angle: float) -> Self:
        """The shape turned anticlockwise."""
    def scale_faces(self, faces: _Indices, factor: float) -> Mesh:
        """The cage with those faces scaled about their centre."""
    def scaled(self, factor: float) -> Self:
        """The shape scaled evenly about the origin."""
    def section(self, origin: ArrayLike, normal: ArrayLike) -> list[Curve]:
        """The curves in that plane."""
    def select_faces(self, test: Callable[[Array, Array], bool | bool_] | str) -> list[int]:
        """The faces for which a function of their centre and normal is true."""
    def self_intersections(self) -> list[Record]:
        """A list of records (point, faces)."""
    def sew(self, tolerance: float | None = None) -> Shell:
        """One shell from faces and shells that meet."""
    def split_non_manifold(self) -> Mesh:
        """The mesh cut apart where it is not manifold."""
    def stretched(self, factors: ArrayLike) -> Self:
        """The shape scaled along x, y and z."""
    def subdivide(
        self,
        *,
        scheme: str | None = None,
        levels: int | None = None,
        tolerance: float | None = None,
        limit: bool | None = None,
        boundary: str | None = None,
        weights: str | None = None,
    ) -> Mesh:
        """A finer mesh. Names and defaults are those of `batten subdivide`."""
    def tessellate(self, *, tolerance: float | None = None, angle: float | None = None) -> Mesh:
        """A mesh within that distance of the surfaces, whose normals turn by at most that
        angle across a triangle."""
    def translated(self, offset: ArrayLike) -> Self:
        """The shape moved."""
    def triangulated(self) -> Mesh:
        """The mesh with its polygons cut into triangles."""
    def union(self, others: _Shapes | None = None) -> Mesh:
        """What is in any of them, as one shape, perhaps in pieces."""
    def volume(self) -> float:
        """The volume of a closed mesh."""
    def welded(self, distance: float | None = None) -> Mesh:
        """The mesh with its equal vertices joined, or those within a distance."""
    def with_corners(self, vertices: _Indices, sharpness: ArrayLike | None = None) -> Mesh:
        """The cage with corners at those vertices, whose sharpness is as for creases."""
    def with_creases(self, edges: ArrayLike, sharpness: ArrayLike | None = None) -> Mesh:
        """The cage with creases between those pairs of vertices. The sharpness is one number,
        or one for each; 10, the default, is sharp."""
