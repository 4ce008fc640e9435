//! A mesh in slabs, for when it is too large to hold.

use std::ops::Range;

use batten_mesh::{Mesh, Progress};
use nalgebra::Point3;

use crate::{Result, TessellationError, TessellationWarning, WarningKind};

/// Some of the faces of a tessellation, with the vertices that they use.
#[derive(Clone, Debug)]
pub struct Slab {
    part: usize,
    mesh: Mesh,
    shared: Vec<u32>,
    warnings: Vec<TessellationWarning>,
}

impl Slab {
    pub(crate) fn new(
        part: usize,
        mesh: Mesh,
        shared: Vec<u32>,
        warnings: Vec<TessellationWarning>,
    ) -> Self {
        Self { part, mesh, shared, warnings }
    }

    /// Which of a model's parts it is of, counted from 0. A lone shell is part 0.
    pub fn part(&self) -> usize {
        self.part
    }

    /// The faces, with their normals and UVs.
    pub fn mesh(&self) -> &Mesh {
        &self.mesh
    }

    /// Gives up the faces.
    pub fn into_mesh(self) -> Mesh {
        self.mesh
    }

    /// A number for each of the first vertices, which other slabs may have too: the same number is
    /// the same vertex. A slab that is a whole shell has none.
    pub fn shared(&self) -> &[u32] {
        &self.shared
    }

    /// What has been found amiss with its shell since the slab before.
    pub fn warnings(&self) -> &[TessellationWarning] {
        &self.warnings
    }
}

/// The kind and the place of each of a shell's warnings.
pub(crate) type Warnings = Vec<(WarningKind, Point3<f64>)>;

/// Where one shell's mesh goes, and who is told how far it has got.
pub(crate) struct Output<'a> {
    whole_up_to: usize,
    /// The most triangles that the shell may be planned to have. See [`Self::NOT_ADMITTED`].
    pub admitted: f64,
    pub progress: &'a Progress,
    visit: &'a mut dyn FnMut(Mesh, Vec<u32>, Warnings) -> Result<()>,
    /// Whether any slab has gone.
    pub begun: bool,
    /// They go with the next slab.
    pub warnings: Warnings,
}

impl<'a> Output<'a> {
    /// The progress that one shell is worth.
    pub const UNITS: usize = 1 << 16;

    /// The error for a shell that is planned to have too many, which must then wait for its turn.
    pub const NOT_ADMITTED: TessellationError =
        TessellationError::TooManyTriangles { needed: 0.0, limit: 0 };

    pub fn new(
        whole_up_to: usize,
        progress: &'a Progress,
        visit: &'a mut dyn FnMut(Mesh, Vec<u32>, Warnings) -> Result<()>,
    ) -> Self {
        Self {
            whole_up_to,
            admitted: f64::INFINITY,
            progress,
            visit,
            begun: false,
            warnings: Vec::new(),
        }
    }

    /// The progress that task `index` of a shell's `count` is worth.
    pub fn units(index: usize, count: usize) -> usize {
        (index + 1) * Self::UNITS / count - index * Self::UNITS / count
    }

    /// The triangles for each slab, unless a shell of `triangles` may go whole.
    pub fn slab_size(&self, triangles: f64) -> Option<f64> {
        (triangles > self.whole_up_to as f64).then_some(self.whole_up_to as f64 / 4.0)
    }

    pub fn whole(&mut self, mesh: Mesh) -> Result<()> {
        self.slab(mesh, Vec::new())
    }

    pub fn slab(&mut self, mesh: Mesh, shared: Vec<u32>) -> Result<()> {
        self.begun = true;
        (self.visit)(mesh, shared, std::mem::take(&mut self.warnings))
    }
}

/// Groups consecutive tasks into runs that each reach `size`, but for the last.
pub(crate) fn batches(sizes: impl ExactSizeIterator<Item = f64>, size: f64) -> Vec<Range<usize>> {
    let (mut batches, mut start, mut sum, count) = (Vec::new(), 0, 0.0, sizes.len());
    for (index, more) in sizes.enumerate() {
        sum += more;
        if sum >= size || index + 1 == count {
            batches.push(start..index + 1);
            (start, sum) = (index + 1, 0.0);
        }
    }
    batches
}

/// Renumbers a slab's uses of the shell's shared vertices from 0. Returns their old numbers and
/// their positions.
pub(crate) fn localise<'a>(
    uses: impl Iterator<Item = &'a mut u32>,
    positions: &[Point3<f64>],
) -> (Vec<u32>, Vec<Point3<f64>>) {
    let mut uses: Vec<&mut u32> = uses.collect();
    uses.sort_unstable();
    let mut numbers = Vec::new();
    for vertex in uses {
        if numbers.last() != Some(vertex) {
            numbers.push(*vertex);
        }
        *vertex = numbers.len() as u32 - 1;
    }
    let positions = numbers.iter().map(|&number| positions[number as usize]).collect();
    (numbers, positions)
}
