# mypy: disable-error-code="overload-overlap"
# Written by python/stubs.py.
import os
from collections.abc import Callable, Iterable, Sequence
from typing import Any, TypeAlias, TypeVar, overload

from numpy import bool_
from numpy.typing import ArrayLike

from ._shapes import Curve, Face, Mesh, Model, Shape, Shell, Surface
from ._values import Array, Record

__all__ = [
    "approximate",
    "approximate_surface",
    "arc",
    "arc_through",
    "area",
    "axis",
    "bezier",
    "bezier_surface",
    "bicubic_coons",
    "bounds",
    "cage_to_nurbs",
    "capped",
    "cardinal",
    "chamfer",
    "circle",
    "clamp",
    "closest_point",
    "cone",
    "conic",
    "coons",
    "coons_cubic",
    "creased",
    "cross",
    "cubic_spline",
    "cuboid",
    "curvature",
    "cut",
    "cylinder",
    "degree",
    "derivative",
    "difference",
    "domain",
    "dot",
    "edges",
    "elevated",
    "ellipse",
    "elliptical_arc",
    "end",
    "equally_spaced",
    "extrude",
    "extrude_faces",
    "face_normal",
    "faces",
    "ferguson",
    "fill",
    "fillet",
    "flatten",
    "flipped",
    "from_function",
    "frustum",
    "gordon",
    "helix",
    "hollow",
    "interpolate",
    "interpolate_surface",
    "intersection",
    "intersections",
    "is_closed",
    "iso_curve",
    "join",
    "knots",
    "kochanek_bartels",
    "lagrange",
    "length",
    "lerp",
    "line",
    "linspace",
    "loft",
    "merge",
    "mesh",
    "mirrored",
    "norm",
    "normal",
    "normalised",
    "nurbs_curve",
    "nurbs_surface",
    "offset",
    "offset_regions",
    "onto_plane",
    "openings",
    "oriented",
    "outline",
    "parameter",
    "part",
    "parts",
    "periodic",
    "planar",
    "point",
    "points",
    "polygon",
    "polyline",
    "positions",
    "principal_normal",
    "projected",
    "read",
    "read_heights",
    "read_points",
    "read_table",
    "rectangle",
    "reduced",
    "refined",
    "regions",
    "remove_knot",
    "revolve",
    "revolve_by",
    "rotated",
    "rounded",
    "ruled",
    "scale_faces",
    "scaled",
    "section",
    "segment",
    "select_edges",
    "select_faces",
    "self_intersections",
    "sew",
    "slot",
    "solids",
    "sphere",
    "split",
    "split_non_manifold",
    "start",
    "stretched",
    "subdivide",
    "subdivide_polyline",
    "surface",
    "sweep",
    "tangent",
    "tessellate",
    "tessellate_grid",
    "text",
    "thicken",
    "torsion",
    "torus",
    "translated",
    "transposed",
    "triangulated",
    "trimmed",
    "union",
    "volume",
    "welded",
    "with_corners",
    "with_creases",
    "with_domain",
    "with_seam",
    "write",
]

_Indices: TypeAlias = ArrayLike | Iterable[int]
_Path: TypeAlias = str | os.PathLike[str]
_Shapes: TypeAlias = Shape | Iterable[_Shapes]
_Shells: TypeAlias = Surface | Face | Shell | Model
_S = TypeVar("_S", bound=Shape)

def approximate(
    points: ArrayLike,
    *,
    tolerance: float | None = None,
    control_points: int | None = None,
    degree: int | None = None,
    closed: bool | None = None,
    parameters: ArrayLike | str | None = None,
    weights: ArrayLike | None = None,
    corrections: int | None = None,
    smoothing: float | None = None,
) -> Curve:
    """Least squares, given one of the first two options."""

def approximate_surface(
    rows: ArrayLike,
    control_points: ArrayLike,
    *,
    degrees: ArrayLike | None = None,
    closed: Sequence[Any] | None = None,
    parameters: Sequence[Any] | None = None,
) -> Surface:
    """Least squares, with a pair of counts."""

def arc(centre: ArrayLike, radius: float, start: float, sweep: float) -> Curve:
    """A part of that circle, from one angle and through another."""

def arc_through(a: ArrayLike, b: ArrayLike, c: ArrayLike) -> Curve:
    """The circular arc through three points."""

