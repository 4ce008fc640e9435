//! Cutting faces along parameter lines, with the topology kept.

use std::borrow::Cow;

use rayon::prelude::*;

use super::{BATCH, Coedge, Draft, Pcurve, Shell, uses_in};
use crate::analytic::joints;
use crate::{Direction, Face, NurbsSurface, Side, SurfaceError};

/// The rising values of u and of v at which a face is cut.
type Cuts = [Vec<f64>; 2];

/// A shell whose faces were cut from those of another. They keep their parameters.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct SplitShell<'a> {
    /// The result, which is the original if there was nothing to do.
    pub shell: Cow<'a, Shell>,
    /// For each of its faces, the original face.
    pub origins: Vec<usize>,
}

impl Shell {
    /// The shell cut at its [`creases`](NurbsSurface::creases) of more than `least_angle` radians,
    /// and without the faces, or bands between creases, that have no area. If none has any, the
    /// error is [`SurfaceError::NoFaces`].
    ///
    /// A face that is trimmed to a rectangle of its domain becomes a whole one. Other trimmed faces
    /// stay in one piece.
    pub fn split_at_creases(&self, least_angle: f64) -> Result<SplitShell<'_>, SurfaceError> {
        let cuts_of = |face: &Face| match face.loops[..] {
            [] => {
                Direction::BOTH.map(|way| face.surface.creases(way, least_angle, self.resolution))
            }
            _ => Cuts::default(),
        };
        let is_sound = |face: &Face| {
            face.rectangle().is_none()
                && cuts_of(face).iter().all(Vec::is_empty)
                && face.surface.has_area(self.resolution)
        };
        if self.faces.par_iter().with_min_len(BATCH / 4).all(is_sound) {
            return Ok(self.unsplit());
        }
        let mut draft = Draft::from(self.clone());
        draft.untrim()?;
        let cuts: Vec<Cuts> = draft.faces.iter().map(cuts_of).collect();
        let mut origins = draft.split_faces(&cuts)?;

        let keep: Vec<_> =
            draft.faces.iter().map(|f| f.surface.has_area(self.resolution)).collect();
        if !keep.contains(&false) {
            return Ok(SplitShell { shell: Cow::Owned(draft.finish_oriented()?), origins });
        }
        // Which of a vanished face's neighbours now meet is not known, so their edges are sewn.
        let (mut bared, mut gap) = (vec![false; draft.edges.len()], 0.0_f64);
        for (edge, ..) in uses_in(&draft.boundaries).filter(|&(_, face, _)| !keep[face]) {
            (bared[edge], gap) = (true, gap.max(draft.edges[edge].gap));
        }
        let vanished = origins.iter().zip(&keep).filter(|(_, kept)| !**kept);
        let corners =
            vanished.flat_map(|(&face, _)| &self.boundaries[face]).flat_map(|c| c.vertices);
        gap = corners.map(|vertex| self.vertex_gaps()[vertex]).fold(gap, f64::max);
        draft.retain_faces(&keep);
        origins = origins.into_iter().zip(keep).filter_map(|(k, kept)| kept.then_some(k)).collect();
        draft.sew(bared, 2.0 * (self.resolution + gap), &Default::default())?;
        Ok(SplitShell { shell: Cow::Owned(draft.finish()?), origins })
    }

    /// The shell with each whole face cut at the rising values of u and of v that `cuts` gives for
    /// its index, which must lie inside its domain. A face's pieces follow each other, with u
    /// varying slowest. Trimmed faces stay as they are.
    #[doc(hidden)]
    pub fn split_faces(
        &self,
        cuts: impl Fn(usize) -> [Vec<f64>; 2],
    ) -> Result<SplitShell<'_>, SurfaceError> {
        let cuts_of =
            |k: usize| if self.faces[k].loops.is_empty() { cuts(k) } else { Cuts::default() };
        let cuts: Vec<Cuts> = (0..self.faces.len()).map(cuts_of).collect();
        if cuts.iter().flatten().all(Vec::is_empty) {
            return Ok(self.unsplit());
        }
        let mut draft = Draft::from(self.clone());
        let origins = draft.split_faces(&cuts)?;
        Ok(SplitShell { shell: Cow::Owned(draft.finish_oriented()?), origins })
    }

    /// The shell cut wherever a face or an edge passes from one [analytic](Face::analytic) shape to
    /// another, so that the wall of a rounded rectangle becomes planes and cylinders. Trimmed faces
    /// stay in one piece.
    pub fn split_at_analytic_joints(&self) -> Result<SplitShell<'_>, SurfaceError> {
        let cuts_of = |face: &Face| match face.loops.is_empty() && face.analytic().is_none() {
            true => Direction::BOTH.map(|way| joints::of_surface(&face.surface, way)),
            false => Cuts::default(),
        };
        let cuts: Vec<Cuts> = self.faces.par_iter().map(cuts_of).collect();
        let SplitShell { mut shell, origins } = self.split_faces(|face| cuts[face].clone())?;
        let edges = shell.edges.par_iter().enumerate();
        let cuts: Vec<_> = edges
            .flat_map_iter(|(k, edge)| {
                joints::of_curve(&edge.curve).into_iter().map(move |t| (k, t))
            })
            .collect();
        if !cuts.is_empty() {
            let mut draft = Draft::from(shell.into_owned());
            draft.split_edges(cuts, self.resolution)?;
            shell = Cow::Owned(draft.finish_oriented()?);
        }
        Ok(SplitShell { shell, origins })
    }

    fn unsplit(&self) -> SplitShell<'_> {
        SplitShell { shell: Cow::Borrowed(self), origins: (0..self.faces.len()).collect() }
    }
}

