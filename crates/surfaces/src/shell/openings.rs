//! Where a shell is open.

use batten_curves::{Bounds, BoxTree, Projector};
use nalgebra::Point3;
use rayon::prelude::*;

use super::{DisjointSets, Shell};
use crate::sew::may_join;

/// A border that comes within this share of the shell's size of being closed is a crack.
const CRACK: f64 = 1e-3;
/// Steps in each span between the points at which a border's gap is measured.
const SAMPLES: usize = 4;

/// One border of a shell: edges that have one face, and that touch each other.
#[derive(Clone, Debug, PartialEq)]
pub struct Opening {
    edges: Vec<usize>,
    point: Point3<f64>,
    gap: f64,
    crack: bool,
}

impl Opening {
    /// Its edges, rising.
    pub fn edges(&self) -> &[usize] {
        &self.edges
    }

    /// The point of the border at which the gap is widest.
    pub fn point(&self) -> Point3<f64> {
        self.point
    }

    /// How far that point is from another free edge that it could be sewn to, or else the size of
    /// the border. It is estimated from samples.
    pub fn gap(&self) -> f64 {
        self.gap
    }

    /// Whether the gap is under a thousandth of the shell's size, and so is hardly meant.
    pub fn is_crack(&self) -> bool {
        self.crack
    }
}

impl Shell {
    /// The borders, in the order of their first edges. A closed shell has none; nor has one that
    /// is open only in that it is one-sided, or has more than two faces at an edge.
    pub fn openings(&self) -> Vec<Opening> {
        let uses = self.edge_uses();
        let free: Vec<usize> = (0..uses.len()).filter(|&edge| uses[edge].len() == 1).collect();
        let boxes: Vec<_> =
            free.iter().map(|&k| Bounds::of(self.edges[k].curve.points())).collect();
        let projectors: Vec<_> =
            free.iter().map(|&k| Projector::new(&self.edges[k].curve)).collect();
        let tree = BoxTree::new(boxes.iter().copied());
        let crack = CRACK * Bounds::from(self.control_bounds()).diagonal();

        let widest_of = |&edge: &usize| {
            let (curve, (face, coedge)) = (&self.edges[edge].curve, uses[edge][0]);
            let gap_at = |t: f64| {
                let (point, mut gap) = (curve.point(t), f64::INFINITY);
                tree.nearest(&point, gap, |item| {
                    let (other_face, other) = uses[free[item]][0];
                    if free[item] != edge
                        && (other_face != face
                            || may_join(&self.faces[face], [coedge, other], crack))
                    {
                        gap = gap.min(projectors[item].closest(&point).distance());
                    }
                    gap
                });
                (gap, point)
            };
            let gaps = curve.knots().steps(SAMPLES).into_iter().map(gap_at);
            gaps.fold((0.0, curve.start()), |a, b| if b.0 > a.0 { b } else { a })
        };
        let widest: Vec<_> = free.par_iter().map(widest_of).collect();

        let mut borders = DisjointSets::new(self.vertices.len());
        free.iter().map(|&edge| self.edges[edge].vertices).for_each(|[a, b]| borders.unite(a, b));
        let borders = borders.into_sets();
        let border = |item: usize| borders[self.edges[free[item]].vertices[0]];
        let mut items: Vec<usize> = (0..free.len()).collect();
        items.sort_by_key(|&item| border(item));
        let opening = |items: &[usize]| {
            let (gap, point) =
                items.iter().map(|&k| widest[k]).max_by(|a, b| a.0.total_cmp(&b.0))?;
            let gap = gap.min(items.iter().map(|&k| boxes[k]).collect::<Bounds<3>>().diagonal());
            let edges = items.iter().map(|&item| free[item]).collect();
            Some(Opening { edges, point, gap, crack: gap <= crack })
        };
        let mut openings: Vec<_> =
            items.chunk_by(|&a, &b| border(a) == border(b)).filter_map(opening).collect();
        openings.sort_by_key(|opening| opening.edges[0]);
        openings
    }
}
