//! Walls that lie in rows and columns, and so know their neighbours.

use batten_curves::{Bounds, NurbsCurve};
use nalgebra::Affine3;

use super::profile::{Outline, solid};
use crate::shell::{Agreement, Draft, Merges, control_bounds};
use crate::{
    Direction, EdgeUse, Face, FaceOutline, NurbsSurface, Shell, ShellBuilder, Side, SurfaceError,
    Transform,
};

/// What the pieces of one curve cover on the legs of a motion. Each wall meets the next piece's
/// and the next leg's side for side, and the last may meet the first.
pub(crate) struct Walls {
    /// Leg by leg, and within a leg piece by piece. A piece that stands still makes no wall.
    pub surfaces: Vec<Option<NurbsSurface>>,
    pub pieces: usize,
    /// The parameter that runs along the curve.
    pub along: Direction,
}

impl Walls {
    pub fn of_one_leg(surfaces: Vec<NurbsSurface>, along: Direction) -> Self {
        Self { pieces: surfaces.len(), surfaces: surfaces.into_iter().map(Some).collect(), along }
    }
}

/// Walls among the faces of a draft.
struct Placed {
    faces: Vec<Option<usize>>,
    pieces: usize,
    legs: usize,
    /// The sides at which a piece starts and ends, and those at which a leg does.
    between_pieces: [Side; 2],
    between_legs: [Side; 2],
}

impl Placed {
    fn face(&self, leg: usize, piece: usize) -> Option<usize> {
        self.faces[leg % self.legs * self.pieces + piece % self.pieces]
    }

    /// The walls of a piece, once round from the start of `leg`.
    fn onward(&self, leg: usize, piece: usize) -> impl DoubleEndedIterator<Item = usize> {
        (leg..leg + self.legs).filter_map(move |leg| self.face(leg, piece))
    }

    /// The edges along the start or the end of the motion, piece by piece. Poles are left out.
    fn rim(&self, draft: &Draft, end: usize) -> Vec<EdgeUse> {
        let faces = (0..self.pieces).filter_map(|piece| match end {
            0 => self.onward(0, piece).next(),
            _ => self.onward(0, piece).next_back(),
        });
        let coedges = faces.flat_map(|face| &draft.boundaries[face]);
        let coedges = coedges.filter(|coedge| coedge.side() == Some(self.between_legs[end]));
        coedges.filter_map(|coedge| Some(EdgeUse::new(coedge.edge?, coedge.forward))).collect()
    }
}

/// The shell of some walls, with no caps.
pub(crate) fn wall_shell(walls: Vec<Walls>) -> Result<Shell, SurfaceError> {
    let (mut draft, _) = joined(walls)?;
    sew_rims(&mut draft)?;
    draft.finish()
}

impl Outline {
    /// The shell of the walls of each of its curves. If it is a face, that is a solid, with the
    /// face as a cap at each end of the motion that has a map.
    pub(super) fn shell(
        &self,
        walls: Vec<Walls>,
        ends: [Option<Affine3<f64>>; 2],
    ) -> Result<Shell, SurfaceError> {
        let (mut draft, placed) = joined(walls)?;
        let is_speck =
            |curve: &NurbsCurve<3>| Bounds::of(curve.points()).diagonal() <= 2.0 * draft.resolution;
        if self.curves.iter().any(is_speck) {
            return Err(SurfaceError::Unresolved);
        }
        let Some(face) = self.face.as_ref().filter(|_| ends != [None; 2]) else {
            sew_rims(&mut draft)?;
            return if self.face.is_some() { solid(draft.finish()?) } else { draft.finish() };
        };
        let (mut caps, mut chords) = (Vec::new(), Vec::new());
        for (end, map) in ends.iter().enumerate() {
            let Some(map) = map else { continue };
            let mut cap = FaceOutline::on(face.surface().transformed(map)?);
            for walls in &placed {
                let rim = walls.rim(&draft, end);
                cap = cap.with_loop(closed(&mut draft, rim, &mut chords)?);
            }
            caps.push(face.colour().into_iter().fold(cap, FaceOutline::with_colour));
        }
        let mut builder = ShellBuilder::from(draft);
        caps.into_iter().for_each(|cap| _ = builder.face(cap));
        solid(builder.build()?)
    }
}