@overload
def area(curve: Curve) -> float:
    """The area that it encloses in the xy plane, positive anticlockwise."""

@overload
def area(shell: _Shells) -> float:
    """The area of the exact shape."""

@overload
def area(mesh: Mesh) -> float:
    """The area of its faces."""

def axis(origin: ArrayLike, direction: ArrayLike) -> Record:
    """An axis; one through the origin is just its direction."""

def bezier(points: ArrayLike, *, weights: ArrayLike | None = None) -> Curve:
    """The Bézier curve of a control polygon."""

def bezier_surface(rows: ArrayLike) -> Surface:
    """The Bézier patch of a control net."""

def bicubic_coons(sides: Iterable[Curve | ArrayLike]) -> Surface:
    """That patch, with cubic blends."""

@overload
def bounds(curve: Curve) -> Array:
    """The lowest and highest corner of its box."""

@overload
def bounds(shell: _Shells) -> Array:
    """The lowest and highest corner of its tight box."""

@overload
def bounds(mesh: Mesh) -> Array:
    """The lowest and highest corner of its box."""

def cage_to_nurbs(
    cage: Mesh,
    *,
    scheme: str | None = None,
    tolerance: float | None = None,
    boundary: str | None = None,
) -> Model:
    """The limit surface as NURBS faces, for `"doo-sabin"` or `"catmull-clark"`."""

def capped(shell: _Shells) -> Shell:
    """The shell with its planar borders closed."""

def cardinal(
    points: ArrayLike,
    *,
    tension: float | None = None,
    closed: bool | None = None,
    parameters: ArrayLike | str | None = None,
) -> Curve:
    """Catmull–Rom by default."""

def chamfer(shell: _Shells, edges: _Indices, distance: float) -> Shell:
    """The solid with those edges bevelled."""

def circle(centre: ArrayLike, radius: float) -> Curve:
    """A circle parallel to the xy plane, anticlockwise."""

def clamp(x: float, least: float, greatest: float) -> float:
    """The nearest number in the range."""

@overload
def closest_point(curve: Curve, target: ArrayLike) -> Record:
    """A record (point, parameter, distance)."""

@overload
def closest_point(shell: _Shells, target: ArrayLike) -> Record:
    """A record (point, distance, face, parameters)."""

def cone(radius: float, height: float) -> Shell:
    """A solid cone that stands on the xy plane."""

def conic(start: ArrayLike, apex: ArrayLike, end: ArrayLike, weight: float) -> Curve:
    """An arc of an ellipse, a parabola or a hyperbola."""

def coons(sides: Iterable[Curve | ArrayLike]) -> Surface:
    """The patch of four curves, in order round it; one may be a point."""

def coons_cubic(points: ArrayLike, *, ends: str | None = None) -> Curve:
    """The uniform cubic of a control polygon; ends `"open"`, `"closed"`, `"tripled"` or
    `"substitute"`."""

def creased(cage: Mesh, angle: float) -> Mesh:
    """Sharp creases wherever faces turn by more."""

def cross(a: ArrayLike, b: ArrayLike) -> Array:
    """The vector product."""

def cubic_spline(
    points: ArrayLike,
    *,
    start: ArrayLike | str | None = None,
    end: ArrayLike | str | None = None,
    closed: bool | None = None,
    parameters: ArrayLike | str | None = None,
) -> Curve:
    """The C² cubic through the points; each end is a derivative, `"natural"`, `"bessel"`,
    `"quadratic"` or `"not-a-knot"`."""

def cuboid(size: ArrayLike) -> Shell:
    """A box from the origin."""

@overload
def curvature(curve: Curve, t: ArrayLike) -> Any:
    """One over the radius of curvature."""

@overload
def curvature(surface: Surface, u: ArrayLike, v: ArrayLike) -> Any:
    """A record (gaussian, mean, principal, directions)."""

@overload
def cut(shape: Mesh | Sequence[Mesh], origin: ArrayLike, normal: ArrayLike) -> Mesh:
    """What lies behind that plane, capped if it was closed."""

@overload
def cut(shape: _Shapes, origin: ArrayLike, normal: ArrayLike) -> Shell | Model:
    """What lies behind that plane, capped if it was closed."""

def cylinder(radius: float, height: float) -> Shell:
    """A solid cylinder that stands on the xy plane."""

