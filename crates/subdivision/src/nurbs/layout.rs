//! The quads that carry a limit surface, alike for both schemes.
//!
//! There is a quad for each corner of the cage. Those around one *hub* form a tile: for
//! Catmull–Clark the hub is the middle of a cage face, for Doo–Sabin it is a cage vertex.

use std::borrow::Cow;

use batten_curves::Bounds;
use batten_mesh::{FaceId, Faces, HalfEdgeId, Mesh, Part};
use nalgebra::Vector3;

use crate::adaptive::{Basis, ControlMesh};
use crate::error::{Result, SubdivisionError};
use crate::level::{Level, NONE};
use crate::pieces::{Piece, has_no_area, pieces};
use crate::quads::side;
use crate::schemes::doo_sabin::DooSabin;
use crate::size::check_size;
use crate::split::Split;
use crate::{Boundary, Scheme, Subdivision, Weights, subdivide};

type Vector = Vector3<f64>;

pub(super) struct Layout {
    pub quads: Level,
    /// The quads split once more: quarter `h` lies at the origin of their half-edge `h`.
    pub quarters: ControlMesh,
    /// The middle of the cage's box. All points are measured from it.
    pub centre: Vector,
    /// The diagonal of that box.
    pub size: f64,
    /// Hubs from this one on only carry the points of a border.
    kept_hubs: usize,
    pub bodies: Vec<Body>,
}

/// A connected piece of a layout, and after it the cavities in that.
pub(super) struct Body {
    pub quads: Vec<FaceId>,
    /// The part that most of the piece belongs to.
    pub part: Option<Part>,
}

impl Layout {
    pub fn new(cage: &Mesh, options: &Subdivision) -> Result<Self> {
        let basis = match (options.scheme, options.weights) {
            (Scheme::CatmullClark, _) => Basis::Cubic,
            (Scheme::DooSabin, Weights::Classic) => Basis::Quadratic,
            _ => return Err(SubdivisionError::NoNurbs),
        };
        let mut level = Level::of_cage(cage, &options.clone().with_limit(true))?;
        check_size(&level, &options.clone().with_levels(2))?;
        if let Some(piece) = cage.components().iter().find(|piece| has_no_area(cage, piece)) {
            let (face, vertex) = (piece[0], cage.faces().face(piece[0])[0]);
            let near = cage.positions()[vertex as usize].into();
            return Err(SubdivisionError::NoArea { face, near });
        }
        let mut cage = Cow::Borrowed(cage);
        let has_no_face = |v| !level.is_on_border(v) && level.outgoing(v).count() == 2;
        if basis == Basis::Quadratic && level.vertices().any(has_no_face) {
            // Doo–Sabin gives a vertex of valence 2 no face, so it is no hub. One step removes it.
            cage = Cow::Owned(subdivide(&cage, Subdivision::new(Scheme::DooSabin, 1))?);
            level = Level::of_cage(&cage, options)?;
        }
        let pieces = pieces(&cage, &level, options.scheme)?;
        let bounds: Bounds<3> = pieces.iter().map(|piece| piece.bounds).collect();
        let centre = bounds.centre().coords;
        let points: Vec<_> = cage.positions().iter().map(|p| p.coords - centre).collect();
        let (first, kept_hubs) = match basis {
            Basis::Cubic => {
                (ControlMesh::split(basis, &level, &points, Vector::zeros())?, usize::MAX)
            }
            Basis::Quadratic => (dual_control_mesh(&level, points)?, level.vertices().len()),
        };
        Ok(Self {
            quarters: first.refined()?,
            bodies: bodies(&cage, &pieces, &first.level),
            quads: first.level,
            centre,
            size: bounds.diagonal(),
            kept_hubs,
        })
    }

    /// The half-edge out of a quad's hub.
    pub fn hub(&self, quad: FaceId) -> HalfEdgeId {
        side(quad, if self.quarters.basis == Basis::Cubic { 2 } else { 0 })
    }

    /// Whether a quad is part of the surface.
    pub fn is_kept(&self, quad: FaceId) -> bool {
        self.quads.origin(self.hub(quad)).index() < self.kept_hubs
    }

    /// Whether a quad is part of the surface, and of a tile of four.
    pub fn is_in_square_tile(&self, quad: FaceId) -> bool {
        self.is_kept(quad) && self.quads.fan(self.hub(quad)).take(5).count() == 4
    }
}

/// Sorts the quads by the cage vertex at their first corner. Those that only carry the points of a
/// border have none.
fn bodies(cage: &Mesh, pieces: &[Piece], quads: &Level) -> Vec<Body> {
    let mut piece_at = vec![0; cage.positions().len()];
    for (index, piece) in pieces.iter().enumerate() {
        let vertices = piece.faces.iter().flat_map(|&face| cage.faces().face(face));
        vertices.for_each(|&vertex| piece_at[vertex as usize] = index);
    }
    let mut owned = vec![Vec::new(); pieces.len()];
    for quad in quads.faces() {
        if let Some(&piece) = piece_at.get(quads.origin(side(quad, 0)).index()) {
            owned[piece].push(quad);
        }
    }
    for (index, piece) in pieces.iter().enumerate() {
        if let Some(host) = piece.cavity_of {
            let cavity = std::mem::take(&mut owned[index]);
            owned[host].extend(cavity);
        }
    }
    let solids = pieces.iter().zip(owned).filter(|(piece, _)| piece.cavity_of.is_none());
    let part = |piece: &Piece| piece.part.map(|part| cage.parts()[part].clone());
    solids.map(|(piece, quads)| Body { quads, part: part(piece) }).collect()
}

/// Doo–Sabin's first step, as a point for each quad.
///
/// Keeping a border is the same as adding a strip of no width along it and letting that shrink.
fn dual_control_mesh(cage: &Level, mut points: Vec<Vector>) -> Result<ControlMesh> {
    let mut doubles = vec![NONE; points.len()];
    for vertex in cage.vertices().filter(|&vertex| cage.is_on_border(vertex)) {
        doubles[vertex] = points.len() as u32;
        points.push(points[vertex]);
    }
    let strips = cage.half_edges().filter(|&h| cage.twin(h).is_none()).map(|h| {
        let (from, to) = (cage.origin(h), cage.target(h));
        vec![to.into(), from.into(), doubles[from], doubles[to]]
    });
    let faces = Faces::from_lists(cage.polygons().iter().map(Vec::from).chain(strips))?;
    let options = Subdivision::new(Scheme::DooSabin, 1).with_boundary(Boundary::Drop);
    let padded = Mesh::new(points.iter().map(|&p| p.into()).collect(), faces)?;
    let level = Level::of_cage(&padded, &options)?;
    let points = DooSabin::new(&level, &options, 0).values(&points);
    Ok(ControlMesh::new(Basis::Quadratic, Split::Quads.level(&level)?, points, Vector::zeros()))
}