/// The walls with each joined to its neighbours, where those do meet.
fn joined(walls: Vec<Walls>) -> Result<(Draft, Vec<Placed>), SurfaceError> {
    let (mut faces, mut placed) = (Vec::new(), Vec::new());
    for Walls { surfaces, pieces, along } in walls.into_iter().filter(|walls| walls.pieces > 0) {
        let mut sides = [[Side::Left, Side::Right], [Side::Bottom, Side::Top]];
        sides.rotate_left(along as usize);
        let ([between_pieces, between_legs], legs) = (sides, surfaces.len() / pieces);
        let mut place = |surface| {
            faces.push(Face::new(surface));
            faces.len() - 1
        };
        let faces = surfaces.into_iter().map(|surface| surface.map(&mut place)).collect();
        placed.push(Placed { faces, pieces, legs, between_pieces, between_legs });
    }
    let resolution = control_bounds(&faces).resolution();
    let mut draft = Draft::loose(faces, resolution)?;
    let mut merges = Merges::new(&draft);
    let mut join = |faces: [Option<usize>; 2], [start, end]: [Side; 2]| {
        let [Some(before), Some(after)] = faces else { return };
        let [a, b] = [(before, end), (after, start)]
            .map(|(face, side)| &draft.boundaries[face][side as usize]);
        match (a.edge, b.edge) {
            (Some(a), Some(b)) => {
                let edges = [a.min(b), a.max(b)];
                let [a, b] = edges.map(|edge| &draft.edges[edge].curve);
                if let Some(how) = Agreement::of_curves(a, b, true, resolution, resolution) {
                    merges.join(&draft, edges, true, how);
                }
            }
            (None, None) => {
                let [a, b] = [a.vertices[0], b.vertices[0]];
                if (draft.vertices[a] - draft.vertices[b]).norm() <= resolution {
                    merges.vertices.unite(a, b);
                }
            }
            _ => {}
        }
    };
    for walls in &placed {
        for (leg, piece) in (0..walls.legs).flat_map(|leg| (0..walls.pieces).map(move |k| (leg, k)))
        {
            join([walls.face(leg, piece), walls.face(leg, piece + 1)], walls.between_pieces);
            join([walls.face(leg, piece), walls.onward(leg + 1, piece).next()], walls.between_legs);
        }
    }
    draft.merge(merges)?;
    Ok((draft, placed))
}

/// Joins the borders that meet by chance and not by construction, as those of a ring that comes
/// back turned do, or the two sides of a tip that is pinched flat.
fn sew_rims(draft: &mut Draft) -> Result<(), SurfaceError> {
    draft.sew(vec![true; draft.edges.len()], draft.resolution, &Default::default())
}

/// A rim, closed by a straight edge wherever a piece makes no wall, as along an axis of revolution.
/// The two caps share those `chords`.
fn closed(
    draft: &mut Draft,
    rim: Vec<EdgeUse>,
    chords: &mut Vec<usize>,
) -> Result<Vec<EdgeUse>, SurfaceError> {
    let mut walk = Vec::new();
    for (step, next) in rim.iter().zip(rim.iter().cycle().skip(1)) {
        let gap = [step.vertices(draft)[1], next.vertices(draft)[0]];
        walk.push(step.clone());
        if gap[0] != gap[1] {
            let known = chords.iter().copied().find(|&chord| draft.edges[chord].vertices == gap);
            let line = NurbsCurve::line(draft.vertices[gap[0]], draft.vertices[gap[1]])?;
            let chord = known.unwrap_or_else(|| draft.edge(line, gap));
            chords.push(chord);
            walk.push(EdgeUse::new(chord, true));
        }
    }
    Ok(walk)
}