def degree(curve: Curve) -> int:
    """Its degree."""

def derivative(curve: Curve, t: ArrayLike) -> Array:
    """The first derivative."""

@overload
def difference(shape: Mesh | Sequence[Mesh], tools: _Shapes) -> Mesh:
    """What is in the shape and in no tool."""

@overload
def difference(shape: _Shapes, tools: _Shapes) -> Shell:
    """What is in the shape and in no tool."""

@overload
def domain(curve: Curve) -> Array:
    """Its first and last parameter."""

@overload
def domain(surface: Surface, direction: str) -> Array:
    """The first and last value of one parameter."""

def dot(a: ArrayLike, b: ArrayLike) -> float:
    """The scalar product."""

def edges(shell: _Shells) -> list[Curve]:
    """Its edges, as curves."""

def elevated(curve: Curve, by: int) -> Curve:
    """The same shape with a higher degree."""

def ellipse(centre: ArrayLike, x_axis: ArrayLike, y_axis: ArrayLike) -> Curve:
    """The ellipse of two half-axes, as vectors."""

def elliptical_arc(
    centre: ArrayLike, x_axis: ArrayLike, y_axis: ArrayLike, start: float, sweep: float
) -> Curve:
    """A part of that ellipse."""

def end(curve: Curve) -> Array:
    """Its last point."""

def equally_spaced(curve: Curve, count: int) -> Array:
    """Parameters at equal distances."""

def extrude(profile: _Shapes, offset: ArrayLike) -> Shell:
    """The profile moved along a vector."""

def extrude_faces(cage: Mesh, faces: _Indices, offset: ArrayLike) -> Mesh:
    """The cage with those faces pulled out; they keep their indices."""

def face_normal(mesh: Mesh, face: int) -> Array:
    """The unit normal of one face."""

@overload
def faces(shell: _Shells) -> list[Face]:
    """Its faces."""

@overload
def faces(mesh: Mesh) -> list[list[int]]:
    """The vertices of each face."""

def ferguson(parameters: ArrayLike | str, points: ArrayLike, tangents: ArrayLike) -> Curve:
    """The cubic pieces with those points and derivatives."""

def fill(
    sides: Iterable[Curve], *, tangent_to: _Shapes | None = None, tolerance: float | None = None
) -> Shell:
    """A sheet across any number of curves, in order round it."""

def fillet(shell: _Shells, edges: _Indices, radius: float) -> Shell:
    """The solid with those edges rounded."""

def flatten(curve: Curve, tolerance: float) -> Array:
    """The points of a polyline."""

def flipped(face: Surface | Face) -> Face:
    """The face with its other side out."""

def from_function(
    function: Callable[[float, float], ArrayLike],
    u_range: ArrayLike,
    v_range: ArrayLike,
    tolerance: float,
) -> Surface:
    """A fit to a function from u and v to a point."""

def frustum(bottom_radius: float, top_radius: float, height: float) -> Shell:
    """That cone with its tip cut off."""

def gordon(
    along_u: Iterable[Curve | ArrayLike],
    along_v: Iterable[Curve | ArrayLike],
    tolerance: float | None = None,
) -> Surface:
    """The surface through a network of curves; one at the border may be a point."""

def helix(radius: float, pitch: float, turns: float, tolerance: float | None = None) -> Curve:
    """A helix about z; negative turns are left-handed."""

def hollow(shell: _Shells, thickness: float, open_faces: _Indices | None = None) -> Shell:
    """The solid with a wall that thick inside its surface."""

def interpolate(
    points: ArrayLike,
    *,
    degree: int | None = None,
    closed: bool | None = None,
    parameters: ArrayLike | str | None = None,
    knots: ArrayLike | str | None = None,
    start_tangent: ArrayLike | None = None,
    end_tangent: ArrayLike | None = None,
) -> Curve:
    """The B-spline through the points; parameters `"chord"`, `"centripetal"`, `"uniform"`
    or an array; knots `"averaged"` or `"at-parameters"`."""

def interpolate_surface(
    rows: ArrayLike,
    *,
    degrees: ArrayLike | None = None,
    closed: Sequence[Any] | None = None,
    parameters: Sequence[Any] | None = None,
    knots: Sequence[Any] | None = None,
) -> Surface:
    """The surface through a grid of points."""

