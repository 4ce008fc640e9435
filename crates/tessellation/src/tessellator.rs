//! The ways to ask for a mesh: whole or in slabs, with progress or without.

use batten_mesh::{Material, Mesh, Part, Progress};

use crate::options::check_count;
use crate::shells::sealed::Labelled;
use crate::slab::{Output, Slab};
use crate::{Grid, Result, Shells, TessellationError, Tolerance, adaptive, grid};

/// Meshes shells with triangles, normals and UVs, to a tolerance.
///
/// The distance is a bound, proven for each triangle from the control net, and holds both ways.
/// Shared edges are divided once, so a closed shell gives a closed, outward, manifold mesh. Creases
/// are kept and a pole is one vertex. The result does not depend on the number of threads. Time and
/// memory are linear in the triangles, whose number grows as one over the distance.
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

/// [`tessellate`] or [`tessellate_grid`] for long work: made from a [`Tolerance`] or a [`Grid`], it
/// reports progress, can be cancelled, and can give its mesh a slab at a time.
#[derive(Clone, Debug)]
pub struct Tessellator {
    method: Method,
    progress: Progress,
}

#[derive(Clone, Copy, Debug)]
enum Method {
    Tolerance(Tolerance),
    Grid(Grid),
}

impl From<Tolerance> for Tessellator {
    fn from(tolerance: Tolerance) -> Self {
        Self { method: Method::Tolerance(tolerance), progress: Progress::new() }
    }
}

impl From<Grid> for Tessellator {
    fn from(grid: Grid) -> Self {
        Self { method: Method::Grid(grid), progress: Progress::new() }
    }
}

impl Tessellator {
    /// Reports to `progress`, and stops if it is cancelled.
    pub fn with_progress(self, progress: Progress) -> Self {
        Self { progress, ..self }
    }

    /// The whole mesh, with a part for each shell that has a name or a colour.
    pub fn mesh(&self, shape: &impl Shells) -> Result<Mesh> {
        let mut meshes = Vec::new();
        self.run(shape, usize::MAX, &mut |slab| {
            meshes.push(slab.into_mesh());
            Ok(())
        })?;
        match <[Mesh; 1]>::try_from(meshes) {
            Ok([only]) => Ok(only),
            Err(meshes) => Ok(Mesh::merge(&meshes)?),
        }
    }

    /// Hands the mesh to `visit` in slabs, so that it need never be in memory at once.
    ///
    /// A shell of up to about `triangles` is one slab. A larger one comes in slabs of about a
    /// quarter of that, though a trimmed face is never divided.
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
        for Labelled { shell, name, colour } in parts {
            let base = first_shared;
            let mut labelled = |mut mesh: Mesh, mut shared: Vec<u32>| {
                let count = mesh.faces().len();
                faces += count;
                check_count(faces as f64, limit)?;
                if !name.is_empty() || colour.is_some() {
                    let materials = colour.into_iter().map(Material::from_rgb);
                    mesh = mesh.with_parts(vec![
                        materials.fold(Part::new(name, 0..count), Part::with_material),
                    ])?;
                }
                shared.iter_mut().for_each(|number| *number += base);
                first_shared =
                    shared.iter().fold(first_shared, |first, number| first.max(number + 1));
                visit(Slab::new(mesh, shared))
            };
            let mut output = Output::new(whole_up_to, &self.progress, &mut labelled);
            match self.method {
                Method::Tolerance(tolerance) => adaptive::mesh_shell(shell, tolerance, &mut output),
                Method::Grid(grid) => grid::mesh_shell(shell, grid, &mut output),
            }?;
        }
        Ok(())
    }
}
