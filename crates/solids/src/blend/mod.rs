//! Fillets and chamfers, which are both called blends here.
//!
//! A fillet is the surface that a ball covers as it rolls along an edge's two faces (Rossignac and
//! Requicha, "Constant-radius blending in solid modelling", 1984). It touches them in two *springs*.
//!
//! ```text
//!    ───────┐      ────●─┐      ────●        1. Cross-sections along each edge (`section`).
//!           │        × ╲ │           ╲       2. Where each blend ends (`ends`).
//!           │           ●│            ●      3. The sheet of all the blends (`sheet`).
//!           │            │            │      4. That sheet in place of what it covers (`graft`).
//! ```
//!
//! The sheet is tangent to the solid, which is the worst case for a Boolean, so none is used. Its
//! border is known to lie on the solid, and only that is drawn there.

mod ends;
mod graft;
mod mitres;
mod section;
mod sheet;
mod strip;

use batten_curves::{Bounds, BoxTree, NurbsCurve, Projector};
use batten_mesh::Progress;
use batten_surfaces::Shell;
use batten_surfaces::kernel::{CREASE, DisjointSets, Frame, Rail, Supports, smooth_faces};
use nalgebra::{Point3, Vector3};
use rayon::prelude::*;

use crate::SolidError;
use crate::error::{Result, check_request};

/// Blends are fitted to this share of the solid's size, so that their springs count as on it.
const ACCURACY: f64 = 2e-8;
/// Normals or tangents at a vertex are the same if they differ by less than this.
const SAME_WAY: f64 = 2.0 * CREASE;

/// The shape of a blend's cross-section.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Profile {
    Round,
    Flat,
}

/// An edge that was asked for: its index in the caller's shell, and its curve.
type Wanted = (usize, NurbsCurve<3>);

/// An edge, and 0 for its start or 1 for its end.
type End = (usize, usize);

/// The blending of some edges of a solid whose faces are smooth.
struct Blend<'s, 'a> {
    supports: &'s Supports<'a>,
    progress: &'s Progress,
    profile: Profile,
    size: f64,
    accuracy: f64,
    /// Points of the blends are the same within this distance.
    tolerance: f64,
    /// For each edge, the path of the ball's centre; 1 if it is convex, −1 if concave and 0 if
    /// smooth; and if it is to be blended, the caller's edge that it is for.
    rails: Vec<Rail<'a>>,
    convexity: Vec<f64>,
    names: Vec<Option<usize>>,
    /// For each vertex, the ends of sharp edges.
    sharp_ends: Vec<Vec<End>>,
    /// For each face, the least of those that it goes on from smoothly.
    skins: Vec<usize>,
    boxes: BoxTree<3>,
}

pub(crate) fn blend(
    solid: &Shell,
    edges: &[usize],
    profile: Profile,
    size: f64,
    progress: &Progress,
) -> Result<Shell> {
    check_request(solid, (profile.size_name(), size), ("edge", solid.edges().len()), edges)?;
    let mut wanted: Vec<Wanted> =
        edges.iter().map(|&it| (it, solid.edges()[it].curve().clone())).collect();
    let mut solid = solid.clone();
    while !wanted.is_empty() {
        let blended = {
            let (smooth, _) = smooth_faces(&solid)?;
            let supports = Supports::new(&smooth);
            let mut blend = Blend::new(&supports, profile, size, progress);
            blend.choose(&wanted)?;
            wanted = blend.postpone();
            blend.grafted(&blend.sheet()?)?
        };
        solid = blended;
    }
    Ok(solid.aged().into_owned())
}

impl Profile {
    fn size_name(self) -> &'static str {
        if self == Self::Round { "radius" } else { "distance" }
    }
}

impl<'s, 'a> Blend<'s, 'a> {
    fn new(
        supports: &'s Supports<'a>,
        profile: Profile,
        size: f64,
        progress: &'s Progress,
    ) -> Self {
        let shell = supports.shell;
        let rails = shell.edge_uses().into_par_iter().enumerate().map(|(edge, uses)| {
            let mut rail = Rail::of_edge(supports, edge, &uses, |_| 0.0);
            let sine = supports.convexity(&rail);
            let convexity = if sine.abs() > CREASE { sine.signum() } else { 0.0 };
            rail.flanks.iter_mut().for_each(|flank| flank.height = -convexity * size);
            (rail, convexity)
        });
        let (rails, convexity): (Vec<_>, Vec<_>) = rails.unzip();
        let (mut sharp_ends, mut skins) =
            (vec![Vec::new(); shell.vertices().len()], DisjointSets::new(shell.faces().len()));
        for (index, edge) in shell.edges().iter().enumerate() {
            if convexity[index] == 0.0 {
                skins.unite(rails[index].flanks[0].face, rails[index].flanks[1].face);
            } else {
                (0..2).for_each(|end| sharp_ends[edge.vertices()[end]].push((index, end)));
            }
        }
        let hull = |face| batten_surfaces::kernel::IndexedFace::bounds_of(shell, face);
        Self {
            accuracy: ACCURACY * supports.size,
            tolerance: shell.tolerance(),
            names: vec![None; rails.len()],
            skins: skins.into_sets(),
            boxes: BoxTree::new((0..shell.faces().len()).map(hull)),
            supports,
            progress,
            profile,
            size,
            rails,
            convexity,
            sharp_ends,
        }
    }

