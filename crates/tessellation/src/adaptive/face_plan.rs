//! A face, cut into blocks, with the rows that are planned for each.

use rayon::prelude::*;

use super::decomposition::BezierDecomposition;
use super::lattice::Lattice;
use super::limits::Limits;
use super::plan::{Layout, Plan};
use super::trimmed::Seeds;
use super::window::Window;
use crate::marks::Lines;

pub(super) struct FacePlan<'a> {
    pub patches: &'a BezierDecomposition<'a>,
    pub lines: Lines,
    /// One for each block, u varying fastest.
    pub plans: Vec<Plan>,
    /// Whether it is cut for its size, and not only at its kinks.
    pub is_large: bool,
    /// Set if the face is trimmed.
    pub seeds: Option<Seeds>,
    pub limits: Limits,
    /// Set once some of its triangles have folded or crossed.
    pub lattice: Option<Lattice<'a>>,
}

/// One block of a whole face, or all of a trimmed one.
#[derive(Clone, Copy)]
pub(super) struct Task {
    pub face: usize,
    pub block: usize,
    /// An estimate of the count.
    pub triangles: f64,
}

/// An estimate of the count of some faces' triangles.
pub(super) fn planned(face_plans: &[FacePlan]) -> f64 {
    face_plans.iter().flat_map(|face_plan| &face_plan.plans).map(|plan| plan.triangles).sum()
}

impl<'a> FacePlan<'a> {
    pub fn new(patches: &'a BezierDecomposition<'a>, layout: &Layout, limits: Limits) -> Self {
        let [columns, rows] = layout.block_counts();
        let plans =
            (0..columns * rows).into_par_iter().map(|k| layout.plan([k % columns, k / columns]));
        let (lines, plans) = (layout.lines(), plans.collect());
        Self {
            patches,
            lines,
            plans,
            is_large: layout.is_large,
            seeds: None,
            limits,
            lattice: None,
        }
    }

    pub fn window(&self, [i, j]: [usize; 2]) -> Window<'a> {
        let [us, vs] = &self.lines;
        Window::new(self.patches, [us[i], vs[j]], [us[i + 1], vs[j + 1]])
    }

    pub fn plan(&self, [i, j]: [usize; 2]) -> &Plan {
        &self.plans[j * (self.lines[0].len() - 1) + i]
    }

    /// The work of meshing it, as face number `face`.
    pub fn tasks(&self, face: usize) -> impl Iterator<Item = Task> {
        let together = if self.seeds.is_some() { self.plans.len() } else { 1 };
        self.plans.chunks(together).enumerate().map(move |(block, plans)| Task {
            face,
            block,
            triangles: plans.iter().map(|plan| plan.triangles).sum(),
        })
    }
}