impl Draft {
    /// Makes whole faces of those that are trimmed to a rectangle.
    fn untrim(&mut self) -> Result<(), SurfaceError> {
        let mut changed = Vec::new();
        for face in 0..self.faces.len() {
            if let Some(whole) = self.faces[face].untrimmed(&self.boundaries[face])? {
                (self.faces[face], self.boundaries[face]) = whole;
                changed.push(face);
            }
        }
        self.measure(&self.coedges_of(changed)).map(drop)
    }

    /// Returns the face that each face was cut from.
    fn split_faces(&mut self, cuts: &[Cuts]) -> Result<Vec<usize>, SurfaceError> {
        let pieces =
            self.faces.par_iter().zip(cuts).map(|(face, cuts)| pieces(&face.surface, cuts));
        let pieces = pieces.collect::<Vec<_>>().into_iter().collect::<Result<Vec<_>, _>>()?;

        let mut on_edges = Vec::new();
        for (edge, face, coedge) in uses_in(&self.boundaries) {
            let (values, (from, to)) = (
                coedge.side().map_or(&[][..], |side| &cuts[face][side.along() as usize]),
                coedge.range,
            );
            let inside = values.iter().filter(|&&s| from < s && s < to);
            on_edges
                .extend(inside.map(|&s| {
                    (edge, coedge.edge_parameter(&self.edges[edge], s, self.resolution))
                }));
        }
        self.split_edges(on_edges, self.resolution)?;

        let (first_new_edge, mut origins, mut stale) = (self.edges.len(), Vec::new(), Vec::new());
        let old =
            std::mem::take(&mut self.faces).into_iter().zip(std::mem::take(&mut self.boundaries));
        for (origin, ((face, boundary), pieces)) in old.zip(pieces).enumerate() {
            if pieces.is_empty() {
                self.face(face, boundary);
            } else {
                let first = self.faces.len();
                if self.add_pieces(&face, &boundary, &cuts[origin], pieces)? {
                    stale.extend(first..self.faces.len());
                }
            }
            origins.resize(self.faces.len(), origin);
        }
        self.measure(&self.coedges_of(stale))?;
        self.collapse_edges_from(first_new_edge)?;
        Ok(origins)
    }

