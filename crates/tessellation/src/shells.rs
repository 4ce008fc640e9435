//! The things that can be tessellated.

use batten_surfaces::{Model, Shell};

/// A [`Shell`], or a [`Model`] of several. Each becomes a part of the mesh.
pub trait Shells: sealed::Sealed {}

impl Shells for Shell {}
impl Shells for Model {}

pub(crate) mod sealed {
    use super::{Model, Shell};

    pub struct Labelled<'a> {
        pub shell: &'a Shell,
        pub name: &'a str,
        pub colour: Option<[f64; 3]>,
    }

    pub trait Sealed {
        fn labelled(&self) -> Vec<Labelled<'_>>;
    }

    impl Sealed for Shell {
        fn labelled(&self) -> Vec<Labelled<'_>> {
            vec![Labelled { shell: self, name: "", colour: None }]
        }
    }

    impl Sealed for Model {
        fn labelled(&self) -> Vec<Labelled<'_>> {
            let parts = self.parts().iter();
            parts
                .map(|part| Labelled {
                    shell: part.shell(),
                    name: part.name(),
                    colour: part.colour(),
                })
                .collect()
        }
    }
}
