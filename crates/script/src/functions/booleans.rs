//! Booleans, cuts, sections and projections.

use std::sync::Arc;

use batten_mesh::Mesh;
use batten_solids::{SolidError, SolidModeller, solids};
use batten_surfaces::{Face, Model, ModelPart, Modeller, Shell};
use nalgebra::{Point3, Vector3};
use rhai::Dynamic;

use super::meshes::tessellate;
use crate::binding::{Argument, Call, Library, Options, expected};
use crate::fault::{Result, fail};
use crate::shape::{Curve, Shape, Shapes};

pub(super) fn add(library: &mut Library) {
    library.add("union(shapes, others?)", |call: &Call, shapes: Shapes, others: Option<Shapes>| {
        boolean(call, Boolean::Union, [shapes, others.unwrap_or(Shapes(Vec::new()))])
    });
    library.add(
        "intersection(shapes, others?)",
        |call: &Call, shapes: Shapes, others: Option<Shapes>| {
            boolean(call, Boolean::Intersection, [shapes, others.unwrap_or(Shapes(Vec::new()))])
        },
    );
    library.add(
        "difference(shape, tools)",
        |call: &Call, shape: Shapes, tools: Shapes| -> Result<_> {
            let shape = boolean(call, Boolean::Union, [shape, Shapes(Vec::new())])?;
            boolean(call, Boolean::Difference, [Shapes(vec![shape]), tools])
        },
    );
    library.add("solids(shell)", |model: Arc<Model>| -> Result<_> {
        let pieces = model.parts().iter().map(|part| solids(&painted(part)));
        Ok(pieces.collect::<Result<Vec<_>, _>>()?.concat())
    });

    library.add(
        "cut(shape, origin, normal)",
        |call: &Call, shape: Shape, origin: Point3<f64>, normal: Vector3<f64>| -> Result<Shape> {
            let cut = |part: &ModelPart| call.modeller().cut(part.shell(), origin, normal);
            Ok(match shape {
                Shape::Mesh(mesh) => call.modeller().cut(&*mesh, origin, normal)?.into(),
                Shape::Model(model) => {
                    let parts = model.parts().iter().map(|part| Ok(like(part, cut(part)?)));
                    let mut parts = parts.collect::<Result<Vec<_>>>()?;
                    parts.retain(|part| !part.shell().is_empty());
                    if parts.is_empty() { Shell::empty().into() } else { Model::new(parts).into() }
                }
                _ => call
                    .modeller()
                    .cut(&*Arc::<Shell>::from_value(&Dynamic::from(shape))?, origin, normal)?
                    .into(),
            })
        },
    );
    library.add(
        "section(shape, origin, normal)",
        |call: &Call, shape: Shape, origin: Point3<f64>, normal: Vector3<f64>| -> Result<_> {
            if let Shape::Mesh(mesh) = shape {
                return Ok(call.modeller().section(&*mesh, origin, normal)?);
            }
            let model = Arc::<Model>::from_value(&Dynamic::from(shape))?;
            let curves = model
                .parts()
                .iter()
                .map(|part| call.modeller().section(part.shell(), origin, normal));
            Ok(curves.collect::<Result<Vec<_>, _>>()?.concat())
        },
    );
    library.add(
        "intersections(shell, other)",
        |call: &Call, shell: Arc<Shell>, other: Arc<Shell>| {
            call.modeller().intersections(&shell, &other)
        },
    );
    library.add(
        "projected(curve, shell, direction?)",
        |call: &Call, curve: Arc<Curve>, shell: Arc<Shell>, direction: Option<Vector3<f64>>| {
            call.modeller().projected(&curve, &shell, direction)
        },
    );
    library.add(
        "split(shell, other)",
        |call: &Call, Painted(shell): Painted, other: Shapes| -> Result<_> {
            if other.0.iter().all(|shape| matches!(shape, Shape::Curve(_))) {
                return Ok(call.modeller().split_along(&shell, &other.each()?)?);
            }
            other.each::<Arc<Shell>>()?.iter().try_fold(vec![shell], |pieces, other| {
                let smaller = pieces.iter().map(|piece| call.modeller().split(piece, other));
                Ok(smaller.collect::<Result<Vec<_>, _>>()?.concat())
            })
        },
    );
}

#[derive(Clone, Copy)]
enum Boolean {
    Union,
    Difference,
    Intersection,
}

impl Boolean {
    fn of<S: batten_solids::Shape>(
        self,
        modeller: &Modeller,
        shapes: &[Arc<S>],
    ) -> Result<S, SolidError> {
        let all = shapes.iter().map(Arc::as_ref);
        match self {
            Self::Union => modeller.union(all),
            Self::Difference => modeller.difference(&*shapes[0], all.skip(1)),
            Self::Intersection => modeller.intersection(all),
        }
    }
}

fn boolean(
    call: &Call,
    boolean: Boolean,
    [Shapes(first), Shapes(rest)]: [Shapes; 2],
) -> Result<Shape> {
    let (shapes, modeller) = ([first, rest].concat(), call.modeller());
    if shapes.is_empty() {
        fail!("the array holds no shape");
    }
    if !shapes.iter().any(|shape| matches!(shape, Shape::Mesh(_))) {
        let shells = shapes.into_iter().map(|shape| exact(&modeller, shape));
        return Ok(boolean.of(&modeller, &shells.collect::<Result<Vec<_>>>()?)?.into());
    }
    if shapes.iter().any(|shape| !matches!(shape, Shape::Mesh(_))) {
        call.warn("a shell with a mesh gives a mesh; `tessellate` the shell first to choose its tolerance");
    }
    let mesh = |shape: Shape| match shape {
        Shape::Mesh(mesh) => Ok(mesh),
        _ => Ok(Arc::new(
            tessellate(call, Shapes(vec![shape]), Options::from_value(&Dynamic::UNIT)?)?
                .unwrap_or_default(),
        )),
    };
    let meshes = shapes.into_iter().map(mesh).collect::<Result<Vec<Arc<Mesh>>>>()?;
    Ok(boolean.of(&modeller, &meshes)?.into())
}

/// A closed curve stands for the region inside it, and a model for the union of its parts.
fn exact(modeller: &Modeller, shape: Shape) -> Result<Arc<Shell>> {
    Ok(match shape {
        Shape::Curve(curve) => Shell::sew([Face::planar(&curve, &[])?])?.into(),
        Shape::Model(model) => {
            modeller.union(&model.parts().iter().map(painted).collect::<Vec<_>>())?.into()
        }
        _ => Arc::from_value(&Dynamic::from(shape))?,
    })
}

/// A part's shell, with the part's colour on each face that has none.
fn painted(part: &ModelPart) -> Shell {
    let shell = part.shell();
    shell.clone().with_face_colours(|face| shell.faces()[face].colour().or(part.colour()))
}

/// Another shell under a part's name and colour.
fn like(part: &ModelPart, shell: Shell) -> ModelPart {
    part.colour().into_iter().fold(ModelPart::new(part.name(), shell), ModelPart::with_colour)
}

/// A shell, or a part whose colour it keeps.
pub(super) struct Painted(pub Shell);

impl Argument for Painted {
    fn from_value(value: &Dynamic) -> Result<Self> {
        match Arc::<Model>::from_value(value)?.parts() {
            [only] => Ok(Self(painted(only))),
            _ => Err(expected("a shell", value)),
        }
    }
}
