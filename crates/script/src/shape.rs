//! The geometry that a script's variables hold.

use std::any::Any;
use std::fmt;
use std::sync::{Arc, Weak};

use batten_curves::{Bounds, NurbsCurve};
use batten_io::Content;
use batten_mesh::{Attribute, Mesh};
use batten_surfaces::{Face, Model, NurbsSurface, Shell};
use rhai::{Array, Dynamic};

use crate::binding::{Argument, expected};
use crate::fault::{Result, fail};

/// Scripts have only curves in space; a plane curve lies at z = 0.
pub(crate) type Curve = NurbsCurve<3>;

macro_rules! shapes {
    ($($variant:ident($kind:ty) $words:literal,)*) => {
        /// Shapes never change, so copies of one share it.
        #[derive(Clone)]
        pub enum Shape {
            $(#[doc = $words] $variant(Arc<$kind>),)*
        }

        impl Shape {
            /// What it is, as in "a curve".
            pub fn kind(&self) -> &'static str {
                match self {
                    $(Self::$variant(_) => $words,)*
                }
            }

            /// A handle that tells whether the shape is still held.
            pub(crate) fn handle(&self) -> Weak<dyn Any + Send + Sync> {
                match self {
                    $(Self::$variant(shape) => Arc::<$kind>::downgrade(shape),)*
                }
            }
        }

        $(impl From<$kind> for Shape {
            fn from(shape: $kind) -> Self {
                Self::$variant(Arc::new(shape))
            }
        })*
    };
}

shapes! {
    Curve(Curve) "a curve",
    Surface(NurbsSurface) "a surface",
    Face(Face) "a face",
    Shell(Shell) "a shell",
    Model(Model) "a model",
    Mesh(Mesh) "a mesh",
}

impl Shape {
    /// The number of control points or vertices.
    pub fn point_count(&self) -> usize {
        let of_face = |face: &Face| face.surface().points().len();
        let of_shell = |shell: &Shell| shell.faces().iter().map(of_face).sum();
        match self {
            Self::Curve(curve) => curve.points().len(),
            Self::Surface(surface) => surface.points().len(),
            Self::Face(face) => of_face(face),
            Self::Shell(shell) => of_shell(shell),
            Self::Model(model) => model.parts().iter().map(|part| of_shell(part.shell())).sum(),
            Self::Mesh(mesh) => mesh.positions().len(),
        }
    }

    /// About the memory that it takes.
    pub(crate) fn bytes(&self) -> usize {
        fn of<T>(attribute: Option<&Attribute<T>>) -> usize {
            attribute.map_or(0, |a| size_of_val(a.values()) + a.indices().map_or(0, size_of_val))
        }
        /// A control point and its weight.
        const CONTROL: usize = size_of::<[f64; 4]>();

        let Self::Mesh(mesh) = self else { return CONTROL * self.point_count() };
        let attributes = of(mesh.normals()) + of(mesh.uvs()) + of(mesh.colours());
        size_of_val(mesh.positions()) + size_of_val(mesh.faces().corners()) + attributes
    }

    fn of(value: &Dynamic) -> Option<Self> {
        value.read_lock::<Self>().map(|shape| shape.clone())
    }
}

impl fmt::Display for Shape {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "{} of {} points", self.kind(), self.point_count())
    }
}

impl Argument for Shape {
    fn from_value(value: &Dynamic) -> Result<Self> {
        Self::of(value).ok_or_else(|| expected("a shape", value))
    }
}

/// Lets functions take each kind of shape, and those that stand for it.
macro_rules! arguments {
    ($($kind:ty, $words:literal, $value:ident { $($pattern:pat $(if $guard:expr)? => $shape:expr,)* })*) => {$(
        impl Argument for Arc<$kind> {
            fn from_value($value: &Dynamic) -> Result<Self> {
                match Shape::of($value) {
                    $(Some($pattern) $(if $guard)? => Ok($shape),)*
                    _ => Err(expected($words, $value)),
                }
            }
        }

        impl Argument for $kind {
            fn from_value(value: &Dynamic) -> Result<Self> {
                Arc::from_value(value).map(Arc::unwrap_or_clone)
            }
        }
    )*};
}

arguments! {
    Curve, "a curve", value {
        Shape::Curve(curve) => curve,
    }
    NurbsSurface, "a surface", value {
        Shape::Surface(surface) => surface,
    }
    Face, "a face", value {
        Shape::Face(face) => face,
        Shape::Surface(surface) => Face::new(Arc::unwrap_or_clone(surface)).into(),
    }
    Shell, "a shell", value {
        Shape::Shell(shell) => shell,
        Shape::Model(model) if model.parts().len() == 1 => model.parts()[0].shell().clone().into(),
        Shape::Surface(_) | Shape::Face(_) => Shell::sew([Face::from_value(value)?])?.into(),
    }
    Model, "a shell", value {
        Shape::Model(model) => model,
        Shape::Surface(_) | Shape::Face(_) | Shape::Shell(_) => {
            Model::from(Shell::from_value(value)?).into()
        },
    }
    Mesh, "a mesh", value {
        Shape::Mesh(mesh) => mesh,
    }
}

impl Argument for NurbsCurve<2> {
    fn from_value(value: &Dynamic) -> Result<Self> {
        /// A curve that is lifted by less than this share of its reach, as by a half turn, is level.
        const LEVELNESS: f64 = 1e-12;

        let curve = Arc::<Curve>::from_value(value)?;
        let reach = Bounds::of(curve.points()).reach();
        if curve.points().iter().any(|point| point.z.abs() > LEVELNESS * reach) {
            fail!("the curve must lie in the xy plane");
        }
        Ok(curve.mapped(|point| point.xy())?)
    }
}

/// A shape, or arrays of them to any depth.
pub(crate) struct Shapes(pub Vec<Shape>);

impl Argument for Shapes {
    fn from_value(value: &Dynamic) -> Result<Self> {
        if value.read_lock::<Array>().is_none() {
            return Shape::from_value(value).map(|shape| Self(vec![shape]));
        }
        Ok(Self(Vec::from_value(value)?.into_iter().flat_map(|Self(shapes)| shapes).collect()))
    }
}

impl Shapes {
    /// Each shape as a `T`.
    pub fn each<T: Argument>(self) -> Result<Vec<T>> {
        self.0.into_iter().map(|shape| T::from_value(&Dynamic::from(shape))).collect()
    }

    /// The shapes as one file would hold them. Shells stay apart, as parts.
    pub fn into_content(self) -> Result<Content<'static>> {
        if self.0.is_empty() {
            fail!("the array holds no shape");
        }
        let (mut curves, mut parts, mut meshes) = (Vec::new(), Vec::new(), Vec::new());
        for shape in self.0 {
            match shape {
                Shape::Curve(curve) => curves.push(Arc::unwrap_or_clone(curve)),
                Shape::Mesh(mesh) => meshes.push(mesh),
                _ => parts
                    .extend_from_slice(Arc::<Model>::from_value(&Dynamic::from(shape))?.parts()),
            }
        }
        let mut content = Content::default().with_curves(curves);
        if !parts.is_empty() {
            content = content.with_model(Model::new(parts));
        }
        Ok(match meshes.len() {
            0 => content,
            1 => content.with_mesh(Arc::unwrap_or_clone(meshes.remove(0))),
            _ => content.with_mesh(Mesh::merge(meshes.iter().map(Arc::as_ref))?),
        })
    }
}
