//! The ways to ask for a mesh: whole or in slabs, with progress or without.

use std::borrow::Cow;
use std::collections::VecDeque;

use batten_mesh::{Mesh, Progress, SelfIntersection};
use batten_surfaces::Shell;
use rayon::prelude::*;

use crate::options::check_count;
use crate::slab::{Output, Slab, Warnings};
use crate::{
    Grid, Result, Shells, TessellationError, TessellationWarning, Tolerance, adaptive, grid, skip,
};

/// The most shells that are meshed side by side.
const MOST_AHEAD: usize = 64;
/// The triangles that each of them must have room for.
const LEAST_SHARE: usize = 50_000;

/// Meshes shells with triangles, normals and UVs, to a tolerance.
///
/// The distance is a bound, proven for each triangle from the control net, and holds both ways.
/// Shared edges are divided once, so a closed shell gives a closed, outward, manifold mesh. Creases
/// are kept and a pole is one vertex. The result does not depend on the number of threads. Time and
/// memory are linear in the triangles, whose number grows as one over the distance.
///
/// Where triangles would face against the surface, or the walls of a solid would cross, the mesh is
/// made finer. [`Tessellator::mesh_with_warnings`] tells where that was not enough, and of gaps.
pub fn tessellate(shape: &impl Shells, tolerance: Tolerance) -> Result<Mesh> {
    Tessellator::from(tolerance).mesh(shape)
}

/// Meshes every surface on an even grid of its parameters, with normals and UVs.
///
/// There are no cracks: where neighbours put different points on an edge, both get them all. A pole
/// is one vertex. The grid line nearest to a crease moves onto it, and the lines between creases
/// stay evenly spaced. A trimmed face gets triangles between its outline and the grid's points
/// that lie well inside it. No distance is promised.
pub fn tessellate_grid(shape: &impl Shells, grid: Grid) -> Result<Mesh> {
    Tessellator::from(grid).mesh(shape)
}

/// Where a shell runs into itself: each pair of its faces that meet other than along their shared
/// edges, in order, with a point of both. A face that runs into itself is paired with itself.
///
/// The shell is meshed at its [default tolerance](Tolerance::for_size), and each crossing of the
/// mesh is refined until it goes, or leads to a common point of the faces themselves. So thin walls
/// are not reported, unless they are within a thousandth of that tolerance. Faces that overlap by
/// less than twice that tolerance may be missed.
pub fn self_intersections(shell: &Shell) -> Result<Vec<SelfIntersection>> {
    rayon::scope(|_| adaptive::self_intersections(shell))
}

/// [`tessellate`] or [`tessellate_grid`] for long work: made from a [`Tolerance`] or a [`Grid`], it
/// reports progress, can be cancelled, and can give its mesh a slab at a time.
#[derive(Clone, Debug)]
pub struct Tessellator {
    method: Method,
    progress: Progress,
    skips_bad_faces: bool,
}

#[derive(Clone, Copy, Debug)]
enum Method {
    Tolerance(Tolerance),
    Grid(Grid),
}

impl From<Tolerance> for Tessellator {
    fn from(tolerance: Tolerance) -> Self {
        Self::new(Method::Tolerance(tolerance))
    }
}

impl From<Grid> for Tessellator {
    fn from(grid: Grid) -> Self {
        Self::new(Method::Grid(grid))
    }
}

impl Tessellator {
    fn new(method: Method) -> Self {
        Self { method, progress: Progress::new(), skips_bad_faces: false }
    }

    /// Leaves out each face that cannot be meshed, with a [`SkippedFace`] warning, instead of
    /// failing with [`TessellationError::Degenerate`]. The mesh is open where such a face was.
    ///
    /// A face is still refused if some slabs of its shell have already been handed over.
    ///
    /// [`SkippedFace`]: crate::WarningKind::SkippedFace
    pub fn with_skip_bad_faces(self, skip: bool) -> Self {
        Self { skips_bad_faces: skip, ..self }
    }

    /// Reports to `progress`, and stops if it is cancelled.
    pub fn with_progress(self, progress: Progress) -> Self {
        Self { progress, ..self }
    }

    /// The whole mesh, with a part for each shell that has a name or a colour.
    pub fn mesh(&self, shape: &impl Shells) -> Result<Mesh> {
        Ok(self.mesh_with_warnings(shape)?.0)
    }

    /// The same, with the ways in which it falls short. A grid warns only of skipped faces, and of a
    /// shell's instances only the first gets the warnings.
    pub fn mesh_with_warnings(
        &self,
        shape: &impl Shells,
    ) -> Result<(Mesh, Vec<TessellationWarning>)> {
        let (mut meshes, mut warnings) = (Vec::new(), Vec::new());
        self.run(shape, usize::MAX, &mut |slab| {
            warnings.extend_from_slice(slab.warnings());
            meshes.push(slab.into_mesh());
            Ok(())
        })?;
        match <[Mesh; 1]>::try_from(meshes) {
            Ok([only]) => Ok((only, warnings)),
            Err(meshes) => Ok((Mesh::merge(&meshes)?, warnings)),
        }
    }