@overload
def intersection(shapes: Mesh | Sequence[Mesh], others: _Shapes | None = None) -> Mesh:
    """What is in all of them, perhaps nothing."""

@overload
def intersection(shapes: _Shapes, others: _Shapes | None = None) -> Shell:
    """What is in all of them, perhaps nothing."""

@overload
def intersections(curve: Curve, other: _Shapes, tolerance: float | None = None) -> list[Record]:
    """With a curve, an array of records (point, parameters); with a shell, of records
    (point, parameter, face)."""

@overload
def intersections(shell: _Shells, other: _Shapes) -> list[Curve]:
    """The curves in which they meet."""

@overload
def is_closed(curve: Curve) -> bool:
    """Whether it ends where it starts."""

@overload
def is_closed(shell: _Shells) -> bool:
    """Whether it has an inside."""

@overload
def is_closed(mesh: Mesh) -> bool:
    """Whether it has no border."""

def iso_curve(surface: Surface, fixed: str, t: float) -> Curve:
    """The curve on which one parameter is `t`."""

def join(curves: Iterable[Curve], tolerance: float | None = None) -> Curve:
    """One curve from several, end to start."""

def knots(curve: Curve) -> Array:
    """Its knots, each as often as it occurs."""

def kochanek_bartels(
    points: ArrayLike,
    *,
    tension: float | None = None,
    continuity: float | None = None,
    bias: float | None = None,
    closed: bool | None = None,
) -> Curve:
    """The local cubic with those three controls."""

def lagrange(points: ArrayLike, *, parameters: ArrayLike | str | None = None) -> Curve:
    """One polynomial through the points."""

def length(curve: Curve) -> float:
    """Its length."""

def lerp(a: ArrayLike, b: ArrayLike, t: float) -> Any:
    """The number or point a share `t` of the way."""

def line(from_: ArrayLike, to: ArrayLike) -> Curve:
    """The straight line."""

def linspace(from_: float, to: float, count: int) -> Array:
    """Evenly spaced numbers, both ends included."""

def loft(
    sections: Iterable[Curve | ArrayLike],
    *,
    degree: int | None = None,
    closed: bool | None = None,
    aligned: bool | None = None,
    parameters: ArrayLike | str | None = None,
    knots: ArrayLike | str | None = None,
    start_tangent: ArrayLike | str | Curve | None = None,
    end_tangent: ArrayLike | str | Curve | None = None,
    guides: Iterable[Curve] | None = None,
) -> Shell:
    """The skin through curves; the first and last may be points. A tangent is a vector,
    `"normal"` or a section beyond that end; guides are an array of curves."""

def merge(meshes: Iterable[Mesh]) -> Mesh:
    """One mesh of them all, with nothing joined."""

def mesh(points: ArrayLike, faces: ArrayLike | Iterable[Iterable[int]]) -> Mesh:
    """A mesh whose faces are arrays of vertices, anticlockwise from outside."""

@overload
def mirrored(shape: _S, axis: ArrayLike | Record) -> _S:
    """Its mirror image: `X` negates x."""

@overload
def mirrored(shape: Sequence[_S], axis: ArrayLike | Record) -> list[_S]:
    """Its mirror image: `X` negates x."""

@overload
def mirrored(shape: ArrayLike, axis: ArrayLike | Record) -> Any:
    """Its mirror image: `X` negates x."""

def norm(vector: ArrayLike) -> float:
    """Its length."""

def normal(surface: Surface, u: ArrayLike, v: ArrayLike) -> Array:
    """The unit normal there."""

def normalised(vector: ArrayLike) -> Array:
    """The unit vector along it."""

def nurbs_curve(
    points: ArrayLike,
    *,
    degree: int | None = None,
    knots: ArrayLike | str | None = None,
    weights: ArrayLike | None = None,
) -> Curve:
    """The B-spline of a control polygon: cubic and clamped unless told."""

def nurbs_surface(
    rows: ArrayLike,
    *,
    degrees: Sequence[Any] | None = None,
    knots: Sequence[Any] | None = None,
    weights: ArrayLike | None = None,
) -> Surface:
    """The B-spline surface of a control net: cubic and clamped unless told."""

def offset(curve: Curve, distance: float, tolerance: float | None = None) -> Curve:
    """The curve to the left, in the xy plane, less its loops."""

