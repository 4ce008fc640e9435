//! Sewing: finding by geometry which loose faces share which edges.
//!
//! Each face starts with edges of its own. Free edges whose ends lie together are compared, and
//! joined if they agree. Those that are left are cut where another's end meets them in a T, and
//! compared again.
//!
//! That is done first at the resolution of the model, and only then, for what is still free, at a
//! looser tolerance. There the best matches go first, and vertices merge only because their edges
//! do. So a tolerance that is wider than a small feature closes the gaps and spares the feature.

mod junctions;
mod matching;

use batten_curves::Bounds;
use batten_mesh::Progress;

pub(crate) use self::matching::may_join;
use crate::shell::{DisjointSets, Draft, Merges, control_bounds};
use crate::{Face, Modeller, Shell, SurfaceError};

impl Shell {
    /// Sews faces whose sides coincide to a millionth of the size of the whole.
    ///
    /// Sides may differ in direction, degree and knots, may meet in a T, and may belong to one
    /// face, as a seam. A side that has shrunk to a point is a pole. Each connected group of faces
    /// is turned to agree with its first face, or to face outward if it is closed; but a closed one
    /// within another is a cavity, and faces inward. The cost is O(n log n) in the faces.
    pub fn sew(faces: impl IntoIterator<Item: Into<Face>>) -> Result<Self, SurfaceError> {
        Modeller::new().sew(faces, None)
    }

    /// As [`Shell::sew`], joining sides that are within `tolerance` of each other. Sides that meet
    /// exactly are joined first, so a feature smaller than the tolerance survives. How far the
    /// others are apart is kept as their [`gap`](crate::Edge::gap).
    pub fn sew_within(
        faces: impl IntoIterator<Item: Into<Face>>,
        tolerance: f64,
    ) -> Result<Self, SurfaceError> {
        Modeller::new().sew(faces, Some(tolerance))
    }

    /// One shell of several. Each keeps the edges that its faces share, and the free edges of all
    /// are sewn: within `tolerance`, or by default to a millionth of the size of the whole.
    pub fn joined(
        shells: impl IntoIterator<Item = Self>,
        tolerance: Option<f64>,
    ) -> Result<Self, SurfaceError> {
        Modeller::new().joined(shells, tolerance)
    }

    /// The shell with those free edges sewn that are within `tolerance` of each other.
    pub fn sewn(self, tolerance: f64) -> Result<Self, SurfaceError> {
        Self::joined([self], Some(tolerance))
    }
}

impl Modeller {
    /// [`Shell::sew`], or with a tolerance [`Shell::sew_within`].
    pub fn sew(
        &self,
        faces: impl IntoIterator<Item: Into<Face>>,
        tolerance: Option<f64>,
    ) -> Result<Shell, SurfaceError> {
        sew_faces(faces.into_iter().map(Into::into).collect(), tolerance, &self.progress)
    }

    /// [`Shell::joined`].
    pub fn joined(
        &self,
        shells: impl IntoIterator<Item = Shell>,
        tolerance: Option<f64>,
    ) -> Result<Shell, SurfaceError> {
        let mut draft = Draft::default();
        shells.into_iter().for_each(|shell| draft.append(shell.into()));
        draft.resolution = resolution_for(&draft.faces, tolerance)?;
        draft.collapse_edges_from(0)?;
        sew_all(draft, tolerance, &self.progress)
    }
}

fn sew_faces(
    faces: Vec<Face>,
    tolerance: Option<f64>,
    progress: &Progress,
) -> Result<Shell, SurfaceError> {
    let resolution = resolution_for(&faces, tolerance)?;
    sew_all(Draft::loose(faces, resolution)?, tolerance, progress)
}

fn sew_all(
    mut draft: Draft,
    tolerance: Option<f64>,
    progress: &Progress,
) -> Result<Shell, SurfaceError> {
    draft.sew(vec![true; draft.edges.len()], tolerance.unwrap_or(draft.resolution), progress)?;
    draft.finish()
}

fn resolution_for(faces: &[Face], tolerance: Option<f64>) -> Result<f64, SurfaceError> {
    let bounds = control_bounds(faces);
    match tolerance {
        _ if faces.is_empty() => Err(SurfaceError::NoFaces),
        Some(bad) if !(bad.is_finite() && bad >= 0.0) => Err(SurfaceError::Tolerance(bad)),
        Some(tolerance) => Ok(bounds.resolution().min(tolerance.max(bounds.rounding()))),
        None => Ok(bounds.resolution()),
    }
}

impl Draft {
    /// Sews those of the `chosen` edges that are free.
    pub fn sew(
        &mut self,
        mut chosen: Vec<bool>,
        tolerance: f64,
        progress: &Progress,
    ) -> Result<(), SurfaceError> {
        let loose = Some(tolerance).filter(|&tolerance| tolerance > self.resolution);
        progress.announce(3 * (1 + loose.iter().count()));
        for within in std::iter::once(self.resolution).chain(loose) {
            self.merge(matching::matches(self, &self.free_edges(&chosen), within, progress)?)?;
            progress.advance(1)?;
            let cuts = junctions::cuts(self, &self.free_edges(&chosen), within);
            progress.advance(1)?;
            if !cuts.is_empty() {
                self.split_edges(cuts, within)?;
                chosen.resize(self.edges.len(), true);
                self.merge(matching::matches(self, &self.free_edges(&chosen), within, progress)?)?;
            }
            progress.advance(1)?;
        }
        loose.map_or(Ok(()), |within| self.close_pinholes(&self.free_edges(&chosen), within))
    }

    fn free_edges(&self, chosen: &[bool]) -> Vec<usize> {
        let counts = self.use_counts();
        (0..counts.len()).filter(|&edge| chosen[edge] && counts[edge] == 1).collect()
    }

    /// Makes a pole of each border that is no larger than `within`.
    fn close_pinholes(&mut self, free: &[usize], within: f64) -> Result<(), SurfaceError> {
        let mut borders = DisjointSets::new(self.vertices.len());
        free.iter().map(|&edge| self.edges[edge].vertices).for_each(|[a, b]| borders.unite(a, b));
        let borders = borders.into_sets();
        let mut bounds = vec![Bounds::empty(); borders.len()];
        for edge in free.iter().map(|&edge| &self.edges[edge]) {
            let border = &mut bounds[borders[edge.vertices[0]]];
            *border = border.union(Bounds::of(edge.curve.points()));
        }
        let mut merges = Merges::new(self);
        for &edge in free {
            let [start, end] = self.edges[edge].vertices;
            let is_knot = start == end && self.edges[edge].is_within(within);
            if is_knot || bounds[borders[start]].size().max() <= within {
                merges.collapse(self, edge);
            }
        }
        self.merge(merges)
    }
}
