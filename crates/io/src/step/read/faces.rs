//! The topology of shells, faces and edges, with geometry still by its number.

use nalgebra::Point3;

use super::space::Space;
use super::syntax::{Entity, Fields, Id};
use crate::cad::FaceName;
use crate::error::Result;
use crate::text;

/// A face as a shell uses it.
#[derive(Clone, Copy)]
pub(super) struct FaceUse {
    pub face: Id,
    /// The shell or other entity that lists it.
    pub owner: Id,
    pub forward: bool,
}

/// A face, whose loops have it on their left as seen from outside.
pub(super) struct Face<'a> {
    /// The face itself, not an oriented use of it.
    pub entity: Entity<'a>,
    /// A face of a faceted body may go without.
    pub surface: Option<Id>,
    pub same_sense: bool,
    /// Each edge, and whether the loop runs its way.
    pub edge_loops: Vec<Vec<(Id, bool)>>,
    pub polygons: Vec<Vec<Point3<f64>>>,
}

pub(super) fn is_face(kind: &str) -> bool {
    matches!(kind, "ADVANCED_FACE" | "FACE_SURFACE" | "FACE" | "ORIENTED_FACE" | "SUBFACE")
}

pub(super) fn is_shell(kind: &str) -> bool {
    matches!(
        kind,
        "CLOSED_SHELL"
            | "OPEN_SHELL"
            | "ORIENTED_CLOSED_SHELL"
            | "ORIENTED_OPEN_SHELL"
            | "CONNECTED_FACE_SET"
    )
}

/// What an error calls a face: its number, and its name if it has one.
pub(super) fn face_name(face: &Entity) -> FaceName {
    let name = Some(face.name()).filter(|name| !name.is_empty());
    let name = name.map(|name| format!(" {}", text::quoted(&name))).unwrap_or_default();
    (format!("#{}{name}", face.id()), face.place())
}

/// The faces of a shell.
pub(super) fn faces_of(shell: &Entity, forward: bool) -> Result<Vec<FaceUse>> {
    match shell.kind() {
        kind @ ("ORIENTED_CLOSED_SHELL" | "ORIENTED_OPEN_SHELL") => {
            let mut fields = shell.fields(kind, 2);
            faces_of(&fields.entity()?, fields.flag()? == forward)
        }
        kind if is_shell(kind) => {
            let used =
                |face: &mut Fields| Ok(FaceUse { face: face.id()?, owner: shell.id(), forward });
            shell.fields("CONNECTED_FACE_SET", 1).each(used)
        }
        _ => Err(shell.unknown("shell")),
    }
}

impl Space<'_> {
    /// A face, turned over unless `forward`.
    pub fn face<'a>(&self, entity: Entity<'a>, forward: bool) -> Result<Face<'a>> {
        let (surface, same_sense) = match entity.kind() {
            "ORIENTED_FACE" => {
                let mut fields = entity.fields("ORIENTED_FACE", 2);
                return self.face(fields.entity()?, fields.flag()? == forward);
            }
            "SUBFACE" => {
                let parent = self.face(entity.fields("SUBFACE", 2).entity()?, true)?;
                (parent.surface, parent.same_sense)
            }
            kind if is_face(kind) => {
                let mut fields = entity.fields("FACE_SURFACE", 2);
                (fields.optional(Fields::id)?, fields.flag()?)
            }
            _ => return Err(entity.unknown("face")),
        };
        let (mut edge_loops, mut polygons) = (Vec::new(), Vec::new());
        for bound in entity.fields("FACE", 1).each(Fields::entity)? {
            if !bound.is("FACE_BOUND") && !bound.is("FACE_OUTER_BOUND") {
                return Err(bound.unknown("bound of a face"));
            }
            let mut fields = bound.fields("FACE_BOUND", 1);
            let (path, forward) = (fields.entity()?, fields.flag()? == forward);
            match path.kind() {
                "EDGE_LOOP" => {
                    let edges =
                        path.fields("PATH", 1).each(|edge| oriented(edge.entity()?, forward))?;
                    edge_loops.extend((!edges.is_empty()).then(|| in_order(edges, forward)));
                }
                "POLY_LOOP" => {
                    let points =
                        path.fields("POLY_LOOP", 1).each(|point| self.point(&point.entity()?))?;
                    polygons.push(in_order(points, forward));
                }
                // It marks a pole or an apex, which the surface shows anyway.
                "VERTEX_LOOP" => {}
                _ => return Err(path.unknown("loop")),
            }
        }
        Ok(Face { entity, surface, same_sense: same_sense == forward, edge_loops, polygons })
    }
}

fn in_order<T>(mut items: Vec<T>, forward: bool) -> Vec<T> {
    if !forward {
        items.reverse();
    }
    items
}

/// The edge under an oriented edge, and whether that runs its way.
pub(super) fn oriented(edge: Entity, forward: bool) -> Result<(Id, bool)> {
    if !edge.is("ORIENTED_EDGE") {
        return Ok((edge.id(), forward));
    }
    let mut fields = edge.fields("ORIENTED_EDGE", 3);
    oriented(fields.entity()?, fields.flag()? == forward)
}