def offset_regions(shapes: _Shapes, distance: float, tolerance: float | None = None) -> list[Face]:
    """The faces of `regions` grown, or shrunk by a negative distance."""

def onto_plane(curve: Curve, origin: ArrayLike, normal: ArrayLike) -> Curve:
    """The curve pressed flat."""

def openings(shell: _Shells) -> list[Record]:
    """A list of records (point, gap, edges, part): each border, and where its gap is
    widest."""

def oriented(mesh: Mesh) -> Mesh:
    """The mesh with neighbouring faces wound alike."""

def outline(cage: Mesh, faces: _Indices) -> list[list[int]]:
    """The edges round those faces, as pairs of vertices."""

@overload
def parameter(name: str, default: Any) -> Any:
    """The number, string or truth value that was set, or the default."""

@overload
def parameter(name: str, default: Any, least: float, greatest: float) -> Any:
    """The number, string or truth value that was set, or the default."""

@overload
def part(name: str, shape: Mesh | Sequence[Mesh], *, colour: ArrayLike | str | None = None) -> Mesh:
    """Shells or meshes with a name, and a colour as `"#rrggbb"` or three numbers from 0 to
    1."""

@overload
def part(name: str, shape: _Shapes, *, colour: ArrayLike | str | None = None) -> Model:
    """Shells or meshes with a name, and a colour as `"#rrggbb"` or three numbers from 0 to
    1."""

def parts(model: _Shells) -> list[Model]:
    """The parts of what `read` or `cage_to_nurbs` gave."""

def periodic(degree: int, points: ArrayLike) -> Curve:
    """The closed B-spline of a control polygon."""

def planar(outer: Curve, holes: _Shapes | None = None) -> Face:
    """The flat face inside a closed curve."""

@overload
def point(array: ArrayLike) -> Array:
    """A point."""

@overload
def point(x: float, y: float, z: float | None = None) -> Array:
    """A point."""

@overload
def point(curve: Curve, t: ArrayLike) -> Array:
    """The point at `t`, which must be in the domain."""

@overload
def point(surface: Surface, u: ArrayLike, v: ArrayLike) -> Array:
    """The point at those parameters."""

def points(curve: Curve) -> Array:
    """Its control points."""

def polygon(sides: int, radius: float) -> Curve:
    """The regular outline about the origin, with its corners at that radius."""

def polyline(points: ArrayLike, *, closed: bool | None = None) -> Curve:
    """Straight lines through the points."""

def positions(mesh: Mesh) -> Array:
    """The point of each vertex."""

def principal_normal(curve: Curve, t: ArrayLike) -> Array:
    """The unit vector towards the centre of curvature."""

def projected(curve: Curve, shell: _Shells, direction: ArrayLike | None = None) -> list[Curve]:
    """Curves on the shell: along the direction, or else of the closest points."""

def range(from_: float, to: float, step: float) -> Array:
    """Numbers for a loop, without the end."""

def read(
    path: _Path,
    *,
    up: str | None = None,
    units: str | None = None,
    skip_bad_faces: bool | None = None,
    colour_space: str | None = None,
) -> Any:
    """Gives the file's mesh, surfaces or curve, or an array if it has several; `up` is
    `"y"` or `"z"`, and the colour space `"srgb"` or `"linear"`; a CAD file is converted
    to `units`, by default those of `--units`."""

def read_heights(path: _Path, size: ArrayLike) -> Array:
    """Gives those numbers as rows of points; `size` is the width, the depth and the height
    of a 1."""

def read_points(path: _Path, *, columns: ArrayLike | None = None, up: str | None = None) -> Array:
    """Gives the points of a table, an airfoil file or a mesh."""

def read_table(path: _Path) -> Any:
    """Gives the rows of numbers of a table, or the greys of a PNG."""

def rectangle(width: float, height: float, radius: float | None = None) -> Curve:
    """An outline about the origin, with round corners if it has a radius."""

def reduced(curve: Curve, by: int, tolerance: float) -> Curve:
    """A curve of lower degree, within the tolerance."""

def refined(curve: Curve, knots: ArrayLike | str) -> Curve:
    """The same shape with more knots."""

def regions(shapes: _Shapes) -> list[Face]:
    """An array of the flat faces that curves enclose, with their holes."""

