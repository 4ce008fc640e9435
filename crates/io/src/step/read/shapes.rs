//! Makes bodies, wires and meshes of the items of a representation.

use batten_curves::NurbsCurve;
use batten_mesh::{Material, Mesh, Part};
use batten_surfaces::{ModelPart, Shell};

use super::faces::{FaceUse, faces_of, is_face, is_shell};
use super::sets::is_geometry;
use super::space::Space;
use super::styles::Styles;
use super::syntax::{Entity, Exchange, Fields};
use crate::cad::{self, Notes, Rgb};
use crate::error::Result;
use crate::text;

/// What an item is decoded with.
pub(super) struct Shapes<'a> {
    pub file: &'a Exchange<'a>,
    pub styles: &'a Styles,
}

/// What an item of a representation turns out to be.
#[derive(Default)]
pub(super) struct Shape {
    pub name: String,
    pub colour: Option<Rgb>,
    pub shell: Option<Shell>,
    pub mesh: Option<Mesh>,
    pub wires: Vec<NurbsCurve<3>>,
    pub notes: Notes,
}

pub(super) fn is_solid(kind: &str) -> bool {
    matches!(kind, "MANIFOLD_SOLID_BREP" | "BREP_WITH_VOIDS" | "FACETED_BREP")
}

/// Whether it is a solid or a sheet with topology.
pub(super) fn is_body(kind: &str) -> bool {
    is_solid(kind) || matches!(kind, "SHELL_BASED_SURFACE_MODEL" | "FACE_BASED_SURFACE_MODEL")
}

pub(super) fn is_tessellated(kind: &str) -> bool {
    matches!(kind, "TESSELLATED_SOLID" | "TESSELLATED_SHELL") || kind.contains("TRIANGULATED_")
}

/// Whether it is a solid of a kind that has no faces to read.
fn is_procedural(kind: &str) -> bool {
    kind.ends_with("_SOLID") || matches!(kind, "SOLID_REPLICA" | "BOOLEAN_RESULT")
}

impl Shapes<'_> {
    /// Takes the item's colour from the first of it, its shell and `inherited` to have one.
    pub fn shape(&self, space: &Space, item: &Entity, inherited: Option<Rgb>) -> Result<Shape> {
        let colour = self.styles.of_item(item.id()).or(inherited);
        let mut shape = Shape { name: item.name(), colour, ..Shape::default() };
        let Shape { shell, mesh, wires, notes, .. } = &mut shape;
        match item.kind() {
            kind if is_body(kind) || is_shell(kind) || is_face(kind) => {
                *shell = self.shell(space, &faces(item)?, notes)?;
                let is_whole = notes.skipped.is_empty();
                if is_solid(kind)
                    && let Some(open) = shell.take_if(|shell| !shell.is_closed() && is_whole)
                {
                    let sewn = sewn(open, space, item)?;
                    let outcome =
                        if sewn.is_closed() { "it was sewn" } else { "it is read as a sheet" };
                    notes.warn(format!(
                        "{}: the solid's faces do not share all their edges; {outcome}",
                        item.place()
                    ));
                    *shell = Some(sewn);
                }
            }
            kind if is_tessellated(kind) => match space.mesh(item) {
                Ok(triangles) => *mesh = Some(triangles),
                Err(error) => space.reading.skip(error, notes)?,
            },
            "TESSELLATED_CURVE_SET" => *wires = space.line_strips(item)?,
            "EDGE_BASED_WIREFRAME_MODEL" | "SHELL_BASED_WIREFRAME_MODEL" => {
                space.wireframe(item, wires)?
            }
            "GEOMETRIC_SET" | "GEOMETRIC_CURVE_SET" => {
                let elements = item.fields("GEOMETRIC_SET", 1).each(Fields::entity)?;
                let loose = self.loose(space, &elements, wires, notes)?;
                *shell = loose.map(|loose| sewn(loose, space, item)).transpose()?;
            }
            kind if is_geometry(kind) => {
                *shell = self.loose(space, std::slice::from_ref(item), wires, notes)?;
            }
            kind if is_procedural(kind) => space.reading.skip(item.unknown("body"), notes)?,
            kind if kind.contains("PLACEMENT")
                || kind.contains("POINT")
                || kind.contains("OPERATOR") => {}
            kind => notes.warn(format!("items of the kind {} are passed over", text::quoted(kind))),
        }
        Ok(shape)
    }
}

/// The faces of a solid, sheet, shell or face.
pub(super) fn faces(item: &Entity) -> Result<Vec<FaceUse>> {
    let shells = match item.kind() {
        kind if is_face(kind) => {
            return Ok(vec![FaceUse { face: item.id(), owner: item.id(), forward: true }]);
        }
        kind if is_shell(kind) => return faces_of(item, true),
        kind if is_solid(kind) => {
            let mut shells = vec![item.fields("MANIFOLD_SOLID_BREP", 1).entity()?];
            if item.is("BREP_WITH_VOIDS") {
                shells.extend(item.fields("BREP_WITH_VOIDS", 2).each(Fields::entity)?);
            }
            shells
        }
        kind => item.fields(kind, 1).each(Fields::entity)?,
    };
    Ok(shells.iter().map(|shell| faces_of(shell, true)).collect::<Result<Vec<_>>>()?.concat())
}

/// Joins free edges that meet within the file's uncertainty.
fn sewn(shell: Shell, space: &Space, item: &Entity) -> Result<Shell> {
    cad::sewn(vec![shell], space.uncertainty.unwrap_or(0.0)).map_err(|error| item.locate(error))
}

impl Shape {
    pub fn is_empty(&self) -> bool {
        self.shell.is_none() && self.mesh.is_none() && self.wires.is_empty()
    }

    pub fn take_part(&mut self, name: &str) -> Option<ModelPart> {
        Some(cad::part(name, self.shell.take()?, self.colour))
    }

    pub fn take_mesh(&mut self, name: &str) -> Result<Option<Mesh>> {
        let Some(mesh) = self.mesh.take().filter(|mesh| !mesh.faces().is_empty()) else {
            return Ok(None);
        };
        let part = Part::new(name, 0..mesh.faces().len());
        let part = self.colour.map(Material::from_rgb).into_iter().fold(part, Part::with_material);
        Ok(Some(mesh.with_parts(vec![part])?))
    }
}
