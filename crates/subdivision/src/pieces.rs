//! The connected pieces of a cage, and which of them are cavities in which.
//!
//! In one part, a closed piece inside another is a cavity, and a piece inside that is solid again.
//! A piece of another part is a cavity only if it is wound against the piece round it; otherwise it
//! is a solid of its own, such as an insert. That is the rule of
//! [`Shell::bodies`](batten_surfaces::Shell::bodies), here for schemes that have no NURBS form too.

use std::cell::OnceCell;
use std::collections::HashMap;

use batten_curves::rounding::GATHERED_ROUNDING;
use batten_curves::{Bounds, BoxTree};
use batten_mesh::{Creases, FaceId, Faces, HalfEdgeMesh, Mesh};
use nalgebra::{Point2, Point3, Vector3};

use crate::error::Result;
use crate::{Scheme, Subdivision, subdivide};

/// A cage lies far outside its limit surface, so it is subdivided to this many faces: the first
/// number to pass over pieces that are plainly apart, the second to resolve a thin wall.
const SKIN_FACES: [usize; 2] = [250, 16_000];
/// The most vertices of one piece that are tested against another.
const PROBES: usize = 1000;

pub(crate) struct Piece {
    /// Rising.
    pub faces: Vec<usize>,
    pub bounds: Bounds<3>,
    /// The part of the cage that most of it belongs to.
    pub part: Option<usize>,
    /// The piece in which this one is a cavity.
    pub cavity_of: Option<usize>,
    /// Whether it is wound like the piece round it, and should not be.
    pub needs_turning: bool,
    /// Whether it is wound inward, though it lies in no other.
    pub is_inside_out: bool,
    /// Signed; 0 if it is open.
    pub volume: f64,
}

/// The pieces of a manifold cage, in the order of their first faces.
pub(crate) fn pieces(cage: &Mesh, connected: &HalfEdgeMesh, scheme: Scheme) -> Result<Vec<Piece>> {
    let pieces = cage.components().into_iter().map(|faces| Piece::new(cage, connected, faces));
    let mut pieces: Vec<_> = pieces.collect();
    let hosts = hosts(cage, &pieces, scheme)?;
    let depth = |&piece: &usize| std::iter::successors(hosts[piece], |&host| hosts[host]).count();
    let mut outside_in: Vec<_> = (0..pieces.len()).collect();
    outside_in.sort_by_cached_key(depth);
    for index in outside_in {
        let Some(host) = hosts[index] else {
            pieces[index].is_inside_out = pieces[index].volume < 0.0;
            continue;
        };
        let (piece, outer) = (&pieces[index], &pieces[host]);
        let is_against = (piece.volume < 0.0) != ((outer.volume < 0.0) != outer.needs_turning);
        if is_against || piece.part == outer.part {
            let cavity_of = outer.cavity_of.is_none().then_some(host);
            (pieces[index].cavity_of, pieces[index].needs_turning) = (cavity_of, !is_against);
        }
    }
    Ok(pieces)
}

impl Piece {
    fn new(cage: &Mesh, connected: &HalfEdgeMesh, faces: Vec<usize>) -> Self {
        let bounds: Bounds<3> = corners(cage, &faces).collect();
        let mut sides = faces.iter().flat_map(|&face| connected.sides(FaceId::new(face)));
        let mut volume = 0.0;
        if sides.all(|h| connected.twin(h).is_some()) {
            let (apex, cones) = (bounds.centre(), faces.iter().flat_map(|&face| fan(cage, face)));
            volume = cones.map(|[a, b, c]| (a - apex).dot(&(b - a).cross(&(c - a))) / 6.0).sum();
        }
        // A flat pillow has no inside, whichever way rounding falls.
        if volume.abs() <= GATHERED_ROUNDING * bounds.reach() * bounds.diagonal().powi(2) {
            volume = 0.0;
        }
        let part = main_part(cage, &faces);
        Self {
            faces,
            bounds,
            part,
            cavity_of: None,
            needs_turning: false,
            is_inside_out: false,
            volume,
        }
    }
}

/// The first of the parts that hold the most corners of `faces`, which must rise.
fn main_part(cage: &Mesh, faces: &[usize]) -> Option<usize> {
    let parts = cage.parts();
    let (mut rest, mut best) = (faces, (0, None));
    while let Some(&first) = rest.first() {
        let part = parts.partition_point(|part| part.faces().end <= first);
        let Some(range) = parts.get(part).map(|part| part.faces()) else { break };
        let [from, to] = [range.start, range.end].map(|end| rest.partition_point(|&f| f < end));
        let corners = rest[from..to].iter().map(|&face| cage.faces().range(face).len()).sum();
        best = if corners > best.0 { (corners, Some(part)) } else { best };
        rest = &rest[to..];
    }
    best.1
}

/// Whether the vertices of `faces` lie in one line, as their limit surface then does.
pub(crate) fn has_no_area(cage: &Mesh, faces: &[usize]) -> bool {
    let Some(first) = corners(cage, faces).next() else { return true };
    let bounds: Bounds<3> = corners(cage, faces).collect();
    let (axis, offsets) = (bounds.size().imax(), || corners(cage, faces).map(|p| p - first));
    let farthest = offsets().max_by(|a, b| a[axis].abs().total_cmp(&b[axis].abs()));
    let Some(along) = farthest.filter(|far| far[axis] != 0.0).map(|far| far / far[axis]) else {
        return true;
    };
    let rounding = bounds.rounding();
    offsets().all(|offset| (offset - along * offset[axis]).amax() <= rounding)
}