def remove_knot(
    curve: Curve, t: float, times: int | None = None, tolerance: float | None = None
) -> Curve:
    """One knot fewer, or several, if the shape stays within the tolerance."""

@overload
def reversed(curve: Curve) -> Curve:
    """The curve in the other direction."""

@overload
def reversed(surface: Surface, direction: str) -> Surface:
    """The same shape, with one parameter run backward."""

def revolve(profile: _Shapes, axis: ArrayLike | Record) -> Shell:
    """The profile turned once round; to turn it about z, draw it as `[radius, 0, height]`."""

def revolve_by(profile: _Shapes, axis: ArrayLike | Record, angle: float) -> Shell:
    """The profile turned through an angle."""

@overload
def rotated(shape: _S, axis: ArrayLike | Record, angle: float) -> _S:
    """The shape turned anticlockwise."""

@overload
def rotated(shape: Sequence[_S], axis: ArrayLike | Record, angle: float) -> list[_S]:
    """The shape turned anticlockwise."""

@overload
def rotated(shape: ArrayLike, axis: ArrayLike | Record, angle: float) -> Any:
    """The shape turned anticlockwise."""

def rounded(curve: Curve, radius: float) -> Curve:
    """The curve with an arc in each corner."""

def ruled(curve: Curve | ArrayLike, other: Curve | ArrayLike) -> Surface:
    """The straight blend; one may be a point."""

def scale_faces(cage: Mesh, faces: _Indices, factor: float) -> Mesh:
    """The cage with those faces scaled about their centre."""

@overload
def scaled(shape: _S, factor: float) -> _S:
    """The shape scaled evenly about the origin."""

@overload
def scaled(shape: Sequence[_S], factor: float) -> list[_S]:
    """The shape scaled evenly about the origin."""

@overload
def scaled(shape: ArrayLike, factor: float) -> Any:
    """The shape scaled evenly about the origin."""

def section(shape: _Shapes, origin: ArrayLike, normal: ArrayLike) -> list[Curve]:
    """The curves in that plane."""

@overload
def segment(curve: Curve, from_: float, to: float) -> Curve:
    """The piece between two parameters."""

@overload
def segment(surface: Surface, direction: str, from_: float, to: float) -> Surface:
    """The strip between two values of one parameter."""

def select_edges(shell: _Shells, test: Callable[[Array, Array], bool | bool_] | str) -> list[int]:
    """The sharp edges for which a function of their middle and direction is true."""

@overload
def select_faces(shell: _Shells, test: Callable[[Array, Array], bool | bool_] | str) -> list[int]:
    """The faces for which a function of their centre and normal is true."""

@overload
def select_faces(cage: Mesh, test: Callable[[Array, Array], bool | bool_] | str) -> list[int]:
    """The faces for which a function of their centre and normal is true."""

@overload
def self_intersections(shell: _Shells) -> list[Record]:
    """A list of records (point, faces, part): each pair of faces of one part that cross,
    and a point of both."""

@overload
def self_intersections(mesh: Mesh) -> list[Record]:
    """A list of records (point, faces)."""

def sew(shapes: _Shapes, tolerance: float | None = None) -> Shell:
    """One shell from faces and shells that meet."""

def slot(length: float, radius: float) -> Curve:
    """The outline with two round ends about the origin; its length is from tip to tip."""

def solids(shell: _Shells) -> list[Shell]:
    """Its pieces, each with its cavities."""

def sphere(radius: float) -> Shell:
    """A ball about the origin."""

@overload
def split(curve: Curve, t: float) -> list[Curve]:
    """The pieces before and after `t`."""

@overload
def split(surface: Surface, direction: str, t: float) -> list[Surface]:
    """The pieces before and after `t`."""

@overload
def split(shell: _Shells, other: _Shapes) -> list[Shell]:
    """Its pieces, when cut by shells or along curves on it."""

def split_non_manifold(mesh: Mesh) -> Mesh:
    """The mesh cut apart where it is not manifold."""

def start(curve: Curve) -> Array:
    """Its first point."""

@overload
def stretched(shape: _S, factors: ArrayLike) -> _S:
    """The shape scaled along x, y and z."""

@overload
def stretched(shape: Sequence[_S], factors: ArrayLike) -> list[_S]:
    """The shape scaled along x, y and z."""

