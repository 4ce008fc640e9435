//! The names that most programs need: `use batten::prelude::*;`.

pub use batten_curves::{Approximation, Bezier, Interpolation, KnotVector, NurbsCurve, Parameters};
pub use batten_io::text;
pub use batten_mesh::{Creases, Faces, Mesh, Progress};
pub use batten_solids::{
    chamfer, cut, difference, fillet, hollow, intersection, section, solids, split, union,
};
pub use batten_subdivision::{
    Boundary, PolylineScheme, Scheme, Subdivision, cage_to_nurbs, cages, subdivide,
    subdivide_polyline,
};
pub use batten_surfaces::{
    Axis, Direction, EdgeKind, Face, FaceKind, GridFit, Loft, LoftTangent, Model, ModelPart,
    NurbsSurface, Section, Shell, Sweep, SweepFrame, Transform, TrimLoop, bicubic_coons, cone,
    coons, cuboid, cylinder, extrude, fill, frustum, gordon, helix, loft, polygon, rectangle,
    regions, revolve, revolve_by, ruled, slot, sphere, sweep, thicken, torus,
};
pub use batten_tessellation::{Grid, Tolerance, tessellate, tessellate_grid};
pub use nalgebra::{Point2, Point3, Vector2, Vector3};
