//! Geometry without topology: sets of loose surfaces and curves, and wireframes.

use batten_curves::NurbsCurve;
use batten_surfaces::{FaceOutline, Shell};
use rayon::prelude::*;

use super::faces::oriented;
use super::shapes::Shapes;
use super::space::Space;
use super::syntax::{Entity, Fields};
use crate::cad::{Body, Notes};
use crate::error::Result;

/// The surface of a loose face, and the curves of each of its loops.
type Bounded = (FaceOutline, Vec<Vec<NurbsCurve<3>>>);

enum Element {
    Face(Box<Bounded>),
    Wire(NurbsCurve<3>),
    /// A line or plane without end, as is drawn to construct with.
    Endless,
    /// A point or a placement.
    Mark,
}

fn is_surface(kind: &str) -> bool {
    !kind.starts_with("POINT")
        && !kind.ends_with("CURVE")
        && !kind.starts_with("COMPOSITE_CURVE")
        && (kind == "PLANE" || kind.contains("SURFACE"))
}

/// Whether it is a curve or surface, which a representation may list without a set around it.
pub(super) fn is_geometry(kind: &str) -> bool {
    let conics = ["LINE", "CIRCLE", "ELLIPSE", "POLYLINE"];
    is_surface(kind)
        || kind.ends_with("_CURVE")
        || kind.starts_with("B_SPLINE")
        || conics.contains(&kind)
}

impl Shapes<'_> {
    /// The surfaces among `elements` as one shell, not yet sewn. Curves are added to `wires`.
    pub fn loose(
        &self,
        space: &Space,
        elements: &[Entity],
        wires: &mut Vec<NurbsCurve<3>>,
        notes: &mut Notes,
    ) -> Result<Option<Shell>> {
        let decode = |entity| space.element(entity).map_err(|error| Entity::locate(entity, error));
        let decoded: Vec<_> = elements.par_iter().map(decode).collect();
        let mut body = Body::new(space.reading);
        for (entity, element) in elements.iter().zip(decoded) {
            match element {
                Ok(Element::Face(face)) => {
                    let (outline, loops) = *face;
                    let outline = loops
                        .into_iter()
                        .fold(outline, |outline, curves| outline.with_loop(body.chain(curves)));
                    let colour = self.styles.of_item(entity.id());
                    body.face(
                        colour.into_iter().fold(outline, FaceOutline::with_colour),
                        entity.id(),
                    );
                }
                Ok(Element::Wire(curve)) => wires.push(curve),
                Ok(Element::Endless) => {
                    notes.warn("lines and surfaces without end are passed over")
                }
                Ok(Element::Mark) => {}
                Err(error) if is_surface(entity.kind()) => {
                    space.reading.skip(error.in_face(self.face_name(entity.id()).0), notes)?;
                }
                Err(error) => space.reading.skip(error, notes)?,
            }
        }
        body.build(|face| self.face_name(face), notes)
    }
}

impl Space<'_> {
    fn element(&self, entity: &Entity) -> Result<Element> {
        let kind = entity.kind();
        if kind.contains("POINT") || kind.contains("PLACEMENT") {
            Ok(Element::Mark)
        } else if !is_surface(kind) {
            Ok(self.curve(entity)?.whole()?.map_or(Element::Endless, Element::Wire))
        } else if kind == "CURVE_BOUNDED_SURFACE" {
            Ok(Element::Face(Box::new(self.curve_bounded(entity)?)))
        } else {
            Ok(match self.surface(entity)? {
                whole if whole.is_bounded() => {
                    Element::Face(Box::new((self.reading.outline(&whole, &[], true)?, Vec::new())))
                }
                _ => Element::Endless,
            })
        }
    }

    fn curve_bounded(&self, entity: &Entity) -> Result<Bounded> {
        let mut fields = entity.fields("CURVE_BOUNDED_SURFACE", 1);
        let surface = self.surface(&fields.entity()?)?;
        let boundaries = fields.each(Fields::entity)?;
        // A degenerate pcurve marks a pole, as a vertex loop does.
        let boundaries = boundaries.iter().filter(|boundary| !boundary.is("DEGENERATE_PCURVE"));
        let mut loops = boundaries.map(|curve| self.segments(curve)).collect::<Result<Vec<_>>>()?;
        if fields.optional(Fields::flag)? == Some(true) {
            loops.extend(surface.border()?);
        }
        let curves: Vec<_> = loops.iter().flatten().collect();
        Ok((self.reading.outline(&surface, &curves, true)?, loops))
    }

    /// The curves of the edges in a wireframe model, or in one of its sets, shells or loops.
    pub fn wireframe(&self, entity: &Entity, wires: &mut Vec<NurbsCurve<3>>) -> Result<()> {
        match entity.kind() {
            "EDGE_BASED_WIREFRAME_MODEL"
            | "SHELL_BASED_WIREFRAME_MODEL"
            | "CONNECTED_EDGE_SET"
            | "WIRE_SHELL"
            | "EDGE_LOOP"
            | "PATH" => {
                let members = entity.fields(entity.kind(), 1).each(Fields::entity)?;
                members.iter().try_for_each(|member| self.wireframe(member, wires))?;
            }
            "VERTEX_SHELL" | "VERTEX_LOOP" => {}
            "ORIENTED_EDGE" => {
                let (edge, _) = oriented(entity.fields("ORIENTED_EDGE", 3).entity()?, true)?;
                self.wireframe(&entity.follow(edge)?, wires)?;
            }
            _ => {
                let curve = self.edge(entity)?.curve;
                self.reading.spend(1, curve.points().len())?;
                wires.push(curve);
            }
        }
        Ok(())
    }
}