    /// Adds the pieces of one face, with new edges between them. Returns whether their coedges
    /// must be measured again.
    fn add_pieces(
        &mut self,
        face: &Face,
        boundary: &[Coedge],
        cuts: &Cuts,
        pieces: Vec<NurbsSurface>,
    ) -> Result<bool, SurfaceError> {
        let [columns, rows] = cuts.each_ref().map(|values| values.len() + 1);
        let mut stale = false;
        let [bottom, right, top, left] = Side::ALL.map(|side| {
            let coedges = boundary.iter().filter(|coedge| coedge.side() == Some(side)).cloned();
            self.divide_side(face, coedges.collect(), &cuts[side.along() as usize], &mut stale)
        });
        let first = self.faces.len();
        for (k, surface) in pieces.into_iter().enumerate() {
            let (i, j) = (k / rows, k % rows);
            // The pieces below and to the left came earlier, and have made the edges there.
            let facing = |neighbour: usize, theirs: Side, ours: Side| -> Vec<Coedge> {
                let shared = self.boundaries[neighbour].iter().filter(|c| c.side() == Some(theirs));
                shared
                    .map(|coedge| Coedge { pcurve: Pcurve::Side(ours), ..coedge.clone() })
                    .collect()
            };
            let below = if j == 0 {
                bottom[i].clone()
            } else {
                facing(first + k - 1, Side::Top, Side::Bottom)
            };
            let before = if i == 0 {
                left[j].clone()
            } else {
                facing(first + k - rows, Side::Right, Side::Left)
            };
            let end = |coedges: &[Coedge]| coedges[coedges.len() - 1].vertices[1];
            let far = match (i + 1 == columns, j + 1 == rows) {
                (true, _) => end(&right[j]),
                (_, true) => end(&top[i]),
                _ => {
                    let [(_, u), (_, v)] = Direction::BOTH.map(|way| surface.domain(way));
                    self.vertex(surface.point(u, v))
                }
            };
            let mut inner = |side: Side, start: usize| -> Result<Vec<Coedge>, SurfaceError> {
                let edge = self.edge(side.curve(&surface)?, [start, far]);
                let range = surface.domain(side.along());
                Ok(vec![Coedge::new(Pcurve::Side(side), range, [start, far], Some(edge))])
            };
            let after =
                if i + 1 == columns { right[j].clone() } else { inner(Side::Right, end(&below))? };
            let above =
                if j + 1 == rows { top[i].clone() } else { inner(Side::Top, end(&before))? };
            self.face(face.part(surface), [below, after, above, before].concat());
        }
        Ok(stale)
    }

    /// The coedges of one side between each pair of `values`. Its edges have been cut there, unless
    /// a vertex was near enough already.
    fn divide_side(
        &self,
        face: &Face,
        coedges: Vec<Coedge>,
        values: &[f64],
        stale: &mut bool,
    ) -> Vec<Vec<Coedge>> {
        let (mut parts, mut part) = (Vec::new(), Vec::<Coedge>::new());
        let mut rest = std::collections::VecDeque::from(coedges);
        for &value in values {
            part.extend(std::iter::from_fn(|| rest.pop_front_if(|coedge| coedge.range.1 <= value)));
            if let Some(mut coedge) = rest.pop_front_if(|coedge| coedge.range.0 < value) {
                // One of the two halves has no length, and goes to a neighbour or becomes a pole.
                *stale = true;
                let (from, to) = coedge.range;
                let length = |end: f64, vertex: usize| {
                    let away = |s: f64| {
                        let at = coedge.pcurve.place(face, s);
                        (face.surface.point(at.x, at.y) - self.vertices[vertex]).norm()
                    };
                    away(value).max(away(value.midpoint(end)))
                };
                let ([start, end], pcurve) = (coedge.vertices, coedge.pcurve);
                if length(from, start) <= length(to, end) {
                    match part.last_mut().filter(|_| coedge.edge.is_some()) {
                        Some(last) => last.range.1 = value,
                        None => part.push(Coedge::new(pcurve, (from, value), [start; 2], None)),
                    }
                    coedge.range.0 = value;
                    rest.push_front(coedge);
                } else {
                    match rest.front_mut().filter(|_| coedge.edge.is_some()) {
                        Some(next) => next.range.0 = value,
                        None => rest.push_front(Coedge::new(pcurve, (value, to), [end; 2], None)),
                    }
                    coedge.range.1 = value;
                    part.push(coedge);
                }
            }
            parts.push(std::mem::take(&mut part));
        }
        parts.push(rest.into());
        parts
    }
}

/// The surface between each pair of cuts, u varying slowest; nothing if there are none.
fn pieces(surface: &NurbsSurface, cuts: &Cuts) -> Result<Vec<NurbsSurface>, SurfaceError> {
    if cuts.iter().all(Vec::is_empty) {
        return Ok(Vec::new());
    }
    let strips = |surface: &NurbsSurface, way: Direction| {
        let (from, to) = surface.domain(way);
        let stops = [&[from][..], &cuts[way as usize], &[to]].concat();
        stops.windows(2).map(|range| surface.segment(way, range[0], range[1])).collect::<Vec<_>>()
    };
    let mut pieces = Vec::new();
    for column in strips(surface, Direction::U) {
        pieces.extend(strips(&column?, Direction::V));
    }
    pieces.into_iter().collect()
}