/// For each closed piece, the smallest that it lies in.
fn hosts(cage: &Mesh, pieces: &[Piece], scheme: Scheme) -> Result<Vec<Option<usize>>> {
    let tree = BoxTree::new(pieces.iter().map(|piece| piece.bounds));
    let size = |piece: usize| pieces[piece].volume.abs();
    let suitors = |piece: usize| {
        let round = tree.overlapping(pieces[piece].bounds.centre().into());
        let mut larger: Vec<_> =
            round.filter(|&other| 0.0 < size(piece) && size(piece) < size(other)).collect();
        larger.sort_by(|&a, &b| size(a).total_cmp(&size(b)));
        larger
    };
    let skins: Vec<[OnceCell<Solid>; 2]> = pieces.iter().map(|_| Default::default()).collect();
    let skin = |piece: usize, grade: usize| -> Result<&Solid> {
        let cell = &skins[piece][grade];
        if let Some(known) = cell.get() {
            return Ok(known);
        }
        let mesh = smoothed(cage, &pieces[piece].faces, scheme, SKIN_FACES[grade])?;
        Ok(cell.get_or_init(|| Solid::new(mesh)))
    };
    let host = |piece: usize| {
        for other in suitors(piece) {
            let points = skin(piece, 0)?.mesh.positions();
            let mut probes = points.iter().step_by(points.len().div_ceil(PROBES));
            let (rough, is_against) =
                (skin(other, 0)?, pieces[piece].volume * pieces[other].volume < 0.0);
            // Every point of a very thin wall may lie outside the rough skin.
            if is_against || probes.clone().any(|point| rough.contains(point)) {
                let fine = skin(other, 1)?;
                if probes.all(|point| fine.contains(point)) {
                    return Ok(Some(other));
                }
            }
        }
        Ok(None)
    };
    (0..pieces.len()).map(host).collect()
}

/// One piece alone, subdivided to at least `wanted` faces.
fn smoothed(cage: &Mesh, faces: &[usize], scheme: Scheme, wanted: usize) -> Result<Mesh> {
    let (mut numbers, mut positions, mut creases) = (HashMap::new(), Vec::new(), Creases::new());
    let polygons = || faces.iter().map(|&face| cage.faces().face(face));
    for &vertex in polygons().flatten() {
        numbers.entry(vertex).or_insert_with(|| {
            creases.set_corner(positions.len() as u32, cage.creases().corner(vertex));
            positions.push(cage.positions()[vertex as usize]);
            positions.len() as u32 - 1
        });
    }
    for (&a, &b) in polygons().flat_map(|face| face.iter().zip(face[1..].iter().chain(face))) {
        creases.set_edge(numbers[&a], numbers[&b], cage.creases().edge(a, b));
    }
    let lists = polygons().map(|face| face.iter().map(|v| numbers[v]).collect::<Vec<_>>());
    let piece = Mesh::new(positions, Faces::from_lists(lists)?)?.with_creases(creases)?;
    if scheme.needs_triangles() && piece.faces().sides() != Some(3) {
        // The scheme will refuse the cage, with the number that the face has there.
        return Ok(piece);
    }
    let levels = (4 * wanted / faces.len()).checked_ilog(4).unwrap_or(0);
    subdivide(&piece, Subdivision::new(scheme, levels).with_limit(scheme.has_limit()))
}

/// A closed mesh, with its faces indexed by their shadows on the xy plane once that is needed.
struct Solid {
    mesh: Mesh,
    shadows: OnceCell<BoxTree<2>>,
}

impl Solid {
    fn new(mesh: Mesh) -> Self {
        Self { mesh, shadows: OnceCell::new() }
    }

    /// Whether a ray straight up from the point crosses the mesh an odd number of times.
    fn contains(&self, point: &Point3<f64>) -> bool {
        let shadow = |face| corners(&self.mesh, &[face]).map(|p| p.xy()).collect();
        let shadows =
            self.shadows.get_or_init(|| BoxTree::new((0..self.mesh.faces().len()).map(shadow)));
        let near = shadows.overlapping(point.xy().into()).flat_map(|face| fan(&self.mesh, face));
        near.filter(|triangle| is_above(triangle, point)).count() % 2 == 1
    }
}

/// Whether the ray straight up from a point meets the triangle. A ray through an edge or a vertex
/// meets just one of the triangles that share it, since each judges the edge by the same numbers.
fn is_above(&[a, b, c]: &[Point3<f64>; 3], point: &Point3<f64>) -> bool {
    let passes_right = |p: Point2<f64>, q: Point2<f64>| {
        let (low, high) = if p.y < q.y { (p, q) } else { (q, p) };
        (low.y..high.y).contains(&point.y) && (high - low).perp(&(point.xy() - low)) > 0.0
    };
    let [p, q, r] = [a, b, c].map(|corner| corner.xy());
    let normal: Vector3<f64> = (b - a).cross(&(c - a));
    (passes_right(p, q) ^ passes_right(q, r) ^ passes_right(r, p))
        && (point.z < a.z.min(b.z).min(c.z)
            || point.z < a.z.max(b.z).max(c.z) && normal.dot(&(a - point)) * normal.z > 0.0)
}

fn corners(mesh: &Mesh, faces: &[usize]) -> impl Iterator<Item = Point3<f64>> {
    faces.iter().flat_map(|&face| mesh.faces().face(face)).map(|&v| mesh.positions()[v as usize])
}

fn fan(mesh: &Mesh, face: usize) -> impl Iterator<Item = [Point3<f64>; 3]> {
    mesh.fan(mesh.faces().face(face))
}
