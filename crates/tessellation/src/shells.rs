//! The things that can be tessellated.

use std::borrow::Cow;

use batten_mesh::{Material, Mesh, Part};
use batten_surfaces::{Model, Shell};
use nalgebra::Affine3;

use crate::Result;

/// A [`Shell`], or a [`Model`] of several. Each becomes a part of the mesh, or several if its faces
/// have colours of their own. A shell that has many instances is meshed once.
pub trait Shells: sealed::Sealed {}

impl Shells for Shell {}
impl Shells for Model {}

pub(crate) mod sealed {
    use super::{Affine3, Model, Shell};

    pub struct Labelled<'a> {
        /// Before its placement.
        pub shell: &'a Shell,
        pub placement: Option<&'a Affine3<f64>>,
        /// The first part that has the same shell.
        pub original: usize,
        pub name: &'a str,
        pub colour: Option<[f64; 3]>,
    }

    pub trait Sealed {
        fn labelled(&self) -> Vec<Labelled<'_>>;
    }

    impl Sealed for Shell {
        fn labelled(&self) -> Vec<Labelled<'_>> {
            vec![Labelled { shell: self, placement: None, original: 0, name: "", colour: None }]
        }
    }

    impl Sealed for Model {
        fn labelled(&self) -> Vec<Labelled<'_>> {
            let parts = self.parts().iter().zip(self.originals());
            parts
                .map(|(part, original)| Labelled {
                    shell: part.prototype(),
                    placement: part.placement(),
                    original,
                    name: part.name(),
                    colour: part.colour(),
                })
                .collect()
        }
    }
}

impl sealed::Labelled<'_> {
    /// A mesh of the shell, in its place and with its name. Its parts so far are the faces that
    /// have colours of their own, and the rest get the shell's.
    pub(crate) fn dress(&self, mesh: Cow<Mesh>) -> Result<Mesh> {
        let mesh = match self.placement {
            Some(placement) => mesh.transformed(placement)?,
            None => mesh.into_owned(),
        };
        if self.name.is_empty() && self.colour.is_none() {
            return Ok(mesh);
        }
        let own = self.colour.map(Material::from_rgb);
        let (mut runs, mut end) = (Vec::new(), 0);
        for painted in mesh.parts() {
            let faces = painted.faces();
            runs.extend([(end..faces.start, own.as_ref()), (faces.clone(), painted.material())]);
            end = faces.end;
        }
        runs.push((end..mesh.faces().len(), own.as_ref()));
        let part = |(faces, material): (_, Option<&Material>)| {
            material.cloned().into_iter().fold(Part::new(self.name, faces), Part::with_material)
        };
        let parts = runs.into_iter().filter(|(faces, _)| !faces.is_empty()).map(part).collect();
        Ok(mesh.with_parts(parts)?)
    }
}