@overload
def stretched(shape: ArrayLike, factors: ArrayLike) -> Any:
    """The shape scaled along x, y and z."""

def subdivide(
    cage: Mesh,
    *,
    scheme: str | None = None,
    levels: int | None = None,
    tolerance: float | None = None,
    limit: bool | None = None,
    boundary: str | None = None,
    weights: str | None = None,
) -> Mesh:
    """A finer mesh. Names and defaults are those of `batten subdivide`."""

def subdivide_polyline(
    points: ArrayLike,
    *,
    scheme: str | None = None,
    levels: int | None = None,
    closed: bool | None = None,
    tension: float | None = None,
    degree: int | None = None,
) -> Array:
    """More points, by `"four-point"`, `"chaikin"` or `"lane-riesenfeld"`."""

def surface(face: Surface | Face) -> Surface:
    """The surface that carries it."""

def sweep(
    profile: _Shapes,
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

def tangent(curve: Curve, t: ArrayLike) -> Array:
    """The unit tangent."""

def tessellate(
    shapes: _Shapes, *, tolerance: float | None = None, angle: float | None = None
) -> Mesh:
    """A mesh within that distance of the surfaces, whose normals turn by at most that
    angle across a triangle."""

def tessellate_grid(shell: _Shells, points: int, *, quads: bool | None = None) -> Mesh:
    """A mesh with so many points each way on each face."""

def text(string: str, size: float, *, font: _Path | None = None) -> list[Face]:
    """An array of flat faces, from the origin along x."""

def thicken(shell: _Shells, thickness: float, tolerance: float | None = None) -> Shell:
    """A solid wall; a negative thickness goes inward."""

def torsion(curve: Curve, t: ArrayLike) -> Any:
    """How fast the curve leaves its plane."""

def torus(major_radius: float, minor_radius: float) -> Shell:
    """A ring about the z axis."""

@overload
def translated(shape: _S, offset: ArrayLike) -> _S:
    """The shape moved."""

@overload
def translated(shape: Sequence[_S], offset: ArrayLike) -> list[_S]:
    """The shape moved."""

@overload
def translated(shape: ArrayLike, offset: ArrayLike) -> Any:
    """The shape moved."""

def transposed(surface: Surface) -> Surface:
    """The same shape, with u and v exchanged."""

def triangulated(mesh: Mesh) -> Mesh:
    """The mesh with its polygons cut into triangles."""

def trimmed(
    surface: Surface, *, outer: _Shapes | None = None, holes: _Shapes | None = None
) -> Face:
    """A face cut by loops in (u, v), each a closed curve or an array of curves."""

@overload
def union(shapes: Mesh | Sequence[Mesh], others: _Shapes | None = None) -> Mesh:
    """What is in any of them, as one shape, perhaps in pieces."""

@overload
def union(shapes: _Shapes, others: _Shapes | None = None) -> Shell:
    """What is in any of them, as one shape, perhaps in pieces."""

@overload
def volume(shell: _Shells) -> float:
    """The volume of the exact shape, which must be closed."""

@overload
def volume(mesh: Mesh) -> float:
    """The volume of a closed mesh."""

def welded(mesh: Mesh, distance: float | None = None) -> Mesh:
    """The mesh with its equal vertices joined, or those within a distance."""

def with_corners(cage: Mesh, vertices: _Indices, sharpness: ArrayLike | None = None) -> Mesh:
    """The cage with corners at those vertices, whose sharpness is as for creases."""

def with_creases(cage: Mesh, edges: ArrayLike, sharpness: ArrayLike | None = None) -> Mesh:
    """The cage with creases between those pairs of vertices. The sharpness is one number,
    or one for each; 10, the default, is sharp."""

def with_domain(curve: Curve, from_: float, to: float) -> Curve:
    """The same shape on another domain."""

def with_seam(curve: Curve, t: float) -> Curve:
    """The same closed curve, started at `t`."""

def write(
    path: _Path,
    shapes: _Shapes,
    *,
    tolerance: float | None = None,
    angle: float | None = None,
    exact: bool | None = None,
    ascii: bool | None = None,
    up: str | None = None,
    units: str | None = None,
    colour_space: str | None = None,
) -> None:
    """Writes any format; an option takes the place of its flag."""
