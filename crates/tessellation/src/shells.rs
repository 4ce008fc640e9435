//! The things that can be tessellated.

use batten_mesh::{Mesh, Part};
use batten_surfaces::{Model, Shell};

use crate::Result;

/// One or more named shells: a [`Shell`] or a [`Model`]. Each becomes a part of the mesh.
pub trait Shells {
    /// Each shell with its name, which may be empty.
    fn named_shells(&self) -> Vec<(&str, &Shell)>;
}

impl Shells for Shell {
    fn named_shells(&self) -> Vec<(&str, &Shell)> {
        vec![("", self)]
    }
}

impl Shells for Model {
    fn named_shells(&self) -> Vec<(&str, &Shell)> {
        self.parts().iter().map(|part| (part.name(), part.shell())).collect()
    }
}

/// Meshes each shell, and joins the results as named parts of at most `limit` faces in all.
pub(crate) fn mesh_each(
    shape: &impl Shells,
    limit: usize,
    mesh: impl Fn(&Shell) -> Result<Mesh>,
) -> Result<Mesh> {
    let (mut meshes, mut faces) = (Vec::new(), 0);
    for (name, shell) in shape.named_shells() {
        let mesh = mesh(shell)?;
        let count = mesh.faces().len();
        faces += count;
        crate::options::check_count(faces as f64, limit)?;
        meshes.push(if name.is_empty() {
            mesh
        } else {
            mesh.with_parts(vec![Part::new(name, 0..count)])?
        });
    }
    match <[Mesh; 1]>::try_from(meshes) {
        Ok([only]) => Ok(only),
        Err(meshes) => Ok(Mesh::merge(&meshes)?),
    }
}
