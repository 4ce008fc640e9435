//! Polygon and half-edge meshes, with checks, welding and triangulation.