    /// Hands the mesh to `visit` in slabs, so that it need never be in memory at once.
    ///
    /// A shell of up to about `triangles` is one slab. A larger one comes in slabs of about a
    /// quarter of that, though a trimmed face is never divided, and its triangles are not refined
    /// where they fold or cross.
    pub fn slabs<E: From<TessellationError>>(
        &self,
        shape: &impl Shells,
        triangles: usize,
        mut visit: impl FnMut(Slab) -> std::result::Result<(), E>,
    ) -> std::result::Result<(), E> {
        let mut refusal = None;
        let result = self.run(shape, triangles, &mut |slab| {
            refusal = visit(slab).err();
            // Any error stops the work. The caller is given its own instead.
            refusal.as_ref().map_or(Ok(()), |_| Err(TessellationError::NoArea))
        });
        refusal.map_or(result.map_err(E::from), Err)
    }

    fn run(
        &self,
        shape: &impl Shells,
        whole_up_to: usize,
        visit: &mut dyn FnMut(Slab) -> Result<()>,
    ) -> Result<()> {
        let parts = shape.labelled();
        let limit = match self.method {
            Method::Tolerance(tolerance) => {
                tolerance.validate().map(|()| tolerance.max_triangles)?
            }
            Method::Grid(grid) => {
                grid.validate(parts.iter().map(|part| part.shell.faces().len()).sum())?;
                grid.max_triangles
            }
        };
        let (mut faces, mut first_shared) = (0, 0);
        self.progress.announce(parts.len() * Output::UNITS);
        let mut last_use = vec![0; parts.len()];
        parts.iter().enumerate().for_each(|(index, part)| last_use[part.original] = index);
        // The mesh of each shell that came in one slab, until its last instance.
        let mut kept: Vec<Option<Mesh>> = vec![None; parts.len()];
        let (mut ahead, room) = (VecDeque::new(), whole_up_to.min(limit));
        let at_once = (room / LEAST_SHARE).clamp(1, MOST_AHEAD);
        for (index, part) in parts.iter().enumerate() {
            if part.original == index && ahead.is_empty() {
                let firsts = (index..parts.len()).filter(|&k| parts[k].original == k);
                let shells: Vec<_> = firsts.take(at_once).map(|k| parts[k].shell).collect();
                ahead = self.mesh_ahead(&shells, room).into();
            }
            let base = first_shared;
            let mut hand_over = |mesh: Cow<Mesh>, mut shared: Vec<u32>, warnings: Warnings| {
                faces += mesh.faces().len();
                check_count(faces as f64, limit)?;
                shared.iter_mut().for_each(|number| *number += base);
                first_shared =
                    shared.iter().fold(first_shared, |first, number| first.max(number + 1));
                let placed = |(kind, point)| {
                    let point = part.placement.map_or(point, |placement| placement * point);
                    TessellationWarning { part: index, kind, point }
                };
                visit(Slab::new(
                    index,
                    part.dress(mesh)?,
                    shared,
                    warnings.into_iter().map(placed).collect(),
                ))
            };
            let (kept, is_last) = (&mut kept[part.original], last_use[part.original] == index);
            if let Some(mesh) =
                if is_last { kept.take().map(Cow::Owned) } else { kept.as_ref().map(Cow::Borrowed) }
            {
                hand_over(mesh, Vec::new(), Vec::new())?;
                self.progress.advance(Output::UNITS)?;
                continue;
            }
            let mut slabs = 0;
            let mut keep_too = |mesh: Mesh, shared: Vec<u32>, warnings: Warnings| {
                slabs += 1;
                *kept = None;
                let is_kept = !is_last && slabs == 1 && shared.is_empty();
                let mesh =
                    if is_kept { Cow::Borrowed(&*kept.insert(mesh)) } else { Cow::Owned(mesh) };
                hand_over(mesh, shared, warnings)
            };
            match ahead.pop_front_if(|_| part.original == index).flatten().transpose()? {
                Some((mesh, warnings)) => keep_too(mesh, Vec::new(), warnings)?,
                None => self.mesh_shell(
                    part.shell,
                    &mut Output::new(whole_up_to, &self.progress, &mut keep_too),
                )?,
            }
        }
        Ok(())
    }

    /// Meshes side by side those shells that are within their share of so many `triangles`.
    fn mesh_ahead(
        &self,
        shells: &[&Shell],
        triangles: usize,
    ) -> Vec<Option<Result<(Mesh, Warnings)>>> {
        let whole = |shell: &&Shell| {
            let mut found = None;
            let mut keep = |mesh: Mesh, _, warnings: Warnings| {
                found = Some((mesh, warnings));
                Ok(())
            };
            let mut output = Output::new(usize::MAX, &self.progress, &mut keep);
            output.admitted = (triangles / shells.len()) as f64;
            match self.method {
                Method::Grid(_) => None,
                Method::Tolerance(_) => match self.mesh_shell(shell, &mut output) {
                    Ok(()) => found.map(Ok),
                    Err(TessellationError::TooManyTriangles { limit: 0, .. }) => None,
                    Err(error) => Some(Err(error)),
                },
            }
        };
        // From outside the pool, each of a shell's many parallel steps would wake and wait for it.
        rayon::scope(|_| shells.par_iter().with_max_len(1).map(whole).collect())
    }

    fn mesh_shell(&self, shell: &Shell, output: &mut Output) -> Result<()> {
        let mesh = |shell: &Shell, output: &mut Output| match self.method {
            Method::Tolerance(tolerance) => adaptive::mesh_shell(shell, tolerance, output),
            Method::Grid(grid) => grid::mesh_shell(shell, grid, output),
        };
        if self.skips_bad_faces {
            skip::without_bad_faces(shell, output, mesh)
        } else {
            mesh(shell, output)
        }
    }
}
