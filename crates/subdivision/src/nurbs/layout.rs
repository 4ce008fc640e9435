//! The quads that carry a limit surface, alike for both schemes.
//!
//! There is a quad for each corner of the cage. Those around one *hub* form a tile: for
//! Catmull–Clark the hub is the middle of a cage face, for Doo–Sabin it is a cage vertex.

use std::borrow::Cow;

use batten_mesh::{FaceId, Faces, HalfEdgeId, Mesh, Part};
use nalgebra::Vector3;

use crate::error::{Result, SubdivisionError};
use crate::level::{Level, NONE};
use crate::adaptive::{Basis, ControlMesh};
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
    parts: Vec<Part>,
    /// The cage face of each quad that has one.
    faces: Vec<FaceId>,
}

/// A connected piece of a layout.
pub(super) struct Piece<'a> {
    pub quads: Vec<FaceId>,
    /// The part that most of it belongs to.
    pub part: Option<&'a Part>,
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
        let mut cage = Cow::Borrowed(cage);
        let has_no_face = |v| !level.is_on_border(v) && level.outgoing(v).count() == 2;
        if basis == Basis::Quadratic && level.vertices().any(has_no_face) {
            // Doo–Sabin gives a vertex of valence 2 no face, so it is no hub. One step removes it.
            cage = Cow::Owned(subdivide(&cage, Subdivision::new(Scheme::DooSabin, 1))?);
            level = Level::of_cage(&cage, options)?;
        }
        let used = cage.faces().corners().iter().map(|&v| cage.positions()[v as usize].coords);
        let nothing = [Vector::repeat(f64::MAX), Vector::repeat(f64::MIN)];
        let [low, high] = used.fold(nothing, |[low, high], p| [low.inf(&p), high.sup(&p)]);
        let centre = low / 2.0 + high / 2.0;
        let points: Vec<_> = cage.positions().iter().map(|p| p.coords - centre).collect();
        let (first, kept_hubs) = match basis {
            Basis::Cubic => (ControlMesh::split(basis, &level, &points, Vector::zeros())?, usize::MAX),
            Basis::Quadratic => (dual_control_mesh(&level, points)?, level.vertices().len()),
        };
        Ok(Self {
            quarters: first.refined()?,
            quads: first.level,
            centre,
            size: (high - low).norm(),
            kept_hubs,
            parts: cage.parts().to_vec(),
            faces: level.half_edges().map(|h| level.face(h)).collect(),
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

    /// The half-edge of the surface on the other side of `h`.
    pub fn across(&self, h: HalfEdgeId) -> Option<HalfEdgeId> {
        self.quads.twin(h).filter(|&twin| self.is_kept(self.quads.face(twin)))
    }

    pub fn pieces(&self) -> Vec<Piece<'_>> {
        let mut seen = vec![false; self.quads.faces().len()];
        let mut is_new = |quad: FaceId| !std::mem::replace(&mut seen[quad], true);
        let mut pieces = Vec::new();
        for first in self.quads.faces().filter(|&quad| self.is_kept(quad)) {
            let mut pending: Vec<_> = is_new(first).then_some(first).into_iter().collect();
            let mut quads = Vec::new();
            while let Some(quad) = pending.pop() {
                quads.push(quad);
                let beside = self.quads.sides(quad).filter_map(|h| Some(self.quads.face(self.across(h)?)));
                pending.extend(beside.filter(|&quad| is_new(quad)));
            }
            if !quads.is_empty() {
                quads.sort_unstable();
                pieces.push(Piece { part: self.main_part(&quads), quads });
            }
        }
        pieces
    }

    /// The first of the parts that hold the most of `quads`, which must rise.
    fn main_part(&self, quads: &[FaceId]) -> Option<&Part> {
        let part_of = |quad: &FaceId| {
            let face = self.faces.get(quad.index())?.index();
            let part = self.parts.partition_point(|part| part.faces().end <= face);
            self.parts.get(part)?.faces().contains(&face).then_some(part)
        };
        let parts: Vec<_> = quads.iter().filter_map(part_of).collect();
        let longest = parts.chunk_by(PartialEq::eq).rev().max_by_key(|run| run.len())?;
        Some(&self.parts[longest[0]])
    }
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