    /// Chooses the edges that lie on those wanted, and their tangent chains.
    fn choose(&mut self, wanted: &[Wanted]) -> Result<()> {
        let middles: Vec<_> = (0..self.rails.len()).map(|edge| self.middle(edge)).collect();
        let tree = BoxTree::new(middles.iter().map(|&it| Bounds::from(it)));
        for (name, curve) in wanted {
            let (projector, hull) =
                (Projector::new(curve), Bounds::of(curve.points()).grown(self.tolerance));
            let is_on =
                |&edge: &usize| projector.closest_within(&middles[edge], self.tolerance).is_some();
            let sharp: Vec<usize> = tree
                .overlapping(hull)
                .filter(is_on)
                .filter(|&it| self.convexity[it] != 0.0)
                .collect();
            if sharp.is_empty() {
                let problem = "it is not sharp, or another blend has used it up";
                return Err(SolidError::NoBlend { edge: *name, problem, point: curve.start() });
            }
            sharp.into_iter().for_each(|edge| self.names[edge] = Some(*name));
        }
        for edge in self.chosen() {
            for other in self.chain(edge, |other| self.names[other].is_none()) {
                self.names[other] = self.names[edge];
            }
        }
        Ok(())
    }

    /// An edge, and those that can be reached from it without a corner through edges that `pass`.
    fn chain(&self, edge: usize, pass: impl Fn(usize) -> bool) -> Vec<usize> {
        let mut chain = vec![edge];
        for mut end in [(edge, 0), (edge, 1)] {
            while let Some((next, at)) =
                self.onward(end).filter(|it| pass(it.0) && !chain.contains(&it.0))
            {
                chain.push(next);
                end = (next, 1 - at);
            }
        }
        chain
    }

    /// The end of the edge that goes on from an end, with its faces going on too.
    fn onward(&self, end: End) -> Option<End> {
        let goes_on = |&other: &End| (0..2).all(|side| self.turn(end, other, side) <= SAME_WAY);
        self.sharp_ends[self.vertex(end)]
            .iter()
            .copied()
            .filter(|&other| other != end)
            .find(goes_on)
    }

    /// How far the normal turns on one side of an edge, in passing from its end into another.
    fn turn(&self, end: End, other: End, side: usize) -> f64 {
        (self.normal(end, side) - self.normal(other, facing(end, other, side))).norm()
    }

    /// Where convex and concave blends meet, the odd one is made first, and the others then roll
    /// round it. So this takes those others out of the choice, and returns them.
    fn postpone(&mut self) -> Vec<Wanted> {
        let mut later = Vec::new();
        for ends in &self.sharp_ends {
            let most = ends.iter().map(|end| self.convexity[end.0]).sum::<f64>().signum();
            let chosen = ends.iter().map(|end| end.0).filter(|&edge| self.names[edge].is_some());
            let (usual, odd): (Vec<_>, Vec<_>) =
                chosen.partition(|&edge| self.convexity[edge] == most);
            later.extend(usual.into_iter().filter(|_| !odd.is_empty()));
        }
        // What meets those must wait with them, but for the edges that they wait for.
        let mut is_later = vec![false; self.names.len()];
        while let Some(edge) = later.pop() {
            if !std::mem::replace(&mut is_later[edge], true) {
                let met =
                    [0, 1].into_iter().flat_map(|end| &self.sharp_ends[self.vertex((edge, end))]);
                let alike =
                    met.map(|end| end.0).filter(|&it| self.convexity[it] == self.convexity[edge]);
                later.extend(alike.filter(|&other| self.names[other].is_some()));
            }
        }
        let later: Vec<usize> = self.chosen().into_iter().filter(|&edge| is_later[edge]).collect();
        if later.len() == self.chosen().len() {
            return Vec::new();
        }
        later
            .into_iter()
            .filter_map(|edge| Some((self.names[edge].take()?, self.rails[edge].guide.clone())))
            .collect()
    }

    fn chosen(&self) -> Vec<usize> {
        (0..self.names.len()).filter(|&edge| self.names[edge].is_some()).collect()
    }

    fn vertex(&self, (edge, end): End) -> usize {
        self.supports.shell.edges()[edge].vertices()[end]
    }

    fn middle(&self, edge: usize) -> Point3<f64> {
        let [start, end] = self.rails[edge].ends();
        self.rails[edge].guide.point(start.midpoint(end))
    }

    fn frame_at(&self, (edge, end): End) -> Frame {
        self.supports.frame(&self.rails[edge], self.rails[edge].ends()[end])
    }

    /// The normal of the face on the left or the right of an end.
    fn normal(&self, end: End, side: usize) -> Vector3<f64> {
        self.frame_at(end).feet[side].normal
    }

    fn no_room(&self, edge: usize, point: Point3<f64>) -> SolidError {
        let (edge, what) = (self.names[edge].unwrap_or(edge), self.profile.size_name());
        SolidError::NoRoom { edge, what, size: self.size, point }
    }

    fn refusal(&self, end: End, problem: &'static str) -> SolidError {
        let point = self.supports.shell.vertices()[self.vertex(end)];
        SolidError::NoBlend { edge: self.names[end.0].unwrap_or(end.0), problem, point }
    }
}

/// The side of `other` that a side of `end` becomes, in passing through their vertex.
fn facing(end: End, other: End, side: usize) -> usize {
    if end.1 == other.1 { 1 - side } else { side }
}
